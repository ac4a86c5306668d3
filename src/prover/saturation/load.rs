//! The start of an attempt: the input clauses, the axioms of their theories, and what is done to them before the search.

use super::bank::{Id, MAX_VARIABLES};
use super::clause::{Axiom, ClauseId, Derivation, Draft, Lineage, Lit, Lits, Place, State};
use super::convert::numbering;
use super::signature::Signature;
use super::strategy::Strategy;
use super::{MAX_CLAUSE_SIZE, Saturation, Task, passive};
use crate::logic::{InputClause, Literal, Op, Origin, Sort, Substitution, Term, Terms};

/// A longer input clause is left out: the work on a clause is quadratic in its length.
const MAX_LITERALS: usize = 3_000;
/// A larger right side is not put in for the symbol that it defines.
const MAX_DEFINITION_SIZE: u32 = 30;
/// So many subterms of the goal get a name at most.
const MAX_NAMES: usize = 60;

pub fn signature(terms: &Terms, task: &Task, selected: &[usize], strategy: &Strategy) -> Signature {
    let mut signature = Signature::new(terms);
    let clauses = || selected.iter().map(|&index| &task.clauses[index]);
    let mut count = |atoms: Vec<Term>, in_goal| {
        for term in
            terms.subterms(atoms).into_iter().filter(|&term| !terms.is_variable(term) && terms.op(term) != Op::Eq)
        {
            signature.count(terms, term, in_goal);
        }
    };
    let atoms = |clause: &InputClause| clause.literals.iter().map(|literal| literal.atom).collect::<Vec<_>>();
    if task.has_arithmetic || !task.arrays.is_empty() {
        // The clauses of a program share long chains of terms, which are walked once only.
        for in_goal in [false, true] {
            count(clauses().filter(|clause| task.is_goal[clause.source] == in_goal).flat_map(atoms).collect(), in_goal);
        }
    } else {
        clauses().for_each(|clause| count(atoms(clause), task.is_goal[clause.source]));
    }
    for literal in clauses().flat_map(|clause| &clause.literals) {
        if literal.positive && matches!(terms.op(literal.atom), Op::Apply(_)) {
            signature.conclude(terms, literal.atom);
        }
    }
    signature.rank(strategy);
    signature
}

impl Saturation {
    pub(super) fn load(&mut self, terms: &mut Terms, task: &Task, selected: &[usize]) {
        for &index in selected {
            let clause = &task.clauses[index];
            let lineage = Lineage { from_goal: task.is_goal[clause.source], from_input: true, ..Lineage::default() };
            let numbering = numbering(terms, &clause.literals);
            if clause.literals.len() > MAX_LITERALS || numbering.len() > MAX_VARIABLES / 2 {
                self.is_complete = false;
                continue;
            }
            let numbering: Substitution = numbering.into_iter().filter(|(old, new)| old != new).collect();
            let renamed = |literal: &Literal| Literal { atom: terms.substitute(literal.atom, &numbering), ..*literal };
            let literals: Vec<_> = clause.literals.iter().map(renamed).collect();
            self.add_draft(terms, &literals, Derivation::Input(index as u32), lineage);
        }
        let largest = self.fresh.iter().map(|draft| passive::size(&self.bank, &draft.lits)).max().unwrap_or(0);
        self.max_size = largest.saturating_mul(2).clamp(MAX_CLAUSE_SIZE / 20, MAX_CLAUSE_SIZE);
        if self.strategy.unfolds_definitions && !self.has_arithmetic && !task.has_boolean_terms {
            self.unfold_definitions();
        }
        if self.strategy.names_goal_terms && !self.has_arithmetic && !task.has_boolean_terms {
            self.name_goal_terms(terms);
        }
        if self.atoms_are_terms {
            let x = terms.numbered_variable(0, Sort::BOOL);
            let literals = [Literal::holds(x), Literal::holds(terms.equal(x, Term::FALSE))];
            self.add_axiom(terms, Axiom::TwoBooleans, &literals, Lineage::default());
        }
        for &(sort, is_written) in task.arrays.iter().filter(|_| task.theory_axioms) {
            self.add_array_axioms(terms, sort, is_written);
        }
    }

    fn add_draft(&mut self, terms: &Terms, literals: &[Literal], derivation: Derivation, lineage: Lineage) {
        self.bank.tick(150 * literals.len());
        let lits: Lits = literals.iter().map(|&l| self.converter.import_literal(&mut self.bank, terms, l)).collect();
        let draft = self.tidy(&lits).map(|lits| Draft { lits, derivation, lineage });
        self.fresh.extend(draft);
    }

    pub(super) fn add_axiom(&mut self, terms: &Terms, axiom: Axiom, literals: &[Literal], lineage: Lineage) {
        let lineage = Lineage { conditions: Default::default(), ..lineage };
        self.add_draft(terms, literals, Derivation::Axiom(axiom), lineage);
    }

