//! Conflict analysis. A learnt clause cites every clause that unit propagation needs to derive it again.

use super::trail::Cause;
use super::{Derivation, Entry, Lit, Solver, Theory, Var};
use crate::prover::Budget;

const MAX_MINIMIZATION_DEPTH: u32 = 12;

#[derive(Default)]
struct Analysis {
    /// The literals from earlier levels.
    earlier: Vec<Lit>,
    premises: Vec<Entry>,
    /// Every variable with its `seen` flag set.
    marked: Vec<Var>,
}

impl<T: Theory> Solver<T> {
    /// Learns from a false clause at its first unique implication point, and jumps back.
    pub(super) fn learn(&mut self, mut lits: Vec<Lit>, entry: Entry, budget: &mut Budget) {
        // A theory may notice a conflict some levels late.
        let level = lits.iter().map(|lit| self.trail.level_of(lit.var())).max().unwrap_or(0);
        if level == 0 {
            return self.refute(&lits, entry);
        }
        let mut analysis = Analysis { premises: vec![entry], ..Analysis::default() };
        let mut open = 0;
        let mut position = self.trail.lits().len();
        let asserting = loop {
            open += self.mark(&lits, level, &mut analysis);
            budget.charge(1 + lits.len() as u64 / 2);
            position =
                self.trail.lits()[..position].iter().rposition(|lit| self.seen[lit.var().index()]).expect("open > 0");
            let lit = self.trail.lits()[position];
            open -= 1;
            if open == 0 {
                break !lit;
            }
            analysis.premises.push(self.reason(lit, &mut lits));
        };
        let mut learnt = std::mem::take(&mut analysis.earlier);
        learnt.retain(|&lit| !self.is_implied(lit.var(), 0, &mut analysis));
        budget.charge(analysis.marked.len() as u64);
        for var in analysis.marked {
            self.seen[var.index()] = false;
            if self.trail.level_of(var) == 0 && self.log.is_recording() {
                analysis.premises.push(self.unit_entry(var));
            }
        }
        learnt.sort_by_key(|lit| std::cmp::Reverse(self.trail.level_of(lit.var())));
        learnt.insert(0, asserting);
        self.assert_learnt(&learnt, analysis.premises);
    }

    /// Marks the new variables of a clause, and counts those of the conflict's level.
    fn mark(&mut self, lits: &[Lit], level: usize, analysis: &mut Analysis) -> usize {
        let mut open = 0;
        for &lit in lits {
            if !std::mem::replace(&mut self.seen[lit.var().index()], true) {
                analysis.marked.push(lit.var());
                self.order.bump(lit.var());
                match self.trail.level_of(lit.var()) {
                    0 => {}
                    same if same == level => open += 1,
                    _ => analysis.earlier.push(lit),
                }
            }
        }
        open
    }

    /// Whether the marked variables imply this one through clauses. Those found on the way are marked too.
    fn is_implied(&mut self, var: Var, depth: u32, analysis: &mut Analysis) -> bool {
        let Cause::Clause(clause) = self.trail.cause(var) else { return false };
        for position in 0..self.clauses.lits(clause).len() {
            let other = self.clauses.lits(clause)[position].var();
            if other == var || self.seen[other.index()] {
                continue;
            }
            let is_fixed = self.trail.level_of(other) == 0;
            if !is_fixed && (depth == MAX_MINIMIZATION_DEPTH || !self.is_implied(other, depth + 1, analysis)) {
                return false;
            }
            self.seen[other.index()] = true;
            analysis.marked.push(other);
        }
        analysis.premises.push(self.clauses.cite(clause));
        true
    }

    fn assert_learnt(&mut self, lits: &[Lit], premises: Vec<Entry>) {
        let level_of = |lit: &Lit| self.trail.level_of(lit.var());
        let glue = lits.chunk_by(|a, b| level_of(a) == level_of(b)).count() as u32;
        self.backtrack(lits.get(1).map_or(0, level_of));
        let entry = self.log.push(lits, Derivation::Learnt(premises));
        let clause = self.clauses.store(lits, entry, Some(glue));
        self.clauses.watch(clause);
        self.trail.assign(lits[0], Cause::Clause(clause));
        self.order.decay();
    }

    /// Puts the clause that implied `lit` into `lits`.
    fn reason(&mut self, lit: Lit, lits: &mut Vec<Lit>) -> Entry {
        if let Cause::Clause(clause) = self.trail.cause(lit.var()) {
            lits.clear();
            lits.extend(self.clauses.lits(clause));
            return self.clauses.cite(clause);
        }
        let lemma = self.theory.explain(lit);
        let entry;
        (*lits, entry) = self.record(lemma);
        entry
    }

    /// Derives the empty clause from one that is false at level 0.
    pub(super) fn refute(&mut self, lits: &[Lit], entry: Entry) {
        let mut premises: Vec<_> = lits.iter().map(|lit| self.unit_entry(lit.var())).collect();
        premises.push(entry);
        self.refutation = Some(self.log.push(&[], Derivation::Learnt(premises)));
    }

    /// The entry of the unit clause of a variable of level 0. Chains of those can be long, so this does not recurse.
    fn unit_entry(&mut self, root: Var) -> Entry {
        let mut stack = vec![(root, None)];
        while let Some((var, reason)) = stack.pop() {
            if self.unit_entries[var.index()].is_some() {
                continue;
            }
            let lit = var.lit(self.trail.is_true(var.lit(true)));
            let Some((others, entry)): Option<(Vec<Lit>, Entry)> = reason else {
                let mut others = Vec::new();
                let entry = self.reason(lit, &mut others);
                others.retain(|other| other.var() != var);
                stack.push((var, Some((others.clone(), entry))));
                stack.extend(others.iter().map(|other| (other.var(), None)));
                continue;
            };
            let premises =
                others.iter().filter_map(|other| self.unit_entries[other.var().index()]).chain([entry]).collect();
            let unit = if others.is_empty() { entry } else { self.log.push(&[lit], Derivation::Learnt(premises)) };
            self.unit_entries[var.index()] = Some(unit);
        }
        self.unit_entries[root.index()].expect("the root was derived last")
    }
}
