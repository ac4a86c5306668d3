//! What is written is read back, and means the same.

use super::{Booleans, Dialect, FirstOrder, read_problem, write_clause_form, write_first_order_form, write_problem};
use crate::logic::samples::Sample;
use crate::logic::{Definition, Input, Op, Origin, Problem, Quantifier, Role, Sort, Term, Terms, clauses};
use crate::number::{Integer, Rounding};
use crate::source::Source;
use std::io::Write;
use std::process::{Command, Stdio};

const DIALECTS: [Dialect; 4] = [Dialect::Tfx, Dialect::TfxTuples, Dialect::Tff, Dialect::Smtlib];

fn read_back(text: &str) -> (Terms, Problem) {
    let mut terms = Terms::new();
    let problem = read_problem(&mut terms, &Source::new("text", text), &mut |_, _| Err(String::new()));
    (terms, problem.unwrap_or_else(|error| panic!("{error} at {:?} in\n{text}", error.diagnostic.span)))
}

fn conjecture(formula: Term) -> Problem {
    Problem { inputs: vec![Input { name: "goal".into(), role: Role::Conjecture, formula }] }
}

#[test]
fn every_text_of_a_random_problem_has_the_same_models() {
    let plain = FirstOrder { booleans: Booleans::Declared, theory_axioms: true };
    for (seed, depth) in (0..100).flat_map(|seed| [(seed, 3), (seed, 5)]) {
        let sample = Sample::new(seed, depth);
        let (terms, problem) = (&mut sample.terms.clone(), &sample.problem);
        let mut texts = DIALECTS.map(|dialect| write_problem(terms, problem, dialect, "A sample.")).to_vec();
        texts.extend([write_first_order_form(terms, problem, plain), write_clause_form(terms, problem, plain)]);
        for (index, text) in texts.iter().enumerate() {
            let (mut terms, problem) = read_back(text);
            let clauses = clauses(&mut terms, &problem);
            assert_eq!(
                sample.extends_to(&terms, &clauses),
                sample.is_countermodel,
                "seed {seed}, depth {depth}:\n{text}"
            );
            let is_fool = ["$ite", "$let", "$o *", "$o >", ": $o]", ": $o,"].iter().any(|mark| text.contains(mark));
            assert!(!is_fool || index < 2, "{text}");
        }
    }
}

const AWKWARD_NAMES: [&str; 19] = [
    "A", "a", "X", "select", "and", "größe", "x", "x", "x_1", "_", "let", "abs", "n", "Int", "tff", "it's", "9 lives",
    "bvadd", "choice",
];

/// Says that the constants differ from a bound variable of the same name, which is false once anything is captured.
fn awkward_problem(terms: &mut Terms) -> Problem {
    let claim = |name| {
        let (constant, variable) =
            (terms.fresh_constant(name, Sort::INT, Origin::Declared), terms.fresh_variable(name, Sort::INT));
        let smaller = terms.make(Op::Less, &[variable, constant]);
        terms.quantify(Quantifier::Exists, &[variable], smaller)
    };
    let claims = AWKWARD_NAMES.map(claim);
    conjecture(terms.and(&claims))
}

#[test]
fn awkward_names_stay_apart() {
    for dialect in DIALECTS {
        let mut terms = Terms::new();
        let problem = awkward_problem(&mut terms);
        let text = write_problem(&mut terms, &problem, dialect, "First\nsecond\u{1b}");
        assert!(text.is_ascii() && text[1..].starts_with(" First\n") && !text.contains('\u{1b}'), "{text}");
        assert!(text.contains("x_1") && text.contains("x_2"), "{text}");
        let (terms, problem) = read_back(&text);
        let subterms = terms.subterms(problem.inputs.iter().map(|input| input.formula));
        let constants = subterms.iter().filter(|&&term| matches!(terms.op(term), Op::Apply(_)));
        assert_eq!(constants.count(), AWKWARD_NAMES.len(), "{text}");
    }
}

#[test]
fn a_term_that_doubles_is_written_in_linear_size() {
    for dialect in DIALECTS {
        let mut terms = Terms::new();
        let start = terms.fresh_variable("x", Sort::INT);
        let power = (0..200).fold(start, |power, _| terms.make(Op::Mul, &[power, power]));
        let claim = terms.make(Op::LessEq, &[start, power]);
        let problem = conjecture(terms.quantify(Quantifier::Forall, &[start], claim));
        let text = write_problem(&mut terms, &problem, dialect, "");
        assert!(text.len() < 40_000, "{}", text.len());
        assert!(read_back(&text).1.inputs.len() > 50);
    }
}

