//! `verify export`.

use crate::examples::programs;
use crate::verify;
use insta::assert_snapshot;
use std::fs;
use std::path::Path;

const DIALECTS: [&str; 4] = ["tfx", "tfx-tuples", "tff", "smtlib"];

/// Without comments and white space.
fn size(program: &str, dialect: &str) -> usize {
    let ran = verify(&["export", "-", "--to", dialect], program);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout.lines().filter(|line| !line.starts_with(['%', ';'])).flat_map(str::split_whitespace).map(str::len).sum()
}

fn assert_linear(program: impl Fn(usize) -> String) {
    for dialect in DIALECTS {
        let (small, large) = (size(&program(30), dialect), size(&program(300), dialect));
        assert!(large <= 13 * small, "{dialect}: {small} bytes grow to {large} for\n{}", program(2));
    }
}

fn names(folder: &Path) -> Vec<String> {
    programs(folder.to_str().unwrap())
        .iter()
        .map(|path| path.file_name().unwrap().to_str().unwrap().to_owned())
        .collect()
}

#[test]
fn the_papers_conditional_is_one_tuple_let() {
    let exported = verify(&["export", "lang-examples/paper/ordered-swap.imp", "--to", "tfx-tuples"], "").stdout;
    assert_snapshot!(exported.split_once('\n').unwrap().1);
}

#[test]
fn conditionals_in_sequence_export_in_linear_size() {
    assert_linear(|count| "if (x > y) { t = x; x = y; y = t; } else x++;\n".repeat(count) + "assert y >= x;");
}

#[test]
fn nested_conditionals_export_in_linear_size() {
    let (open, close) = ("if (x > y) { t = x; x = y; assume t > 0;\n", "y = t; } else x++;\n");
    assert_linear(|count| open.repeat(count) + &close.repeat(count) + "assert y >= x;");
}

#[test]
fn jumps_and_repeated_operands_export_in_linear_size() {
    assert_linear(|count| {
        format!("int f(int x) ensures result > 0; {{ {} }}", "if (x > 9) return x; x++;\n".repeat(count))
    });
    assert_linear(|count| format!("assert {}x{} >= 0;", "abs(1 + ".repeat(count), ")".repeat(count)));
}

#[test]
fn every_dialect_is_read_back_with_the_same_answers() {
    let program = "int x, y; int a[2];\nif (x > y) x, y = y, x; a[0] = x / -2;\nassert x <= y && (x == 3 ==> a[0] == -1);\nassert x < y;";
    for dialect in DIALECTS {
        let folder = tempfile::tempdir().unwrap();
        verify(&["export", "-", "--to", dialect, "--out", folder.path().to_str().unwrap()], program);
        for name in names(folder.path()) {
            let is_valid = !name.starts_with("4-assert");
            let timeout = if is_valid { "120" } else { "0.3" };
            let answer = verify(&["prove", "-t", timeout, folder.path().join(&name).to_str().unwrap()], "").stdout;
            let is_proved = answer.contains("status Theorem") || answer.contains("status Unsatisfiable");
            assert_eq!(is_proved, is_valid, "{dialect} {name}: {answer}");
        }
    }
}

#[test]
fn a_function_that_may_not_end_is_not_defined() {
    let ran =
        verify(&["export", "-", "--to", "smtlib"], "function int f(int n) decreases n = f(n) + 1; assert f(0) == 0;");
    assert!(ran.stdout.contains("(declare-fun f ") && !ran.stdout.contains("forall") && !ran.stdout.contains("-rec"));
}

#[test]
fn a_folder_loses_only_the_stale_checks_of_the_same_program() {
    let scratch = tempfile::tempdir().unwrap();
    let out = scratch.path().join("out");
    let export = |name: &str, text: &str| {
        fs::write(scratch.path().join(name), text).unwrap();
        verify(&["export", scratch.path().join(name).to_str().unwrap(), "--out", out.to_str().unwrap()], "")
    };
    export("one.imp", "assert true; assert true;\nassert true;");
    export("two.imp", "\n\n\n\nassert true;");
    fs::copy(out.join("2-assert.p"), out.join("kept.p")).unwrap();
    fs::write(out.join("3-assert.p"), "% mine").unwrap();
    assert_eq!(names(&out), ["1-assert-2.p", "1-assert.p", "2-assert.p", "3-assert.p", "5-assert.p", "kept.p"]);

    assert_eq!(export("one.imp", "assert true;").status, 0);
    assert_eq!(names(&out), ["1-assert.p", "3-assert.p", "5-assert.p", "kept.p"]);

    let refused = export("one.imp", "\nassert true;\nassert true;");
    assert!(refused.status == 2 && refused.stderr.contains("3-assert.p exists"), "{}", refused.stderr);
    assert_eq!(names(&out), ["1-assert.p", "3-assert.p", "5-assert.p", "kept.p"]);
    assert_eq!(fs::read_to_string(out.join("3-assert.p")).unwrap(), "% mine");
}