    fn add_array_axioms(&mut self, terms: &mut Terms, sort: Sort, is_written: bool) {
        let (index, element) = terms.array_parts(sort).expect("the task lists array sorts");
        let [a, i, v, j] =
            [(0, sort), (1, index), (2, element), (3, index)].map(|(n, sort)| terms.numbered_variable(n, sort));
        let read = |terms: &mut Terms, array, index| terms.make(Op::Select, &[array, index]);
        if is_written {
            let written = terms.make(Op::Store, &[a, i, v]);
            let (here, elsewhere, before) = (read(terms, written, i), read(terms, written, j), read(terms, a, j));
            let hit = [Literal::holds(terms.equal(here, v))];
            let miss = [terms.equal(i, j), terms.equal(elsewhere, before)].map(Literal::holds);
            self.add_axiom(terms, Axiom::Array, &hit, Lineage::default());
            self.add_axiom(terms, Axiom::Array, &miss, Lineage::default());
        }
        let b = terms.numbered_variable(1, sort);
        let difference = terms.declare("difference", &[sort, sort], index, Origin::Skolem);
        let witness = terms.apply(difference, &[a, b]);
        let (left, right) = (read(terms, a, witness), read(terms, b, witness));
        let literals = [Literal::holds(terms.equal(a, b)), Literal::fails(terms.equal(left, right))];
        self.add_axiom(terms, Axiom::Extensionality, &literals, Lineage::default());
    }

    /// Rewrites with each `f(x⃗) = t` whatever the order says, after which `f` is gone and its definition is of no more use.
    fn unfold_definitions(&mut self) {
        let (mut definitions, mut others) = (Vec::new(), Vec::new());
        for draft in std::mem::take(&mut self.fresh) {
            let id = self.store.push(&draft);
            let Some(id) = self.unfolded(id) else { continue };
            match self.defining_side(id).filter(|&place| self.rewriter.add(&mut self.bank, &self.store, place, true)) {
                Some(_) => {
                    self.store.set_state(id, State::Simplifying);
                    definitions.push(id);
                }
                None => others.push(id),
            }
        }
        for id in others {
            let draft =
                self.unfolded(id).map(|id| self.store.child(id, self.store.lits(id).into(), Derivation::Copy(id)));
            self.fresh.extend(draft);
        }
        definitions.iter().for_each(|&id| self.store.set_state(id, State::Idle));
        self.rewriter.rebuild(&self.bank, &self.store);
        self.definitions = definitions;
    }

    fn unfolded(&mut self, id: ClauseId) -> Option<ClauseId> {
        let rewritten = self.demodulate(id);
        self.is_complete &= !self.rewriter.ran_out();
        rewritten.map_or(Some(id), |draft| Some(self.store.push(&draft?)))
    }

    fn defining_side(&self, id: ClauseId) -> Option<Place> {
        let (bank, &[lit]) = (&self.bank, self.store.lits(id)) else { return None };
        let defines = |&flipped: &bool| {
            let (head, body) = lit.sides(flipped);
            if head.is_variable() || bank.size(body) > MAX_DEFINITION_SIZE {
                return false;
            }
            let (args, mut is_recursive) = (bank.args(head), false);
            bank.walk(body, &mut |term| {
                is_recursive |= bank.head(term) == bank.head(head);
                true
            });
            !is_recursive
                && (0..args.len()).all(|index| args[index].is_variable() && !args[..index].contains(&args[index]))
        };
        let is_equation = lit.positive && !lit.is_atom() && !self.rewriter.ran_out();
        [false, true].into_iter().filter(|_| is_equation).find(defines).map(|flipped| Place::new(id, 0, flipped))
    }

    /// Gives each ground subterm of the goal a light constant, so that rewriting leads towards the goal.
    fn name_goal_terms(&mut self, terms: &mut Terms) {
        let mut named: Vec<Id> = Vec::new();
        let goals = self.fresh.iter().filter(|draft| draft.lineage.from_goal).flat_map(|draft| &draft.lits);
        for &Lit { left, right, .. } in goals.filter(|lit| lit.size(&self.bank) < MAX_CLAUSE_SIZE) {
            for side in [left, right] {
                self.bank.walk(side, &mut |term| {
                    let is_atom = term == left && right == Id::TRUE;
                    named.extend((!is_atom && self.bank.is_ground(term) && self.bank.arity(term) > 0).then_some(term));
                    true
                });
            }
        }
        named.sort_unstable();
        named.dedup();
        for &term in named.iter().take(MAX_NAMES) {
            let term = self.converter.export(&self.bank, terms, term);
            let name = terms.fresh_constant("goal_term", terms.sort(term), Origin::Named);

            self.bank.signature.count(terms, name, true);
            let lineage = Lineage { from_goal: true, from_input: true, ..Lineage::default() };
            let definition = [Literal::holds(terms.equal(term, name))];
            self.add_axiom(terms, Axiom::Naming, &definition, lineage);
        }
    }
}
