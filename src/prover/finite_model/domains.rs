//! Sort inference. Slots that no clause connects range over domains of their own, which can be permuted independently, and can
//! have different sizes as long as copying an element keeps every clause true.

use super::flatten::{Atom, Flat, Slot};
use crate::logic::Sort;
use rustc_hash::FxHashMap;

/// Domains that have one size.
pub struct Group {
    pub sort: Sort,
    /// A model of one size may give none of the next.
    pub is_rigid: bool,
}

pub struct Domains {
    /// By slot: the least slot of its domain.
    pub domain_of: Vec<Slot>,
    /// By slot.
    pub group_of: Vec<usize>,
    pub groups: Vec<Group>,
}

fn find(parents: &mut [Slot], mut slot: Slot) -> Slot {
    while parents[slot] != slot {
        parents[slot] = parents[parents[slot]];
        slot = parents[slot];
    }
    slot
}

impl Domains {
    pub fn infer(flat: &Flat) -> Self {
        let mut parents: Vec<_> = (0..flat.sorts.len()).collect();
        let mut join = |a, b| {
            let (a, b) = (find(&mut parents, a), find(&mut parents, b));
            parents[a.max(b)] = a.min(b);
        };
        for literal in flat.clauses.iter().flatten() {
            match &literal.atom {
                Atom::Entry { table, args, value } => {
                    let table = &flat.tables[*table];
                    table.parameters.iter().zip(args).for_each(|(&parameter, &arg)| join(parameter, arg));
                    value.iter().for_each(|&value| join(table.result, value));
                }
                Atom::Same(a, b) => join(*a, *b),
                Atom::Test(_) => {}
            }
        }
        let domain_of: Vec<_> = (0..parents.len()).map(|slot| find(&mut parents, slot)).collect();
        let mut rigid: Vec<_> = flat.naked.iter().map(|&slot| flat.sorts[slot]).collect();
        rigid.sort_unstable();
        rigid.dedup();
        let (mut groups, mut known) = (Vec::new(), FxHashMap::default());
        let group = |(&sort, &domain): (&Sort, &Slot)| {
            let is_interpreted = sort == Sort::BOOL || sort == Sort::INT;
            let is_rigid = !is_interpreted && rigid.contains(&sort);
            *known.entry((sort, (!is_interpreted && !is_rigid).then_some(domain))).or_insert_with(|| {
                groups.push(Group { sort, is_rigid });
                groups.len() - 1
            })
        };
        let group_of = flat.sorts.iter().zip(&domain_of).map(group).collect();
        Self { domain_of, group_of, groups }
    }

    /// The groups whose size is to be found.
    pub fn open_groups(&self) -> impl Iterator<Item = usize> {
        (0..self.groups.len()).filter(|&group| self.groups[group].sort != Sort::BOOL)
    }
}
