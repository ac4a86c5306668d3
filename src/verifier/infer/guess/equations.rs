//! Equations that all the states meet: linear, polynomial, over applications of functions, and under a condition.

use super::Guesser;
use super::nullspace::{Basis, Dependence, Residue};
use crate::logic::{Monomial, Op, Polynomial, Sort, Term};
use crate::verifier::infer::formula::shifted;
use crate::verifier::infer::tidy::{is_zero, junction, negate};

const HIGHEST_DEGREE: usize = 6;
const MOST_MONOMIALS: usize = 170;
const MOST_SUMMANDS: usize = 10;
const MOST_APPLICATIONS: usize = 150;
const MOST_FIXED_APPLICATIONS: usize = 3;
const MOST_SUMMANDS_WITH_APPLICATIONS: usize = 4;
/// How many more states than coefficients it takes to believe an equation that is not linear.
const SURPLUS: usize = 4;

/// Terms with their values in some of the states.
struct Table {
    terms: Vec<Term>,
    columns: Vec<Vec<Residue>>,
    rows: usize,
}

/// Finds the monomials that depend on those before them.
struct Elimination<'a> {
    table: &'a Table,
    basis: Basis,
    /// Each a list of positions in the table, in ascending order.
    independent: Vec<Vec<usize>>,
    equations: Vec<Polynomial>,
}

impl Table {
    /// The rows are those that `keeps` allows and in which every term has a value.
    fn new(columns: &[(Term, Vec<Option<i64>>)], keeps: impl Fn(usize) -> bool) -> Self {
        let length = columns.first().map_or(0, |(_, column)| column.len());
        let is_whole = |&row: &usize| keeps(row) && columns.iter().all(|(_, column)| column[row].is_some());
        let rows: Vec<_> = (0..length).filter(is_whole).collect();
        let values = |column: &[Option<i64>]| -> Vec<_> {
            rows.iter().filter_map(|&row| column[row]).map(Residue::new).collect()
        };
        let (terms, columns) = columns.iter().map(|(term, column)| (*term, values(column))).unzip();
        Self { terms, columns, rows: rows.len() }
    }

    /// Has taken in the constant and each term.
    fn linear(&self) -> Elimination<'_> {
        let (basis, independent, equations) = Default::default();
        let mut elimination = Elimination { table: self, basis, independent, equations };
        if self.rows > 0 {
            elimination.add(Vec::new());
            (0..self.terms.len()).for_each(|position| elimination.add(vec![position]));
        }
        elimination
    }
}

impl Elimination<'_> {
    fn add(&mut self, monomial: Vec<usize>) {
        let entry =
            |row: usize| monomial.iter().fold(Residue::ONE, |product, &at| product.times(self.table.columns[at][row]));
        match self.basis.add((0..self.table.rows).map(entry).collect()) {
            Dependence::None => self.independent.push(monomial),
            Dependence::Small(coefficients) => {
                let product = |at: &Vec<usize>| Monomial::new(at.iter().map(|&at| self.table.terms[at]));
                let monomials = self.independent.iter().chain([&monomial]).map(product);
                let equation = Polynomial::new(monomials.zip(coefficients).collect());
                // A common factor is most often a sign that the states have it zero, or have too few values of it.
                let is_common =
                    |factor: &Term| equation.summands().iter().all(|(own, _)| own.factors().contains(factor));
                let has_common_factor =
                    equation.degree() > 1 && equation.summands()[0].0.factors().iter().any(is_common);
                if equation.summands().len() <= MOST_SUMMANDS && !has_common_factor {
                    self.equations.push(equation);
                }
            }
            Dependence::Large => {}
        }
    }

    fn has_room(&self) -> bool {
        self.basis.rank() < MOST_MONOMIALS && self.basis.rank() + SURPLUS < self.table.rows
    }

    /// The Buchberger–Möller algorithm: a multiple of a dependent monomial would only give a multiple of its equation.
    fn raise_to(&mut self, degree: usize) {
        let lower: Vec<_> = self.independent.iter().filter(|monomial| monomial.len() == degree - 1).cloned().collect();
        for factor in 0..self.table.terms.len() {
            for start in lower.iter().filter(|start| start[degree - 2] <= factor) {
                let monomial = [&start[..], &[factor]].concat();
                let divisor = |without: usize| [&monomial[..without], &monomial[without + 1..]].concat();
                if self.has_room() && (0..degree).all(|without| lower.contains(&divisor(without))) {
                    self.add(monomial);
                }
            }
        }
    }
}

