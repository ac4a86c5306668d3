//! Bounds the binders of a quantifier by the linear comparisons in its body.
//!
//! Narrowing only ever drops values for which the body cannot have the wanted truth value.

use super::{Evaluated, Interpreter, Stop, Value};
use crate::lang::*;
use crate::number::Integer;
use std::collections::BTreeMap;

/// Inclusive bounds of binders; one that is absent is infinite.
#[derive(Clone, Default, PartialEq)]
pub struct Ranges {
    low: BTreeMap<VariableId, Integer>,
    high: BTreeMap<VariableId, Integer>,
}

impl Ranges {
    pub fn of(&self, variable: VariableId) -> (Option<Integer>, Option<Integer>) {
        (self.low.get(&variable).cloned(), self.high.get(&variable).cloned())
    }

    pub fn is_bounded(&self, variable: VariableId) -> bool {
        self.low.contains_key(&variable) && self.high.contains_key(&variable)
    }

    /// The smallest ranges around both, where `None` is empty.
    fn hull(one: Option<Ranges>, other: Option<Ranges>) -> Option<Ranges> {
        type Side = BTreeMap<VariableId, Integer>;
        let outer = |one: Side, mut other: Side, pick: fn(Integer, Integer) -> Integer| {
            one.into_iter()
                .filter_map(|(variable, bound)| Some((variable, pick(bound, other.remove(&variable)?))))
                .collect()
        };
        match (one, other) {
            (Some(one), Some(other)) => {
                Some(Ranges { low: outer(one.low, other.low, Ord::min), high: outer(one.high, other.high, Ord::max) })
            }
            (one, other) => one.or(other),
        }
    }

    /// Narrows to where `sum + margin <= 0`.
    fn at_most_zero(mut self, sum: &Linear, margin: i64) -> Option<Ranges> {
        let constant = &sum.constant + &margin.into();
        if sum.terms.is_empty() && constant.is_positive() {
            return None;
        }
        for (variable, factor) in &sum.terms {
            let least = |(other, factor): (&VariableId, &Integer)| {
                Some(factor * if factor.is_positive() { &self.low } else { &self.high }.get(other)?)
            };
            let mut others = sum.terms.iter().filter(|(other, _)| *other != variable);
            let Some(rest) = others.try_fold(constant.clone(), |rest, term| Some(rest + least(term)?)) else {
                continue;
            };
            let (low, high) = self.of(*variable);
            if factor.is_positive() {
                self.high.insert(*variable, high.into_iter().fold((-rest).div_floor(factor), Ord::min));
            } else {
                self.low.insert(*variable, low.into_iter().fold(rest.div_ceil(&-factor), Ord::max));
            }
            if matches!(self.of(*variable), (Some(low), Some(high)) if low > high) {
                return None;
            }
        }
        Some(self)
    }

    /// Narrows to where `difference relation 0` has the wanted truth value.
    fn compare(self, difference: Linear, relation: Relation, wanted: bool) -> Option<Ranges> {
        use Relation::*;
        let opposite = difference.clone().times(&Integer::MINUS_ONE);
        match (relation, wanted) {
            (Less, true) | (GreaterEqual, false) => self.at_most_zero(&difference, 1),
            (LessEqual, true) | (Greater, false) => self.at_most_zero(&difference, 0),
            (Greater, true) | (LessEqual, false) => self.at_most_zero(&opposite, 1),
            (GreaterEqual, true) | (Less, false) => self.at_most_zero(&opposite, 0),
            (Equal, true) | (NotEqual, false) => self.at_most_zero(&difference, 0)?.at_most_zero(&opposite, 0),
            (Equal, false) | (NotEqual, true) => Some(self),
        }
    }
}

/// A constant plus multiples of binders, none with the factor 0.
#[derive(Clone)]
pub struct Linear {
    constant: Integer,
    terms: BTreeMap<VariableId, Integer>,
}

impl Linear {
    fn times(mut self, factor: &Integer) -> Linear {
        self.constant *= factor;
        self.terms.values_mut().for_each(|own| *own *= factor);
        self.terms.retain(|_, own| !own.is_zero());
        self
    }

    fn plus(mut self, other: Linear) -> Linear {
        self.constant += &other.constant;
        other.terms.into_iter().for_each(|(variable, factor)| *self.terms.entry(variable).or_default() += &factor);
        self.terms.retain(|_, own| !own.is_zero());
        self
    }

    fn operate(self, operator: Operator, right: Linear) -> Option<Linear> {
        match operator {
            Operator::Add => Some(self.plus(right)),
            Operator::Subtract => Some(self.plus(right.times(&Integer::MINUS_ONE))),
            Operator::Multiply if right.terms.is_empty() => Some(self.times(&right.constant)),
            Operator::Multiply if self.terms.is_empty() => Some(right.times(&self.constant)),
            _ => None,
        }
    }

