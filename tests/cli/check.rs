//! `verify FILE…`: formats, exit statuses, batches, and good manners.

use crate::{Ran, command, verify};
use insta::assert_snapshot;
use serde_json::{Value, json};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use tempfile::{TempDir, tempdir};

const PROVED: &str = "assert x + 1 > x;";
const FAILED: &str = "int x = 1;\nassert x > 1;";
const UNKNOWN: &str = "assume x > 0 && y > 0 && z > 0; assert x * x * x + y * y * y != z * z * z;";
const BROKEN: &str = "int count;\ncuont = 1;";

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn verify_in(folder: &TempDir, arguments: &[&str]) -> Ran {
    Ran::of(command(arguments).current_dir(folder))
}

fn json_of(program: &str) -> Value {
    serde_json::from_str(&verify(&["--format", "json", "-"], program).stdout).unwrap()
}

#[test]
fn the_worst_file_gives_the_exit_status() {
    let folder = folder_with(
        &[("p", PROVED), ("f", FAILED), ("u", UNKNOWN), ("b", BROKEN)].map(|(name, text)| (name, text.as_bytes())),
    );
    for (files, status) in [("p", 0), ("u p", 3), ("p f u", 1), ("b f", 2), ("missing p", 2)] {
        let arguments: Vec<_> = ["--timeout", "0.3"].into_iter().chain(files.split(' ')).collect();
        assert_eq!(verify_in(&folder, &arguments).status, status, "{files}");
    }
}

#[test]
fn a_warning_counts_only_when_warnings_are_denied() {
    let vacuous = "assume x > x; assert x == 1;";
    assert_eq!(verify(&["-"], vacuous).status, 0);
    assert_eq!(verify(&["--deny-warnings", "-"], vacuous).status, 1);
    assert_eq!(verify(&["--deny-warnings", "--timeout", "0.1", "-"], UNKNOWN).status, 3);
}

#[test]
fn bad_usage_is_refused() {
    for flags in [
        ["--timeout", "-1"],
        ["--timeout", "nan"],
        ["--jobs", "0"],
        ["--memory", "0"],
        ["--format", "xml"],
        ["--watch", "--stats"],
    ] {
        let ran = verify(&[flags[0], flags[1], "-"], PROVED);
        assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.starts_with("error:"), "{flags:?}");
    }
}

#[test]
fn a_word_that_is_no_file_gets_a_hint() {
    let folder = folder_with(&[("sum.imp", PROVED.as_bytes())]);
    for (arguments, hint) in [
        (&["sum"][..], "did you mean `sum.imp`?"),
        (&["check", "sum.imp"], "write `verify FILE`"),
        (&["outlnie", "sum.imp"], "write `verify outline …`"),
        (&["--color", "never", "run", "sum.imp"], "before any flag: write `verify run …`"),
    ] {
        let ran = verify_in(&folder, arguments);
        assert!(ran.status == 2 && ran.stdout.contains(hint), "{}", ran.transcript());
    }
}

#[test]
fn a_batch_goes_on_past_bad_files_and_ends_with_a_summary() {
    let folder = folder_with(&[
        ("all/a.imp", BROKEN.as_bytes()),
        ("all/b/binary.imp", b"\x7fELF\0\0\x01"),
        ("all/b/empty.imp", b" \n"),
        ("all/c.imp", PROVED.as_bytes()),
        ("all/d.imp", b"x = 1;"),
        ("all/.#c.imp", b"?"),
        ("none/notes.txt", b"?"),
        ("problem.p", b"fof(a, axiom, p)."),
    ]);
    assert_snapshot!(
        verify_in(&folder, &["--format", "short", "all", "none", "missing.imp", "problem.p"]).transcript()
    );
}

#[test]
fn json_has_the_fields_that_scripts_rely_on() {
    let report = json_of(
        "void f(int[] a, bool p) {\n  int n = 100000000000000000000;\n  assume p && a[2] == 5;\n  assert n < 0;\n}",
    );
    let check = &report["checks"][0];
    let fields = ["kind", "line", "column", "procedure", "verdict"].map(|field| &check[field]);
    assert_eq!(
        json!([report["result"], report["inferred"], fields]),
        json!(["failed", [], ["assert", 4, 3, "f", "failed"]])
    );
    let state = &check["counterexample"];
    assert_eq!((state["n"].to_string().as_str(), &state["p"]), ("100000000000000000000", &json!(true)));
    assert!(state["a"]["default"] == 5 || state["a"]["entries"].as_array().unwrap().contains(&json!([2, 5])));
}

