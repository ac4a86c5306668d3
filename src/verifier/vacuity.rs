//! Finds the assertions, postconditions and loop bodies that no state reaches, with few and short calls of the prover.
//!
//! A proved check adds nothing to what is assumed, so a site stands or falls with its *anchor*: the last other fact before it.
//! If a path is not contradictory, neither are its prefixes, so only the furthest anchors are tried first.

use super::Verdict;
use super::conditions::Conditions;
use super::decide::{Prover, guarded};
use super::decision::Decision;
use super::prefix::Tip;
use super::slice::LONG_PATH;
use crate::diagnostic::Diagnostic;
use crate::encode::{Fact, Owner, Site, SiteKind};
use crate::logic::Term;
use crate::prover::Limits;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

const STEPS: u64 = 2_000;
const STEPS_PER_INPUT: u64 = 200;
/// Where the proof of a check did without its goal.
const STEPS_ON_SUSPICION: u64 = 2_000_000;
const SLICE: usize = 24;

struct Search<'a> {
    conditions: &'a Conditions<'a>,
    limits: Limits,
    verdicts: &'a [&'a Verdict],
    /// For each item, the anchor of a site right after it.
    anchors: Vec<Tip>,
}

/// `verdicts` has one for each check.
pub(super) fn warnings(conditions: &Conditions, verdicts: &[&Verdict]) -> Vec<Diagnostic> {
    let mut search = Search { conditions, limits: conditions.options.limits(), verdicts, anchors: Vec::new() };
    for (index, item) in conditions.prefix.items.iter().enumerate() {
        let is_anchor = item.fact.is_some() && !search.is_proved(index);
        search.anchors.push(if is_anchor { Some(index) } else { search.anchor(item.parent) });
    }
    let contradictory = search.contradictory_anchors();
    let mut unreachable = Vec::new();
    let is_unreachable =
        |unreachable: &[bool], tip: Tip| tip.map_or(contradictory.contains(&None), |item| unreachable[item]);
    for (index, item) in conditions.prefix.items.iter().enumerate() {
        unreachable.push(contradictory.contains(&Some(index)) || is_unreachable(&unreachable, item.parent));
    }
    let sites = conditions.encoding.sites.iter().zip(&conditions.site_tips);
    sites.filter(|(_, tip)| is_unreachable(&unreachable, **tip)).map(|(site, _)| warning(site)).collect()
}

impl Search<'_> {
    fn is_proved(&self, item: usize) -> bool {
        let fact = self.conditions.prefix.items[item].fact;
        matches!(fact, Some(Fact::Checked(check)) if matches!(self.verdicts[check], Verdict::Proved(_)))
    }

    fn anchor(&self, tip: Tip) -> Tip {
        tip.and_then(|item| self.anchors[item])
    }

    /// The anchors on the way back from this one, down to the empty path.
    fn before(&self, anchor: Tip) -> impl Iterator<Item = Tip> {
        let earlier = |anchor: &Tip| anchor.map(|item| self.anchor(self.conditions.prefix.items[item].parent));
        std::iter::successors(earlier(&anchor), earlier)
    }

    fn is_long(&self, tip: Tip) -> bool {
        self.conditions.prefix.length(tip) > LONG_PATH
    }

    fn contradictory_anchors(&self) -> FxHashSet<Tip> {
        // For each anchor of a site, the path of a check that is suspected to be contradictory.
        let mut wanted: BTreeMap<Tip, Option<Tip>> =
            self.conditions.site_tips.iter().map(|&tip| (self.anchor(tip), None)).collect();
        let mut covered = FxHashSet::default();
        let mut cover = |anchor: Option<Tip>| {
            let mut chain = anchor.into_iter().flat_map(|anchor| [anchor].into_iter().chain(self.before(anchor)));
            chain.all(|anchor| covered.insert(anchor));
        };
        let checks = self.conditions.checks().iter().zip(&self.conditions.goals).zip(self.verdicts);
        for ((_, goal), verdict) in checks.filter(|((check, _), _)| matches!(check.owner, Owner::Procedure(_))) {
            let anchor = self.anchor(goal.tip);
            match (verdict, wanted.get_mut(&anchor)) {
                (Verdict::Failed(_), _) => cover(Some(anchor)),
                (Verdict::Proved(evidence), Some(suspect @ None)) if evidence.ignores_goal => *suspect = Some(goal.tip),
                _ => {}
            }
        }
        wanted.keys().filter(|&&anchor| !self.is_long(anchor)).for_each(|&anchor| cover(self.before(anchor).next()));
        let first = wanted.iter().filter(|(anchor, suspect)| !covered.contains(anchor) || suspect.is_some());
        let climb = |(&furthest, _): (&Tip, _)| -> Vec<Tip> {
            let earlier = self.before(furthest).take_while(|_| !self.is_long(furthest));
            let anchors = [furthest].into_iter().chain(earlier).filter(|anchor| wanted.contains_key(anchor));
            anchors.take_while(|&anchor| guarded(|| self.is_contradictory(anchor, &wanted)) == Some(true)).collect()
        };
        first.collect::<Vec<_>>().into_par_iter().flat_map_iter(climb).collect()
    }

    fn is_contradictory(&self, anchor: Tip, wanted: &BTreeMap<Tip, Option<Tip>>) -> bool {
        let conditions = self.conditions;
        let (tip, suspect) = (wanted[&anchor].unwrap_or(anchor), wanted[&anchor].is_some());
        if (tip.is_none() && conditions.program.axioms.is_empty()) || self.limits.are_reached() {
            return false;
        }
        let mut items = if self.is_long(tip) { self.slice(anchor, tip, wanted) } else { conditions.whole(tip) };
        items.retain(|&item| suspect || !self.is_proved(item));
        let mut terms = conditions.terms.clone();
        let posed = conditions.pose(&terms, Owner::Procedure(conditions.program.main()), conditions.inputs(&items));
        let steps = STEPS_PER_INPUT * items.len() as u64 + if suspect { STEPS_ON_SUSPICION } else { STEPS };
        matches!(Prover::new(conditions, &self.limits).solve(&mut terms, &posed, steps), Decision::Proved(_))
    }

    /// The facts since the previous site, and their neighbours.
    fn slice(&self, anchor: Tip, tip: Tip, wanted: &BTreeMap<Tip, Option<Tip>>) -> Vec<usize> {
        let Conditions { terms, prefix, slicer, .. } = self.conditions;
        let earlier = self.before(anchor).take_while(|earlier| !wanted.contains_key(earlier));
        let mut items: Vec<_> = [anchor].into_iter().chain(earlier).flatten().collect();
        let facts: Vec<Term> = items.iter().map(|&item| prefix.items[item].input.formula).collect();
        items.extend(slicer.slice(terms, prefix, tip, &facts, SLICE + 2 * facts.len()));
        items.sort_unstable();
        items.dedup();
        items
    }
}

fn warning(site: &Site) -> Diagnostic {
    let (message, label) = match site.kind {
        SiteKind::Assertion => ("no state reaches this assertion", "so it holds whatever it says"),
        SiteKind::Postcondition => ("no state reaches this postcondition", "so it holds whatever it says"),
        SiteKind::LoopBody => {
            ("no state reaches the body of this loop", "so every check in it holds, whatever it says")
        }
    };
    Diagnostic::warning("vacuous", site.keyword, message).with_label(site.keyword, label).with_note(
        "What is assumed on the way here is contradictory: the conditions, assumptions, invariants and earlier checks.",
    )
}
