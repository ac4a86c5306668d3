//! Help, the version, completions and the manual page.

use crate::verify;

#[test]
fn help_has_examples_and_no_arguments_is_bad_usage() {
    assert!(verify(&["--help"], "").stdout.contains("Examples:\n  verify sum.imp"));
    let bare = verify(&[], "");
    assert_eq!(bare.status, 2);
    assert!(bare.stderr.contains("Usage: verify"));
}

#[test]
fn the_version_is_the_crates() {
    assert_eq!(verify(&["--version"], "").stdout, format!("verify {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn completions_and_the_manual_know_the_flags_of_subcommands() {
    for arguments in [&["completions", "bash"][..], &["completions", "zsh"], &["completions", "fish"], &["man"]] {
        let ran = verify(arguments, "");
        assert!(ran.status == 0 && ran.stdout.contains("trace"), "{arguments:?}");
    }
}
