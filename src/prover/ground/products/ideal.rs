//! Polynomial identities under the current equations: a bounded Gröbner basis, and each product rewritten by it.

use super::Situation;
use crate::logic::{Literal, Monomial, Op, Polynomial, Rule, Term, Terms};
use crate::number::Integer;
use crate::prover::Budget;
use crate::prover::ground::Solver;
use std::collections::{BTreeMap, BTreeSet};

/// Arithmetic steps for one basis.
const MAX_WORK: usize = 6_000;
const MAX_CRITICAL_PAIRS: usize = 24;
const MAX_SUMMANDS: usize = 60;
const MAX_COEFFICIENT_BITS: usize = 256;

/// A polynomial that is 0, since it is this combination of the equations.
#[derive(Clone, Default)]
struct Consequence {
    polynomial: Polynomial,
    multipliers: BTreeMap<usize, Polynomial>,
}

impl Consequence {
    fn lead(&self) -> Option<&(Monomial, Integer)> {
        self.polynomial.variable_part().first()
    }

    /// `scale · self + multiplier · other`, unless it is too large.
    fn combined(&self, scale: &Polynomial, multiplier: &Polynomial, other: &Self) -> Option<Self> {
        let combine = |own: &Polynomial, other: &Polynomial| {
            let sum = own.times(scale)?.plus(&other.times(multiplier)?);
            let summands = sum.summands();
            (summands.len() <= MAX_SUMMANDS && summands.iter().all(|(_, c)| c.bits() <= MAX_COEFFICIENT_BITS))
                .then_some(sum)
        };
        let zero = Polynomial::default();
        let mut multipliers = BTreeMap::new();
        for equation in self.multipliers.keys().chain(other.multipliers.keys()).collect::<BTreeSet<_>>() {
            let sum = combine(
                self.multipliers.get(equation).unwrap_or(&zero),
                other.multipliers.get(equation).unwrap_or(&zero),
            )?;
            multipliers.extend((sum != zero).then_some((*equation, sum)));
        }
        Some(Self { polynomial: combine(&self.polynomial, &other.polynomial)?, multipliers })
    }
}

#[derive(Default)]
struct Basis {
    rules: Vec<Consequence>,
    work: usize,
}

impl Basis {
    fn complete(equations: &[Polynomial]) -> Self {
        let given = |(number, polynomial): (usize, &Polynomial)| Consequence {
            polynomial: polynomial.clone(),
            multipliers: BTreeMap::from([(number, Polynomial::constant(Integer::ONE))]),
        };
        let mut waiting: Vec<_> = equations.iter().enumerate().map(given).collect();
        let mut basis = Self::default();
        let mut pairs = 0;
        let max_degree = equations.iter().map(Polynomial::degree).max().unwrap_or(0) + 1;
        while let Some(next) = (0..waiting.len()).min_by_key(|&at| waiting[at].lead().map(|lead| &lead.0)) {
            let Some(rule) = basis.reduce(waiting.swap_remove(next), None) else { continue };
            let Some((lead, coefficient)) = rule.lead() else {
                // A constant that is not 0 refutes the equations.
                basis.rules.extend((rule.polynomial != Polynomial::default()).then_some(rule));
                continue;
            };
            waiting.extend(
                basis.rules.extract_if(.., |old| old.lead().is_some_and(|old| old.0.divided_by(lead).is_some())),
            );
            for old in &basis.rules {
                let Some((old_lead, old_coefficient)) = old.lead() else { continue };
                let (missing, lacking) = (old_lead.without(lead), lead.without(old_lead));
                if missing != *old_lead
                    && pairs < MAX_CRITICAL_PAIRS
                    && missing.factors().len() + lead.factors().len() <= max_degree
                {
                    pairs += 1;
                    let scale = Polynomial::new(vec![(missing, old_coefficient.clone())]);
                    waiting.extend(rule.combined(&scale, &Polynomial::new(vec![(lacking, -coefficient)]), old));
                }
            }
            basis.rules.push(rule);
        }
        basis
    }

    /// Rewrites until no rule applies, except to the monomial that is `spared`.
    fn reduce(&mut self, mut consequence: Consequence, spared: Option<&Monomial>) -> Option<Consequence> {
        loop {
            let summands =
                consequence.polynomial.variable_part().iter().filter(|(monomial, _)| Some(monomial) != spared);
            let Some((scale, multiplier, rule)) = summands.into_iter().find_map(|summand| self.step(summand)) else {
                return Some(consequence);
            };
            consequence = consequence.combined(&Polynomial::constant(scale), &multiplier, rule)?;
            self.work += 2 + consequence.polynomial.summands().len() + 2 * consequence.multipliers.len();
            if self.work > MAX_WORK {
                return None;
            }
        }
    }

    /// A scale for the summand, and a multiple of a rule, that cancel each other.
    fn step(&self, (monomial, coefficient): &(Monomial, Integer)) -> Option<(Integer, Polynomial, &Consequence)> {
        self.rules.iter().find_map(|rule| {
            let (lead, lead_coefficient) = rule.lead()?;
            let quotient = monomial.divided_by(lead)?;
            let common = coefficient.gcd(lead_coefficient);
            Some((
                lead_coefficient.div_floor(&common),
                Polynomial::new(vec![(quotient, -coefficient.div_floor(&common))]),
                rule,
            ))
        })
    }