    pub fn only_in(self, binder: VariableId) -> Option<Linear> {
        self.terms.keys().all(|&variable| variable == binder).then_some(self)
    }

    /// For a sum in one binder: where it passes `value`, to within one.
    pub fn crossing(&self, value: &Integer) -> Option<Integer> {
        Some((value - &self.constant).div_floor(self.terms.values().next()?))
    }
}

impl<'p> Interpreter<'p, '_> {
    pub(super) fn mentions(&mut self, expr: &Expr, variables: &[VariableId]) -> Evaluated<bool> {
        const NODES_IN_A_STEP: usize = 4;
        let (mut size, mut found) = (0, false);
        expr.walk(&mut |part| {
            size += 1;
            found |= part.as_variable().is_some_and(|variable| variables.contains(&variable));
        });
        self.spend(size / NODES_IN_A_STEP)?;
        Ok(found)
    }

    /// The value of an expression that mentions no open binder. The run may never have asked for
    /// it, so a failure here means only that it is not known.
    pub(super) fn known_value(&mut self, expr: &'p Expr, open: &[VariableId]) -> Evaluated<Option<Value>> {
        if self.mentions(expr, open)? {
            return Ok(None);
        }
        match self.value(expr) {
            Err(limit @ Stop::Limit(..)) => Err(limit),
            other => Ok(other.ok()),
        }
    }

    pub(super) fn linear(&mut self, expr: &'p Expr, open: &[VariableId]) -> Evaluated<Option<Linear>> {
        if let Some(value) = self.known_value(expr, open)? {
            return Ok(Some(Linear { constant: value.into_int(), terms: BTreeMap::new() }));
        }
        self.descend(|this| match &expr.kind {
            ExprKind::Variable(variable) if open.contains(variable) => {
                Ok(Some(Linear { constant: Integer::ZERO, terms: BTreeMap::from([(*variable, Integer::ONE)]) }))
            }
            ExprKind::Negate(operand) => Ok(this.linear(operand, open)?.map(|sum| sum.times(&Integer::MINUS_ONE))),
            ExprKind::Arithmetic(first, rest) => {
                let mut sum = this.linear(first, open)?;
                for next in rest {
                    let Some(left) = sum else { break };
                    sum = this.linear(&next.operand, open)?.and_then(|right| left.operate(next.operator, right));
                }
                Ok(sum)
            }
            _ => Ok(None),
        })
    }

    pub(super) fn difference(
        &mut self,
        left: &'p Expr,
        right: &'p Expr,
        open: &[VariableId],
    ) -> Evaluated<Option<Linear>> {
        let Some(left) = self.linear(left, open)? else { return Ok(None) };
        Ok(self.linear(right, open)?.and_then(|right| left.operate(Operator::Subtract, right)))
    }

    /// Narrows `ranges` to where `expr` may have the wanted truth value; `None` if nowhere.
    pub(super) fn narrow(
        &mut self,
        expr: &'p Expr,
        wanted: bool,
        open: &mut Vec<VariableId>,
        ranges: Ranges,
    ) -> Evaluated<Option<Ranges>> {
        let (parts, needs_all): (Vec<Part>, bool) = match &expr.kind {
            ExprKind::Not(inner) => (vec![Part::Formula(inner, !wanted)], true),
            ExprKind::Quantified(_, variables, body) => {
                open.extend(variables);
                (vec![Part::Formula(body, wanted)], true)
            }
            ExprKind::And(all) => (all.iter().map(|one| Part::Formula(one, wanted)).collect(), wanted),
            ExprKind::Or(all) => (all.iter().map(|one| Part::Formula(one, wanted)).collect(), !wanted),
            ExprKind::Implies(left, right) => {
                (vec![Part::Formula(left, !wanted), Part::Formula(right, wanted)], !wanted)
            }
            ExprKind::Compare(first, _) if first.ty == Type::Int => {
                (expr.links().into_iter().map(Part::Link).collect(), wanted)
            }
            _ => return Ok(Some(ranges)),
        };
        let mut narrowed = needs_all.then(|| ranges.clone());
        for part in parts {
            let Some(start) = (if needs_all { narrowed.take() } else { Some(ranges.clone()) }) else { break };
            let found = self.descend(|this| match part {
                Part::Formula(formula, wanted) => this.narrow(formula, wanted, open, start),
                Part::Link(Link { left, relation, right }) => Ok(match this.difference(left, right, open)? {
                    Some(difference) => start.compare(difference, relation, wanted),
                    None => Some(start),
                }),
            })?;
            narrowed = Ranges::hull(narrowed, found);
        }
        Ok(narrowed)
    }
}

/// One of the conditions of which all, or one, must hold.
enum Part<'p> {
    /// With the truth value that it is to have.
    Formula(&'p Expr, bool),
    Link(Link<'p>),
}
