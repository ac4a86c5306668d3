//! The simplex method of Dutertre and de Moura, with integer bounds.
//!
//! The values always satisfy the rows, and every non-basic unknown is within its bounds. Backtracking only loosens bounds, so
//! neither needs repair.

use super::sat::Lit;
use crate::number::{Integer, Rational};
use crate::prover::{Budget, Reason};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// After so many pivots in one check, Bland's rule takes over, since it cannot cycle.
const PIVOTS_BEFORE_BLAND: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(pub u32);

impl Unknown {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub struct Bound {
    pub value: Rational,
    pub cause: Lit,
}

/// One bound's share in a contradiction.
pub struct Culprit {
    pub cause: Lit,
    pub is_upper: bool,
    /// Positive.
    pub weight: Rational,
}

struct Column {
    value: Rational,
    /// Lower, then upper.
    bounds: [Option<Bound>; 2],
    own_row: Option<usize>,
    /// For a non-basic unknown, the rows that use it.
    rows: Vec<usize>,
}

/// `basic = Σ coefficient · unknown`, sorted by unknown.
struct Row {
    basic: Unknown,
    entries: Vec<(Unknown, Rational)>,
}

impl Row {
    fn position(&self, unknown: Unknown) -> usize {
        self.entries
            .binary_search_by_key(&unknown, |entry| entry.0)
            .expect("columns list exactly the rows that use them")
    }
}

#[derive(Default)]
pub struct Simplex {
    columns: Vec<Column>,
    rows: Vec<Row>,
    entry_count: usize,
    /// It holds at least the basic unknowns that are out of bounds.
    suspects: BTreeSet<Unknown>,
    undo: Vec<(Unknown, bool, Option<Bound>)>,
    level_starts: Vec<usize>,
    /// Row operations not yet charged to a budget.
    work: u64,
}

impl Simplex {
    /// An unknown that equals the sum, or a free one for an empty sum.
    pub fn add_unknown(&mut self, sum: &[(Unknown, Integer)]) -> Unknown {
        let basic = Unknown(self.columns.len() as u32);
        let own_row = (!sum.is_empty()).then_some(self.rows.len());
        let mut value = Rational::ZERO;
        if let Some(row) = own_row {
            self.rows.push(Row { basic, entries: Vec::new() });
            for (unknown, coefficient) in sum {
                let coefficient = Rational::from(coefficient.clone());
                value += &(&coefficient * self.value(*unknown));
                let definition = self.columns[unknown.index()].own_row.map(|row| self.rows[row].entries.clone());
                self.add_multiple(row, &coefficient, &definition.unwrap_or_else(|| vec![(*unknown, Rational::ONE)]));
            }
        }
        self.columns.push(Column { value, bounds: [None, None], own_row, rows: Vec::new() });
        basic
    }

    #[inline]
    pub fn value(&self, unknown: Unknown) -> &Rational {
        &self.columns[unknown.index()].value
    }

    #[inline]
    pub fn bound(&self, unknown: Unknown, is_upper: bool) -> Option<&Bound> {
        self.columns[unknown.index()].bounds[usize::from(is_upper)].as_ref()
    }

    pub fn is_at_bound(&self, unknown: Unknown, is_upper: bool) -> bool {
        self.bound(unknown, is_upper).is_some_and(|bound| bound.value == *self.value(unknown))
    }

    pub fn is_fixed(&self, unknown: Unknown) -> bool {
        self.is_at_bound(unknown, true) && self.is_at_bound(unknown, false)
    }

    pub fn memory(&self) -> usize {
        64 * self.entry_count + 250 * self.columns.len()
    }

    /// Whether the bound is tighter than the last; or its clash with the opposite bound.
    pub fn tighten(&mut self, unknown: Unknown, is_upper: bool, bound: Bound) -> Result<bool, Vec<Culprit>> {
        let beyond = |a: &Rational| a.cmp(&bound.value) == if is_upper { Ordering::Greater } else { Ordering::Less };
        if self.bound(unknown, is_upper).is_some_and(|old| !beyond(&old.value)) {
            return Ok(false);
        }
        if let Some(opposite) = self.bound(unknown, !is_upper).filter(|opposite| beyond(&opposite.value)) {
            let culprit = |cause, is_upper| Culprit { cause, is_upper, weight: Rational::ONE };
            return Err(vec![culprit(bound.cause, is_upper), culprit(opposite.cause, !is_upper)]);
        }
        if beyond(self.value(unknown)) {
            match self.columns[unknown.index()].own_row {
                Some(_) => drop(self.suspects.insert(unknown)),
                None => self.shift(unknown, &(&bound.value - self.value(unknown))),
            }
        }
        let old = self.columns[unknown.index()].bounds[usize::from(is_upper)].replace(bound);
        self.undo.push((unknown, is_upper, old));
        Ok(true)
    }

