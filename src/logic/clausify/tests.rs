//! Clauses have the models of their problem, the shapes that the prover likes, and linear size.

use super::clauses;
use crate::formats::{Booleans, FirstOrder, read_problem, write_clause_form};
use crate::logic::samples::Sample;
use crate::logic::{Input, InputClause, Op, Origin, Problem, Quantifier, Role, Sort, Term, Terms, Variable};
use crate::source::Source;

fn is_first_order(terms: &Terms, clause: &InputClause) -> bool {
    let atoms = || clause.literals.iter().map(|literal| literal.atom);
    let below = terms.subterms(atoms().flat_map(|atom| terms.args(atom)).copied());
    let mut numbers = 0..;
    let mut variables: Vec<_> =
        below.iter().filter(|&&term| terms.is_variable(term)).map(|&term| terms.op(term)).collect();
    variables.sort_unstable();
    atoms().all(|atom| !terms.is_connective(atom) && matches!(terms.op(atom), Op::Eq | Op::Apply(_)))
        && below.iter().all(|&term| matches!(terms.op(term), Op::True | Op::False | Op::Variable(_) | Op::Apply(_)))
        && variables
            .into_iter()
            .all(|op| numbers.next().is_some_and(|number| op == Op::Variable(Variable::Numbered(number))))
}

#[test]
fn a_model_extends_to_the_clauses_exactly_when_it_falsifies_the_conjecture() {
    let mut countermodels = 0;
    for (seed, depth) in (0..=255).flat_map(|seed| (2..=6).map(move |depth| (seed, depth))) {
        let sample = Sample::new(seed, depth);
        let mut terms = sample.terms.clone();
        let clauses = clauses(&mut terms, &sample.problem);
        assert!(clauses.iter().all(|clause| is_first_order(&terms, clause)), "seed {seed}, depth {depth}");
        assert_eq!(sample.extends_to(&terms, &clauses), sample.is_countermodel, "seed {seed}, depth {depth}");
        countermodels += usize::from(sample.is_countermodel);
    }
    assert!((400..900).contains(&countermodels), "{countermodels}");
}

/// The clauses of one formula, without their quantifiers.
fn clause_form(role: &str, formula: &str) -> Vec<String> {
    let source = Source::new(
        "test.p",
        &format!("tff(n, type, n: $int). tff(h, type, h: $int > $int). tff(t, {role}, {formula})."),
    );
    let mut terms = Terms::new();
    let problem = read_problem(&mut terms, &source, &mut |_, _| Err(String::new())).unwrap();
    let text =
        write_clause_form(&mut terms, &problem, FirstOrder { booleans: Booleans::BuiltIn, theory_axioms: false });
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ") + " ";
    let clause = |statement: &str| {
        let formula = statement.splitn(3, ", ").nth(2).unwrap();
        formula.split_once("]: ").map_or(formula, |(_, body)| body).to_owned()
    };
    text.split_terminator("). ").filter(|statement| !statement.contains(", type,")).map(clause).collect()
}

#[test]
fn a_guarded_range_stays_one_clause() {
    let clauses = clause_form("axiom", "g => ![K: $int]: (($lesseq(0, K) & $less(K, n)) => h(K) = 0)");
    assert_eq!(clauses, ["(~g | ~$lesseq(0, X0) | ~$less(X0, n) | h(X0) = 0)"]);
}

#[test]
fn a_conditional_definition_becomes_its_guarded_equations() {
    let clauses = clause_form("axiom", "![N: $int]: h(N) = $sum(1, $ite($less(N, 0), 0, N))");
    assert_eq!(clauses, ["(~$less(X0, 0) | h(X0) = $sum(1, 0))", "($less(X0, 0) | h(X0) = $sum(1, X0))"]);
}

#[test]
fn a_universal_goal_gives_ground_clauses() {
    let clauses = clause_form("conjecture", "![N: $int]: h($ite(p, N, 0)) = N");
    assert_eq!(clauses, ["~p | ite = sk_N", "p | ite = 0", "h(ite) != sk_N"]);
}

#[test]
fn a_skolem_function_takes_only_the_variables_beside_its_own() {
    let clauses = clause_form("axiom", "![X, Y]: ?[Z]: (p(X) & q(Y, Z))");
    assert_eq!(clauses, ["p(X0)", "q(X0, sk_Z(X0))"]);
}

#[test]
fn a_boolean_variable_stays_only_as_an_argument() {
    let clauses = clause_form("axiom", "![B: $o]: $let(s: $o > $o, s(C) := (C | p), (s(B) & (B => s(q))))");
    assert!(clauses.contains(&"s(X0)".to_owned()) && clauses.contains(&"~s($false) | p".to_owned()), "{clauses:?}");
}

/// The literals in the clauses of `step` applied `levels` times, with a new Boolean constant each time.
fn size(levels: usize, is_open: bool, step: fn(&mut Terms, Term, Term) -> Term) -> usize {
    let mut terms = Terms::new();
    let variables: Vec<_> = is_open.then(|| terms.fresh_variable("x", Sort::INT)).into_iter().collect();
    let mut formula = Term::TRUE;
    for _ in 0..levels {
        let symbol = terms.declare("p", &[Sort::INT][..variables.len()], Sort::BOOL, Origin::Declared);
        let atom = terms.apply(symbol, &variables);
        formula = step(&mut terms, atom, formula);
    }
    let formula = terms.quantify(Quantifier::Forall, &variables, formula);
    let problem = Problem { inputs: vec![Input { name: "f".into(), role: Role::Axiom, formula }] };
    clauses(&mut terms, &problem).iter().map(|clause| clause.literals.len()).sum()
}

#[test]
fn the_clauses_are_linear_in_the_shared_formula() {
    let steps: [fn(&mut Terms, Term, Term) -> Term; 5] = [
        |terms, atom, rest| terms.equal(atom, rest),
        |terms, atom, rest| {
            let negation = terms.not(rest);
            terms.ite(atom, rest, negation)
        },
        |terms, atom, rest| {
            let flag = terms.fresh_constant("q", Sort::BOOL, Origin::Declared);
            let both = terms.and(&[flag, rest]);
            terms.implies(atom, both)
        },
        |terms, atom, rest| {
            let negation = terms.not(atom);
            let cases = [terms.and(&[atom, rest]), terms.and(&[negation, rest])];
            terms.or(&cases)
        },
        |terms, atom, rest| {
            let (zero, one) = (terms.int(0), terms.int(1));
            let old = terms.args(rest).first().copied().unwrap_or(zero);
            let more = terms.make(Op::Add, &[old, one]);
            let new = terms.ite(atom, more, old);
            terms.make(Op::Less, &[new, zero])
        },
    ];
    for (index, step) in steps.into_iter().enumerate() {
        for is_open in [false, true] {
            let (small, large) = (size(100, is_open, step), size(1_000, is_open, step));
            assert!(small > 100 && large < 11 * small && large < 100_000, "{index}, {is_open}: {small}, {large}");
        }
    }
}
