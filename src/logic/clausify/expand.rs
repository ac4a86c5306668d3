//! Multiplies formulas out into clauses, with Skolem terms for existential variables and names for the chosen subformulas.
//!
//! A name is defined only in the directions in which it is used.

use super::shape::{Row, Shape, Signed};
use crate::logic::translate::{fresh_name, skolem_term};
use crate::logic::{Clause, InputClause, Literal, Op, Substitution, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Expander<'a> {
    terms: &'a mut Terms,
    named: FxHashSet<Term>,
    names: FxHashMap<Term, Term>,
    defined: FxHashSet<Signed>,
    undefined: Vec<Signed>,
    /// Keyed by an existential formula and the values of its free variables.
    skolems: FxHashMap<(Term, Vec<Term>), Vec<Term>>,
    /// The values of the variables that are bound around the present subformula, where they differ from the variable.
    values: Substitution,
    /// The universal variables of the formula that is being expanded.
    universals: FxHashSet<Term>,
    output: Vec<InputClause>,
}

impl<'a> Expander<'a> {
    pub fn new(terms: &'a mut Terms, named: FxHashSet<Term>) -> Self {
        Self {
            terms,
            named,
            names: FxHashMap::default(),
            defined: FxHashSet::default(),
            undefined: Vec::new(),
            skolems: FxHashMap::default(),
            values: Substitution::default(),
            universals: FxHashSet::default(),
            output: Vec::new(),
        }
    }

    pub fn into_clauses(self) -> Vec<InputClause> {
        self.output
    }

    /// Adds the clauses of a closed formula, and those of the names that it is the first to use.
    pub fn assert(&mut self, signed: Signed, source: usize, is_naming: bool) {
        let mut clauses = Vec::new();
        self.universals = FxHashSet::default();
        self.multiply(vec![Vec::new()], signed, &mut clauses);
        self.emit(&mut clauses, source, is_naming);
        while let Some(signed) = self.undefined.pop() {
            let name = Literal { atom: self.names[&signed.formula], positive: signed.positive };
            self.universals = self.terms.free_variables(signed.formula).iter().copied().collect();
            self.unfold(vec![vec![!name]], signed, &mut clauses);
            self.emit(&mut clauses, source, true);
        }
    }

    /// Adds to `product` the clauses of the disjunction of `factor` and `signed`.
    fn multiply(&mut self, factor: Vec<Clause>, signed: Signed, product: &mut Vec<Clause>) {
        if !self.named.contains(&signed.formula) {
            return self.unfold(factor, signed, product);
        }
        let name = *self.names.entry(signed.formula).or_insert_with(|| fresh_name(self.terms, "def", signed.formula));
        if self.defined.insert(signed) {
            self.undefined.push(signed);
        }
        self.unfold(factor, Signed { formula: name, ..signed }, product);
    }

    /// Like [`Self::multiply`], but looks into `signed` even if it has a name.
    fn unfold(&mut self, mut factor: Vec<Clause>, signed: Signed, product: &mut Vec<Clause>) {
        match signed.shape(self.terms) {
            Shape::Atom => {
                let atom = self.terms.substitute(signed.formula, &self.values);
                factor.iter_mut().for_each(|clause| clause.push(Literal { atom, positive: signed.positive }));
                product.append(&mut factor);
            }
            Shape::Junction(rows) => {
                for (row, factor) in rows.iter().zip(std::iter::repeat_n(factor, rows.len())) {
                    self.multiply_row(factor, row, product);
                }
            }
            Shape::Quantified { is_universal, body } => {
                let mut variables = self.terms.owned_args(signed.formula);
                variables.pop();
                let values = if is_universal {
                    self.rename(&variables)
                } else {
                    self.skolemize(signed.formula, &variables, body)
                };
                let hidden: Vec<_> = variables.iter().zip(values).map(|(&x, value)| (x, self.bind(x, value))).collect();
                self.multiply(factor, body, product);
                for (variable, outer) in hidden.into_iter().rev() {
                    self.bind(variable, outer);
                }
            }
        }
    }

