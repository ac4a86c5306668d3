//! Evaluates quantifiers, by searching for a witness among finitely many candidates.
//!
//! A witness always settles a quantifier. Finding none settles it only if the candidates were
//! complete: any value that is left out is no witness, or acts like one that was tried.

use super::range::Ranges;
use super::{Evaluated, Interpreter, Stop, Value};
use crate::lang::*;
use crate::number::Integer;
use crate::source::Span;

/// A range this short is tried value by value, without looking for a cheaper way.
const SHORT_RANGE: i64 = 64;
const LONGEST_RANGE: i64 = 1_000_000;
/// How many values are tried where that cannot be complete.
const SAMPLES: i64 = 7;
/// The list of open binders is copied and searched for each of them.
const BINDERS_IN_A_STEP: usize = 8;

struct Candidates {
    values: Box<dyn Iterator<Item = Value>>,
    complete: bool,
}

impl Candidates {
    fn complete(values: impl Iterator<Item = Value> + 'static) -> Self {
        Candidates { values: Box::new(values), complete: true }
    }

    fn samples(values: impl Iterator<Item = Value> + 'static) -> Self {
        Candidates { values: Box::new(values), complete: false }
    }
}

fn integers_from(first: Integer, count: i64) -> impl Iterator<Item = Value> {
    (0..count).map(move |offset| Value::Int(&first + &offset.into()))
}

/// The values of binders for which `body` has the truth value `wanted` are witnesses.
#[derive(Clone, Copy)]
struct Search<'p> {
    body: &'p Expr,
    wanted: bool,
    span: Span,
}

