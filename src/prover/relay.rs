//! Carries a goal back through a long run of conditionals, one at a time.
//!
//! Clause learning has no atom for a fact about the values in between, so it would try every path. Here the negated goal, a
//! literal about the last conditional's values, is shown to imply one about the values before it, by a small proof from the
//! clauses nearby; and so on to the start. The implications then join the problem.

use super::ground::{ASSUMED, Solver, Status};
use super::instantiation::{Finding, Search};
use super::prepared::Prepared;
use super::{Budget, Reason};
use crate::logic::{Clause, Literal, Monomial, Op, Polynomial, Proof, Role, Rule, Sort, StepId, Term, Terms};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// Fewer conditionals than this are no trouble for clause learning.
const LONG_RUN: usize = 8;
/// How many clauses a link is proved from, at first and then.
const NEARBY_CLAUSES: [usize; 2] = [2, 24];
/// For the search with the links of each preference, which is short if they help at all.
const STEPS_PER_CLAUSE: [u64; 2] = [300, 3_000];
const FACTS_PER_CONSTANT: usize = 4;
const STEPS_PER_LINK: u64 = 20_000;
const MAX_GOAL_LITERALS: usize = 8;

/// One case of a named conditional.
struct Branch {
    /// The rest of the clause that gives the value.
    guard: Clause,
    value: Term,
}

/// Which earlier literal is tried first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Preference {
    /// The same property of the value before: `x ≥ 0` all along.
    Same,
    /// The property after the worse branch: `x ≥ 2n` from `x ≥ 2n - 2`.
    Shifted,
}

pub struct Relay<'a> {
    prepared: &'a Prepared<'a>,
    /// By name, in the order of naming.
    branches: BTreeMap<Term, Vec<Branch>>,
    /// By constant: the ground clauses that define it, or state a fact about it.
    nearby: FxHashMap<Term, Vec<usize>>,
    /// The literals of the negated goal.
    goals: Vec<Literal>,
    preference: Preference,
    /// For each chain that is not finished, the literal that it has reached.
    chains: Vec<Literal>,
    derivations: Proof,
    links: Vec<StepId>,
    search: Option<Search<'a>>,
}

impl<'a> Relay<'a> {
    /// `None` unless the problem has many conditionals.
    pub fn new(terms: &Terms, prepared: &'a Prepared<'a>) -> Option<Self> {
        if prepared.clauses.iter().filter(|input| input.is_naming).count() < 2 * LONG_RUN {
            return None;
        }
        let (mut branches, mut nearby, mut goals) =
            (BTreeMap::<_, Vec<_>>::new(), FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (tag, input) in prepared.clauses.iter().enumerate() {
            if !input.literals.iter().all(|literal| terms.is_ground(literal.atom)) {
                continue;
            }
            let mentioned = constants(terms, &input.literals);
            let name = mentioned.iter().copied().filter(|&constant| terms.is_name(constant)).max();
            if let Some(name) = name.filter(|_| input.is_naming) {
                nearby.entry(name).or_default().push(tag);
                branches.entry(name).or_default().extend(branch(terms, name, &input.literals));
            } else if prepared.simplified.inputs[input.source].role == Role::Conjecture {
                goals.extend(input.literals.iter().filter(|literal| sides(terms, literal.atom).is_some()));
            } else {
                for facts in mentioned.into_iter().filter(|&constant| name.is_none_or(|name| name == constant)) {
                    let facts = nearby.entry(facts).or_default();
                    facts.extend((facts.len() < FACTS_PER_CONSTANT).then_some(tag));
                }
            }
        }
        branches.retain(|_, cases| !cases.is_empty());
        goals.truncate(MAX_GOAL_LITERALS);
        (branches.len() >= LONG_RUN && !goals.is_empty()).then(|| Self {
            prepared,
            branches,
            nearby,
            chains: goals.clone(),
            goals,
            preference: Preference::Same,
            derivations: Proof::default(),
            links: Vec::new(),
            search: None,
        })
    }

    pub fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        loop {
            while let Some(&literal) = self.chains.last() {
                let earlier = self.link(terms, literal, budget)?;
                self.chains.pop();
                self.chains.extend(earlier);
            }
            if self.links.is_empty() {
                return Ok(Finding::Exhausted(Reason::Quantifiers));
            }
            let search = self.search.get_or_insert_with(|| {
                let mut search = Search::new(terms, self.prepared, budget);
                search.add_derived(terms, self.derivations.clone(), &self.links);
                search
            });
            let steps = STEPS_PER_CLAUSE[self.preference as usize] * self.prepared.clauses.len() as u64;
            match budget.within(steps, |budget| search.run(terms, budget)) {
                Err(_) => budget.check()?,
                finding => return finding,
            }
            if self.preference == Preference::Shifted {
                return Ok(Finding::Exhausted(Reason::Quantifiers));
            }
            (self.chains, self.preference, self.search) = (self.goals.clone(), Preference::Shifted, None);
        }
    }

