//! Linear relations with small integer coefficients among columns of numbers, by elimination modulo a large prime.

use crate::number::Integer;

const PRIME: u64 = (1 << 61) - 1;
/// Of a coefficient's numerator and denominator.
const LARGEST: i128 = 1 << 22;

/// A number modulo the prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residue(u64);

impl Residue {
    pub const ONE: Self = Self(1);

    pub fn new(number: i64) -> Self {
        Self(number.rem_euclid(PRIME as i64) as u64)
    }

    pub fn times(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self::reduced((product >> 61) as u64 + (product as u64 & PRIME))
    }

    fn minus(self, other: Self) -> Self {
        Self::reduced(self.0 + PRIME - other.0)
    }

    fn reduced(number: u64) -> Self {
        Self(if number >= PRIME { number - PRIME } else { number })
    }

    /// Euclid's algorithm, up to the first remainder within the limit: `(r, t)` with `r ≡ t · self`.
    fn euclid(self, limit: i128) -> (i128, i128) {
        let (mut earlier, mut later) = ((i128::from(PRIME), 0), (i128::from(self.0), 1));
        while later.0 > limit {
            let quotient = i128::from(earlier.0 as u64 / later.0 as u64);
            (earlier, later) = (later, (earlier.0 - quotient * later.0, earlier.1 - quotient * later.1));
        }
        later
    }

    fn inverse(self) -> Self {
        Self::new(self.euclid(1).1 as i64)
    }

    /// The small fraction that it stands for, with a positive denominator.
    fn fraction(self) -> Option<(i64, i64)> {
        let (numerator, denominator) = self.euclid(LARGEST);
        (denominator.abs() <= LARGEST).then(|| ((numerator * denominator.signum()) as i64, denominator.abs() as i64))
    }
}

/// Independent columns, each reduced by those before it.
#[derive(Clone, Default)]
pub struct Basis {
    columns: Vec<Reduced>,
}

#[derive(Clone)]
struct Reduced {
    /// The row in which it is 1, and every later column 0.
    pivot: usize,
    entries: Vec<Residue>,
    /// How it is made of the independent columns as they were given.
    recipe: Vec<Residue>,
}

pub enum Dependence {
    /// The column has joined the basis.
    None,
    /// Coefficients for the columns of the basis and then for the new one, with which they sum to zero.
    Small(Vec<Integer>),
    Large,
}

impl Basis {
    pub fn rank(&self) -> usize {
        self.columns.len()
    }

    pub fn add(&mut self, mut entries: Vec<Residue>) -> Dependence {
        let mut recipe = vec![Residue(0); self.rank()];
        recipe.push(Residue::ONE);
        for column in &self.columns {
            let scale = entries[column.pivot];
            if scale.0 != 0 {
                let pairs = entries.iter_mut().zip(&column.entries).chain(recipe.iter_mut().zip(&column.recipe));
                pairs.for_each(|(own, other)| *own = own.minus(scale.times(*other)));
            }
        }
        let Some(pivot) = entries.iter().position(|entry| entry.0 != 0) else {
            return whole_multiple(&recipe).map_or(Dependence::Large, Dependence::Small);
        };
        let scale = entries[pivot].inverse();
        entries.iter_mut().chain(&mut recipe).for_each(|entry| *entry = entry.times(scale));
        self.columns.push(Reduced { pivot, entries, recipe });
        Dependence::None
    }
}

fn whole_multiple(recipe: &[Residue]) -> Option<Vec<Integer>> {
    let fractions = recipe.iter().map(|residue| residue.fraction()).collect::<Option<Vec<_>>>()?;
    let common = fractions.iter().fold(Integer::ONE, |common, &(_, denominator)| common.lcm(&denominator.into()));
    let whole =
        |&(numerator, denominator): &(i64, i64)| &common.div_floor(&denominator.into()) * &Integer::from(numerator);
    (common <= Integer::from(LARGEST as i64)).then(|| fractions.iter().map(whole).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Random;

    #[test]
    fn finds_exactly_the_planted_relation() {
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let mut draw = |range: usize| random.below(2 * range + 1) as i64 - range as i64;
            let (weights, divisor) = ([draw(50), draw(50), draw(50)], 1 + draw(6).abs());
            let rows: Vec<_> = (0..12).map(|_| [draw(1_000), draw(1_000), draw(1_000)]).collect();
            let mut basis = Basis::default();
            for column in 0..3 {
                let entries = rows.iter().map(|row| Residue::new(divisor * row[column])).collect();
                assert!(matches!(basis.add(entries), Dependence::None));
            }
            let sums = rows.iter().map(|row| Residue::new(row.iter().zip(weights).map(|(x, w)| x * w).sum()));
            let Dependence::Small(found) = basis.add(sums.collect()) else { panic!("no relation for seed {seed}") };
            let found: Vec<_> = found.iter().map(|coefficient| coefficient.to_i64().unwrap()).collect();
            assert!(found[3] > 0 && (0..3).all(|column| found[column] * divisor == -weights[column] * found[3]));
        }
    }
}