    fn multiply_row(&mut self, mut factor: Vec<Clause>, row: &Row, product: &mut Vec<Clause>) {
        let (&last, others) = row.split_last().expect("a connective has arguments");
        for &part in others {
            self.multiply(std::mem::take(&mut factor), part, &mut factor);
        }
        self.multiply(factor, last, product);
    }

    /// Returns the earlier value.
    fn bind(&mut self, variable: Term, value: Term) -> Term {
        if value == variable { self.values.remove(&variable) } else { self.values.insert(variable, value) }
            .unwrap_or(variable)
    }

    fn value(&self, variable: Term) -> Term {
        self.values.get(&variable).copied().unwrap_or(variable)
    }

    /// Keeps apart two quantifiers that bind the same variable.
    fn rename(&mut self, variables: &[Term]) -> Vec<Term> {
        let unused =
            |&x: &Term| if self.universals.insert(x) { x } else { self.terms.fresh_variable("x", self.terms.sort(x)) };
        variables.iter().map(unused).collect()
    }

    fn skolemize(&mut self, formula: Term, variables: &[Term], body: Signed) -> Vec<Term> {
        let key = (formula, self.terms.free_variables(formula).iter().map(|&free| self.value(free)).collect());
        if let Some(witnesses) = self.skolems.get(&key) {
            return witnesses.clone();
        }
        let mut neighbours = Vec::new();
        self.collect_neighbours(body.formula, variables, &mut neighbours);
        let outer = neighbours.iter().filter(|neighbour| !variables.contains(neighbour));
        let mut universals: Vec<_> = outer.flat_map(|&x| self.terms.free_variables(self.value(x))).copied().collect();
        universals.sort_unstable();
        universals.dedup();
        let witnesses: Vec<_> = variables.iter().map(|&x| skolem_term(self.terms, x, &universals)).collect();
        self.skolems.insert(key, witnesses.clone());
        witnesses
    }

    /// The free variables of what stays below a quantifier over `variables` when it is moved inwards.
    fn collect_neighbours(&self, formula: Term, variables: &[Term], neighbours: &mut Vec<Term>) {
        let free = |part: Term| self.terms.free_variables(part);
        let is_junction = matches!(self.terms.op(formula), Op::And | Op::Or | Op::Implies);
        let parts = if is_junction { self.terms.args(formula) } else { std::slice::from_ref(&formula) };
        for &part in parts.iter().filter(|&&part| free(part).iter().any(|x| variables.contains(x))) {
            neighbours.extend(free(part));
        }
    }

    fn emit(&mut self, clauses: &mut Vec<Clause>, source: usize, is_naming: bool) {
        let tidy = clauses.drain(..).filter_map(|clause| tidy(self.terms, clause));
        self.output.extend(tidy.map(|literals| InputClause { literals, source, is_naming }));
    }
}

/// Numbers the variables, and drops repeated and false literals; `None` for a tautology.
fn tidy(terms: &mut Terms, mut clause: Clause) -> Option<Clause> {
    // `x ∨ C` says no more than its instance in which `x` is false.
    let flags = clause.iter().filter(|literal| terms.is_variable(literal.atom));
    let mut values: Substitution = flags.map(|flag| (flag.atom, Term::truth(!flag.positive))).collect();
    let mut count = 0;
    for literal in &mut clause {
        if matches!((terms.op(literal.atom), terms.args(literal.atom)), (Op::Eq, [left, right]) if left == right) {
            literal.atom = Term::TRUE;
        }
        for variable in terms.free_variables(literal.atom).to_vec() {
            values.entry(variable).or_insert_with(|| {
                count += 1;
                terms.numbered_variable(count - 1, terms.sort(variable))
            });
        }
        literal.atom = terms.substitute(literal.atom, &values);
    }
    let mut signs = FxHashMap::from_iter([(Term::FALSE, true), (Term::TRUE, false)]);
    let mut is_tautology = false;
    clause.retain(|literal| {
        let earlier = signs.insert(literal.atom, literal.positive);
        is_tautology |= earlier == Some(!literal.positive);
        earlier.is_none()
    });
    (!is_tautology).then_some(clause)
}
