//! Every example and trap gets the verdicts that its marks say: `// fails: KIND`, `// warns: vacuous` and `// error:`.

use crate::{Ran, command, verify};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub const CORRECT: [&str; 5] = [
    "lang-examples/basics",
    "lang-examples/arithmetic",
    "lang-examples/arrays",
    "lang-examples/procedures",
    "lang-examples/logic",
];

type Marks = BTreeSet<(u64, String)>;

pub fn programs(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// One for each program in the folder.
fn reports(folder: &str, flags: &[&str]) -> Vec<Value> {
    let ran = verify(&[&["--format", "json", folder], flags].concat(), "");
    let reports: Vec<_> = ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(reports.len(), programs(folder).len(), "{}", ran.stderr);
    reports
}

fn marks(report: &Value, word: &str) -> Marks {
    let text = fs::read_to_string(report["file"].as_str().unwrap()).unwrap();
    let marked = (1..).zip(text.lines()).filter_map(|(line, text)| Some((line, text.split_once(word)?.1)));
    marked.flat_map(|(line, kinds)| kinds.split(',').map(move |kind| (line, kind.trim().to_owned()))).collect()
}

/// The lines and `key` of the entries of a list that pass the filter.
fn found(list: &Value, key: &str, filter: impl Fn(&Value) -> bool) -> Marks {
    let entries = list.as_array().unwrap().iter().filter(|entry| filter(entry));
    entries.map(|entry| (entry["line"].as_u64().unwrap(), entry[key].as_str().unwrap().to_owned())).collect()
}

/// The marks are about the invariants as written.
fn checked_against_marks(folder: &str) -> Vec<Value> {
    let reports = reports(folder, &["--timeout", "60", "--infer", "never"]);
    for report in &reports {
        let with_verdict = |verdict| found(&report["checks"], "kind", |check| check["verdict"] == verdict);
        let (fails, warns) = (marks(report, "// fails:"), marks(report, "// warns:"));
        assert_eq!(
            (with_verdict("failed"), with_verdict("unknown")),
            (fails.clone(), Marks::new()),
            "{}",
            report["file"]
        );
        assert!(!report["checks"].as_array().unwrap().is_empty(), "{report}");
        // A failed check is assumed afterwards, which may well be contradictory.
        let warned = found(&report["diagnostics"], "code", |diagnostic| diagnostic["code"] == "vacuous");
        assert!(warned.is_superset(&warns) && (warned == warns || !fails.is_empty()), "{report}");
    }
    reports
}

fn has_reachable_failure(report: &Value) -> bool {
    report["checks"].as_array().unwrap().iter().any(|check| check["reachable"] == true)
}

#[test]
fn correct_programs_verify() {
    CORRECT.into_iter().for_each(|folder| _ = checked_against_marks(folder));
}

#[test]
fn the_papers_figures_get_their_verdicts() {
    checked_against_marks("lang-examples/paper");
}

#[test]
fn no_trap_is_fallen_into() {
    checked_against_marks("tests/programs/traps");
}

#[test]
fn lemmas_of_arithmetic_and_induction_are_told_from_near_misses() {
    checked_against_marks("tests/programs/lemmas");
}

#[test]
fn hard_correct_programs_never_fail() {
    for report in reports("lang-examples/open", &["--timeout", "0.2"]) {
        assert!(report["result"] == "verified" || report["result"] == "unknown", "{report}");
    }
}

#[test]
fn weak_annotations_have_no_failing_run() {
    for report in checked_against_marks("lang-examples/weak") {
        assert!(!has_reachable_failure(&report), "{report}");
    }
}

#[test]
fn each_bug_has_a_failing_run() {
    for report in checked_against_marks("lang-examples/bugs") {
        assert!(has_reachable_failure(&report), "{report}");
    }
}

#[test]
fn ill_formed_programs_are_refused_at_their_marks() {
    for report in reports("tests/programs/errors", &[]) {
        let first = found(&report["diagnostics"], "code", |diagnostic| diagnostic["severity"] == "error").pop_first();
        assert!(
            marks(&report, "// error:").iter().any(|(line, _)| Some(*line) == first.as_ref().map(|it| it.0)),
            "{report}"
        );
    }
}

#[cfg(unix)]
#[test]
fn each_printed_run_line_repeats_its_failure_in_a_shell() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_verify")).parent().unwrap();
    let output = verify(&["lang-examples/bugs", "tests/programs/traps"], "").stdout;
    let mut repeated = 0;
    for message in output.split("error: ").skip(1) {
        let Some((_, rest)) = message.split_once("to repeat it: ") else { continue };
        let line = rest.lines().next().unwrap();
        let ran = Ran::of(assert_cmd::Command::new("/bin/sh").args(["-c", line]).env("PATH", binaries));
        // The file and the line of the check.
        let place = message.split_once("╭─[ ").unwrap().1.split_once(" ]").unwrap().0.rsplit_once(':').unwrap().0;
        assert!(ran.status == 1 && ran.transcript().contains(&format!("{place}:")), "{line}\n{}", ran.transcript());
        repeated += 1;
    }
    assert!(repeated > programs("lang-examples/bugs").len());
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    let with_jobs =
        |jobs| Ran::of(&mut command(&["--jobs", jobs, "lang-examples/bugs", "lang-examples/paper"])).transcript();
    assert_eq!(with_jobs("1"), with_jobs("4"));
}
