//! Integer arithmetic in clauses with variables: normal forms, chaining, and the elimination of variables.
//!
//! The aim is to reach ground clauses, which the ground solver takes over. None of this is complete.

use super::Saturation;
use super::bank::Id;
use super::clause::{Axiom, ClauseId, Derivation, Lit, Lits, Occurrence};
use super::generate::Eligible;
use super::normal_form::{Normal, is_isolated};
use super::signature::SortId;
use super::split::Conditions;
use super::strategy::Selection;
use super::unify::Scope;
use crate::logic::{Literal, Op, Polynomial, Term, Terms};
use crate::number::{Integer, Rounding};
use smallvec::SmallVec;

/// What one normal form costs, in ticks: it is found among the terms of `logic`.
const NORMAL_FORM_TICKS: usize = 350;

/// An inequality `0 ≤ coefficient·summand + rest`, under a unifier.
struct Bound {
    atom: Term,
    summand: Term,
    coefficient: Integer,
    rest: Polynomial,
}

impl Saturation {
    pub(super) fn is_inequality(&self, lit: Lit) -> bool {
        self.has_arithmetic
            && lit.is_atom()
            && !lit.left.is_variable()
            && matches!(self.bank.signature[self.bank.head(lit.left)].op, Op::Less | Op::LessEq)
    }

    /// Whether the order has no say in which side of the literal takes part in inferences.
    pub(super) fn is_unordered(&self, lit: Lit) -> bool {
        self.has_arithmetic
            && self.bank.sort(lit.left) == SortId::INT
            && (lit.is_ground(&self.bank) || self.bank.is_polynomial(lit.right))
    }

    pub(super) fn is_arithmetic(&self, lit: Lit) -> bool {
        self.is_inequality(lit) || self.bank.sort(lit.left) == SortId::INT
    }

    /// `None` if the clause is true.
    pub(super) fn normalise_arithmetic(&mut self, terms: &mut Terms, id: ClauseId) -> Option<ClauseId> {
        let (mut lits, mut is_changed) = (Lits::new(), false);
        for index in 0..self.store.lits(id).len() {
            let lit = self.store.lits(id)[index];
            match self.normal_literal(terms, lit) {
                Normal::Truth(true) => {
                    self.retire(id, Conditions::NONE);
                    return None;
                }
                Normal::Truth(false) => is_changed = true,
                Normal::Literal(normal) => {
                    is_changed |= !normal.has_atom_of(lit) || normal.positive != lit.positive;
                    lits.push(normal);
                }
            }
        }
        if is_changed { self.replace(id, &lits, Derivation::Normalisation(id)) } else { Some(id) }
    }

    fn normal_literal(&mut self, terms: &mut Terms, lit: Lit) -> Normal<Lit> {
        self.bank.tick(6);
        if let Some(&known) = self.normal_literals.get(&lit) {
            return known;
        }
        self.bank.tick(NORMAL_FORM_TICKS);
        let literal = self.converter.export_literal(&self.bank, terms, lit);
        let normal = match self.normaliser.literal(terms, literal) {
            Normal::Truth(value) => Normal::Truth(value),
            Normal::Literal(literal) => Normal::Literal(self.converter.import_literal(&mut self.bank, terms, literal)),
        };
        self.normal_literals.insert(lit, normal);
        normal
    }

    /// The outermost applications of uninterpreted symbols in the literal.
    pub(super) fn applications(&self, lit: Lit) -> SmallVec<[Id; 4]> {
        let mut applications = SmallVec::new();
        for side in [lit.left, lit.right] {
            self.bank.walk(side, &mut |term| {
                let is_interpreted = self.bank.is_polynomial(term) || (term == side && self.is_inequality(lit));
                applications.extend((!is_interpreted).then_some(term));
                is_interpreted
            });
        }
        applications
    }

    /// The applications that hold variables.
    fn shields(&self, lit: Lit) -> SmallVec<[Id; 4]> {
        self.applications(lit).into_iter().filter(|&term| !self.bank.is_ground(term)).collect()
    }

