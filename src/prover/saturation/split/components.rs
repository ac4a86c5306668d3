//! Taking clauses apart, and keeping the search in step with the model.

use super::{Assertion, Parts, SplitClause, Variable};
use crate::logic::{Literal, Origin, Sort, Term, Terms};
use crate::prover::saturation::bank::{Bank, Id};
use crate::prover::saturation::cases::{renamed, renumbering};
use crate::prover::saturation::clause::{ClauseId, Derivation, Draft, Lineage, Lit, Lits, State};
use crate::prover::saturation::convert::Converter;
use crate::prover::saturation::{Conditions, Saturation};
use crate::prover::{Budget, Reason};
use smallvec::SmallVec;

/// The finest partition of the literals in which no two parts share a variable.
pub fn components(bank: &Bank, lits: &[Lit]) -> SmallVec<[Lits; 2]> {
    let mut part_of: SmallVec<[usize; 8]> = (0..lits.len()).collect();
    let mut holder: SmallVec<[usize; 16]> = SmallVec::new();
    for (index, lit) in lits.iter().enumerate() {
        lit.for_each_variable(bank, &mut |variable| {
            holder.resize(holder.len().max(variable.number() + 1), usize::MAX);
            let first = &mut holder[variable.number()];
            *first = index.min(*first);
            let (a, b) = (part_of[*first], part_of[index]);
            if a != b {
                part_of[..=index].iter_mut().filter(|part| **part == a.max(b)).for_each(|part| *part = a.min(b));
            }
        });
    }
    let mut parts: SmallVec<[Lits; 2]> = SmallVec::new();
    for (index, &lit) in lits.iter().enumerate() {
        // A part is known by its first literal, whose entry now becomes the part's position.
        if part_of[index] == index {
            part_of[index] = parts.len();
            parts.push(Lits::from_slice(&[lit]));
        } else {
            parts[part_of[part_of[index]]].push(lit);
        }
    }
    parts
}

/// A form that most variants of a component share, and the renaming that leads to it.
pub fn variant(bank: &mut Bank, mut lits: Lits) -> (Lits, Vec<Id>) {
    let head = |side: Id| (!side.is_variable()).then(|| bank.head(side));
    lits.sort_by_key(|lit| (head(lit.left), lit.positive, lit.size(bank), bank.variable_occurrences(lit.left)));
    let renaming = renumbering(bank, &lits);
    (renamed(bank, &lits, &renaming), renaming)
}

impl Variable {
    pub fn is_named(&self, bank: &Bank) -> bool {
        !self.lits[0].is_ground(bank)
    }

    pub fn atom(&mut self, bank: &Bank, converter: &mut Converter, terms: &mut Terms) -> Term {
        let is_named = self.is_named(bank);
        *self.atom.get_or_insert_with(|| {
            if is_named {
                terms.fresh_constant("split", Sort::BOOL, Origin::Named)
            } else {
                converter.export_literal(bank, terms, self.lits[0]).atom
            }
        })
    }
}

impl Saturation {
    pub(in crate::prover::saturation) fn assertion_literal(
        &mut self,
        terms: &mut Terms,
        assertion: Assertion,
    ) -> Literal {
        let atom = self.splitter.variables[assertion.variable()].atom(&self.bank, &mut self.converter, terms);
        Literal { atom, positive: assertion.is_positive() }
    }

    /// Hands the clause to the solver if it falls apart, or is empty, or is ground and theories may use it.
    pub(in crate::prover::saturation) fn split(&mut self, terms: &mut Terms, id: ClauseId) -> bool {
        let parts = components(&self.bank, self.store.lits(id));
        if let [only] = &parts[..] {
            let is_component = self.is_component(id);
            if is_component || !self.splitter.solver.has_theories() || !only[0].is_ground(&self.bank) {
                return false;
            }
        }
        self.bank.tick(100 + 60 * parts.len());
        self.retire(id, Conditions::NONE);
        self.is_referenced = true;
        let (lineage, known) = (self.store[id].lineage, self.splitter.variables.len());
        let parts: Parts = parts.into_iter().map(|part| self.name(terms, part, lineage)).collect();
        let splitter = &mut self.splitter;
        let mut key = parts.clone();
        key.sort_unstable();
        if splitter.seen.insert((lineage.conditions, key)) {
            let denied = splitter.sets.members(lineage.conditions).iter().map(|&condition| !condition);
            let clause: Parts = parts.iter().copied().chain(denied).collect();
            splitter.solver.add_clause(terms, &clause, splitter.clauses.len());
            splitter.is_stale |= splitter.solver.has_theories();
            if !clause.iter().any(|&lit| splitter.is_true(lit)) {
                match parts.iter().find(|part| part.variable() >= known) {
                    Some(new) => splitter.model[new.variable()] = new.is_positive(),
                    None => splitter.is_stale = true,
                }
            }
            splitter.unwatched.push(splitter.clauses.len() as u32);
            splitter.clauses.push(SplitClause { origin: id, conditions: lineage.conditions, parts });
        }
        true
    }