    /// Proves that the literal implies one about earlier values, and gives that one.
    fn link(&mut self, terms: &mut Terms, literal: Literal, budget: &mut Budget) -> Result<Option<Literal>, Reason> {
        let absurd = Literal::holds(Term::FALSE);
        for earlier in self.earlier_literals(terms, literal).unwrap_or(vec![absurd]) {
            for size in NEARBY_CLAUSES {
                let tags = self.clauses_near(terms, literal, size);
                budget.spend(60 * tags.len() as u64)?;
                let mut solver = Solver::new();
                solver.add_clause(terms, &[literal], ASSUMED);
                solver.add_clause(terms, &[!earlier], ASSUMED);
                tags.iter().for_each(|&tag| solver.add_clause(terms, &self.prepared.clauses[tag].literals, tag));
                if budget.within(STEPS_PER_LINK, |budget| solver.solve(terms, budget)) == Ok(Status::Refuted) {
                    self.links.push(discharge(&mut self.derivations, solver.proof(), &[!literal, earlier]));
                    return Ok(Some(earlier).filter(|&earlier| earlier != absurd));
                }
                budget.check()?;
            }
        }
        Ok(None)
    }

    /// The literal with its latest conditional replaced: by either branch, and by what the branches have in common.
    fn earlier_literals(&self, terms: &mut Terms, literal: Literal) -> Option<Vec<Literal>> {
        let (left, right) = sides(terms, literal.atom)?;
        let difference = Polynomial::difference(terms, left, right);
        let names: Vec<_> = (difference.summands().iter())
            .filter_map(|(monomial, coefficient)| match monomial.factors() {
                [name] => Some((*name, coefficient, self.branches.get(name)?)),
                _ => None,
            })
            .collect();
        let taking = |taken: &Branch| {
            names.iter().fold(difference.clone(), |sum, (name, coefficient, cases)| {
                let Some(case) = cases.iter().find(|case| case.guard == taken.guard) else { return sum };
                sum.plus(&Polynomial::difference(terms, case.value, *name).scaled(coefficient))
            })
        };
        let mut candidates: Vec<_> = names.first()?.2.iter().map(taking).collect();
        let in_all = |summand: &&_| candidates.iter().all(|candidate| candidate.variable_part().contains(summand));
        let common = Polynomial::new(candidates[0].variable_part().iter().filter(in_all).cloned().collect());
        let is_conditional =
            |(monomial, _): &(Monomial, _)| monomial.factors().iter().any(|name| self.branches.contains_key(name));
        let may_be_first = !common.summands().iter().any(is_conditional);
        let position = if self.preference == Preference::Same { 0 } else { candidates.len() };
        if common.degree() > 0 {
            candidates.insert(position, common.offset(difference.constant_part()));
        }
        // A literal without a conditional ends the chain, so it is the last resort.
        candidates.sort_by_key(|candidate| !candidate.summands().iter().any(is_conditional));
        // At the start of the run, the literal may simply be false.
        let absurd = may_be_first.then_some(Literal::holds(Term::FALSE));
        let (op, zero) = (terms.op(literal.atom), terms.int(0));
        let restated = |candidate: &Polynomial| {
            let sides = [candidate.to_term(terms), zero];
            Literal { atom: terms.make(op, &sides), ..literal }
        };
        Some(absurd.into_iter().chain(candidates.iter().map(restated)).collect())
    }

