//! Shared sets of assertions: the conditions under which a clause holds.

use super::Assertion;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Conditions(u32);

impl Conditions {
    pub const NONE: Self = Self(0);
}

pub struct Sets {
    /// Each in ascending order.
    members: Vec<Arc<[Assertion]>>,
    known: FxHashMap<Arc<[Assertion]>, Conditions>,
    scratch: Vec<Assertion>,
    bytes: usize,
}

impl Default for Sets {
    fn default() -> Self {
        Self { members: vec![Arc::default()], known: FxHashMap::default(), scratch: Vec::new(), bytes: 0 }
    }
}

impl Sets {
    #[inline]
    pub fn members(&self, set: Conditions) -> &[Assertion] {
        &self.members[set.0 as usize]
    }

    pub fn singleton(&mut self, assertion: Assertion) -> Conditions {
        self.scratch.clear();
        self.scratch.push(assertion);
        self.intern()
    }

    #[inline]
    pub fn union(&mut self, a: Conditions, b: Conditions) -> Conditions {
        if a == b || a.min(b) == Conditions::NONE {
            return a.max(b);
        }
        self.scratch.clear();
        self.scratch.extend_from_slice(&self.members[a.0 as usize]);
        self.scratch.extend_from_slice(&self.members[b.0 as usize]);
        self.scratch.sort_unstable();
        self.scratch.dedup();
        [a, b].into_iter().find(|&set| self.members(set).len() == self.scratch.len()).unwrap_or_else(|| self.intern())
    }

    fn intern(&mut self) -> Conditions {
        if let Some(&set) = self.known.get(&self.scratch[..]) {
            return set;
        }
        let (members, set): (Arc<[Assertion]>, _) = (self.scratch[..].into(), Conditions(self.members.len() as u32));
        self.bytes += 96 + 4 * members.len();
        self.members.push(members.clone());
        self.known.insert(members, set);
        set
    }

    pub fn memory(&self) -> usize {
        self.bytes
    }
}
