//! `verify prove`.

use crate::{Ran, command, verify};
use std::fs;

const PROBLEMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/problems");

fn prove(problem: &str, flags: &str) -> Ran {
    verify(&["prove", "-"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>(), problem)
}

fn feature(name: &str) -> String {
    fs::read_to_string(format!("{PROBLEMS}/{name}.p")).unwrap()
}

fn status(ran: &Ran) -> (&str, i32) {
    let line = ran.stdout.lines().find_map(|line| line.strip_prefix("% SZS status "));
    (line.and_then(|line| line.split(' ').next()).unwrap_or_else(|| panic!("{}", ran.transcript())), ran.status)
}

/// The text between the `SZS output` lines.
fn evidence(ran: &Ran) -> String {
    let lines = ran.stdout.lines().skip_while(|line| !line.starts_with("% SZS output start")).skip(1);
    lines.take_while(|line| !line.starts_with("% SZS output end")).map(|line| format!("{line}\n")).collect()
}

#[test]
fn each_feature_problem_gets_its_status_and_evidence_that_is_tptp() {
    let paths = fs::read_dir(PROBLEMS).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let mut count = 0;
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let stated = text.lines().find_map(|line| line.strip_prefix("% Status   : ")).unwrap();
        let ran = verify(&["prove", path.to_str().unwrap()], "");
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(
            ran.stdout.starts_with(&format!("% SZS status {stated} for {name}\n% SZS output start ")),
            "{}",
            ran.transcript()
        );
        let read_back = prove(&(evidence(&ran) + "fof(more, axiom, $true)."), "--mode preprocess");
        assert_eq!((ran.status, read_back.status), (0, 0), "{}{}", ran.stdout, read_back.stderr);
        count += 1;
    }
    assert_eq!(count, 24);
}

#[test]
fn the_status_says_what_became_of_the_conjectures() {
    let cases = [
        ("fof(a, axiom, p). fof(b, conjecture, p). fof(c, conjecture, p | q).", ("Theorem", 0)),
        ("fof(a, axiom, p). fof(b, conjecture, p). fof(c, conjecture, q).", ("CounterSatisfiable", 0)),
        ("fof(a, axiom, p). fof(b, axiom, ~p). fof(c, conjecture, q).", ("ContradictoryAxioms", 0)),
        ("cnf(a, axiom, p(X)). cnf(b, negated_conjecture, ~p(a)).", ("Unsatisfiable", 0)),
        ("cnf(a, axiom, p(X)).", ("Satisfiable", 0)),
        ("(declare-const x Int) (assert (< x x)) (check-sat)", ("Unsatisfiable", 0)),
        ("(declare-const x Int) (assert (< x 0)) (check-sat)", ("Satisfiable", 0)),
        ("fof(a, axiom, p", ("SyntaxError", 2)),
        ("tff(a, axiom, 1).", ("TypeError", 2)),
        ("include('absent.ax').", ("InputError", 2)),
        ("", ("InputError", 2)),
        ("tff(a, type, c: $rat).", ("Inappropriate", 2)),
    ];
    for (problem, expected) in cases {
        let ran = prove(problem, "");
        assert_eq!(status(&ran), expected, "{problem}");
        assert_eq!(ran.stderr.starts_with("error: "), ran.status == 2, "{}", ran.stderr);
    }
}

#[test]
fn declared_symbols_may_take_and_give_tuples() {
    let setting = "tff(c, type, c: [$int, [$o, $i]]). tff(p, type, p: [$int, $int] > $o).
        tff(f, type, f: ($o * [$int, $int]) > [$int, $int]).
        tff(swaps, axiom, f($true, [1, 2]) = [2, 1]). tff(holds, axiom, p([2, 1])). tff(is, axiom, c = [3, [$true, a]]).";
    let cases = [
        ("p(f(1 = 1, [1, 2]))", "Theorem"),
        ("$let([n, rest] := c, n = 3 & rest = [$true, a])", "Theorem"),
        ("![X: [$int, $int]]: (X = [1, 2] => f($true, X) != X)", "Theorem"),
        ("p([1, 2])", "CounterSatisfiable"),
        ("f($false, [1, 2]) = [2, 1]", "CounterSatisfiable"),
    ];
    for (goal, expected) in cases {
        let ran = prove(&format!("{setting} tff(goal, conjecture, {goal})."), "");
        assert_eq!(status(&ran), (expected, 0), "{goal}");
        assert_eq!(prove(&evidence(&ran), "--mode preprocess").status, 0, "{}", ran.stdout);
    }
}

