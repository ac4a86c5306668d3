//! The clause store and unit propagation. The first two literals of a clause are watched; backtracking keeps that valid,
//! since it only unassigns.

use super::trail::Cause;
use super::{Entry, Lit, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ClauseRef(u32);

struct Header {
    start: u32,
    /// 0 once deleted.
    len: u32,
    entry: Entry,
    /// For a learnt clause, how many levels it joined.
    glue: Option<u32>,
    used: bool,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause; while it is true, the clause need not be read.
    blocker: Lit,
}

/// Learnt clauses of at most this glue are kept for good.
const LASTING_GLUE: u32 = 2;

#[derive(Default)]
pub(super) struct Clauses {
    headers: Vec<Header>,
    lits: Vec<Lit>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn store(&mut self, lits: &[Lit], entry: Entry, glue: Option<u32>) -> ClauseRef {
        self.headers.push(Header { start: self.lits.len() as u32, len: lits.len() as u32, entry, glue, used: true });
        self.lits.extend(lits);
        ClauseRef(self.headers.len() as u32 - 1)
    }

    pub fn watch(&mut self, clause: ClauseRef) {
        if let [first, second, ..] = *self.lits(clause) {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        }
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let header = &self.headers[clause.0 as usize];
        &self.lits[header.start as usize..][..header.len as usize]
    }

    /// Also spares the clause from the next reduction.
    pub fn cite(&mut self, clause: ClauseRef) -> Entry {
        let header = &mut self.headers[clause.0 as usize];
        header.used = true;
        header.entry
    }

    pub fn memory(&self) -> usize {
        48 * self.headers.len() + 4 * self.lits.len()
    }

    /// Visits the clauses that watch a newly false literal, and gives one that is false. Adds the visits to `work`.
    pub fn propagate(&mut self, falsified: Lit, trail: &mut Trail, work: &mut usize) -> Option<ClauseRef> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let mut conflict = None;
        *work += watches.len();
        watches.retain_mut(|watch| {
            if conflict.is_some() || trail.is_true(watch.blocker) {
                return true;
            }
            *work += 3;
            let header = &self.headers[watch.clause.0 as usize];
            let lits = &mut self.lits[header.start as usize..][..header.len as usize];
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            watch.blocker = lits[0];
            if trail.is_true(lits[0]) {
                return true;
            }
            if let Some(open) = (2..lits.len()).find(|&position| !trail.is_true(!lits[position])) {
                lits.swap(1, open);
                self.watches[lits[1].index()].push(*watch);
                return false;
            }
            if trail.is_true(!lits[0]) {
                conflict = Some(watch.clause);
            } else {
                trail.assign(lits[0], Cause::Clause(watch.clause));
            }
            true
        });
        self.watches[falsified.index()] = watches;
        conflict
    }

    /// Deletes the worst three quarters of the learnt clauses that no analysis has used since the last call.
    pub fn reduce(&mut self, trail: &Trail) {
        let mut idle = Vec::new();
        for (index, header) in self.headers.iter_mut().enumerate().filter(|(_, header)| header.len > 0) {
            let implied = self.lits[header.start as usize];
            let is_cause =
                trail.is_true(implied) && trail.cause(implied.var()) == Cause::Clause(ClauseRef(index as u32));
            if !std::mem::take(&mut header.used) && !is_cause && header.glue > Some(LASTING_GLUE) {
                idle.push((header.glue, header.len, index));
            }
        }
        idle.sort_unstable();
        for &(_, _, index) in &idle[idle.len() / 4..] {
            self.headers[index].len = 0;
        }
        for watches in &mut self.watches {
            watches.retain(|watch| self.headers[watch.clause.0 as usize].len > 0);
        }
        let mut end = 0;
        for header in &mut self.headers {
            self.lits.copy_within(header.start as usize..(header.start + header.len) as usize, end as usize);
            header.start = end;
            end += header.len;
        }
        self.lits.truncate(end as usize);
    }
}