#[test]
fn json_is_all_that_is_printed_for_bad_input_too() {
    for (program, code) in [(BROKEN, "undeclared-name"), ("", "input")] {
        let report = json_of(program);
        assert_eq!(
            json!([report["result"], report["checks"], report["diagnostics"][0]["code"]]),
            json!(["error", [], code])
        );
    }
}

#[test]
fn colour_is_used_only_when_it_is_wanted() {
    for format in ["rich", "short"] {
        let is_coloured = |when| verify(&["--format", format, "--color", when, "-"], FAILED).stdout.contains('\x1b');
        assert_eq!(["always", "never", "auto"].map(is_coloured), [true, false, false]);
    }
}

#[test]
fn stats_list_each_check() {
    let ran = verify(&["--stats", "-"], PROVED);
    let row: Vec<_> = ran.stdout.lines().nth(1).unwrap().split_whitespace().take(3).collect();
    assert_eq!(row, ["assert", "1", "proved"]);
}

#[test]
fn the_output_does_not_depend_on_the_jobs() {
    let program: String = (0..12).map(|n| format!("void p{n}(int x) {{ assert x * x >= {} * x; }}\n", n % 3)).collect();
    let [one, many] = ["1", "5"].map(|jobs| verify(&["--jobs", jobs, "-"], &program).transcript());
    assert_eq!(one, many);
}

#[cfg(unix)]
#[test]
fn control_characters_in_file_names_are_shown_as_pictures() {
    let folder = folder_with(&[("a\x1b[2J\n\u{9b}.imp", FAILED.as_bytes())]);
    for format in ["rich", "short", "json"] {
        let text = verify_in(&folder, &["--format", format, "."]).transcript();
        assert!(!text.contains(['\x1b', '\u{9b}']) && !text.contains("2J\n"), "{text:?}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = folder_with(&[("a.imp", FAILED.as_bytes())]);
    for arguments in [&["a.imp"][..], &["--watch", "a.imp"], &["man"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Command::new(env!("CARGO_BIN_EXE_verify"))
            .args(arguments)
            .current_dir(&folder)
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{arguments:?}");
    }
}

#[test]
fn watching_checks_again_after_a_save() {
    let folder = folder_with(&[("a.imp", FAILED.as_bytes())]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_verify"));
    command
        .args(["--watch", "--format", "json", "a.imp"])
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut watcher = command.spawn().unwrap();
    let mut lines = BufReader::new(watcher.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next();
    fs::write(folder.path().join("a.imp"), PROVED).unwrap();
    let saw_the_fix = lines.any(|line| line.contains(r#""result":"verified""#));
    watcher.kill().and_then(|()| watcher.wait()).unwrap();
    assert!(first.unwrap().contains(r#""result":"failed""#) && saw_the_fix);
}

#[test]
fn files_as_people_save_them_give_the_clean_result() {
    let clean = "// déjà – vu\nint é = 1;\n assert é > 0; assert é > 1;\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).encode_utf16().flat_map(unit).collect()
    };
    let forms: [Vec<u8>; 8] = [
        format!("\u{feff}{clean}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        clean.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").into(),
        clean.replace(' ', "\u{a0}").into(),
        clean.trim_end().into(),
    ];
    for bytes in forms {
        let folder = folder_with(&[("mes exercices/à faire.imp", &bytes)]);
        let report: Value =
            serde_json::from_str(&verify_in(&folder, &["--format", "json", "mes exercices"]).stdout).unwrap();
        assert_eq!(report["checks"], json_of(clean)["checks"], "{bytes:?}");
    }
}

#[test]
fn a_c_file_never_passes_because_its_annotations_are_comments() {
    let program = "#include <stdlib.h>\n/*@ ensures \\result > x; */\nint same(int x) { return x; }\n";
    assert_eq!(json_of(program)["checks"][0]["verdict"], "failed");
}
