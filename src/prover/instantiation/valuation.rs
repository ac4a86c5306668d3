//! A candidate model, indexed for matching. Terms are compared by value, so matching is modulo equality and arithmetic.

use super::generations::Generations;
use crate::logic::{Literal, Op, Sort, Term, Terms};
use crate::number::Integer;
use crate::prover::ground::{Application, Candidate, Point, Solver};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

const MAX_WRITES_READ_THROUGH: usize = 32;

/// A ground term with its value.
#[derive(Clone)]
pub struct Known {
    pub term: Term,
    pub point: Point,
    pub generation: u32,
}

/// What tells two choices for a variable apart.
#[derive(PartialEq, Eq, Hash)]
pub enum Identity {
    Value(Point),
    Term(Term),
}

/// Arrays that share their indices of interest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kin {
    Family(u32),
    /// Rows of a matrix are related through the matrix, so all arrays of their sort count as kin.
    Rows(Sort),
}

/// The sort of the first argument tells the array operations apart.
type Head = (Op, Option<Sort>);

/// Every list has its oldest terms first.
pub struct Valuation<'a> {
    solver: &'a Solver,
    candidate: &'a Candidate,
    applications: Vec<(&'a Application, u32)>,
    by_head: FxHashMap<Head, Vec<(&'a Application, u32)>>,
    by_result: FxHashMap<(Head, Point), Vec<(&'a Application, u32)>>,
    indices: FxHashMap<Kin, Vec<Known>>,
    row_sorts: FxHashSet<Sort>,
    factors: Vec<Known>,
    by_sort: std::cell::OnceCell<FxHashMap<Sort, Vec<Known>>>,
}

fn head(terms: &Terms, term: Term) -> Head {
    (terms.op(term), terms.args(term).first().map(|&first| terms.sort(first)))
}

/// Those of the relevant products, but for quotients, which only restate their dividends. A common divisor is likely to be
/// the commonest factor, so the others count one generation later.
fn factors(terms: &Terms, solver: &Solver, candidate: &Candidate, generations: &mut Generations) -> Vec<Known> {
    let mut counts = solver.factors(candidate);
    counts.retain(|&term, _| !matches!(terms.op(term), Op::Quotient(_)));
    let most = counts.values().copied().max().unwrap_or(0);
    let known = |(term, count)| {
        let generation = generations.of(terms, term) + u32::from(count < most);
        Some(Known { term, point: solver.point_of(terms, candidate, term)?, generation })
    };
    counts.into_iter().filter_map(known).collect()
}

impl<'a> Valuation<'a> {
    pub fn new(terms: &Terms, solver: &'a Solver, candidate: &'a Candidate, generations: &mut Generations) -> Self {
        let mut applications: Vec<_> =
            candidate.applications.iter().map(|app| (app, generations.of(terms, app.term))).collect();
        applications.sort_by_key(|(_, generation)| *generation);
        let reads = || applications.iter().filter(|(app, _)| terms.op(app.term) == Op::Select);
        let mut valuation = Self {
            solver,
            candidate,
            applications: Vec::new(),
            by_head: FxHashMap::default(),
            by_result: FxHashMap::default(),
            indices: FxHashMap::default(),
            row_sorts: reads()
                .map(|(app, _)| terms.sort(app.term))
                .filter(|&sort| terms.array_parts(sort).is_some())
                .collect(),
            factors: factors(terms, solver, candidate, generations),
            by_sort: std::cell::OnceCell::new(),
        };
        for &(application, generation) in applications.iter().filter(|(app, _)| !app.args.is_empty()) {
            let head = head(terms, application.term);
            valuation.by_head.entry(head).or_default().push((application, generation));
            valuation.by_result.entry((head, application.result.clone())).or_default().push((application, generation));
        }
        let mut seen = FxHashSet::default();
        for &(read, generation) in reads() {
            let args = terms.args(read.term);
            if let Some(kin) = valuation.kin(terms.sort(args[0]), || Some(read.args[0].clone()))
                && seen.insert((kin, &read.args[1]))
            {
                valuation.indices.entry(kin).or_default().push(Known {
                    term: args[1],
                    point: read.args[1].clone(),
                    generation,
                });
            }
        }
        valuation.applications = applications;
        valuation
    }

    fn kin(&self, sort: Sort, point: impl FnOnce() -> Option<Point>) -> Option<Kin> {
        if self.row_sorts.contains(&sort) {
            Some(Kin::Rows(sort))
        } else {
            self.candidate.family(&point()?).map(Kin::Family)
        }
    }

    /// The applications that have the pattern's head, and the given value if one is given.
    pub fn applications(&self, terms: &Terms, pattern: Term, result: Option<&Point>) -> &[(&'a Application, u32)] {
        let head = head(terms, pattern);
        let found =
            result.map_or_else(|| self.by_head.get(&head), |result| self.by_result.get(&(head, result.clone())));
        found.map_or(&[], Vec::as_slice)
    }

    pub fn indices(&self, terms: &Terms, array: Term, bindings: &Bindings) -> &[Known] {
        let kin = self.kin(terms.sort(array), || self.value(terms, array, bindings));
        kin.and_then(|kin| self.indices.get(&kin)).map_or(&[], Vec::as_slice)
    }

    pub fn factors(&self) -> &[Known] {
        &self.factors
    }

    /// Of two terms with one value, one is enough; except as factors while products are wrong, when that is mere chance.
    pub fn identity(&self, known: &Known, is_factor: bool) -> Identity {
        if is_factor && !self.candidate.respects_products() && matches!(known.point, Point::Int(_)) {
            Identity::Term(known.term)
        } else {
            Identity::Value(known.point.clone())
        }
    }

    /// Whether the literal equates a product, whose true value may not be the one that the candidate would give it.
    pub fn may_misjudge(&self, terms: &Terms, literal: Literal) -> bool {
        let has_product = |&side: &Term| {
            let summands = if terms.op(side) == Op::Add { terms.args(side) } else { std::slice::from_ref(&side) };
            summands.iter().any(|&summand| !terms.is_ground(summand) && terms.is_product(summand))
        };
        !self.candidate.respects_products()
            && terms.op(literal.atom) == Op::Eq
            && terms.args(literal.atom).iter().any(has_product)
    }

    /// One term for each value of the sort.
    pub fn terms_of(&self, terms: &Terms, sort: Sort) -> &[Known] {
        let by_sort = self.by_sort.get_or_init(|| {
            let truths = [false, true].map(|truth| (Term::truth(truth), Point::Bool(truth), 0));
            let used = self.applications.iter().flat_map(|&(app, generation)| {
                let args = terms
                    .args(app.term)
                    .iter()
                    .zip(&app.args)
                    .map(move |(&arg, point)| (arg, point.clone(), generation));
                args.chain([(app.term, app.result.clone(), generation)])
            });
            let mut seen = FxHashSet::default();
            let mut by_sort: FxHashMap<Sort, Vec<Known>> = FxHashMap::default();
            for (term, point, generation) in
                truths.into_iter().chain(used).filter(|(_, point, _)| seen.insert(point.clone()))
            {
                by_sort.entry(terms.sort(term)).or_default().push(Known { term, point, generation });
            }
            by_sort
        });
        by_sort.get(&sort).map_or(&[], Vec::as_slice)
    }

    /// `None` where the candidate has no term with that head and those arguments.
    pub fn value(&self, terms: &Terms, term: Term, bindings: &Bindings) -> Option<Point> {
        let (op, args) = (terms.op(term), terms.args(term));
        match op {
            Op::Variable(_) => return Some(bindings.get(term).point.clone()),
            Op::Numeral(_) => return terms.numeral(term).cloned().map(Point::Int),
            _ if terms.is_ground(term)
                && let Some(point) = self.solver.point_of(terms, self.candidate, term) =>
            {
                return Some(point);
            }
            _ => {}
        }
        let number = |arg: &Term| match self.value(terms, *arg, bindings)? {
            Point::Int(number) => Some(number),
            _ => None,
        };
        Some(match (op, args) {
            (Op::True | Op::False, _) => Point::Bool(op == Op::True),
            (Op::Add, _) => Point::Int(args.iter().try_fold(Integer::ZERO, |sum, arg| Some(sum + number(arg)?))?),
            (Op::Mul, _) => {
                Point::Int(args.iter().try_fold(Integer::ONE, |product, arg| Some(product * number(arg)?))?)
            }
            (Op::Neg, [arg]) => Point::Int(-number(arg)?),
            (Op::Sub, [left, right]) => Point::Int(number(left)? - number(right)?),
            (Op::Less, [left, right]) => Point::Bool(number(left)? < number(right)?),
            (Op::LessEq, [left, right]) => Point::Bool(number(left)? <= number(right)?),
            (Op::Eq, &[left, right]) => {
                Point::Bool(self.value(terms, left, bindings)? == self.value(terms, right, bindings)?)
            }
            _ => self.apply(
                terms,
                term,
                args.iter().map(|&arg| self.value(terms, arg, bindings)).collect::<Option<_>>()?,
            )?,
        })
    }

    fn apply(&self, terms: &Terms, term: Term, args: SmallVec<[Point; 3]>) -> Option<Point> {
        match (terms.op(term), &args[..]) {
            (op @ (Op::Quotient(rounding) | Op::Remainder(rounding)), [Point::Int(a), Point::Int(b)])
                if !b.is_zero() =>
            {
                let (quotient, remainder) = a.div_rem(b, rounding)?;
                Some(Point::Int(if matches!(op, Op::Quotient(_)) { quotient } else { remainder }))
            }
            (Op::Select, [array, index]) => self.read(terms.sort(terms.args(term)[0]), array, index),
            (op, _) => self.candidate.look_up(op, args).map(|application| application.result.clone()),
        }
    }

    /// A read that no term makes may still be decided by the writes below it.
    fn read<'p>(&'p self, sort: Sort, mut array: &'p Point, index: &Point) -> Option<Point> {
        for _ in 0..MAX_WRITES_READ_THROUGH {
            if let Some(read) = self.candidate.look_up(Op::Select, smallvec![array.clone(), index.clone()]) {
                return Some(read.result.clone());
            }
            array = &self.by_result.get(&((Op::Store, Some(sort)), array.clone()))?[0].0.args[0];
        }
        None
    }

    pub fn truth(&self, terms: &Terms, literal: Literal, bindings: &Bindings) -> Option<bool> {
        Some(self.value(terms, literal.atom, bindings)? == Point::Bool(literal.positive))
    }
}

/// The registers of a plan, of which the first hold the variables.
pub struct Bindings<'a> {
    pub variables: &'a [Term],
    pub registers: Vec<Known>,
}

impl Bindings<'_> {
    fn get(&self, variable: Term) -> &Known {
        &self.registers
            [self.variables.iter().position(|&other| other == variable).expect("one of the clause's variables")]
    }

    /// The term with the bound terms for its variables.
    pub fn instance(&self, terms: &mut Terms, term: Term) -> Term {
        if terms.is_ground(term) {
            return term;
        }
        let mut done = terms.free_variables(term).iter().map(|&variable| (variable, self.get(variable).term)).collect();
        terms.normal_instance(term, &mut done)
    }
}