#[test]
fn a_proof_leads_from_the_inputs_that_it_needs_to_false() {
    let problem = "fof(needed, axiom, ![X]: p(X)). fof(idle, axiom, q). fof(goal, conjecture, p(a)).";
    let proof = evidence(&prove(problem, ""));
    assert!(proof.contains("fof(needed, axiom, ![X]: p(X), file(problem, needed))."), "{proof}");
    assert!(
        proof.contains("inference(negate_conjecture, [status(cth)], [goal])") && !proof.contains("idle"),
        "{proof}"
    );
    assert!(proof.lines().last().unwrap().contains("plain, $false, inference("), "{proof}");
    assert_eq!(prove(problem, "--proof off").stdout, "% SZS status Theorem for stdin\n");
    assert!(prove(problem, "--stats").stdout.contains("\n% Steps: "));
}

#[test]
fn one_can_read_who_is_the_knight() {
    for flags in ["--mode casc", "--mode casc_sat", "--engine superposition"] {
        let answer = evidence(&prove(&feature("island-model"), flags));
        assert!(answer.contains(" knight(zoey)") && answer.contains(" knave(mel)"), "{answer}");
    }
}

#[test]
fn a_model_implies_the_problem() {
    let declarations = "tff(a, type, a: $array($int, $int)). tff(f, type, f: $int > $int).";
    let facts = "$select(a, 1) = 5 & $less(f(1), f(2)) & $quotient_t(7, 0) = 9";
    let model = evidence(&prove(&format!("{declarations} tff(facts, axiom, {facts})."), ""));
    assert_eq!(status(&prove(&format!("{model} tff(facts, conjecture, {facts})."), "")), ("Theorem", 0), "{model}");
}

#[test]
fn preprocess_and_clausify_print_plain_tf0_with_the_same_answer() {
    for name in ["formula-as-argument", "let-tuple", "array-store", "island-answer"] {
        for (mode, expected) in [("preprocess", "Theorem"), ("clausify", "Unsatisfiable")] {
            let Ran { status: 0, stdout: text, .. } = prove(&feature(name), &format!("--mode {mode}")) else {
                panic!("{name}")
            };
            assert!(
                ["$ite", "$let", "$select", "$array", "$o *", ": $o]"].iter().all(|fool| !text.contains(fool)),
                "{text}"
            );
            assert!(mode == "preprocess" || ["&", "=>", "?["].iter().all(|sign| !text.contains(sign)), "{text}");
            assert_eq!(status(&prove(&text, "")), (expected, 0), "{text}");
        }
    }
}

#[test]
fn show_fool_gives_the_booleans_a_declared_sort() {
    let problem = feature("two-booleans");
    for (flags, is_shown) in
        [("", false), ("--show_fool on", true), ("--mode clausify", true), ("--mode clausify --show-fool off", false)]
    {
        let text = prove(&problem, flags).stdout;
        assert_eq!(
            (text.contains("f: '$bool' > '$bool'"), text.contains("f: $o > $o")),
            (is_shown, !is_shown),
            "{text}"
        );
    }
}

#[test]
fn show_preprocessing_lists_each_definition_as_a_comment() {
    let problem = "tff(p, type, p: $o > $o). tff(goal, conjecture, $let(c := $ite(q, a, b), p(c = a)) | $true).";
    let ran = prove(problem, "--show_preprocessing on --proof off");
    for step in ["ite_definition", "let_definition", "argument_definition", "fool_elimination"] {
        assert!(ran.stdout.contains(step) && !prove(problem, "--proof off").stdout.contains(step), "{}", ran.stdout);
    }
    assert!(ran.stdout.lines().all(|line| line.starts_with('%')) && status(&ran) == ("Theorem", 0));
}

#[test]
fn fool_paramodulation_takes_the_place_of_the_two_element_axiom() {
    let problem =
        "tff(p, type, p: $o > $o). tff(q, type, q: $i > $o). tff(t, axiom, p($true)). tff(f, axiom, p($false)).
        tff(goal, conjecture, ?[X: $i]: p(q(X))).";
    for (switch, is_used) in [("on", true), ("off", false)] {
        let ran = prove(problem, &format!("--engine superposition --fool_paramodulation {switch}"));
        assert_eq!(
            (status(&ran).0, ran.stdout.contains("fool_paramodulation")),
            ("Theorem", is_used),
            "{}",
            ran.stdout
        );
    }
}