    /// Whether the clause only says what its one condition says.
    fn is_component(&self, id: ClauseId) -> bool {
        let (&[lit], &[condition]) =
            (self.store.lits(id), self.splitter.sets.members(self.store[id].lineage.conditions))
        else {
            return false;
        };
        lit.positive == condition.is_positive()
            && self.splitter.variables[condition.variable()].lits[0].has_atom_of(lit)
    }

    fn name(&mut self, terms: &mut Terms, part: Lits, lineage: Lineage) -> Assertion {
        let Self { splitter, bank, converter, .. } = self;
        let (lits, is_positive) = match part[0] {
            lit if lit.is_ground(bank) => (Lits::from_slice(&[Lit { positive: true, ..lit }]), lit.positive),
            _ => (variant(bank, part).0, true),
        };
        let variable = *splitter.names.entry(lits).or_insert_with_key(|lits| {
            let mut variable = Variable { lits: lits.clone(), atom: None, components: Default::default() };
            splitter.solver.add_variable(|| variable.atom(bank, converter, terms));
            splitter.variables.push(variable);
            splitter.model.push(!is_positive);
            splitter.model.len() - 1
        });
        let assertion = Assertion::new(variable, is_positive);
        let own = splitter.component(assertion).lineage.get_or_insert(lineage);
        own.age = own.age.min(lineage.age);
        own.from_goal |= lineage.from_goal;
        own.from_input |= lineage.from_input;
        assertion
    }

    /// Retracts what a new model denies, and asserts what the split clauses need. False if there is no model.
    pub(in crate::prover::saturation) fn follow_model(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Reason> {
        let mut thawed = Vec::new();
        if self.splitter.is_stale {
            let splitter = &mut self.splitter;
            let mut model = splitter.model.clone();
            self.bank.tick(20 + 2 * model.len());
            if !splitter.solver.solve(terms, &mut model, budget)? {
                return Ok(false);
            }
            splitter.is_stale = false;
            let old = std::mem::replace(&mut splitter.model, model);
            for (variable, value) in old.into_iter().enumerate() {
                if self.splitter.model[variable] != value && self.splitter.is_asserted(Assertion::new(variable, value))
                {
                    self.retract(Assertion::new(variable, value), &mut thawed);
                }
            }
        }
        while let Some(index) = self.splitter.unwatched.pop() {
            self.bank.tick(10);
            if let Some(assertion) = self.splitter.watch(index) {
                self.assert(assertion);
            }
        }
        for id in thawed {
            if self.store.state(id) == State::Frozen && self.splitter.holds(self.store[id].lineage.conditions) {
                self.store.set_state(id, State::Idle);
                self.fresh.push_back(self.store.child(id, self.store.lits(id).into(), Derivation::Copy(id)));
            }
        }
        Ok(true)
    }

    fn retract(&mut self, assertion: Assertion, thawed: &mut Vec<ClauseId>) {
        self.splitter.set_asserted(assertion, false);
        let component = self.splitter.component(assertion);
        self.bank.tick(2 * (component.frozen.len() + component.dependents.len()));
        thawed.append(&mut component.frozen);
        for id in std::mem::take(&mut component.dependents) {
            self.retire(id, Conditions::NONE);
        }
    }

    fn assert(&mut self, assertion: Assertion) {
        self.splitter.set_asserted(assertion, true);
        let mut lits = self.splitter.variables[assertion.variable()].lits.clone();
        lits[0].positive &= assertion.is_positive();
        let conditions = self.splitter.sets.singleton(assertion);
        let lineage = Lineage { conditions, ..self.splitter.component(assertion).lineage.unwrap_or_default() };
        self.fresh.push_back(Draft { lits, derivation: Derivation::Component(assertion), lineage });
    }
}
