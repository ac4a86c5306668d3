//! Terms in a model with some integer variables left unknown. Tables are finite, so such a term is a finite case distinction
//! over linear conditions, unless it multiplies unknowns or recurses on one.

use super::presburger::Formula;
use super::quantifiers::Witness;
use super::{Evaluation, Evaluator, Frame, Inexact};
use crate::logic::{Op, Polynomial, Quantifier, Sort, Symbol, Term, Value};
use crate::number::{Integer, Rounding};

const MAX_CASES: usize = 512;
const MAX_DIVISOR: i64 = 64;
const MAX_SYMBOLIC_CALL_DEPTH: usize = 40;

#[derive(Clone)]
enum Outcome {
    Known(Value),
    /// A linear polynomial in the unknowns, over a positive number that divides it in this case.
    Fraction(Polynomial, Integer),
}

/// The conditions exclude each other and cover everything.
type Cases<T = Outcome> = Vec<(Formula, T)>;

/// The variables whose value depends on the unknowns. Later ones hide earlier ones, and all hide those of the frame.
type Unknowns = [(Term, Cases)];

impl Outcome {
    fn fraction(&self) -> Evaluation<(Polynomial, Integer)> {
        match self {
            Self::Known(value) => Ok((Polynomial::constant(value.as_int().ok_or(Inexact)?.clone()), Integer::ONE)),
            Self::Fraction(numerator, denominator) => Ok((numerator.clone(), denominator.clone())),
        }
    }

    /// `self + scale · other`.
    fn sum(&self, scale: &Integer, other: &Self) -> Evaluation<(Polynomial, Integer)> {
        let ((p, d), (q, e)) = (self.fraction()?, other.fraction()?);
        let common = d.lcm(&e);
        Ok((p.scaled(&common.div_floor(&d)).plus(&q.scaled(&(scale * &common.div_floor(&e)))), common))
    }

    fn equals(&self, other: &Self) -> Evaluation<Formula> {
        match (self, other) {
            (Self::Known(left), Self::Known(right)) => Ok(Formula::Truth(left == right)),
            _ => Ok(Formula::zero(self.sum(&Integer::MINUS_ONE, other)?.0)),
        }
    }
}

fn always<T>(outcome: T) -> Cases<T> {
    vec![(Formula::Truth(true), outcome)]
}

fn unknown(variable: Term) -> (Term, Cases) {
    (variable, always(Outcome::Fraction(Polynomial::factor(variable), Integer::ONE)))
}

fn truth_cases(formula: Formula) -> Cases {
    let cases =
        [(formula.negated(), false), (formula, true)].map(|(when, truth)| (when, Outcome::Known(Value::Bool(truth))));
    cases.into_iter().filter(|(when, _)| *when != Formula::Truth(false)).collect()
}

