//! Deep, long and growing programs, through the whole pipeline and under a 2 GiB data limit.

use crate::Ran;
use assert_cmd::Command;

fn verify_in_two_gibibytes(arguments: &[&str], program: &str) -> Ran {
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -d 2097152; exec "$0" "$@" -"#, env!("CARGO_BIN_EXE_verify")]).args(arguments);
    Ran::of(shell.write_stdin(program))
}

/// What is repeated to open, the middle, and what is repeated to close. Each leaves `x` at 1.
const NESTINGS: [[&str; 3]; 3] =
    [["{", "x = 1;", "}"], ["if (p) x = 1; else ", "x = 1;", ""], ["if (true) { x = 0; ", "x = 1;", "}"]];
const EXPRESSIONS: [[&str; 3]; 3] = [["(", "1", ")"], ["- - ", "1", ""], ["(p ? 1 : ", "1", ")"]];

fn nested_programs(depth: usize) -> impl Iterator<Item = String> {
    let nest = move |[open, middle, close]: [&str; 3]| [&open.repeat(depth), middle, &close.repeat(depth)].concat();
    let assignments = EXPRESSIONS.map(|form| format!("x = {};", nest(form)));
    NESTINGS.map(nest).into_iter().chain(assignments).map(|code| format!("int x; bool p; {code} assert x == 1;"))
}

#[test]
fn every_command_takes_nesting_a_thousand_deep() {
    for program in nested_programs(1_000) {
        for arguments in [&["--jobs", "64", "--timeout", "600"][..], &["run"], &["export"], &["outline"]] {
            let ran = verify_in_two_gibibytes(arguments, &program);
            assert_eq!(ran.status, 0, "{arguments:?} {}: {}", &program[..60], ran.stderr);
        }
    }
}

#[test]
fn runaway_nesting_is_refused_in_a_few_lines() {
    for program in nested_programs(100_000) {
        let ran = verify_in_two_gibibytes(&[], &program);
        assert!(
            ran.status == 2 && ran.stdout.contains("levels deep") && ran.stdout.len() < 2_000,
            "{}",
            &program[..60]
        );
    }
}

#[test]
fn long_sums_and_literals_are_verified() {
    let sum = format!("x = {}1; assert x > 100000 * y;", "y + ".repeat(100_000));
    let literal = format!("x = {}; assert x + 1 > 0;", "9".repeat(100_000));
    for program in [sum, literal] {
        assert_eq!(verify_in_two_gibibytes(&["--timeout", "600"], &program).status, 0, "{}", &program[..60]);
    }
}

#[test]
fn numbers_that_outgrow_the_memory_give_no_false_verdict() {
    let program = format!("x = 3; {} assert x > 0;", "x = x * x; ".repeat(60));
    assert!([0, 3].contains(&verify_in_two_gibibytes(&["--timeout", "1"], &program).status));
}

#[test]
fn an_endless_input_is_refused() {
    let ran = verify_in_two_gibibytes(&["/dev/zero"], "x = 1;");
    assert!(ran.status == 2 && ran.stdout.contains("larger than 16 MiB"), "{}", ran.stdout);
}

#[test]
fn reads_go_through_long_runs_of_conditional_writes() {
    let steps: String = (1..=300).map(|index| format!("if (a[{index}] < 0) a[{index}] = 0;\n")).collect();
    let ran = verify_in_two_gibibytes(&[], &format!("int[] a;\n{steps}assert a[1] >= 0 && a[150] >= 0;"));
    assert_eq!(ran.status, 0, "{}", ran.transcript());
}