#[test]
fn without_theory_axioms_arrays_are_not_extensional() {
    let problem = "tff(a, type, a: $array($i, $i)). tff(b, type, b: $array($i, $i)).
        tff(alike, axiom, ![I]: $select(a, I) = $select(b, I)). tff(goal, conjecture, a = b).";
    assert_eq!(status(&prove(problem, "")), ("Theorem", 0));
    assert_eq!(prove(problem, "--theory_axioms off -t 0.3").status, 3);
    for (switch, has_axioms) in [("on", true), ("off", false)] {
        assert_eq!(
            prove(problem, &format!("--mode clausify --theory-axioms {switch}")).stdout.contains("extensionality"),
            has_axioms
        );
    }
}

#[test]
fn the_timeout_ends_a_search_in_each_spelling() {
    let pigeons = 14;
    let places = |pigeon| (1..pigeons).map(|hole| format!("p{pigeon}_{hole}")).collect::<Vec<_>>().join(" | ");
    let mut problem: String = (0..pigeons).map(|pigeon| format!("cnf(c, axiom, {}).\n", places(pigeon))).collect();
    for (hole, first) in (1..pigeons).flat_map(|hole| (0..pigeons).map(move |first| (hole, first))) {
        problem.extend((0..first).map(|second| format!("cnf(c, axiom, ~p{first}_{hole} | ~p{second}_{hole}).\n")));
    }
    for flags in ["--timeout 0.1", "--time_limit 0.1", "-t 0.1 --jobs 1"] {
        assert_eq!(status(&prove(&problem, flags)), ("Timeout", 3));
    }
}

#[test]
fn includes_are_found_beside_the_file_then_under_tptp() {
    let (library, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let problem = folder.path().join("a problem.p");
    fs::write(&problem, b"\xef\xbb\xbfinclude('facts.ax').\r\nfof(goal, conjecture, p). % caf\xe9").unwrap();
    let run = || Ran::of(command(&["prove", problem.to_str().unwrap()]).env("TPTP", library.path()));
    assert_eq!(status(&run()), ("InputError", 2));
    fs::write(library.path().join("facts.ax"), "fof(fact, axiom, p).").unwrap();
    assert_eq!(status(&run()), ("Theorem", 0));
    fs::write(folder.path().join("facts.ax"), "fof(fact, axiom, q).").unwrap();
    assert_eq!(status(&run()), ("CounterSatisfiable", 0));
    fs::write(folder.path().join("facts.ax"), "include('./a problem.p').").unwrap();
    assert!(run().stderr.contains("the includes form a cycle"));
}

#[test]
fn deep_nesting_is_proved_up_to_the_limit_and_refused_past_it() {
    let shapes: [fn(usize) -> String; 5] = [
        |depth| format!("fof(g, conjecture, p({}a{}) | $true).", "f(".repeat(depth), ")".repeat(depth)),
        |depth| format!("fof(g, conjecture, {}$true).", "~~".repeat(depth / 2)),
        |depth| format!("fof(g, conjecture, {}p{}).", "(p => ".repeat(depth), ")".repeat(depth)),
        |depth| format!("tff(g, conjecture, {}x{}).", "$let(x := $true, ".repeat(depth), ")".repeat(depth)),
        |depth| format!("(assert {}false{}) (check-sat)", "(and true ".repeat(depth), ")".repeat(depth)),
    ];
    for shape in shapes {
        assert_eq!(prove(&shape(9_990), "").status, 0, "{}", shape(2));
        let ran = prove(&shape(100_000), "");
        assert!(
            status(&ran) == ("InputError", 2) && ran.stderr.contains("nested more than 10000 deep"),
            "{}",
            shape(2)
        );
    }
}

#[test]
fn a_long_clause_is_not_a_deep_one() {
    let problem = format!("cnf(c, axiom, {}~p). cnf(d, axiom, p).", "~p | ".repeat(100_000));
    assert_eq!(status(&prove(&problem, "--proof off")), ("Unsatisfiable", 0));
}