    /// A negative literal of another theory, or else the literals with a maximal shield. Pure arithmetic waits for its variables.
    pub(super) fn select_with_arithmetic(&self, lits: &[Lit]) -> Eligible {
        let shields: Vec<_> = lits.iter().map(|&lit| self.shields(lit)).collect();
        let shielded = || (0..lits.len()).filter(|&index| !shields[index].is_empty());
        let negative = shielded().filter(|&index| !lits[index].positive && !self.is_arithmetic(lits[index]));
        let chosen = negative.max_by_key(|&index| lits[index].size(&self.bank));
        let is_maximal =
            |&term: &Id| shields.iter().flatten().all(|&other| !self.order.greater(&self.bank, other, term));
        match (self.strategy.selection, chosen) {
            (Selection::AnySpecific | Selection::AnyLookahead, _) => shielded().collect(),
            (Selection::Maximal, _) | (_, None) => shielded().filter(|&i| shields[i].iter().any(is_maximal)).collect(),
            (_, Some(chosen)) => Eligible::from_slice(&[chosen]),
        }
    }

    /// The applications that are summands of a normal inequality, and whether their coefficient is positive. Ground ones count
    /// only if there are no others.
    pub(super) fn open_summands(&self, terms: &Terms, lit: Lit) -> SmallVec<[(Id, bool); 4]> {
        let bank = &self.bank;
        let has_op = |term: Id, op| !term.is_variable() && bank.signature[bank.head(term)].op == op;
        let sum = bank.arg(lit.left, 1);
        let summands = if has_op(sum, Op::Add) { bank.args(sum) } else { std::slice::from_ref(&sum) };
        let scaled = |&summand: &Id| match summand {
            _ if !has_op(summand, Op::Mul) => Some((summand, true)),
            _ if bank.arity(summand) > 2 || bank.arg(summand, 0).is_variable() => None,
            _ => {
                let coefficient = terms.numeral(bank.signature[bank.head(bank.arg(summand, 0))].example)?;
                Some((bank.arg(summand, 1), coefficient.is_positive()))
            }
        };
        let is_open = |term: Id| {
            !term.is_variable()
                && !bank.is_polynomial(term)
                && bank.arity(term) > 0
                && bank.is_ground(term) == bank.is_ground(sum)
        };
        summands.iter().filter_map(scaled).filter(|&(term, _)| is_open(term)).collect()
    }

    fn bound(&mut self, terms: &mut Terms, occurrence: Occurrence, scope: Scope) -> Bound {
        self.bank.tick(NORMAL_FORM_TICKS / 2);
        let atom = self.store.lit(occurrence.place).left;
        let mut export = |term| self.converter.export(&self.bank, terms, term);
        let (sum, summand) = (export(self.bank.arg(atom, 1)), export(occurrence.term));
        let coefficient = Polynomial::of(terms, sum).split_off(summand).0.constant_part();
        let [atom, summand] = [atom, occurrence.term].map(|term| {
            let instance = self.unifier.apply(&mut self.bank, (term, scope));
            self.converter.export(&self.bank, terms, instance)
        });
        let rest = Polynomial::of(terms, terms.args(atom)[1]).minus(&Polynomial::factor(summand).scaled(&coefficient));
        Bound { atom, summand, coefficient, rest }
    }

    /// The tautology behind a chaining step. Its last literal is the sum in which the two summands cancel.
    pub(super) fn chaining_lemma(&mut self, terms: &mut Terms, lower: Occurrence, upper: Occurrence) -> [Literal; 4] {
        let (lower, upper) = (self.bound(terms, lower, 0), self.bound(terms, upper, 1));
        let sum = lower.rest.scaled(&upper.coefficient.abs()).plus(&upper.rest.scaled(&lower.coefficient.abs()));
        let sides = [terms.int(0), sum.to_term(terms)];
        let same = terms.equal(lower.summand, upper.summand);
        [
            Literal::fails(lower.atom),
            Literal::fails(upper.atom),
            Literal::fails(same),
            Literal::holds(terms.make(Op::LessEq, &sides)),
        ]
    }

