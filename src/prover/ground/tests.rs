use super::{Defaults, Solver, Status, Tactic};
use crate::logic::random::{Features, Generator};
use crate::logic::{self, Input, Model, Op, Problem, Role, Table, Term, Value, evaluate};
use crate::prover::{Budget, Limits, Refutation};

/// The model that the solver finds for the formula; `None` if it is refuted. Products may be left undecided.
fn solve(generator: &mut Generator, formula: Term, tactic: Tactic) -> Result<Option<Model>, ()> {
    let terms = &mut generator.terms;
    let problem = Problem { inputs: vec![Input { name: "random".into(), role: Role::Axiom, formula }] };
    let mut solver = Solver::new();
    solver.adopt(tactic);
    let inputs = logic::clauses(terms, &problem);
    for (tag, clause) in inputs.iter().enumerate() {
        solver.add_clause(terms, &clause.literals, tag);
    }
    let mut budget = Budget::new(Limits { steps: 500_000, ..Limits::default() });
    match solver.solve(terms, &mut budget) {
        Ok(Status::Refuted) => {
            Refutation { inputs, proof: solver.proof(), lemmas: Vec::new() }.audit(terms, &Limits::default());
            Ok(None)
        }
        Ok(Status::Satisfiable) => {
            let candidate = solver.search(terms, &mut budget).map_err(drop)?.expect("it was satisfiable");
            Ok(Some(solver.model(terms, &candidate, Defaults::First).0))
        }
        _ => Err(()),
    }
}

/// Counts how many formulas were satisfied, refuted and left open. `models` are where a wrong refutation would show.
fn compare(features: Features, tactic: Tactic, models: impl Fn(&mut Generator) -> Vec<Model>) -> [usize; 3] {
    let mut counts = [0; 3];
    for seed in 0..300 {
        let mut generator = Generator::new(seed, features);
        let conjuncts: Vec<_> = (0..2 + seed % 4).map(|_| generator.formula(seed as usize % 3)).collect();
        let formula = generator.terms.and(&conjuncts);
        let (outcome, expected, models) = match solve(&mut generator, formula, tactic) {
            Ok(Some(model)) => (0, true, vec![model]),
            Ok(None) => (1, false, models(&mut generator)),
            Err(()) => (2, false, Vec::new()),
        };
        counts[outcome] += 1;
        for model in models {
            assert_eq!(evaluate(&generator.terms, &model, formula), Ok(Value::Bool(expected)), "seed {seed}");
        }
    }
    counts
}

fn every_small_assignment(generator: &mut Generator) -> Vec<Model> {
    let assignment = |number: i64| {
        let values =
            [number % 7, number / 7 % 7, number / 49].map(|digit| Table::constant(Value::Int((digit - 3).into())));
        Model {
            tables: generator.integers.iter().map(|&symbol| Op::Apply(symbol)).zip(values).collect(),
            ..Model::default()
        }
    };
    (0..343).map(assignment).collect()
}

#[test]
fn linear_arithmetic_agrees_with_brute_force() {
    let [satisfied, refuted, open] = compare(Features::default(), Tactic::default(), every_small_assignment);
    assert!(satisfied > 50 && refuted > 50 && open == 0, "{satisfied} {refuted} {open}");
}

#[test]
fn products_agree_with_brute_force() {
    for (is_algebraic, variant, most_open) in [(false, 0, 40), (true, 0, 100), (true, 1, 100)] {
        let features = Features { products: true, ..Features::default() };
        let [satisfied, refuted, open] = compare(features, Tactic { is_algebraic, variant }, every_small_assignment);
        assert!(satisfied > 50 && refuted > 50 && open < most_open, "{satisfied} {refuted} {open}");
    }
}

#[test]
fn arrays_and_functions_agree_with_random_models() {
    let models = |generator: &mut Generator| (0..300).map(|_| generator.model()).collect();
    let [satisfied, refuted, open] =
        compare(Features { tables: true, ..Features::default() }, Tactic::default(), models);
    assert!(satisfied > 50 && refuted > 30 && open == 0, "{satisfied} {refuted} {open}");
}
