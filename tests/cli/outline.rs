//! `verify outline`.

use crate::verify;
use insta::assert_snapshot;
use std::fs;
use std::process::Command;

const SEARCH: &str = "\
// The first index of a zero.
int find(int n, int a[n])
  ensures result < 0 || a[result] == 0;
{
  for (int i = 0; i < n; i++)
    invariant i >= 0;
    decreases n - i;
  {
    if (a[i] < 0) continue;
    if (a[i] > 9) break;
    if (a[i] == 0) return i; // found
  }
  return -1;
}
";

const CALLS: &str = "\
function int sum(int[] a, int n) decreases n = n <= 0 ? 0 : sum(a, n - 1) + a[n - 1];
int take(int[] a, int i) requires i >= 0; ensures result == old(a[i]) && a[i] == 0; { int x = a[i]; a[i] = 0; return x; }
int[] a;
int x = take(a, 1);
assert a[1] == 0;
{ int x = 2; havoc a; skip; assume a[x] > 0; }
while (x > 0 && 6 / x > 1) invariant a[2] > 0; x--;
assert x != 0 || x == 0;
";

const HOSTILE: &str = "\
// </pre></details><script>alert(1)</script> \\input{nothing} \\end{document} ^^M $ # % ~ _ & \u{1b}[31m \u{202e}
/* größe, Ελλάς, счёт, 合計, 🙂, e\u{301} */
int größe, λ, счёт, 合計_1;
assume größe < λ && !(счёт > 合計_1);
assert ∀ε :: ε > λ ==> ε > größe;
assert größe > 0;
";

fn outline(program: &str, flags: &[&str]) -> String {
    let ran = verify(&[&["outline", "-"], flags].concat(), program);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    ran.stdout
}

#[test]
fn a_loop_with_jumps() {
    assert_snapshot!(outline(SEARCH, &[]));
}

#[test]
fn calls_scopes_and_checks_in_conditions() {
    assert_snapshot!(outline(CALLS, &[]));
}

#[test]
fn under_the_textbook_rules_each_assertion_is_a_step() {
    let program = "int x, y; assume x == 1 && y == 2; x++; assert x == 2; assert y == 2;";
    let steps = |rules| outline(program, &["--rules", rules]);
    assert!(steps("textbook").contains("{ x == 2 }\n==> failed: assert (line 1)"), "{}", steps("textbook"));
    assert!(!steps("framed").contains("failed"));
}

#[test]
fn a_failure_is_not_pinned_on_a_path_that_may_be_right() {
    let text = outline(&SEARCH.replace("return -1", "return 0"), &[]);
    assert_eq!(text.matches("==> failed, here or on another path: postcondition (line 3)").count(), 2, "{text}");
}

#[test]
fn a_check_after_a_jump_is_listed_too() {
    let text = outline("void f(int x) { return; x = 1 / x; }", &[]);
    assert!(text.contains("==> proved: division (line 1)"), "{text}");
}

#[test]
fn the_main_program_may_return() {
    let text = outline("int x; if (x > 0) return; assert x <= 0;", &[]);
    assert!(text.contains("{ true }\n  return;") && text.contains("==> proved: assert (line 1)"), "{text}");
}

#[test]
fn inferred_invariants_are_shown_and_used() {
    let program = "int n; assume n >= 0; int i = 0; while (i < n) i++; assert i == n;";
    let text = outline(program, &[]);
    assert!(text.contains("[inferred]") && text.contains("==> proved: assert (line 1)"), "{text}");
    assert_eq!(text.matches("==> proved: inferred invariants").count(), 2, "{text}");
    assert_eq!(outline(program, &["--to", "html"]).matches("<summary>Proof</summary>").count(), 1);
    assert!(outline(program, &["--infer", "never"]).contains("==> failed: assert (line 1)"));
}

#[test]
fn the_latex_of_a_program() {
    assert_snapshot!(outline("int x_1; assume x_1 >= 0; x_1++; assert x_1 != 0; // 100%", &["--to", "latex"]));
}

#[test]
fn the_page_has_each_encoding_proof_and_counterexample() {
    let page = outline("int x; assume x > 1; assert x > 0; assert x > 2;", &["--to", "html"]);
    let count = |title| page.matches(&format!("<summary>{title}</summary>")).count();
    assert_eq!(["FOOL+ encoding", "Proof", "Counterexample"].map(count), [2, 1, 1], "{page}");
    assert!(page.contains("<pre>x = 2</pre>") && page.contains("$false"), "{page}");
    assert!(["<script", "<link", "src=", "url("].iter().all(|fetches| !page.contains(fetches)));
}

#[test]
fn a_proof_by_induction_is_shown() {
    let program = "function int f(int n) decreases n = n <= 0 ? 0 : f(n - 1) + 2; int n; assert f(n) >= 0;";
    let page = outline(program, &["--to", "html"]);
    assert_eq!(page.matches("<summary>Proof</summary>").count(), 2, "{page}");
}

#[test]
fn the_users_text_stays_text() {
    let [text, page, latex] = ["text", "html", "latex"].map(|form| outline(HOSTILE, &["--to", form]));
    assert!([&text, &page].iter().all(|output| output.contains("合計_1") && !output.contains(['\u{1b}', '\u{202e}'])));
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script"));
    assert!(latex.is_ascii() && !latex.contains("\\input") && !latex.contains("^^"));
    assert_eq!(latex.matches("\\end{document}").count(), 1);
}

#[test]
fn deep_and_long_programs_have_outlines() {
    let deep = format!("int x; {} x++; {} assert x == x;", "if (x > 0) {".repeat(1000), "}".repeat(1000));
    let long = format!("int x; {} assert true;", "x = x + 1;".repeat(5_000));
    for program in [deep, long] {
        assert!(outline(&program, &[]).len() < 100 * program.len());
    }
}

#[test]
fn a_program_with_errors_has_no_outline() {
    let ran = verify(&["outline", "-"], "int x; y = 1;");
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
    assert!(ran.stderr.contains("`y`"), "{}", ran.stderr);
}

/// Runs a tool on a file with this text, in a folder of its own, and gives what it prints.
fn open_with(tool: &mut Command, name: &str, text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    let output = tool.arg(path).current_dir(&folder).output().expect("the tool is installed");
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{printed}{}", String::from_utf8_lossy(&output.stderr));
    printed
}

#[test]
#[ignore = "needs pdflatex"]
fn pdflatex_compiles_it() {
    let every_sign: String = ('\u{a0}'..'\u{400}').chain('\u{2000}'..'\u{2300}').collect();
    for program in [SEARCH, CALLS, HOSTILE, &format!("// {every_sign}\nassert true;")] {
        let latex = outline(program, &["--to", "latex"]);
        let log = open_with(Command::new("pdflatex").arg("-interaction=nonstopmode"), "outline.tex", &latex);
        assert!(!log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn chromium_finds_only_our_own_elements() {
    let page = outline(HOSTILE, &["--to", "html"]);
    let flags =
        ["--headless", "--no-sandbox", "--disable-background-networking", "--user-data-dir=profile", "--dump-dom"];
    let parsed = open_with(Command::new("chromium").args(flags), "outline.html", &page);
    assert!(parsed.contains("&lt;script&gt;alert(1)") && !parsed.contains("<script"), "{parsed}");
    assert_eq!(parsed.matches("<details").count(), page.matches("<details").count());
}
