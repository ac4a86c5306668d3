//! The refutation as a [`Proof`]. The search keeps no substitutions: each step that the proof needs is drawn again to find them.

use super::bank::Id;
use super::cases::renumbering;
use super::clause::{Axiom, ClauseId, Derivation, Generation, Lit};
use super::convert::numbering;
use super::split::{Assertion, components, variant};
use super::{Saturation, Task};
use crate::logic::{Calculus, Clause, Inference, Instance, Literal, Proof, Rule, StepId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

struct Writer<'a> {
    search: &'a mut Saturation,
    terms: &'a mut Terms,
    task: &'a Task<'a>,
    proof: Proof,
    steps: FxHashMap<ClauseId, StepId>,
    /// The definitions of the named components, by variable.
    definitions: FxHashMap<usize, StepId>,
}

impl Saturation {
    /// The proof of an empty clause that has no conditions, or else of the splitting solver's refutation.
    pub(super) fn proof(&mut self, terms: &mut Terms, task: &Task, empty: Option<ClauseId>) -> Proof {
        let (steps, definitions) = Default::default();
        let mut writer = Writer { search: self, terms, task, proof: Proof::default(), steps, definitions };
        let last = match empty {
            Some(empty) => {
                writer.write_ancestors([empty].into());
                writer.steps[&empty]
            }
            None => writer.write_case_analysis(),
        };
        writer.proof.pruned(last)
    }

    pub(super) fn export_lits(&mut self, terms: &mut Terms, lits: &[Lit]) -> Clause {
        lits.iter().map(|&lit| self.converter.export_literal(&self.bank, terms, lit)).collect()
    }

    fn parents(&self, id: ClauseId) -> Vec<ClauseId> {
        match self.store[id].derivation {
            Derivation::Input(_) | Derivation::Axiom(_) | Derivation::Component(_) => Vec::new(),
            Derivation::Generated(generation) => {
                let (first, second) = generation.premises();
                [first].into_iter().chain(second).collect()
            }
            Derivation::Copy(parent)
            | Derivation::Renaming(parent)
            | Derivation::BooleanCase(parent)
            | Derivation::Normalisation(parent)
            | Derivation::Instance { parent, .. } => vec![parent],
            Derivation::Rewriting { parent, start, end } => {
                [parent].into_iter().chain(self.rewriter.steps(start, end).map(|link| link.rule.clause)).collect()
            }
            Derivation::SubsumptionResolution { parent, by, .. } => vec![parent, by],
        }
    }
}

