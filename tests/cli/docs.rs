//! What the documentation shows is what the binary does. `UPDATE_DOCS=1 cargo test docs` rewrites what is stale.
//!
//! In a block fenced as `console`, each line `$ verify …` is run from the root of the repository, and the lines below it are
//! its standard error and output. A block fenced as `c PATH` is that file.

use crate::{Ran, command};
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const FENCE: &str = "```";

fn run(arguments: &[&str]) -> Ran {
    Ran::of(command(arguments).current_dir(ROOT))
}

/// Splits at spaces, outside single quotes.
fn words(line: &str) -> Vec<String> {
    let mut is_quoted = false;
    let ends_word = |character| {
        is_quoted ^= character == '\'';
        character == ' ' && !is_quoted
    };
    line.split(ends_word).filter(|word| !word.is_empty()).map(|word| word.replace('\'', "")).collect()
}

fn session(block: &str) -> String {
    let transcript = |line: &str| {
        let arguments = line.strip_prefix("$ verify ").unwrap_or_else(|| panic!("`{line}` belongs in an `sh` block"));
        let Ran { stdout, stderr, .. } = run(&words(arguments).iter().map(String::as_str).collect::<Vec<_>>());
        let output = format!("{line}\n{stderr}{stdout}");
        output.lines().map(|line| format!("{}\n", line.trim_end())).collect::<String>()
    };
    block.lines().filter(|line| line.starts_with("$ ")).map(transcript).collect()
}

/// The page as it should be.
fn refreshed(page: &str) -> String {
    let (mut lines, mut fresh) = (page.split_inclusive('\n'), String::new());
    while let Some(line) = lines.next() {
        fresh += line;
        let Some(label) = line.trim_end().strip_prefix(FENCE) else { continue };
        let block: String = lines.by_ref().take_while(|line| !line.starts_with(FENCE)).collect();
        fresh += &match label.strip_prefix("c ") {
            Some(path) => read(&Path::new(ROOT).join(path)),
            None if label == "console" => session(&block),
            None => block,
        };
        fresh += &format!("{FENCE}\n");
    }
    fresh
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display())).replace("\r\n", "\n")
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

fn assert_fresh(path: &Path) {
    let (name, page) = (path.display(), read(path));
    let fresh = refreshed(&page);
    if fresh != page && std::env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(path, fresh).unwrap();
    }
    for (number, (shown, actual)) in page.lines().zip(fresh.lines()).enumerate() {
        assert_eq!(shown, actual, "{name}:{} is stale: run `UPDATE_DOCS=1 cargo test docs`", number + 1);
    }
}

#[test]
fn the_readme_the_tutorial_and_the_page_on_outlines_show_real_programs_and_outputs() {
    let mut pages = files_in(".");
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.extend(["docs/tutorial.md", "docs/outline.md"].map(|page| Path::new(ROOT).join(page)));
    pages.iter().for_each(|page| assert_fresh(page));
}

#[test]
fn each_example_and_solution_verifies_and_each_exercise_fails() {
    let (tutorial, lessons) = (read(&Path::new(ROOT).join("docs/tutorial.md")), files_in("lang-examples/tutorial"));
    assert_eq!(lessons.len(), tutorial.matches("**Exercise**").count());
    for lesson in lessons {
        let name = lesson.file_name().unwrap().to_str().unwrap();
        let rules = if name.contains("textbook") { "textbook" } else { "framed" };
        for (folder, status) in [("", 0), ("exercises/", 1), ("solutions/", 0)] {
            let path = format!("lang-examples/tutorial/{folder}{name}");
            assert!(folder == "solutions/" || tutorial.contains(&path), "the tutorial does not mention {path}");
            let ran = run(&["--rules", rules, "--infer", "never", "--deny-warnings", &path]);
            assert_eq!(ran.status, status, "{}", ran.transcript());
        }
    }
}
