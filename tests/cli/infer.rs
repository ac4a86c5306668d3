//! `--infer`: what is reported, exported and suggested.

use crate::verify;
use serde_json::{Value, json};
use std::fs;

const BARE: &str = "assume n >= 0;\ni = 0;\nwhile (i < n) i++;\nassert i == n;\n";

fn json_of(arguments: &[&str], program: &str) -> Value {
    let common = ["--format", "json", "--timeout", "600", "-"];
    serde_json::from_str(&verify(&[arguments, &common].concat(), program).stdout).unwrap()
}

/// Applies a `fix` of the JSON report.
fn fixed(program: &str, fix: &Value) -> String {
    let offset = |line: &str, column: &str| {
        let [line, column] = [line, column].map(|key| fix[key].as_u64().unwrap() as usize - 1);
        let start: usize = program.split_inclusive('\n').take(line).map(str::len).sum();
        start + program[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let (start, end) = (offset("line", "column"), offset("end_line", "end_column"));
    [&program[..start], fix["replacement"].as_str().unwrap(), &program[end..]].concat()
}

#[test]
fn inferred_invariants_are_listed_apart_from_the_checks() {
    let report = json_of(&["--check-proofs"], BARE);
    assert_eq!(report["inferred"], json!([{"line": 3, "invariant": "i <= n"}]));
    assert_eq!((&report["result"], report["checks"].as_array().unwrap().len()), (&json!("verified"), 1));
    assert_eq!(report["checks"][0]["certified"], true);
    assert_eq!(json_of(&["--infer", "never"], BARE)["result"], "failed");
    assert_eq!(verify(&["--deny-warnings", "-"], BARE).status, 0);
}

#[test]
fn an_export_assumes_inferred_invariants_only_when_asked() {
    let status = |flags: &[&str]| {
        let problem = verify(&[&["export", "-"], flags].concat(), BARE).stdout;
        assert_eq!(problem.matches("conjecture").count(), 1, "{problem}");
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("check.p");
        fs::write(&path, problem).unwrap();
        verify(&["prove", path.to_str().unwrap()], "").stdout.contains("SZS status Theorem")
    };
    assert_eq!([status(&[]), status(&["--infer"]), status(&["--infer", "always"])], [false, true, true]);
}

#[test]
fn every_suggestion_for_a_weak_example_makes_it_verify() {
    let mut without = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/lang-examples/weak")).unwrap() {
        let path = entry.unwrap().path();
        let program = fs::read_to_string(&path).unwrap();
        let report = json_of(&[], &program);
        assert_eq!(report["result"], "failed", "{}", path.display());
        let fixes: Vec<_> = report["diagnostics"].as_array().unwrap().iter().filter_map(|one| one.get("fix")).collect();
        for fix in &fixes {
            let repaired = fixed(&program, fix);
            assert_eq!(json_of(&["--infer", "never"], &repaired)["result"], "verified", "{repaired}");
        }
        without.extend(fixes.is_empty().then_some(program));
    }
    assert!(without.iter().all(|program| !program.contains("invariant ")), "{without:#?}");
}
