//! How time and memory grow with the length of a program.

use crate::measure::Bench;
use crate::programs::{PATIENCE, cell, check};
use crate::{Result, print_table};

pub fn compare(bench: &Bench) -> Result {
    print_table("Scale", &["Program", "Short", "Ten times as long", "Time ratio", "Memory ratio"]);
    row(bench, "conditionals in sequence", 200, conditionals)?;
    row(bench, "assertions over array writes", 500, array_writes)
}

fn row(bench: &Bench, name: &str, length: usize, generate: fn(usize) -> String) -> Result {
    let files = [bench.write("short.imp", &generate(length))?, bench.write("long.imp", &generate(10 * length))?];
    let [short, long] = bench.medians(files.map(|file| check(bench, &[file], "1")), PATIENCE)?;
    let [short_cell, long_cell] = [&short, &long].map(|run| cell(run, run.status == Some(0)));
    let (time, memory) = (long.seconds / short.seconds, long.megabytes / short.megabytes);
    println!("| {length} {name} | {short_cell} | {long_cell} | {time:.1} | {memory:.1} |");
    Ok(())
}

/// A running maximum, whose one assertion rests on every conditional.
fn conditionals(length: usize) -> String {
    let steps: String = (1..=length).map(|index| format!("if (a[{index}] > m) {{ m = a[{index}]; }}\n")).collect();
    format!("m = a[0];\n{steps}assert m >= a[0];\n")
}

/// Each assertion reads through all the writes before it.
fn array_writes(length: usize) -> String {
    (1..=length).map(|index| format!("a[{index}] = x + {index};\nassert a[{index}] >= a[1];\n")).collect()
}