impl<'p> Interpreter<'p, '_> {
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        variables: &[VariableId],
        body: &'p Expr,
        span: Span,
    ) -> Evaluated<bool> {
        let wanted = quantifier == Quantifier::Exists;
        Ok(self.search(variables, Search { body, wanted, span })? == wanted)
    }

    pub(super) fn find_witness(&mut self, expr: &'p Expr) -> Option<Vec<(VariableId, Value)>> {
        let ExprKind::Quantified(quantifier, variables, body) = &expr.kind else { return None };
        let search = Search { body, wanted: *quantifier == Quantifier::Exists, span: expr.span };
        self.search(variables, search).ok().filter(|&found| found)?;
        variables.iter().map(|&variable| Some((variable, self.state.values.get(&variable)?.clone()))).collect()
    }

    /// Whether there is a witness. If so, the state is left holding it.
    fn search(&mut self, variables: &[VariableId], search: Search<'p>) -> Evaluated<bool> {
        let Some((&variable, inner)) = variables.split_first() else {
            return Ok(self.truth(search.body)? == search.wanted);
        };
        let Candidates { values, mut complete } = self.candidates(variables, search)?;
        for value in values {
            self.state.values.insert(variable, value);
            match self.descend(|interpreter| interpreter.search(inner, search)) {
                Ok(false) => {}
                Err(Stop::Undecided(_)) => complete = false,
                settled => return settled,
            }
        }
        if complete { Ok(false) } else { Err(Stop::Undecided(search.span)) }
    }

    /// The values to try for the first of `open`, the binders that have no value yet.
    fn candidates(&mut self, open: &[VariableId], search: Search<'p>) -> Evaluated<Candidates> {
        self.spend(open.len() / BINDERS_IN_A_STEP)?;
        let ty = &self.program[open[0]].ty;
        Ok(match ty {
            Type::Int => self.integer_candidates(open, search)?,
            _ if !self.mentions(search.body, &open[..1])? => Candidates::complete([Value::zero(ty)].into_iter()),
            Type::Bool => Candidates::complete([false, true].map(Value::Bool).into_iter()),
            Type::Abstract(id) => {
                let count = self.oracle.element_count(*id);
                self.script.element_counts.extend(count.map(|count| (*id, count)));
                Candidates { values: Box::new((0..count.unwrap_or(1)).map(Value::Element)), complete: count.is_some() }
            }
            Type::Array(_) => Candidates::samples([Value::zero(ty)].into_iter()),
        })
    }

    fn integer_candidates(&mut self, open: &[VariableId], search: Search<'p>) -> Evaluated<Candidates> {
        let Some(ranges) = self.ranges(open, search.body, search.wanted)? else {
            return Ok(Candidates::complete(std::iter::empty()));
        };
        let (low, high) = ranges.of(open[0]);
        let length = low.as_ref().zip(high.as_ref()).and_then(|(low, high)| (high - low + Integer::ONE).to_i64());
        let mut points = Vec::new();
        if length.is_none_or(|length| length > SHORT_RANGE)
            && self.turning_points(search.body, &mut open.to_vec(), &mut points)?
        {
            if points.is_empty() {
                return Ok(Candidates::complete(integers_from(Integer::ZERO, 1)));
            }
            let near = |point: Integer| [-1, 0, 1].map(|offset| &point + &Integer::from(offset));
            let mut values: Vec<_> = points.into_iter().chain([Integer::ZERO]).flat_map(near).collect();
            values.sort();
            values.dedup();
            return Ok(Candidates::complete(values.into_iter().map(Value::Int)));
        }
        Ok(match (low, high, length) {
            (Some(low), _, Some(length)) if length <= LONGEST_RANGE => Candidates::complete(integers_from(low, length)),
            (Some(low), ..) => Candidates::samples(integers_from(low, SAMPLES)),
            (None, Some(high), _) => Candidates::samples(integers_from(high - Integer::from(SAMPLES - 1), SAMPLES)),
            (None, None, _) => Candidates::samples(integers_from((-SAMPLES / 2).into(), SAMPLES)),
        })
    }

    /// Collects points between which `expr` does not depend on the first of `open`, and tells
    /// whether that worked. It does if the binder occurs only in indices of known arrays and in
    /// comparisons, linearly and with no other binder: an array is constant between its entries.
    fn turning_points(
        &mut self,
        expr: &'p Expr,
        open: &mut Vec<VariableId>,
        points: &mut Vec<Integer>,
    ) -> Evaluated<bool> {
        let binder = open[0];
        if !self.mentions(expr, &[binder])? {
            return Ok(true);
        }
        match &expr.kind {
            ExprKind::Variable(_) => return Ok(false),
            ExprKind::Old(inner) => return self.looking_back(|this| this.turning_points(inner, open, points)),
            ExprKind::Quantified(_, variables, _) => open.extend(variables),
            ExprKind::Select { array, index, .. } => {
                if let Some(line) = self.linear(index, open)?.and_then(|index| index.only_in(binder))
                    && let Some(array) = self.known_value(array, open)?
                {
                    points.extend(array.into_array().entries().filter_map(|(index, _)| line.crossing(index)));
                    return Ok(true);
                }
            }
            ExprKind::Compare(first, _) if first.ty == Type::Int => {
                for Link { left, right, .. } in expr.links() {
                    match self.difference(left, right, open)?.and_then(|difference| difference.only_in(binder)) {
                        Some(line) => points.extend(line.crossing(&Integer::ZERO)),
                        None if self.turning_points(left, open, points)?
                            && self.turning_points(right, open, points)? => {}
                        None => return Ok(false),
                    }
                }
                return Ok(true);
            }
            _ => {}
        }
        for child in expr.children() {
            if !self.descend(|this| this.turning_points(child, open, points))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Ranges that hold every witness; `None` if there can be none.
    fn ranges(&mut self, open: &[VariableId], body: &'p Expr, wanted: bool) -> Evaluated<Option<Ranges>> {
        // Each round carries a bound past one more binder, as in `0 <= i < j < n`.
        const MOST_ROUNDS: usize = 6;
        let mut ranges = Ranges::default();
        for _ in 0..MOST_ROUNDS {
            match self.narrow(body, wanted, &mut open.to_vec(), ranges.clone())? {
                Some(narrower) if narrower != ranges && !narrower.is_bounded(open[0]) => ranges = narrower,
                last => return Ok(last),
            }
        }
        Ok(Some(ranges))
    }
}
