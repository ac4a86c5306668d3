//! Whether a search over products ends is much a matter of its first choices. Each tactic makes other ones.

#[derive(Clone, Copy, Default)]
pub struct Tactic {
    /// Unknowns are kept apart where they can be, and no lemma mentions their values. Such a search finds the proofs that are
    /// calculations, and soon runs out of lemmas otherwise.
    pub is_algebraic: bool,
    /// Its bits choose among smaller differences.
    pub variant: usize,
}

impl Tactic {
    /// How far from 0 the sign lemmas tell a value.
    pub(super) fn reach_of_signs(self) -> i64 {
        1 + (self.variant % 2) as i64
    }

    /// Whether the instances that bind many variables blindly come sooner than usual.
    pub fn instantiates_early(self) -> bool {
        self.variant / 2 % 2 == 1
    }

    /// Whether cases on residues come before the lemmas about signs, or only when those have run out.
    pub(super) fn splits_early(self) -> bool {
        self.variant % 2 == 1
    }

    /// Which of so many products gets its lemmas first.
    pub(super) fn first_product(self, count: usize) -> usize {
        self.variant / 4 % count.max(1)
    }
}
