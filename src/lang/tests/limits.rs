//! Deep and long input: accepted within the limits, and refused past them.

use super::*;
use crate::lang::limits::MAX_DEPTH;

/// The codes of the errors, found on a stack like that of the command line.
fn errors(text: String) -> Vec<&'static str> {
    let work = move || compile(&Source::new("deep.imp", &text)).diagnostics.iter().map(|error| error.code).collect();
    std::thread::Builder::new().stack_size(128 << 20).spawn(work).unwrap().join().unwrap()
}

/// What comes first, what is repeated, the middle, what is repeated to close, and the end.
const NESTINGS: [[&str; 5]; 15] = [
    ["x = ", "(", "1", ")", ";"],
    ["x = ", "(1 + 2 * -", "1", ")", ";"],
    ["x = ", "- ", "1", "", ";"],
    ["x = ", "!", "p", "", ";"],
    ["x = ", "a[", "1", "]", ";"],
    ["x = a", "", "", "[1 := 2]", ";"],
    ["x = ", "p ? 1 : ", "0", "", ";"],
    ["x = ", "p ? ", "0", " : 1", ";"],
    ["assert ", "p ==> ", "p", "", ";"],
    ["assert ", "p <==> ", "p", "", ";"],
    ["assert ", r"p ? \forall integer k; ", "p", " : p", ";"],
    ["", "{", "", "}", ""],
    ["", "if (p) x = 1; else ", ";", "", ""],
    ["", "if (p) {} else { while (p) ", ";", "}", ""],
    ["", "while (p) invariant p; ", ";", "", ""],
];

fn nested([first, open, middle, close, end]: [&str; 5], depth: usize) -> String {
    [first, &open.repeat(depth), middle, &close.repeat(depth), end].concat()
}

#[test]
fn nesting_a_thousand_deep_is_accepted() {
    for form in NESTINGS {
        assert_eq!(errors(nested(form, 1_000)), [""; 0], "{form:?}");
    }
}

#[test]
fn runaway_nesting_is_refused() {
    for form in NESTINGS {
        assert_eq!(errors(nested(form, MAX_DEPTH + 1)), ["limit"], "{form:?}");
    }
    assert_eq!(errors(format!("int{} a;", "[]".repeat(MAX_DEPTH + 1))), ["limit"]);
}

#[test]
fn nesting_that_exhausts_the_parsers_stack_is_refused_as_such() {
    let level = "if (p) ".repeat(4_000) + "void f() requires p; {";
    let work = move || compile(&Source::new("deep.imp", &level.repeat(10))).diagnostics[0].code;
    assert_eq!(std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap(), "limit");
}

#[test]
fn an_error_deep_inside_does_not_make_the_parser_retry() {
    for [first, open, ..] in NESTINGS {
        assert_eq!(errors(format!("{first}{} $", open.repeat(40))), ["syntax"], "{open}");
    }
    assert_eq!(errors(format!("{} $", "invariant p; while (p) { if (p) if (p) ; else ".repeat(40))), ["syntax"]);
}

#[test]
fn long_sequences_are_not_nesting() {
    for part in ["x = x + 1; ", "if (p) x = p ? 1 : 2; ", "while (p) invariant p {} "] {
        assert_eq!(errors(part.repeat(MAX_DEPTH + 1)), [""; 0], "{part}");
    }
    for part in ["-a[1] + ", "(p ==> p) && !p || ", "1 <= "] {
        let end = if part.contains('p') { "p" } else { "1" };
        assert_eq!(errors(format!("x = {}{end};", part.repeat(MAX_DEPTH + 1))), [""; 0], "{part}");
    }
    assert_eq!(errors(format!("assert p ==> {}p;", "!p && ".repeat(MAX_DEPTH + 1))), [""; 0]);
    assert_eq!(errors(format!("x = {};", "9".repeat(100_000))), [""; 0]);
}

#[test]
fn a_flood_of_errors_is_cut_off() {
    let codes = errors(format!("int x; {}", "x = true;".repeat(500)));
    assert_eq!((codes.len(), codes.last()), (MAX_ERRORS + 1, Some(&"limit")));
}
