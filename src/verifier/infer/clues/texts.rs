//! The goals, facts and values near a loop, read as terms over its formals.
//!
//! Definitions are inlined, so a goal arrives pushed back through the code between the loop's head and its own place.

use crate::encode::Fact;
use crate::logic::{Op, Term, Terms};
use crate::verifier::infer::probes::{Head, Probe, Probes};
use rustc_hash::FxHashMap;

/// In nodes of the term as a tree.
const LARGEST_INLINED: usize = 600;
const MOST_CHECKS: usize = 60;
/// Of the path of each check.
const MOST_ITEMS: usize = 400;

pub struct Text {
    pub term: Term,
    pub is_goal: bool,
}

/// Which variable a value reads as, if one has it on entry and another keeps it.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    AtHead,
    /// What held on entry may hold for ever.
    OnEntry,
}

/// Goals come first.
pub fn texts(terms: &mut Terms, probes: &Probes, head: &Head, view: View) -> Vec<Text> {
    let (probe, conditions) = (&probes.loops[head.place], probes.conditions);
    let entry = &probes.values_at(probe.checks[0])[..probe.open.assigned];
    let mut reader = Reader::default();
    if view == View::OnEntry {
        reader.alias(terms, entry, probe.assigned());
    }
    reader.alias(terms, &head.values, &probe.formals);
    for other in &probes.heads {
        reader.alias(terms, &other.values, probes.loops[other.place].assigned());
    }
    let checks = nearest_checks(probes, probe);
    let facts = reader.follow(terms, probes, &checks);

    let is_probe = |&check: &usize| conditions.checks()[check].id.is_inferred();
    let goals = checks.iter().filter(|check| !is_probe(check)).flat_map(|&check| &conditions.goals[check].conjuncts);
    let mut found: Vec<_> = goals.map(|&goal| Text { term: reader.read(terms, goal).0, is_goal: true }).collect();
    found.extend(facts.into_iter().map(|fact| Text { term: reader.read(terms, fact).0, is_goal: false }));
    for (&formal, &value) in probe.assigned().iter().zip(entry) {
        let value = reader.read(terms, value).0;
        found.push(Text { term: terms.equal(formal, value), is_goal: false });
    }
    // What is left of the values on entry reads as the variables themselves.
    let mut earlier = Reader::default();
    for other in probes.loops.iter().filter(|other| other.open.procedure == probe.open.procedure) {
        earlier.alias(terms, probes.values_at(other.checks[0]), other.assigned());
    }
    found.iter_mut().for_each(|text| text.term = earlier.read(terms, text.term).0);
    found
}

fn nearest_checks(probes: &Probes, probe: &Probe) -> Vec<usize> {
    let mut checks: Vec<_> = probes.checks_of(probe.open.procedure).collect();
    checks.sort_by_key(|&check| check.abs_diff(probe.checks[probe.checks.len() - 1]));
    checks.truncate(MOST_CHECKS);
    checks
}

/// Rewrites terms of the encoding into terms over formals. A constant that is neither a slot's value nor defined stays.
#[derive(Default)]
struct Reader {
    /// With the size of the result.
    done: FxHashMap<Term, (Term, usize)>,
}

impl Reader {
    fn read(&mut self, terms: &mut Terms, root: Term) -> (Term, usize) {
        for term in terms.subterms([root]) {
            if !self.done.contains_key(&term) {
                let (args, sizes): (Vec<_>, Vec<usize>) = terms.args(term).iter().map(|arg| self.done[arg]).unzip();
                self.done.insert(term, (terms.rebuild(term, &args), sizes.into_iter().fold(1, usize::saturating_add)));
            }
        }
        self.done[&root]
    }

    fn alias(&mut self, terms: &Terms, values: &[Term], formals: &[Term]) {
        for (&value, &formal) in
            values.iter().zip(formals).filter(|(value, _)| matches!(terms.op(**value), Op::Apply(_)))
        {
            self.done.entry(value).or_insert((formal, 1));
        }
    }

    /// Takes in the definitions on the way to the checks. Gives their right sides and the facts there, still to be read.
    fn follow(&mut self, terms: &mut Terms, probes: &Probes, checks: &[usize]) -> Vec<Term> {
        let conditions = probes.conditions;
        let near = |&check: &usize| conditions.prefix.ancestors(conditions.goals[check].tip).take(MOST_ITEMS);
        let mut items: Vec<_> = checks.iter().flat_map(near).collect();
        items.sort_unstable();
        items.dedup();
        let mut facts = Vec::new();
        for item in items {
            let formula = probes.items[item].formula;
            match (conditions.prefix.items[item].fact, terms.args(formula)) {
                (None, &[name, value]) => {
                    let (read, size) = self.read(terms, value);
                    if size <= LARGEST_INLINED && terms.is_ground(name) {
                        self.done.entry(name).or_insert((read, size));
                    }
                    facts.push(value);
                }
                (Some(Fact::Checked(_)), _) => {}
                _ => facts.push(formula),
            }
        }
        facts
    }
}