    /// The monomial equated with its normal form, if a rule applies to it.
    fn rewrite(&mut self, monomial: &Monomial) -> Option<Consequence> {
        let (_, multiplier, rule) = self.step(&(monomial.clone(), Integer::ONE))?;
        let start = Consequence::default().combined(&Polynomial::default(), &multiplier, rule)?;
        self.reduce(start, Some(monomial))
    }
}

impl Solver {
    pub(super) fn add_ideal_lemmas(&mut self, terms: &mut Terms, situation: &Situation, budget: &mut Budget) -> bool {
        let equations = linked_to_products(situation);
        let mut basis = Basis::complete(&equations);
        budget.charge(4 * std::mem::take(&mut basis.work) as u64);
        let relevant = situation.products.iter().filter(|product| product.is_relevant);
        let mut consequences: Vec<_> = relevant.filter_map(|product| basis.rewrite(&product.monomial)).collect();
        budget.charge(4 * basis.work as u64);
        let congruences: Vec<_> =
            divisors(terms, situation).into_iter().flat_map(|m| congruences(&equations, m, budget)).collect();
        // Critical pairs make many products that lead nowhere.
        basis.rules.retain(|rule| situation.new_monomials(&rule.polynomial) == 0);
        basis.rules.extend(congruences);
        self.derived_equations =
            basis.rules.iter().map(|rule| rule.polynomial.clone()).filter(|p| p.degree() > 1).collect();
        consequences.append(&mut basis.rules);
        // What follows by linear combination, the simplex method knows already.
        consequences.retain(|consequence| consequence.multipliers.values().any(|multiplier| multiplier.degree() > 0));
        if consequences.iter().all(|consequence| situation.value(&consequence.polynomial).is_zero()) {
            return false;
        }
        let zero = terms.int(0);
        let mut is_any_new = false;
        for Consequence { polynomial, multipliers } in consequences {
            let mut vanishes = |polynomial: &Polynomial| {
                let term = polynomial.to_term(terms);
                Literal::holds(terms.equal(term, zero))
            };
            let mut clause: Vec<_> = multipliers.keys().map(|&number| !vanishes(&equations[number])).collect();
            let premises = clause.clone();
            clause.push(vanishes(&polynomial));
            premises.iter().for_each(|premise| self.add_trichotomy(terms, premise.atom));
            let rule = Rule::Ideal(multipliers.values().map(|multiplier| multiplier.to_term(terms)).collect());
            is_any_new |= self.add_lemma(clause, rule);
        }
        is_any_new
    }
}

/// The equations that share a factor with a relevant product, directly or through each other.
fn linked_to_products(situation: &Situation) -> Vec<Polynomial> {
    let relevant = situation.products.iter().filter(|product| product.is_relevant);
    let mut factors: BTreeSet<_> = relevant.flat_map(|product| product.monomial.factors()).copied().collect();
    let factors_of = |equation: &Polynomial| -> Vec<_> {
        equation.summands().iter().flat_map(|(m, _)| m.factors()).copied().collect()
    };
    let (mut linked, mut rest) = (Vec::new(), situation.equations.clone());
    loop {
        let known = linked.len();
        linked
            .extend(rest.extract_if(.., |equation| factors_of(equation).iter().any(|factor| factors.contains(factor))));
        if linked.len() == known {
            return linked;
        }
        factors.extend(linked[known..].iter().flat_map(factors_of));
    }
}

/// The factors that divide more than one dividend.
fn divisors(terms: &Terms, situation: &Situation) -> BTreeSet<Term> {
    let relevant = situation.products.iter().filter(|product| product.is_relevant);
    let quotients = relevant
        .flat_map(|product| product.monomial.factors())
        .filter(|&&factor| matches!(terms.op(factor), Op::Quotient(_)));
    let mut seen = BTreeSet::new();
    quotients
        .map(|&quotient| terms.args(quotient)[1])
        .filter(|&divisor| !seen.insert(divisor) && terms.numeral(divisor).is_none())
        .collect()
}

/// Consequences `modulus·p + linear = 0`, found by computing modulo the modulus.
fn congruences(equations: &[Polynomial], modulus: Term, budget: &mut Budget) -> Vec<Consequence> {
    // An equation that gives a value would make the consequence hold for that value only.
    let residue = |equation: &Polynomial| {
        if equation.variable_part().len() > 1 { equation.split_off(modulus).1 } else { Polynomial::default() }
    };
    let basis = Basis::complete(&equations.iter().map(residue).collect::<Vec<_>>());
    budget.charge(4 * basis.work as u64);
    let lifted = |Consequence { multipliers, .. }| {
        let mut multiples = multipliers.iter().map(|(&number, multiplier)| equations[number].times(multiplier));
        let polynomial = multiples.try_fold(Polynomial::default(), |sum, multiple| Some(sum.plus(&multiple?)))?;
        Some(Consequence { polynomial, multipliers })
    };
    basis
        .rules
        .into_iter()
        .filter(|rule| rule.polynomial.degree() <= 1 && rule.multipliers.len() > 1)
        .filter_map(lifted)
        .collect()
}
