//! The search for a model, small sizes first.
//!
//! The terms that bound a quantifier's range, drive a recursion or form a product are confined to a small interval, and abstract
//! sorts to a few elements. Then instances at the values where the model fails soon run out. A refutation here says only that
//! the size was too small.

use super::matching::Scope;
use super::{Finding, Search};
use crate::logic::{Literal, Op, Origin, Polynomial, Sort, SortKind, Term, Terms};
use crate::prover::ground::{ASSUMED, Candidate};
use crate::prover::prepared::Prepared;
use crate::prover::{Budget, Reason};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// The radius of the interval at each stage. Abstract sorts have one element more at each.
const RADII: [i64; 11] = [1, 2, 3, 4, 6, 10, 20, 64, 256, 4_096, 1 << 40];
const ROUNDS_PER_STAGE: usize = 60;

pub struct SmallModelSearch<'a> {
    prepared: &'a Prepared<'a>,
    stage: usize,
    current: Option<Stage<'a>>,
}

struct Stage<'a> {
    search: Search<'a>,
    size: usize,
    elements: BTreeMap<Sort, Vec<Term>>,
    confined: FxHashSet<Term>,
    rounds_left: usize,
}

impl<'a> SmallModelSearch<'a> {
    pub fn new(prepared: &'a Prepared<'a>) -> Self {
        Self { prepared, stage: 0, current: None }
    }

    /// Never finds a refutation.
    pub fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Finding, Reason> {
        while let Some(&radius) = RADII.get(self.stage) {
            let stage =
                self.current.get_or_insert_with(|| Stage::new(terms, self.prepared, radius, self.stage + 1, budget));
            if let Some(finding) = stage.run(terms, budget)? {
                return Ok(finding);
            }
            self.current = None;
            self.stage += 1;
        }
        Ok(Finding::Exhausted(Reason::Quantifiers))
    }
}

impl<'a> Stage<'a> {
    fn new(terms: &mut Terms, prepared: &'a Prepared<'a>, radius: i64, size: usize, budget: &mut Budget) -> Self {
        let mut search = Search::new(terms, prepared, budget);
        let (least, most) = (terms.int(-radius), terms.int(radius));
        for term in sizes(terms, &search) {
            for sides in [[least, term], [term, most]] {
                let bound = Literal::holds(terms.make(Op::LessEq, &sides));
                search.solver.add_clause(terms, &[bound], ASSUMED);
            }
        }
        Self {
            search,
            size,
            elements: BTreeMap::new(),
            confined: FxHashSet::default(),
            rounds_left: ROUNDS_PER_STAGE * (size + 1),
        }
    }

    fn run(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Option<Finding>, Reason> {
        while self.rounds_left > 0 {
            let Some(candidate) = self.search.solver.search(terms, budget)? else { break };
            if self.confine_elements(terms, &candidate) {
                continue;
            }
            let search = &mut self.search;
            if !candidate.respects_products() && search.solver.refine_products(terms, &candidate, budget) {
                self.rounds_left -= 1;
                continue;
            }
            let (mut matches, _) = search.matches(terms, &candidate, Scope::ForModel, budget)?;
            if matches.is_empty() {
                if let Some(model) = search.checked_model(terms, &candidate, budget) {
                    return Ok(Some(Finding::Model(model)));
                }
                matches = search.counterexamples(terms, &candidate, true, budget);
                budget.check()?;
            }
            if matches.is_empty() && !search.solver.has_news() {
                break;
            }
            search.add_instances(terms, matches, budget);
            self.rounds_left -= 1;
        }
        Ok(None)
    }

    /// Makes each term of an abstract sort one of that sort's few elements. Whether any term was new.
    fn confine_elements(&mut self, terms: &mut Terms, candidate: &Candidate) -> bool {
        let mut is_any_new = false;
        for term in candidate.applications.iter().map(|application| application.term) {
            let sort = terms.sort(term);
            if !matches!(terms.sort_kind(sort), SortKind::Abstract(_)) || !self.confined.insert(term) {
                continue;
            }
            // The first terms can be taken to be the first elements, which spares the solver their permutations.
            let elements = self.elements.entry(sort).or_default();
            if elements.len() < self.size {
                elements.push(terms.fresh_constant("element", sort, Origin::Skolem));
                self.confined.extend(elements.last());
            }
            let choices: Vec<_> = elements.iter().map(|&element| Literal::holds(terms.equal(term, element))).collect();
            self.search.solver.add_clause(terms, &choices, ASSUMED);
            is_any_new = true;
        }
        is_any_new
    }
}

/// The ground integer terms on which the size of a model depends.
fn sizes(terms: &Terms, search: &Search) -> BTreeSet<Term> {
    let mut sizes = BTreeSet::new();
    let atoms = search.prepared.clauses.iter().flat_map(|input| &input.literals).map(|literal| literal.atom);
    for term in terms.subterms(atoms) {
        let numbers = terms.args(term).iter().copied().filter(|&arg| terms.sort(arg) == Sort::INT);
        let inside = || {
            numbers.clone().flat_map(|arg| Polynomial::of(terms, arg).factors().collect::<Vec<_>>()).collect::<Vec<_>>()
        };
        match terms.op(term) {
            Op::Less | Op::LessEq if !terms.is_ground(term) && inside().iter().any(|&f| terms.is_variable(f)) => {
                sizes.extend(inside())
            }
            Op::Apply(symbol) if search.prepared.is_defined(symbol) => sizes.extend(inside()),
            _ if terms.is_nonlinear(term) => sizes.extend(inside()),
            _ => {}
        }
    }
    sizes.retain(|&term| {
        terms.is_ground(term) && !matches!(terms.op(term), Op::Apply(symbol) if search.prepared.is_defined(symbol))
    });
    sizes
}
