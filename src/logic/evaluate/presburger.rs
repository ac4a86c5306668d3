//! Linear integer formulas, and Cooper's elimination of their quantifiers. Unknowns are the factors of the polynomials.

use super::{Evaluation, Inexact};
use crate::logic::{Polynomial, Term};
use crate::number::{Integer, Rounding};

const MAX_PERIOD: i64 = 2_000;

/// In negation normal form, with constant atoms folded.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Formula {
    Truth(bool),
    NotPositive(Polynomial),
    Divides { modulus: Integer, multiple: Polynomial, holds: bool },
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

/// The values to try for `scale · x`: each start plus each offset below the period.
struct TestPoints {
    scale: Integer,
    period: i64,
    starts: Vec<Polynomial>,
}

impl Formula {
    pub fn not_positive(polynomial: Polynomial) -> Self {
        polynomial.as_constant().map_or(Self::NotPositive(polynomial), |value| Self::Truth(!value.is_positive()))
    }

    pub fn zero(polynomial: Polynomial) -> Self {
        Self::all([Self::not_positive(polynomial.negated()), Self::not_positive(polynomial)])
    }

    pub fn divides(modulus: Integer, multiple: Polynomial, holds: bool) -> Self {
        match multiple.as_constant() {
            Some(value) => Self::Truth(modulus.divides(&value) == holds),
            None if modulus.is_one() => Self::Truth(holds),
            None => Self::Divides { modulus, multiple, holds },
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, false, Self::All)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, true, Self::Any)
    }

    fn junction(parts: impl IntoIterator<Item = Self>, decisive: bool, make: fn(Vec<Self>) -> Self) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match part {
                Self::Truth(truth) if truth == decisive => return part,
                Self::Truth(_) => {}
                _ => open.push(part),
            }
        }
        if open.len() > 1 { make(open) } else { open.pop().unwrap_or(Self::Truth(!decisive)) }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Truth(truth) => Self::Truth(!truth),
            Self::NotPositive(polynomial) => Self::NotPositive(polynomial.negated().offset(Integer::ONE)),
            Self::Divides { modulus, multiple, holds } => Self::divides(modulus.clone(), multiple.clone(), !holds),
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }

    pub fn atoms(&self) -> Vec<&Self> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
            _ => vec![self],
        }
    }

    /// A formula without `x` that is equivalent to `∃x. self`. Its work is taken from `fuel`.
    pub fn project(&self, x: Term, fuel: &mut u64) -> Evaluation<Self> {
        let points = self.test_points(x, fuel)?;
        let mut cases = Vec::new();
        for offset in (0..points.period).map(Integer::from) {
            let far_below = (Polynomial::constant(offset.clone()), true);
            for (value, is_far) in
                points.starts.iter().map(|start| (start.offset(offset.clone()), false)).chain([far_below])
            {
                let is_multiple = Self::divides(points.scale.clone(), value.clone(), true);
                cases.push(Self::all([is_multiple, self.replaced(x, &points.scale, &value, is_far)]));
            }
        }
        Ok(Self::any(cases))
    }

    /// The value nearest to 0 among some that make the formula true, if any does. `x` is its only unknown.
    pub fn solve(&self, x: Term, fuel: &mut u64) -> Evaluation<Option<Integer>> {
        let mut values = Vec::new();
        // Between two neighbouring bounds the formula is periodic, so it is enough to look one period around each.
        for formula in [self, &self.negated()] {
            let points = formula.test_points(x, fuel)?;
            for start in points.starts.iter().map(Polynomial::constant_part).chain([Integer::ZERO]) {
                let around = (-points.period..=points.period).map(|offset| &start + &Integer::from(offset));
                values.extend(around.filter_map(|value| Some(value.div_rem(&points.scale, Rounding::Floor)?.0)));
            }
        }
        values.sort_by_key(|value| (value.abs(), value.is_negative()));
        values.dedup();
        Ok(values.into_iter().find(|value| self.at(x, value) == Self::Truth(true)))
    }

    pub fn at(&self, x: Term, value: &Integer) -> Self {
        self.replaced(x, &Integer::ONE, &Polynomial::constant(value.clone()), false)
    }

    fn test_points(&self, x: Term, fuel: &mut u64) -> Evaluation<TestPoints> {
        let atoms = self.atoms();
        let occurrences: Vec<_> = atoms.iter().filter_map(|atom| Some((atom, atom.linear_in(x)?))).collect();
        let scale = occurrences.iter().fold(Integer::ONE, |scale, (_, (coefficient, _))| scale.lcm(coefficient));
        let (mut period, mut starts) = (scale.clone(), Vec::new());
        for (atom, (coefficient, rest)) in occurrences {
            let stretch = scale.div_floor(&coefficient.abs());
            if let Self::Divides { modulus, .. } = atom {
                period = period.lcm(&(modulus * &stretch));
            } else if coefficient.is_negative() && !starts.contains(&rest.scaled(&stretch)) {
                starts.push(rest.scaled(&stretch));
            }
        }
        let period = period.to_i64().filter(|&period| period <= MAX_PERIOD).ok_or(Inexact)?;
        *fuel = fuel.checked_sub(4 * period as u64 * (starts.len() as u64 + 1) * atoms.len() as u64).ok_or(Inexact)?;
        Ok(TestPoints { scale, period, starts })
    }

    /// For an atom with `x`: its coefficient, and the rest.
    fn linear_in(&self, x: Term) -> Option<(Integer, Polynomial)> {
        let (Self::NotPositive(polynomial) | Self::Divides { multiple: polynomial, .. }) = self else { return None };
        let (coefficient, rest) = polynomial.split_off(x);
        Some((coefficient.constant_part(), rest)).filter(|(coefficient, _)| !coefficient.is_zero())
    }

    /// The formula at `x = value / scale`; if `is_far`, at a congruent value below every bound.
    fn replaced(&self, x: Term, scale: &Integer, value: &Polynomial, is_far: bool) -> Self {
        let replace = |part: &Self| part.replaced(x, scale, value, is_far);
        let scaled = |coefficient: &Integer, rest: &Polynomial| value.scaled(coefficient).plus(&rest.scaled(scale));
        match (self, self.linear_in(x)) {
            (Self::All(parts), _) => Self::all(parts.iter().map(replace)),
            (Self::Any(parts), _) => Self::any(parts.iter().map(replace)),
            (_, None) => self.clone(),
            (Self::Divides { modulus, holds, .. }, Some((coefficient, rest))) => {
                Self::divides(modulus * scale, scaled(&coefficient, &rest), *holds)
            }
            (_, Some((coefficient, _))) if is_far => Self::Truth(coefficient.is_positive()),
            (_, Some((coefficient, rest))) => Self::not_positive(scaled(&coefficient, &rest)),
        }
    }
}