    fn clauses_near(&self, terms: &Terms, literal: Literal, size: usize) -> BTreeSet<usize> {
        let mut frontier = VecDeque::from(constants(terms, &[literal]));
        frontier.make_contiguous().sort_unstable_by(|a, b| b.cmp(a));
        let mut tags = BTreeSet::new();
        while let Some(constant) = frontier.pop_front().filter(|_| tags.len() < size) {
            for &tag in self.nearby.get(&constant).into_iter().flatten().filter(|&&tag| tags.insert(tag)) {
                frontier.extend(constants(terms, &self.prepared.clauses[tag].literals));
            }
        }
        tags
    }
}

fn constants(terms: &Terms, clause: &[Literal]) -> Vec<Term> {
    terms.constants(clause.iter().map(|literal| literal.atom))
}

/// Those of a comparison of integers.
fn sides(terms: &Terms, atom: Term) -> Option<(Term, Term)> {
    match (terms.op(atom), terms.args(atom)) {
        (Op::Eq | Op::Less | Op::LessEq, &[left, right]) if terms.sort(left) == Sort::INT => Some((left, right)),
        _ => None,
    }
}

fn branch(terms: &Terms, name: Term, clause: &[Literal]) -> Option<Branch> {
    clause.iter().filter(|literal| literal.positive && terms.op(literal.atom) == Op::Eq).find_map(|&equation| {
        let (left, right) = sides(terms, equation.atom).filter(|&(left, right)| left == name || right == name)?;
        let guard = clause.iter().copied().filter(|&literal| literal != equation).collect();
        Some(Branch { guard, value: if left == name { right } else { left } })
    })
}

/// Turns a refutation from assumed units into a derivation of the clause that denies them. Only propagation steps have
/// premises, and each stays one when it takes on the clause's literals in place of the units.
fn discharge(derivations: &mut Proof, refutation: Proof, denial: &[Literal]) -> StepId {
    let mut moved: Vec<Option<StepId>> = Vec::new();
    for mut step in refutation.steps {
        let premises = step.premises.iter().filter_map(|premise| moved[premise.0 as usize]).collect();
        if step.rule == Rule::Propagation {
            step.clause.extend(denial);
        }
        moved.push((step.rule != Rule::Input(ASSUMED)).then(|| derivations.push(step.clause, step.rule, premises)));
    }
    moved.pop().flatten().expect("a refutation ends with a propagation step")
}

#[cfg(test)]
mod tests {
    use crate::logic::{Input, Op, Origin, Problem, Role, Sort, Terms};
    use crate::prover::{Answer, Limits, Options, solve};

    /// Whether a counter that rises by 1 or 2, forty times, ends at `least` or above.
    fn ends_at_least(least: i64) -> Answer {
        let mut terms = Terms::new();
        let mut counter = terms.int(0);
        for _ in 0..40 {
            let choice = terms.fresh_constant("c", Sort::BOOL, Origin::Declared);
            let [one, two] = [terms.int(1), terms.int(2)];
            let [slow, fast] = [one, two].map(|step| terms.make(Op::Add, &[counter, step]));
            counter = terms.ite(choice, fast, slow);
        }
        let least = terms.int(least);
        let goal =
            Input { name: "goal".into(), role: Role::Conjecture, formula: terms.make(Op::LessEq, &[least, counter]) };
        let options = Options { limits: Limits { steps: 1_000_000, ..Limits::default() }, ..Options::default() };
        solve(&mut terms, &Problem { inputs: vec![goal] }, &options).answer
    }

    #[test]
    fn a_bound_is_carried_through_every_conditional() {
        assert!(matches!(ends_at_least(0), Answer::Refuted(_)));
        assert!(matches!(ends_at_least(40), Answer::Refuted(_)));
        assert!(matches!(ends_at_least(41), Answer::Satisfiable(_)));
    }
}
