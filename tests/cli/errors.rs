//! How errors in programs look.

use crate::verify;
use insta::assert_snapshot;

#[test]
fn all_type_errors_come_in_one_run() {
    let program = "int total = 0;\nint[] marks;\n\ntotl += marks;\nbool total = 1;\n";
    assert_snapshot!(verify(&["-"], program).transcript());
}

#[test]
fn a_missing_semicolon_is_shown_where_it_is_missing() {
    assert_snapshot!(verify(&["-"], "int größe = 1;\n\tgröße = größe + 1\n\nassert größe > 0;").transcript());
}

#[test]
fn a_long_line_is_cut_around_the_error() {
    let sum = "1 + ".repeat(500);
    assert_snapshot!(verify(&["-"], &format!("int x = {sum}true + {sum}1;")).transcript());
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let ran = verify(&["-"], "/* \x1b[2J \x07 \u{9b} \u{202e} \x0c */ x = \x1b;");
    assert!(ran.stdout.contains("U+001B"));
    assert!(!ran.transcript().contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'));
}

#[test]
fn text_that_a_stray_byte_has_garbled_gets_a_note() {
    let bytes = ["assert 1 ≤ 2;\n// ".as_bytes(), b"\xe9 "].concat();
    let ran = crate::Ran::of(crate::command(&["-"]).write_stdin(bytes));
    assert!(ran.stdout.contains("line 2 is not valid UTF-8"), "{}", ran.stdout);
}

#[test]
fn another_code_page_is_named_only_where_it_may_be_the_cause() {
    let output = |bytes: &[u8]| crate::Ran::of(crate::command(&["-"]).write_stdin(bytes)).stdout;
    assert!(output(b"int \xb0\xa1;").contains("read as Windows-1252"));
    assert!(!output(b"// \xb0\xa1\nint x").contains("Windows-1252"));
}
