//! Which variable to decide next, and how: by recent part in conflicts, then by age; and with the value that it last had.
//!
//! Most variables never take part in a conflict. Those are found by a scan, and only the others are kept in a heap.

use super::{Lit, Trail, Var};

const DECAY: f64 = 0.93;
const ABSENT: u32 = u32::MAX;

pub(super) struct Order {
    activity: Vec<f64>,
    increment: f64,
    phases: Vec<bool>,
    /// It holds at least the unassigned variables that have some activity.
    heap: Vec<Var>,
    positions: Vec<u32>,
    /// Every variable before this one is assigned, or in the heap.
    cursor: usize,
}

impl Default for Order {
    fn default() -> Self {
        let (activity, phases, heap, positions) = Default::default();
        Self { activity, increment: 1.0, phases, heap, positions, cursor: 0 }
    }
}

impl Order {
    pub fn add_var(&mut self) {
        self.activity.push(0.0);
        self.phases.push(false);
        self.positions.push(ABSENT);
    }

    #[inline]
    pub fn release(&mut self, lit: Lit) {
        let var = lit.var();
        self.phases[var.index()] = lit.is_positive();
        if self.activity[var.index()] == 0.0 {
            self.cursor = self.cursor.min(var.index());
        } else if self.positions[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// For an assigned variable.
    pub fn bump(&mut self, var: Var) {
        self.activity[var.index()] += self.increment;
        if self.positions[var.index()] != ABSENT {
            self.sift_up(self.positions[var.index()] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    pub fn next(&mut self, trail: &Trail) -> Option<Lit> {
        // A full assignment leaves the heap as it is, which spares filling it again.
        if trail.lits().len() == self.phases.len() {
            return None;
        }
        let var = self.most_active(trail).or_else(|| self.oldest(trail))?;
        Some(var.lit(self.phases[var.index()]))
    }

    fn most_active(&mut self, trail: &Trail) -> Option<Var> {
        while !self.heap.is_empty() {
            let var = self.heap.swap_remove(0);
            self.positions[var.index()] = ABSENT;
            if !self.heap.is_empty() {
                self.sift_down(0);
            }
            if !trail.is_assigned(var) {
                return Some(var);
            }
        }
        None
    }

    fn oldest(&mut self, trail: &Trail) -> Option<Var> {
        self.cursor = (self.cursor..self.phases.len()).find(|&index| !trail.is_assigned(Var(index as u32)))?;
        Some(Var(self.cursor as u32))
    }

    /// Ties go to the older variable, so that the problem's own atoms are decided before those of lemmas.
    #[inline]
    fn precedes(&self, a: Var, b: Var) -> bool {
        let (left, right) = (self.activity[a.index()], self.activity[b.index()]);
        left > right || (left == right && a < b)
    }

    fn place(&mut self, var: Var, position: usize) {
        self.heap[position] = var;
        self.positions[var.index()] = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let var = self.heap[position];
        while position > 0 && self.precedes(var, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(var, position);
    }

    fn sift_down(&mut self, mut position: usize) {
        let var = self.heap[position];
        while 2 * position + 1 < self.heap.len() {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() && self.precedes(self.heap[child + 1], self.heap[child]) {
                child += 1;
            }
            if !self.precedes(self.heap[child], var) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(var, position);
    }
}