impl Evaluator<'_> {
    /// Like [`Self::witness`], for integer variables.
    pub(super) fn eliminate(&mut self, variables: &[Term], body: Term, wanted: bool) -> Evaluation<Option<Witness>> {
        let unknowns: Vec<_> = variables.iter().copied().map(unknown).collect();
        let outer = std::mem::replace(&mut self.open_unknowns, variables.to_vec());
        let formula = self.formula(body, &unknowns);
        self.open_unknowns = outer;
        let formula = formula?;
        let mut projections = vec![if wanted { formula } else { formula.negated() }];
        for &variable in variables[1..].iter().rev() {
            projections.push(projections[projections.len() - 1].project(variable, &mut self.fuel)?);
        }
        let mut witness = Vec::new();
        for &variable in variables {
            let Some(value) = projections.pop().ok_or(Inexact)?.solve(variable, &mut self.fuel)? else {
                return Ok(None);
            };
            projections.iter_mut().for_each(|formula| *formula = formula.at(variable, &value));
            witness.push((variable, Value::Int(value)));
        }
        Ok(Some(witness))
    }

    fn is_known(&self, term: Term, unknowns: &Unknowns) -> bool {
        !unknowns.iter().any(|(variable, _)| self.terms.free_variables(term).contains(variable))
    }

    fn formula(&mut self, term: Term, unknowns: &Unknowns) -> Evaluation<Formula> {
        if self.is_known(term, unknowns) {
            return self.truth(term).map(Formula::Truth);
        }
        self.burn(4)?;
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        Ok(match (op, args) {
            (Op::Not, &[inner]) => self.formula(inner, unknowns)?.negated(),
            (Op::And | Op::Or | Op::Implies, _) => {
                let mut parts = Vec::new();
                for &arg in args {
                    let part = self.formula(arg, unknowns)?;
                    parts.push(if op == Op::Implies && parts.is_empty() { part.negated() } else { part });
                    if parts.last() == Some(&Formula::Truth(op != Op::And)) {
                        break;
                    }
                }
                if op == Op::And { Formula::all(parts) } else { Formula::any(parts) }
            }
            (Op::Quantified(quantifier), [variables @ .., body]) => {
                let formula = self.exists(variables, *body, quantifier == Quantifier::Exists, unknowns)?;
                if quantifier == Quantifier::Exists { formula } else { formula.negated() }
            }
            (Op::Eq | Op::Less | Op::LessEq, _) => {
                let mut cases = Vec::new();
                for (when, sides) in self.argument_cases(args, unknowns)? {
                    let holds = match op {
                        Op::Eq => sides[0].equals(&sides[1])?,
                        _ => {
                            let (difference, _) = sides[0].sum(&Integer::MINUS_ONE, &sides[1])?;
                            Formula::not_positive(difference.offset(i64::from(op == Op::Less).into()))
                        }
                    };
                    cases.push(Formula::all([when, holds]));
                }
                Formula::any(cases)
            }
            _ => {
                let cases = self.cases(term, unknowns)?.into_iter();
                Formula::any(
                    cases.filter(|(_, truth)| matches!(truth, Outcome::Known(Value::Bool(true)))).map(|case| case.0),
                )
            }
        })
    }

    /// When some values of the variables make the body `wanted`.
    fn exists(&mut self, variables: &[Term], body: Term, wanted: bool, unknowns: &Unknowns) -> Evaluation<Formula> {
        let Some((&variable, rest)) = variables.split_first() else {
            return self.formula(body, unknowns).map(|formula| if wanted { formula } else { formula.negated() });
        };
        let with = |binding| [unknowns, &[binding]].concat();
        if self.terms.sort(variable) == Sort::INT {
            // A binder that is met again inside itself would confuse its two unknowns.
            if self.open_unknowns.contains(&variable) {
                return Err(Inexact);
            }
            self.open_unknowns.push(variable);
            let inner = self.exists(rest, body, wanted, &with(unknown(variable)));
            self.open_unknowns.pop();
            return inner?.project(variable, &mut self.fuel);
        }
        let values = self.model.values_of(self.terms, self.terms.sort(variable))?.ok_or(Inexact)?;
        let case = |value| self.exists(rest, body, wanted, &with((variable, always(Outcome::Known(value)))));
        Ok(Formula::any(values.into_iter().map(case).collect::<Evaluation<Vec<_>>>()?))
    }

    fn cases(&mut self, term: Term, unknowns: &Unknowns) -> Evaluation<Cases> {
        if self.is_known(term, unknowns) {
            return Ok(always(Outcome::Known(self.value(term)?)));
        }
        self.burn(4)?;
        match (self.terms.op(term), self.terms.args(term)) {
            (Op::Variable(_), _) => {
                unknowns.iter().rfind(|binding| binding.0 == term).map(|b| b.1.clone()).ok_or(Inexact)
            }
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Eq | Op::Less | Op::LessEq | Op::Quantified(_), _) => {
                self.formula(term, unknowns).map(truth_cases)
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let conditions = self.cases(condition, unknowns)?;
                self.each_case(conditions, |this, truth| {
                    this.cases(
                        if matches!(truth, Outcome::Known(Value::Bool(true))) { then } else { otherwise },
                        unknowns,
                    )
                })
            }
            (Op::Let, _) => Err(Inexact),
            (op, args) => {
                let arguments = self.argument_cases(args, unknowns)?;
                self.each_case(arguments, |this, args| this.operate_on_unknowns(op, this.terms.sort(term), args))
            }
        }
    }

    fn argument_cases(&mut self, args: &[Term], unknowns: &Unknowns) -> Evaluation<Cases<Vec<Outcome>>> {
        let mut combined = always(Vec::new());
        for &arg in args {
            let cases = self.cases(arg, unknowns)?;
            combined = self.each_case(combined, |_, earlier| {
                Ok(cases
                    .iter()
                    .map(|(when, next)| (when.clone(), [&earlier, std::slice::from_ref(next)].concat()))
                    .collect())
            })?;
        }
        Ok(combined)
    }

    /// Splits each case further.
    fn each_case<T, U>(
        &mut self,
        cases: Cases<T>,
        mut split: impl FnMut(&mut Self, T) -> Evaluation<Cases<U>>,
    ) -> Evaluation<Cases<U>> {
        let mut result = Vec::new();
        for (outer, outcome) in cases {
            for (inner, outcome) in split(self, outcome)? {
                let when = Formula::all([outer.clone(), inner]);
                self.burn(when.atoms().len())?;
                if when != Formula::Truth(false) {
                    result.push((when, outcome));
                }
            }
            if result.len() > MAX_CASES {
                return Err(Inexact);
            }
        }
        Ok(result)
    }

    fn operate_on_unknowns(&mut self, op: Op, sort: Sort, args: Vec<Outcome>) -> Evaluation<Cases> {
        use Outcome::{Fraction, Known};
        let known = args.iter().map(|arg| if let Known(value) = arg { Some(value.clone()) } else { None });
        if let Some(values) = known.collect() {
            return Ok(always(Known(self.operate(op, sort, values)?)));
        }
        let fraction = |(numerator, denominator)| Fraction(numerator, denominator);
        match (op, &args[..]) {
            (Op::Neg, [Fraction(numerator, denominator)]) => {
                Ok(always(Fraction(numerator.negated(), denominator.clone())))
            }
            (Op::Sub, [left, right]) => Ok(always(fraction(left.sum(&Integer::MINUS_ONE, right)?))),
            (Op::Add, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |sum, arg| sum.sum(&Integer::ONE, arg).map(fraction)).map(always)
            }
            (Op::Mul, [first, rest @ ..]) => {
                let product = rest.iter().try_fold(first.fraction()?, |(p, d), arg| {
                    let (q, e) = arg.fraction()?;
                    Ok((p.times(&q).filter(|product| product.degree() <= 1).ok_or(Inexact)?, d * e))
                });
                Ok(always(fraction(product?)))
            }
            (
                Op::Quotient(rounding) | Op::Remainder(rounding),
                [Fraction(numerator, denominator), Known(Value::Int(divisor))],
            ) => division_cases(matches!(op, Op::Quotient(_)), rounding, numerator, denominator, divisor),
            (Op::Select, [Known(Value::Array(array)), _]) => {
                let entries = array.entries.iter().map(|(index, element)| (std::slice::from_ref(index), element));
                table_cases(entries, Known(array.default.clone()), &args[1..])
            }
            (Op::Apply(symbol), _) => self.call_on_unknowns(symbol, sort, args),
            _ => Err(Inexact),
        }
    }

    fn call_on_unknowns(&mut self, symbol: Symbol, sort: Sort, args: Vec<Outcome>) -> Evaluation<Cases> {
        if self.frame.locals.contains_key(&symbol) || self.depth > MAX_SYMBOLIC_CALL_DEPTH {
            return Err(Inexact);
        }
        if let Some(definition) = self.definitions.get(&symbol).cloned() {
            let unknowns: Vec<_> = definition.parameters.iter().copied().zip(args.into_iter().map(always)).collect();
            return self.inside(Frame::default(), |this| this.cases(definition.body, &unknowns));
        }
        match self.model.tables.get(&Op::Apply(symbol)) {
            Some(table) => {
                let mut default = Outcome::Known(table.default.clone());
                if let Some((slope, position)) = &table.slope {
                    let (numerator, denominator) = default.sum(slope, &args[*position])?;
                    default = Outcome::Fraction(numerator, denominator);
                }
                table_cases(table.entries.iter().map(|(key, value)| (&key[..], value)), default, &args)
            }
            None => Ok(always(Outcome::Known(Value::first(self.terms, sort)))),
        }
    }
}

