//! A Gröbner basis over the integers, of bounded effort, in which each rule knows how it follows from the equations.

use crate::logic::{Monomial, Polynomial};
use crate::number::Integer;
use std::collections::{BTreeMap, BTreeSet};

/// Arithmetic steps for one basis.
const MAX_WORK: usize = 6_000;
const MAX_CRITICAL_PAIRS: usize = 24;
const MAX_SUMMANDS: usize = 60;
const MAX_COEFFICIENT_BITS: usize = 256;

/// A polynomial that is 0, since it is this combination of the equations.
#[derive(Clone, Default)]
pub struct Consequence {
    pub polynomial: Polynomial,
    pub multipliers: BTreeMap<usize, Polynomial>,
}

impl Consequence {
    fn given(number: usize, polynomial: &Polynomial) -> Self {
        let multipliers = BTreeMap::from([(number, Polynomial::constant(Integer::ONE))]);
        Self { polynomial: polynomial.clone(), multipliers }
    }

    /// Whether it is a linear combination of the equations, which the simplex method knows already.
    pub fn is_linear(&self) -> bool {
        self.multipliers.values().all(|multiplier| multiplier.degree() == 0)
    }

    /// The summand that it rewrites. A linear equation is solved for one that needs no division, if it has one.
    fn lead(&self) -> Option<&(Monomial, Integer)> {
        let summands = self.polynomial.variable_part();
        let solvable = summands.iter().filter(|_| self.polynomial.degree() == 1).find(|(_, c)| c.abs().is_one());
        solvable.or(summands.first())
    }

    /// `scale · self + multiplier · other`, unless it is too large.
    pub fn combined(&self, scale: &Polynomial, multiplier: &Polynomial, other: &Self) -> Option<Self> {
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
pub struct Basis {
    pub rules: Vec<Consequence>,
    /// Arithmetic steps so far.
    pub work: usize,
}

impl Basis {
    pub fn complete(equations: &[Polynomial]) -> Self {
        let numbered = equations.iter().enumerate();
        let mut waiting: Vec<_> = numbered.map(|(number, equation)| Consequence::given(number, equation)).collect();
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
    pub fn rewrite(&mut self, monomial: &Monomial) -> Option<Consequence> {
        let (_, multiplier, rule) = self.step(&(monomial.clone(), Integer::ONE))?;
        let start = Consequence::default().combined(&Polynomial::default(), &multiplier, rule)?;
        self.reduce(start, Some(monomial))
    }

    /// The normal form of a polynomial, unless only a multiple of it has one. The multipliers give the form minus the polynomial.
    pub fn normal_form(&mut self, polynomial: &Polynomial) -> Option<Consequence> {
        const ITSELF: usize = usize::MAX;
        let mut form = self.reduce(Consequence::given(ITSELF, polynomial), None)?;
        let sign = form.multipliers.remove(&ITSELF).filter(|scale| scale.constant_part().abs().is_one())?;
        form.combined(&sign, &Polynomial::default(), &Consequence::default())
    }
}