#[test]
fn a_long_sequence_stays_in_one_column() {
    let mut terms = Terms::new();
    let (x, one) = (terms.fresh_constant("x", Sort::INT, Origin::Declared), terms.int(1));
    let (next, fact) = (terms.make(Op::Add, &[x, one]), terms.make(Op::Less, &[one, x]));
    let formula = (0..20_000).fold(fact, |rest, _| {
        let guarded = terms.implies(fact, rest);
        terms.let_in(&[(x, next)], guarded)
    });
    let text = write_problem(&mut terms, &conjecture(formula), Dialect::Tfx, "");
    assert!(text.lines().count() > 39_000 && text.lines().all(|line| !line.starts_with("   ")));
}

#[test]
fn smtlib_defines_what_it_can() {
    let mut terms = Terms::new();
    let symbol = terms.declare("f", &[Sort::INT], Sort::INT, Origin::Declared);
    let (n, zero) = (terms.fresh_variable("n", Sort::INT), terms.int(0));
    let (is_zero, at_zero) = (terms.equal(n, zero), terms.apply(symbol, &[zero]));
    let recursive = Definition { symbol, parameters: vec![n], body: terms.ite(is_zero, zero, at_zero) };
    let c = terms.fresh_constant("c", Sort::INT, Origin::Declared);
    let goal = terms.make(Op::Less, &[c, zero]);
    let mut problem = conjecture(terms.let_in(&[(c, at_zero)], goal));
    problem.inputs.push(Input { name: "f".into(), role: Role::Definition, formula: recursive.formula(&mut terms) });
    let expected = "(set-logic ALL)
(define-fun-rec f ((n Int)) Int (ite (= n 0) 0 (f 0)))
(define-fun c () Int (f 0))
(assert (not (< c 0)))
(check-sat)
";
    assert_eq!(write_problem(&mut terms, &problem, Dialect::Smtlib, ""), expected);
}

fn ask_z3(terms: &mut Terms, problem: &Problem) -> String {
    let mut z3 =
        Command::new("z3").arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("z3 is installed");
    z3.stdin.take().unwrap().write_all(write_problem(terms, problem, Dialect::Smtlib, "").as_bytes()).unwrap();
    String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
#[ignore = "needs z3"]
fn z3_reads_awkward_names() {
    let mut terms = Terms::new();
    let problem = awkward_problem(&mut terms);
    assert_eq!(ask_z3(&mut terms, &problem), "unsat\n");
}

#[test]
#[ignore = "needs z3"]
fn z3_divides_as_we_do() {
    let mut terms = Terms::new();
    let mut facts = Vec::new();
    for rounding in [Rounding::Truncate, Rounding::Floor, Rounding::Euclid] {
        for (dividend, divisor) in (-7..=7).flat_map(|dividend| [-3, -1, 2].map(|divisor| (dividend, divisor))) {
            let (quotient, remainder) = Integer::from(dividend).div_rem(&divisor.into(), rounding).unwrap();
            let args = [terms.int(dividend), terms.int(divisor)];
            for (op, value) in [(Op::Quotient(rounding), quotient), (Op::Remainder(rounding), remainder)] {
                let sides = [terms.make(op, &args), terms.int(value)];
                facts.push(terms.make(Op::Eq, &sides));
            }
        }
    }
    let problem = conjecture(terms.and(&facts));
    assert_eq!(ask_z3(&mut terms, &problem), "unsat\n");

    // By zero, nothing ties the quotients and remainders of `5` and `-5` to each other, or to `5`.
    let [five, minus_five, zero] = [5, -5, 0].map(|value: i64| terms.int(value));
    let mut values = vec![five, zero];
    for op in [Op::Quotient(Rounding::Truncate), Op::Remainder(Rounding::Truncate)] {
        let negative = terms.make(op, &[minus_five, zero]);
        values.extend([terms.make(op, &[five, zero]), terms.make(Op::Neg, &[negative])]);
    }
    let apart = terms.distinct(&values);
    let problem = conjecture(terms.not(apart));
    assert_eq!(ask_z3(&mut terms, &problem), "sat\n");
}
