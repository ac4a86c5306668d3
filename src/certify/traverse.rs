//! Looks into terms, with no recursion.

use super::replay::{Checked, Checker};
use crate::logic::{Op, Term};
use smallvec::SmallVec;

impl Checker<'_> {
    /// The arguments of a term that has this head.
    pub fn parts<const N: usize>(&self, op: Op, term: Term) -> Option<[Term; N]> {
        self.terms.args(term).try_into().ok().filter(|_| self.terms.op(term) == op)
    }

    /// Fills in the missing subterms, arguments first. It does not look below a term that is not missing.
    pub fn bottom_up(
        &mut self,
        root: Term,
        is_missing: impl Fn(&Self, Term) -> bool,
        mut fill_in: impl FnMut(&mut Self, Term) -> Checked,
    ) -> Checked {
        let mut stack = SmallVec::<[_; 16]>::from_slice(&[(root, false)]);
        while let Some((term, is_ready)) = stack.pop() {
            self.spend(1)?;
            if is_ready {
                fill_in(self, term)?;
            } else if is_missing(self, term) {
                stack.push((term, true));
                stack.extend(self.terms.args(term).iter().map(|&arg| (arg, false)));
            }
        }
        Ok(())
    }
}