impl Writer<'_> {
    fn write_case_analysis(&mut self) -> StepId {
        let Saturation { splitter, bank, converter, .. } = &mut *self.search;
        let outline = splitter.solver.proof(|assertion| {
            let atom = splitter.variables[assertion.variable()].atom(bank, converter, self.terms);
            Literal { atom, positive: assertion.is_positive() }
        });
        let tag = |rule: &Rule| if let Rule::Input(tag) = *rule { Some(tag) } else { None };
        let tags: BTreeSet<_> = outline.steps.iter().filter_map(|step| tag(&step.rule)).collect();
        self.write_ancestors(tags.iter().map(|&tag| self.search.splitter.clauses[tag].origin).collect());
        let leaves: FxHashMap<_, _> = tags.into_iter().map(|tag| (tag, self.write_split(tag))).collect();
        self.proof.graft(outline, |_, tag| leaves[&tag]).expect("the solver has a refutation")
    }

    /// A clause is stored after its parents.
    fn write_ancestors(&mut self, mut pending: BTreeSet<ClauseId>) {
        let mut needed = Vec::new();
        while let Some(id) = pending.pop_last() {
            needed.push(id);
            pending.extend(self.search.parents(id));
        }
        for id in needed.into_iter().rev() {
            let step = self.write_clause(id);
            self.steps.insert(id, step);
        }
    }

    fn push(&mut self, clause: Clause, rule: Calculus, premises: Vec<StepId>) -> StepId {
        self.proof.push(clause, Rule::Saturation(rule), premises)
    }

    /// A name is defined before any step mentions it.
    fn assertion(&mut self, assertion: Assertion) -> Literal {
        let literal = self.search.assertion_literal(self.terms, assertion);
        let variable = &self.search.splitter.variables[assertion.variable()];
        if variable.is_named(&self.search.bank) && !self.definitions.contains_key(&assertion.variable()) {
            let lits = variable.lits.clone();
            let clause = [vec![Literal::fails(literal.atom)], self.search.export_lits(self.terms, &lits)].concat();
            let step = self.push(clause, Calculus::Component, Vec::new());
            self.definitions.insert(assertion.variable(), step);
        }
        literal
    }

    fn denied_conditions(&mut self, id: ClauseId) -> Clause {
        let conditions = self.search.splitter.sets.members(self.search.store[id].lineage.conditions).to_vec();
        conditions.into_iter().map(|condition| !self.assertion(condition)).collect()
    }

    fn write_split(&mut self, tag: usize) -> StepId {
        let split = &self.search.splitter.clauses[tag];
        let (origin, names) = (split.origin, split.parts.clone());
        let mut clause: Clause = names.iter().map(|&name| self.assertion(name)).collect();
        clause.extend(self.denied_conditions(origin));
        let (mut premises, mut renamings) = (vec![self.steps[&origin]], Vec::new());
        for (part, name) in components(&self.search.bank, self.search.store.lits(origin)).into_iter().zip(names) {
            if let Some(&definition) = self.definitions.get(&name.variable()) {
                let renaming = variant(&mut self.search.bank, part).1;
                let back = renaming.iter().enumerate().filter(|(_, new)| **new != Id::NONE);
                renamings.push(self.export(back.map(|(old, &new)| (new, new.renumbered(old))).collect()));
                premises.push(definition);
            }
        }
        if renamings.is_empty() { premises[0] } else { self.push(clause, Calculus::Split(renamings), premises) }
    }

    fn export(&mut self, pairs: Vec<(Id, Id)>) -> Instance {
        let mut export = |id| self.search.converter.export(&self.search.bank, self.terms, id);
        pairs.into_iter().filter(|(variable, value)| variable != value).map(|(x, t)| (export(x), export(t))).collect()
    }

    /// The instance of a clause under which each variable has the value that `value` finds.
    fn instance(&mut self, id: ClauseId, mut value: impl FnMut(&mut Saturation, Id) -> Id) -> Instance {
        let mut variables = BTreeSet::new();
        for lit in self.search.store.lits(id) {
            if !lit.is_ground(&self.search.bank) {
                lit.for_each_variable(&self.search.bank, &mut |variable| variables.extend([variable]));
            }
        }
        let pairs = variables.into_iter().map(|variable| (variable, value(self.search, variable))).collect();
        self.export(pairs)
    }

    fn matched_instance(&mut self, id: ClauseId) -> Instance {
        self.instance(id, |search, variable| search.matcher.bindings()[variable.number()])
    }

    fn write_clause(&mut self, id: ClauseId) -> StepId {
        let lits = self.search.store.lits(id).to_vec();
        let clause = [self.search.export_lits(self.terms, &lits), self.denied_conditions(id)].concat();
        let mut premises: Vec<_> = self.search.parents(id).iter().map(|parent| self.steps[parent]).collect();
        let rule = match self.search.store[id].derivation {
            Derivation::Input(index) => return self.write_input(index as usize, clause),
            Derivation::Copy(_) => return premises[0],
            Derivation::Component(assertion) => match self.definitions.get(&assertion.variable()) {
                Some(&definition) => return definition,
                None => Calculus::Inference(Inference::Tautology, Vec::new()),
            },
            Derivation::Axiom(Axiom::Array) => Calculus::ArrayAxiom,
            Derivation::Axiom(Axiom::Extensionality) => Calculus::ExtensionalityAxiom,
            Derivation::Axiom(Axiom::TwoBooleans) => Calculus::Inference(Inference::Tautology, Vec::new()),
            Derivation::Axiom(Axiom::Trichotomy) => Calculus::Comparison,
            Derivation::Axiom(Axiom::Naming) => Calculus::Naming,
            Derivation::Normalisation(_) => Calculus::Normalisation,
            Derivation::BooleanCase(_) => Calculus::Inference(Inference::FoolParamodulation, vec![Vec::new()]),
            Derivation::Renaming(parent) => {
                let renaming = renumbering(&self.search.bank, self.search.store.lits(parent));
                Calculus::Inference(Inference::Simplification, vec![self.instance(parent, |_, x| renaming[x.number()])])
            }
            Derivation::Instance { variable, value, .. } => {
                Calculus::Inference(Inference::Instantiation, vec![self.export(vec![(variable, value)])])
            }
            Derivation::Generated(generation) => self.generation(generation, &mut premises),
            Derivation::Rewriting { start, end, .. } => self.rewriting(start, end, &mut premises),
            Derivation::SubsumptionResolution { parent, by, index } => self.resolution(parent, by, index.into()),
        };
        self.push(clause, rule, premises)
    }

    fn write_input(&mut self, index: usize, clause: Clause) -> StepId {
        let literals = &self.task.clauses[index].literals;
        let input = self.proof.push(literals.clone(), Rule::Input(index), Vec::new());
        if *literals == clause {
            return input;
        }
        let renaming = numbering(self.terms, literals).into_iter().filter(|(old, new)| old != new).collect();
        self.push(clause, Calculus::Inference(Inference::Simplification, vec![renaming]), vec![input])
    }

    fn generation(&mut self, generation: Generation, premises: &mut Vec<StepId>) -> Calculus {
        let is_redrawn = self.search.unify_for(generation) && self.search.conclude(self.terms, generation).is_some();
        assert!(is_redrawn, "an inference is a function of its premises");
        let (first, second) = generation.premises();
        let mut instances = Vec::new();
        for (scope, premise) in (0..).zip([first].into_iter().chain(second)) {
            instances.push(self.instance(premise, |search, x| search.unifier.apply(&mut search.bank, (x, scope))));
        }
        let is_atom = |place| self.search.store.lit(place).is_atom();
        let inference = match generation {
            Generation::Superposition { from, into }
                if is_atom(from) && self.search.store.lit(into.place).left == into.term =>
            {
                Inference::Resolution
            }
            Generation::Superposition { .. } => Inference::Superposition,
            Generation::EqualityResolution(_) => Inference::EqualityResolution,
            Generation::Factoring(first, second) if is_atom(first) && is_atom(second) => Inference::Factoring,
            Generation::Factoring(..) => Inference::EqualityFactoring,
            Generation::SummandFactoring(..) => Inference::Factoring,
            Generation::Extensionality(..) => Inference::ExtensionalityResolution,
            Generation::Chaining(lower, upper) => {
                let lemma = self.search.chaining_lemma(self.terms, lower, upper);
                premises.push(self.push(lemma.into(), Calculus::Comparison, Vec::new()));
                instances.push(Vec::new());
                Inference::Chaining
            }
        };
        Calculus::Inference(inference, instances)
    }

    /// An equation is a premise once for each of its instances.
    fn rewriting(&mut self, start: u32, end: u32, premises: &mut Vec<StepId>) -> Calculus {
        let (mut instances, mut seen) = (vec![Vec::new()], FxHashSet::default());
        premises.truncate(1);
        for link in self.search.rewriter.steps(start, end).collect::<Vec<_>>() {
            if seen.insert((link.rule.clause, link.redex)) {
                let Saturation { matcher, bank, store, .. } = &mut *self.search;
                matcher.reset();
                matcher.matches(bank, store.sides(link.rule).0, link.redex);
                instances.push(self.matched_instance(link.rule.clause));
                premises.push(self.steps[&link.rule.clause]);
            }
        }
        Calculus::Inference(Inference::Demodulation, instances)
    }

    fn resolution(&mut self, parent: ClauseId, by: ClauseId, index: usize) -> Calculus {
        let Saturation { matcher, bank, store, .. } = &mut *self.search;
        let mut flipped = store.lits(parent).to_vec();
        flipped[index].positive ^= true;
        if store.lits(by).len() == 1 {
            flipped = vec![flipped[index]];
        }
        assert!(matcher.subsumes_at_any_cost(bank, store.lits(by), &flipped), "it did so in the search");
        Calculus::Inference(Inference::SubsumptionResolution, vec![Vec::new(), self.matched_instance(by)])
    }
}