fn table_cases<'a>(
    entries: impl Iterator<Item = (&'a [Value], &'a Value)>,
    default: Outcome,
    args: &[Outcome],
) -> Evaluation<Cases> {
    let mut cases = Vec::new();
    for (key, value) in entries {
        let matches = key.iter().zip(args).map(|(key, arg)| arg.equals(&Outcome::Known(key.clone())));
        cases.push((Formula::all(matches.collect::<Evaluation<Vec<_>>>()?), Outcome::Known(value.clone())));
    }
    cases.push((Formula::all(cases.iter().map(|(when, _)| when.negated())), default));
    Ok(cases)
}

/// One case for each remainder and each sign of the dividend, `numerator / denominator`.
fn division_cases(
    wants_quotient: bool,
    rounding: Rounding,
    numerator: &Polynomial,
    denominator: &Integer,
    divisor: &Integer,
) -> Evaluation<Cases> {
    let modulus = divisor.abs().to_i64().filter(|modulus| (1..=MAX_DIVISOR).contains(modulus)).ok_or(Inexact)?;
    let is_negative = Formula::not_positive(numerator.offset(Integer::ONE));
    let mut cases = Vec::new();
    for (sign, representatives) in [(is_negative.negated(), 0..modulus), (is_negative, -modulus..0)] {
        for representative in representatives {
            let (_, remainder) = Integer::from(representative).div_rem(divisor, rounding).ok_or(Inexact)?;
            let multiple = numerator.offset(-(&remainder * denominator));
            let scale = denominator * &divisor.abs();
            let when = Formula::all([sign.clone(), Formula::divides(scale.clone(), multiple.clone(), true)]);
            let quotient = Outcome::Fraction(if divisor.is_negative() { multiple.negated() } else { multiple }, scale);
            cases.push((when, if wants_quotient { quotient } else { Outcome::Known(Value::Int(remainder)) }));
        }
    }
    Ok(cases)
}
