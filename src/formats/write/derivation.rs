//! Proofs and saturated sets, in TSTP.

use super::Booleans;
use super::statement::{Justification, Statement};
use super::tptp::{Style, write_statements};
use crate::logic::{Clause, Input, InputClause, Op, Problem, Proof, Role, Rule, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// The inputs that the proof uses, their clauses, and its steps. `Rule::Input` counts `clauses`, whose sources
/// are all among the problem's inputs.
pub fn write_proof(
    terms: &mut Terms,
    problem: &Problem,
    clauses: &[InputClause],
    proof: &Proof,
    booleans: Booleans,
) -> String {
    let defined = |(index, input): (usize, &Input)| Some((Op::Apply(input.definition(terms)?.symbol), index));
    let definitions = problem.inputs.iter().enumerate().filter_map(defined).collect();
    let mut leaves = Leaves { problem, definitions, statements: Vec::new(), places: FxHashMap::default() };
    let mut cited = FxHashMap::default();
    for step in &proof.steps {
        if let Rule::Input(index) = step.rule {
            cited.entry(clauses[index].source).or_insert_with_key(|&source| leaves.cite(terms, source));
        }
    }
    let mut statements = leaves.statements;
    let first_step = statements.len();
    for (number, step) in proof.steps.iter().enumerate() {
        let (status, premises) = match step.rule {
            Rule::Input(index) => ("esa", cited[&clauses[index].source].clone()),
            _ => ("thm", step.premises.iter().map(|premise| first_step + premise.0 as usize).collect()),
        };
        let statement = Statement::clause(terms, format!("c{}", number + 1), "plain", &step.clause);
        statements.push(statement.justified(Justification::Inference { rule: step.rule.name(), status, premises }));
    }
    write_statements(terms, &statements, Style::answer(booleans))
}

pub fn write_saturation(terms: &mut Terms, clauses: &[Clause], booleans: Booleans) -> String {
    let statement = |(clause, number)| Statement::clause(terms, format!("c{number}"), "plain", clause);
    let statements: Vec<_> = clauses.iter().zip(1usize..).map(statement).collect();
    write_statements(terms, &statements, Style::answer(booleans))
}

/// The statements that come before a proof's clauses.
struct Leaves<'a> {
    problem: &'a Problem,
    /// The input that defines each defined symbol.
    definitions: FxHashMap<Op, usize>,
    statements: Vec<Statement>,
    /// The statement of each input that has one.
    places: FxHashMap<usize, usize>,
}

impl Leaves<'_> {
    /// The statements that the clauses of an input come from: itself, and the definitions that were unfolded in it.
    fn cite(&mut self, terms: &mut Terms, source: usize) -> Vec<usize> {
        let inputs = &self.problem.inputs;
        let is_conjecture = |index: &usize| inputs[*index].role == Role::Conjecture;
        let own: Vec<_> =
            if is_conjecture(&source) { (0..inputs.len()).filter(is_conjecture).collect() } else { vec![source] };
        let mut premises: Vec<_> = own.iter().map(|&index| self.place(index)).collect();
        if is_conjecture(&source) {
            let goal = terms.and(&own.iter().map(|&index| inputs[index].formula).collect::<Vec<_>>());
            let inference = Justification::Inference { rule: "negate_conjecture", status: "cth", premises };
            premises = vec![self.statements.len()];
            self.statements
                .push(Statement::new("negated_conjecture", "negated_conjecture", terms.not(goal)).justified(inference));
        }
        let mut unfolded = if self.definitions.is_empty() { Vec::new() } else { own };
        let mut seen: FxHashSet<_> = unfolded.iter().copied().collect();
        while let Some(index) = unfolded.pop() {
            for term in terms.subterms([inputs[index].formula]) {
                if let Some(&definition) = self.definitions.get(&terms.op(term)).filter(|&&index| seen.insert(index)) {
                    premises.push(self.place(definition));
                    unfolded.push(definition);
                }
            }
        }
        premises
    }

    fn place(&mut self, index: usize) -> usize {
        *self.places.entry(index).or_insert_with(|| {
            self.statements.push(Statement::input(&self.problem.inputs[index]).justified(Justification::Input));
            self.statements.len() - 1
        })
    }
}