    /// A ground disequation can be chained once the solver has chosen which side is the greater.
    pub(super) fn add_trichotomy(&mut self, terms: &mut Terms, given: ClauseId) {
        let &[lit] = self.store.lits(given) else { return };
        let is_application = |side: Id| !self.bank.is_polynomial(side) && self.bank.arity(side) > 0;
        if lit.positive || !lit.is_ground(&self.bank) || !self.is_arithmetic(lit) || !is_application(lit.left) {
            return;
        }
        let [s, t] = [lit.left, lit.right].map(|side| self.converter.export(&self.bank, terms, side));
        let atoms = [terms.equal(s, t), terms.make(Op::Less, &[s, t]), terms.make(Op::Less, &[t, s])];
        self.add_axiom(terms, Axiom::Trichotomy, &atoms.map(Literal::holds), self.store[given].lineage);
    }

    /// Replaces a clause by its instances at the ends of the range that it leaves to a variable outside every function.
    pub(super) fn eliminate_integer_variable(&mut self, terms: &mut Terms, id: ClauseId) -> bool {
        let lits = Lits::from_slice(self.store.lits(id));
        let (mut bare, mut shielded) = (Vec::new(), Vec::new());
        for &lit in &lits {
            if self.is_arithmetic(lit) {
                lit.for_each_variable(&self.bank, &mut |variable| bare.push(variable));
                self.shields(lit)
                    .into_iter()
                    .for_each(|term| self.bank.for_each_variable(term, &mut |x| shielded.push(x)));
            } else {
                lit.for_each_variable(&self.bank, &mut |variable| shielded.push(variable));
            }
        }
        let Some(&variable) = bare.iter().find(|variable| !shielded.contains(variable)) else { return false };
        self.bank.tick(NORMAL_FORM_TICKS * lits.len());
        let holders =
            lits.iter().filter(|lit| [lit.left, lit.right].iter().any(|&side| self.bank.contains(side, variable)));
        let literals: Vec<_> = holders.map(|&lit| self.converter.export_literal(&self.bank, terms, lit)).collect();
        let exported = self.converter.export(&self.bank, terms, variable);
        let Some(points) = test_points(terms, &literals, exported) else { return false };
        for point in points {
            let value = self.converter.import(&mut self.bank, terms, point);
            self.push_instance(id, variable, value);
        }
        true
    }
}

/// Values of the variable among which one makes all the literals false, if any does. `None` if it is not linear in them.
fn test_points(terms: &mut Terms, literals: &[Literal], variable: Term) -> Option<Vec<Term>> {
    // The least values that make a literal false, the greatest, and the values at which an equation changes its truth.
    let (mut least, mut greatest, mut roots) = (Vec::new(), Vec::new(), Vec::new());
    for literal in literals {
        let &[left, right] = terms.args(literal.atom) else { return None };
        let difference = Polynomial::difference(terms, right, left);
        let (coefficient, rest) = difference.split_off(variable);
        let coefficient =
            coefficient.as_constant().filter(|c| !c.is_zero() && is_isolated(terms, &difference, variable))?;
        let mut floor = |dividend: Polynomial| {
            dividend.divided(&coefficient.abs()).unwrap_or_else(|| {
                let args = [dividend.to_term(terms), Polynomial::constant(coefficient.abs()).to_term(terms)];
                Polynomial::factor(terms.make(Op::Quotient(Rounding::Floor), &args))
            })
        };
        let is_negative = coefficient.is_negative();
        let root = if is_negative { floor(rest) } else { floor(rest).negated() };
        match (terms.op(literal.atom), literal.positive) {
            (Op::Eq, false) => return Some(vec![root.to_term(terms)]),
            (Op::Eq, true) => roots.push(root),
            _ if is_negative => least.push(root.offset(Integer::ONE)),
            _ => greatest.push(root.offset(Integer::MINUS_ONE)),
        }
    }
    let is_upward = greatest.is_empty() || (!least.is_empty() && least.len() <= greatest.len());
    let (ends, step) = if is_upward { (least, Integer::ONE) } else { (greatest, Integer::MINUS_ONE) };
    let points = ends.into_iter().chain(roots.iter().map(|root| root.offset(step.clone())));
    Some(points.map(|point| point.to_term(terms)).collect())
}