    /// Brings every unknown within its bounds, or names bounds that contradict each other.
    pub fn check(&mut self, budget: &mut Budget) -> Result<Option<Vec<Culprit>>, Reason> {
        let mut pivots = 0;
        while let Some(&basic) = self.suspects.first() {
            budget.spend(std::mem::take(&mut self.work) / 3)?;
            let Some((row, is_too_high)) = self.columns[basic.index()].own_row.zip(self.violation(basic)) else {
                self.suspects.pop_first();
                continue;
            };
            // The bound of an entry that would stop it from helping.
            let blocks = |coefficient: &Rational| coefficient.is_positive() != is_too_high;
            let entries = &self.rows[row].entries;
            let mut movable =
                entries.iter().filter(|(unknown, coefficient)| !self.is_at_bound(*unknown, blocks(coefficient)));
            let entering = if pivots < PIVOTS_BEFORE_BLAND {
                movable.min_by_key(|(unknown, _)| self.columns[unknown.index()].rows.len())
            } else {
                movable.next()
            };
            let Some((entering, coefficient)) = entering.cloned() else {
                let others = entries.iter().map(|(unknown, c)| self.culprit(*unknown, blocks(c), c.abs()));
                return Ok(Some(others.chain([self.culprit(basic, is_too_high, Rational::ONE)]).collect()));
            };
            let target = &self.bound(basic, is_too_high).expect("it is violated").value;
            self.shift(entering, &(&(target - self.value(basic)) / &coefficient));
            self.pivot(row, entering);
            budget.check_memory(self.memory())?;
            pivots += 1;
        }
        Ok(None)
    }

    fn culprit(&self, unknown: Unknown, is_upper: bool, weight: Rational) -> Culprit {
        Culprit { cause: self.bound(unknown, is_upper).expect("a culprit has its bound").cause, is_upper, weight }
    }

    /// Whether it is the upper bound that the value breaks, if it breaks one.
    fn violation(&self, unknown: Unknown) -> Option<bool> {
        let Column { value, bounds: [lower, upper], .. } = &self.columns[unknown.index()];
        if upper.as_ref().is_some_and(|upper| *value > upper.value) {
            return Some(true);
        }
        lower.as_ref().is_some_and(|lower| *value < lower.value).then_some(false)
    }

    /// Moves a non-basic unknown, and with it the rows that use it.
    fn shift(&mut self, unknown: Unknown, distance: &Rational) {
        self.columns[unknown.index()].value += distance;
        self.work += self.columns[unknown.index()].rows.len() as u64;
        for position in 0..self.columns[unknown.index()].rows.len() {
            let row = &self.rows[self.columns[unknown.index()].rows[position]];
            self.columns[row.basic.index()].value += &(&row.entries[row.position(unknown)].1 * distance);
            if self.violation(row.basic).is_some() {
                self.suspects.insert(row.basic);
            }
        }
    }

    fn pivot(&mut self, row: usize, entering: Unknown) {
        let position = self.rows[row].position(entering);
        let leaving = std::mem::replace(&mut self.rows[row].basic, entering);
        let mut entries = std::mem::take(&mut self.rows[row].entries);
        let inverse = &Rational::ONE / &entries.remove(position).1;
        let scale = -&inverse;
        entries.iter_mut().for_each(|(_, coefficient)| *coefficient *= &scale);
        entries.insert(entries.partition_point(|entry| entry.0 < leaving), (leaving, inverse));
        self.columns[leaving.index()].own_row = None;
        self.columns[leaving.index()].rows.push(row);
        self.columns[entering.index()].own_row = Some(row);
        for other in std::mem::take(&mut self.columns[entering.index()].rows).into_iter().filter(|&other| other != row)
        {
            let position = self.rows[other].position(entering);
            let (_, coefficient) = self.rows[other].entries.remove(position);
            self.entry_count -= 1;
            self.add_multiple(other, &coefficient, &entries);
        }
        self.rows[row].entries = entries;
        self.suspects.insert(entering);
    }

    fn add_multiple(&mut self, row: usize, scale: &Rational, added: &[(Unknown, Rational)]) {
        let old = std::mem::take(&mut self.rows[row].entries);
        let size = 1 + (scale.numerator().bits() + scale.denominator().bits()) as u64 / 12;
        self.work += 2 + old.len() as u64 / 2 + added.len() as u64 * size * size;
        self.entry_count -= old.len();
        let mut merged = Vec::with_capacity(old.len() + added.len());
        let mut old = old.into_iter().peekable();
        for (unknown, coefficient) in added {
            merged.extend(std::iter::from_fn(|| old.next_if(|entry| entry.0 < *unknown)));
            let rows = &mut self.columns[unknown.index()].rows;
            let mut sum = scale * coefficient;
            match old.next_if(|entry| entry.0 == *unknown) {
                Some((_, present)) => sum += &present,
                None => rows.push(row),
            }
            if sum.is_zero() {
                rows.swap_remove(rows.iter().position(|&other| other == row).expect("the row used this unknown"));
            } else {
                merged.push((*unknown, sum));
            }
        }
        merged.extend(old);
        self.entry_count += merged.len();
        self.rows[row].entries = merged;
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.undo.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        for (unknown, is_upper, old) in self.undo.drain(self.level_starts[level]..).rev() {
            self.columns[unknown.index()].bounds[usize::from(is_upper)] = old;
        }
        self.level_starts.truncate(level);
    }
}
