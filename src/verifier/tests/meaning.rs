//! On random programs, the encoding means what the interpreter does.

use crate::encode::{Owner, Rules, Step, Treatment, encode, encode_runs};
use crate::interpret::{Interpreter, Limits, Run, Script, Stop};
use crate::lang::generate::{Features, random_program};
use crate::lang::{ChoiceId, ChoiceKind, Program, StatementKind, compile_text};
use crate::logic::{
    ArrayValue, Evaluator, Model, Op, Problem, Sort, Table, Term, Terms, Value, evaluate, lower_tuples,
};
use crate::number::Random;
use crate::prover;
use crate::verifier::retrace::{Trace, program_value};
use crate::verifier::search::{SMALL_TRIALS, Search};
use crate::verifier::{Conditions, Decision, Options};
use std::sync::Arc;

fn random_value(terms: &Terms, sort: Sort, random: &mut Random) -> Value {
    match terms.array_parts(sort) {
        Some((_, element)) => {
            let default = Value::first(terms, element);
            let entries = (-1..3).map(|index| (Value::Int(index.into()), random_value(terms, element, random)));
            let entries = entries.filter(|(_, value)| *value != default).collect();
            Value::Array(Arc::new(ArrayValue { entries, default }))
        }
        None if sort == Sort::BOOL => Value::Bool(random.below(2) == 0),
        None => Value::Int((random.below(7) as i64 - 2).into()),
    }
}

fn random_model(terms: &Terms, constants: impl IntoIterator<Item = Term>, random: &mut Random) -> Model {
    let table = |constant| (terms.op(constant), Table::constant(random_value(terms, terms.sort(constant), random)));
    Model { tables: constants.into_iter().map(table).collect(), ..Model::default() }
}

fn run(program: &Program, mut script: Script) -> Run {
    Interpreter::new(program, &mut script, Limits { steps: 50_000, ..Limits::default() }).run(program.main())
}

/// Theorem 1 of the paper.
#[test]
fn the_next_state_term_has_the_interpreters_final_state() {
    for seed in 0..150 {
        let text = random_program(seed, Features::default()) + "\nassert true;";
        let (program, mut terms) = (compile_text(&text), Terms::new());
        let encoding = encode(&mut terms, &program, Rules::Framed);
        let cells = &encoding.cells[&Owner::Procedure(program.main())];
        let mut all_cells: Vec<_> = cells.values().copied().collect();
        all_cells.sort_unstable();
        let model = random_model(&terms, all_cells, &mut Random::new(seed));
        let steps = encoding.paths.steps(encoding.checks.last().unwrap().path);
        let bindings: Vec<_> = steps.iter().filter_map(|&step| encoding.paths.step(step).binding()).collect();

        let mut script = Script::default();
        for (index, choice) in program.choices.iter().enumerate() {
            let ChoiceKind::Uninitialised(variable) = choice.kind else { continue };
            let value = program_value(&evaluate(&terms, &model, cells[&variable]).unwrap()).unwrap();
            script.choices.insert(ChoiceId(index), vec![value]);
        }
        let last = run(&program, script);
        assert_eq!(last.stop, None, "{text}");
        for statement in &program[program.main()].body {
            let StatementKind::Declare { variable, .. } = statement.kind else { continue };
            let next = bindings.iter().rfold(cells[&variable], |body, it| terms.let_in(&[(it.left, it.right)], body));
            for term in [next, lower_tuples(&mut terms, next)] {
                let value = program_value(&evaluate(&terms, &model, term).unwrap());
                assert_eq!(value.as_ref(), last.state.values.get(&variable), "{text}");
            }
        }
    }
}

/// With loops, jumps, calls and choices: whenever a model meets all the facts of the unrolled runs, their goal says whether
/// the interpreter breaks a check.
#[test]
fn the_unrolled_runs_are_the_interpreters_runs() {
    let (mut compared, mut broken) = (0, 0);
    for seed in 0..400 {
        let text = random_program(seed, Features { quantifiers: false, ..Features::ALL });
        let (program, mut terms) = (compile_text(&text), Terms::new());
        let runs = encode_runs(&mut terms, &program, program.main(), 2, &|_| Treatment::Sought);
        let steps = runs.paths.steps(runs.path);
        let relation = |terms: &mut Terms, goal: Term| {
            steps.iter().rfold(goal, |rest, &step| match (runs.paths.step(step), runs.paths.step(step).binding()) {
                (_, Some(binding)) => terms.let_in(&[(binding.left, binding.right)], rest),
                (&Step::Assume(fact, _), _) => terms.and(&[fact, rest]),
                _ => rest,
            })
        };
        let (is_feasible, passes) = (relation(&mut terms, Term::TRUE), relation(&mut terms, runs.goal));
        let mut free = terms.subterms([passes]);
        free.retain(|&term| {
            matches!(terms.op(term), Op::Apply(symbol) if terms.args(term).is_empty() && &*terms.symbol(symbol).name != "zeros")
        });
        let model = random_model(&terms, free, &mut Random::new(seed));
        let definitions =
            Problem { inputs: program.function_ids().filter_map(|id| runs.theory.definition(id).cloned()).collect() };
        let holds = |formula| Evaluator::new(&terms, &model, &definitions).truth(formula);
        let (Ok(true), Ok(passes)) = (holds(is_feasible), holds(passes)) else { continue };
        let mut trace = Trace::new(&terms, &runs.paths, definitions.clone(), &model);
        trace.follow(&steps);
        let real = run(&program, Script { choices: trace.choices, ..Script::default() });
        if real.unchecked.is_empty() {
            assert!(if passes { real.stop.is_none() } else { matches!(real.stop, Some(Stop::Broken(_))) }, "{text}");
            (compared, broken) = (compared + 1, broken + usize::from(!passes));
        }
    }
    assert!(broken >= 20 && compared - broken >= 20, "{broken} of {compared} runs broke a check");
}

#[test]
fn no_run_breaks_a_proved_check() {
    let mut proved = 0;
    for seed in 0..60 {
        let text = random_program(seed, Features::ALL);
        let options = Options { rules: [Rules::Framed, Rules::Textbook][seed as usize % 2], ..Options::default() };
        let (program, limits) = (compile_text(&text), prover::Limits { steps: 30_000, ..prover::Limits::default() });
        let conditions = Conditions::new(&program, &options);
        let of_main = |&check: &usize| conditions.checks()[check].owner == Owner::Procedure(program.main());
        for check in (0..conditions.checks().len()).filter(of_main).take(6) {
            if let Decision::Proved(_) = conditions.decide(check, &limits).decision {
                assert!(
                    Search::new(&conditions, check, &limits).with_random_inputs(SMALL_TRIALS).is_none(),
                    "check {check} of {text}"
                );
                proved += 1;
            }
        }
    }
    assert!(proved >= 25, "only {proved} checks were proved");
}