impl Guesser<'_> {
    /// The integer variables, and each Boolean one as 0 or 1.
    fn numeric_columns(&mut self) -> Vec<(Term, Vec<Option<i64>>)> {
        let (one, zero) = (self.terms.int(1), self.terms.int(0));
        let flags = self.clues.of_sort(self.terms, Sort::BOOL).into_iter();
        let mut terms: Vec<_> = flags.map(|flag| self.terms.ite(flag, one, zero)).collect();
        terms.extend(self.integers());
        terms.into_iter().map(|term| (term, self.column(term))).collect()
    }

    fn offer_equations(&mut self, equations: &[Polynomial], condition: Term, cost: u32) {
        for equation in equations {
            // That a flag is constant is better said without numbers.
            if matches!(equation.variable_part(), [(only, _)] if self.terms.op(only.factors()[0]) == Op::Ite) {
                continue;
            }
            let parts = [negate(self.terms, condition), is_zero(self.terms, equation)];
            let implication = junction(self.terms, Op::Or, &parts);
            self.offer(implication, cost + equation.variable_part().len() as u32 / 3);
        }
    }

    pub(super) fn linear_equations(&mut self) {
        let table = Table::new(&self.numeric_columns(), |_| true);
        self.offer_equations(&table.linear().equations, Term::TRUE, 0);
    }

    pub(super) fn polynomial_equations(&mut self, cost: u32) {
        let columns: Vec<_> = self.integers().into_iter().map(|term| (term, self.column(term))).collect();
        let table = Table::new(&columns, |_| true);
        let mut elimination = table.linear();
        for degree in 2..=HIGHEST_DEGREE {
            elimination.equations.clear();
            elimination.raise_to(degree);
            self.offer_equations(&elimination.equations, Term::TRUE, cost + degree as u32 - 2);
        }
    }

    /// Each condition is followed by its negation. Tells whether some pair has equations on both sides, of which a polynomial
    /// equation would only be the product.
    pub(super) fn conditional_equations(&mut self, conditions: &[Term]) -> bool {
        let mut has_own = Vec::new();
        let columns = self.numeric_columns();
        let always = Table::new(&columns, |_| true).linear().equations;
        for &condition in conditions {
            let holds = |state| self.estimator.truth(self.terms, state, condition) == Some(true);
            let rows: Vec<_> = self.states.iter().map(holds).collect();
            let table = Table::new(&columns, |row| rows[row]);
            let mut elimination = table.linear();
            let is_credible = elimination.has_room();
            elimination.equations.retain(|equation| is_credible && !always.contains(equation));
            self.offer_equations(&elimination.equations, condition, 2);
            has_own.push(!elimination.equations.is_empty());
        }
        has_own.chunks(2).any(|pair| pair == [true, true])
    }

    /// Relates each variation of an application, alone or times a variable, to the variables and to what the loop leaves alone.
    pub(super) fn function_equations(&mut self) {
        let mut written = self.clues.applications.clone();
        written.retain(|&application| self.terms.sort(application) == Sort::INT);
        let mut columns: Vec<_> = self.integers().into_iter().map(|term| (term, self.column(term))).collect();
        let variables = columns.len();
        let fixed: Vec<_> = written.iter().copied().filter(|&term| !self.clues.varies(self.terms, term)).collect();
        columns.extend(fixed.into_iter().take(MOST_FIXED_APPLICATIONS).map(|term| (term, self.column(term))));
        let variations: Vec<_> = written.into_iter().map(|application| self.variations(application)).collect();
        let mut tried = Vec::new();
        let longest = variations.iter().map(Vec::len).max().unwrap_or(0);
        for &variation in (0..longest).flat_map(|at| variations.iter().filter_map(move |list| list.get(at))) {
            if tried.contains(&variation) || tried.len() == MOST_APPLICATIONS || self.is_late() {
                continue;
            }
            tried.push(variation);
            columns.push((variation, self.column(variation)));
            let (table, last) = (Table::new(&columns, |_| true), columns.len() - 1);
            let mut elimination = table.linear();
            if elimination.independent.contains(&vec![last]) {
                (0..variables).for_each(|variable| elimination.add(vec![variable, last]));
            }
            if elimination.has_room() {
                elimination.equations.retain(|equation| !equation.split_off(variation).0.summands().is_empty());
                elimination.equations.retain(|equation| equation.summands().len() <= MOST_SUMMANDS_WITH_APPLICATIONS);
                let is_plain = self.terms.args(variation).iter().all(|&arg| self.terms.args(arg).is_empty());
                self.offer_equations(&elimination.equations, Term::TRUE, if is_plain { 0 } else { 2 });
            }
            columns.pop();
        }
    }

    /// The application, then with one argument or two replaced by what the loop assigns.
    fn variations(&mut self, application: Term) -> Vec<Term> {
        let args = self.terms.owned_args(application);
        let choices: Vec<_> = args.iter().map(|&arg| self.replacements(arg)).collect();
        let mut changes = vec![vec![]];
        for (at, options) in choices.iter().enumerate() {
            changes.extend(options.iter().map(|&(option, _)| vec![(at, option)]));
        }
        let plain = |at: usize| choices[at].iter().filter(|(_, cost)| *cost == 0).map(move |&(option, _)| (at, option));
        for (first, second) in (0..args.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            changes.extend(plain(first).flat_map(|one| plain(second).map(move |other| vec![one, other])));
        }
        let changed = |change: Vec<(usize, Term)>| {
            let mut args = args.clone();
            change.into_iter().for_each(|(at, option)| args[at] = option);
            self.terms.rebuild(application, &args)
        };
        let mut variations: Vec<_> = changes.into_iter().map(changed).collect();
        variations.retain(|&variation| self.clues.varies(self.terms, variation));
        variations
    }

    /// What may stand for a term part of the way through the loop, each with its cost.
    pub(super) fn replacements(&mut self, term: Term) -> Vec<(Term, u32)> {
        let sort = self.terms.sort(term);
        let mut variables = self.clues.of_sort(self.terms, sort);
        variables.retain(|&variable| self.clues.is_assigned(variable));
        let mut found: Vec<_> = variables.iter().map(|&variable| (variable, 0)).collect();
        for &variable in variables.iter().filter(|_| sort == Sort::INT) {
            found.extend([-1, 1].map(|offset| (shifted(self.terms, variable, offset), 1)));
            if self.terms.is_variable(term) && !self.clues.is_assigned(term) {
                found.push((Polynomial::difference(self.terms, term, variable).to_term(self.terms), 2));
            }
        }
        found.retain(|&(replacement, _)| replacement != term);
        found
    }
}
