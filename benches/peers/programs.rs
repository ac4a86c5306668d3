//! Programs: against Z3 on their exported checks, against Why3, and on two cores.

use crate::measure::{Bench, Run, installed, list, stem};
use crate::{Result, print_table};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// For a process that has its own limit on each check.
pub const PATIENCE: Duration = Duration::from_secs(600);

pub fn check(bench: &Bench, files: &[PathBuf], jobs: &str) -> Command {
    let timeout = bench.timeout.as_secs().to_string();
    let mut command = bench.verify(&["--format", "short", "--jobs", jobs, "--timeout", &timeout]);
    command.args(files);
    command
}

fn programs(bench: &Bench, folders: &[PathBuf]) -> Result<Vec<PathBuf>> {
    Ok(folders.iter().map(|folder| bench.files(folder, &["imp"])).collect::<Result<Vec<_>>>()?.concat())
}

/// The ratios count the programs that both prove. Z3 counts with the better of its two commands.
pub fn against_z3(bench: &Bench, folders: &[PathBuf]) -> Result {
    let Some(z3) = installed("z3") else { return Ok(()) };
    let programs = programs(bench, folders)?;
    print_table("Programs, against one Z3 process on the exported checks", &["Program", "verify", "Z3", "Ratio"]);
    let (mut ratios, mut proved) = (Vec::new(), [0, 0]);
    for program in &programs {
        let checks = exported_checks(bench, program)?;
        let [afresh, incremental] = z3_commands(bench, &z3, &checks)?;
        let [ours, afresh, incremental] =
            bench.medians([check(bench, std::slice::from_ref(program), "1"), afresh, incremental], PATIENCE)?;
        let proves = |run: &Run| run.output == "unsat\n".repeat(checks.len());
        let theirs = std::cmp::min_by(afresh, incremental, |left, right| {
            proves(right).cmp(&proves(left)).then(left.seconds.total_cmp(&right.seconds))
        });
        let outcomes = [(&ours, ours.status == Some(0)), (&theirs, proves(&theirs))];
        let [our_cell, their_cell] = outcomes.map(|(run, is_proved)| cell(run, is_proved));
        proved.iter_mut().zip(outcomes).for_each(|(count, (_, is_proved))| *count += usize::from(is_proved));
        let ratio = outcomes.iter().all(|outcome| outcome.1).then_some(ours.seconds / theirs.seconds);
        println!(
            "| {} | {our_cell} | {their_cell} | {} |",
            stem(program),
            ratio.map_or(String::new(), |ratio| format!("{ratio:.2}"))
        );
        ratios.extend(ratio);
    }
    println!("\nOf {} programs, verify proves {} and Z3 {}.", programs.len(), proved[0], proved[1]);
    if let Some(worst) = ratios.iter().copied().reduce(f64::max) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "On the {} that both prove, the ratio has the geometric mean {mean:.2} and the maximum {worst:.2}.",
            ratios.len()
        );
    }
    Ok(())
}

fn exported_checks(bench: &Bench, program: &Path) -> Result<Vec<String>> {
    let folder = tempfile::tempdir_in(bench.scratch.path())?;
    let export =
        bench.run(bench.verify(&["export", "--to", "smtlib", "--out"]).arg(folder.path()).arg(program), PATIENCE)?;
    if export.status != Some(0) {
        return Err(format!("cannot export {}", program.display()).into());
    }
    Ok(list(folder.path(), &["smt2"])?.iter().map(fs::read_to_string).collect::<std::io::Result<_>>()?)
}

/// One with `reset` between the checks, and one with `push` and `pop`.
fn z3_commands(bench: &Bench, z3: &Path, checks: &[String]) -> Result<[Command; 2]> {
    let scoped = checks.iter().map(|check| format!("(push 1)\n{}(pop 1)\n", check.replace("(set-logic ALL)", "")));
    let afresh = bench.write("afresh.smt2", &checks.join("(reset)\n"))?;
    let incremental = bench.write("incremental.smt2", &scoped.collect::<String>())?;
    Ok([afresh, incremental].map(|script| {
        let mut command = Command::new(z3);
        command.arg(format!("-t:{}", bench.timeout.as_millis())).arg(script);
        command
    }))
}

pub fn cell(run: &Run, is_proved: bool) -> String {
    format!("{:.1} ms, {:.1} MB{}", run.seconds * 1e3, run.megabytes, if is_proved { "" } else { ", not proved" })
}

pub fn two_jobs(bench: &Bench, folders: &[PathBuf]) -> Result {
    let programs = programs(bench, folders)?;
    let [one, two] = bench.medians(["1", "2"].map(|jobs| check(bench, &programs, jobs)), PATIENCE)?;
    print_table("All programs in one call", &["Programs", "One job", "Two jobs", "Speed-up", "Same output"]);
    let same = if one.output == two.output { "yes" } else { "no" };
    println!(
        "| {} | {} | {} | {:.2} | {same} |",
        programs.len(),
        cell(&one, true),
        cell(&two, true),
        one.seconds / two.seconds
    );
    Ok(())
}

pub fn against_why3(bench: &Bench) -> Result {
    let (Some(why3), Some(z3)) = (installed("why3"), installed("z3")) else { return Ok(()) };
    // Why3 would refuse to detect a Z3 that is newer than itself.
    let prover =
        format!("name = \"Z3\"\nversion = \"any\"\ndriver = \"z3_471\"\ncommand = \"{} -smt2 -T:%t %f\"", z3.display());
    let configuration = bench.write("why3.conf", &format!("[main]\nmagic = 14\n\n[prover]\n{prover}\n"))?;
    let mut command = Command::new(why3);
    command.arg("-C").arg(configuration).args(["prove", "-P", "Z3", "-t", &bench.timeout.as_secs().to_string()]);
    command.arg(bench.write("partition.mlw", include_str!("partition.mlw"))?);
    let program = bench.write("partition.imp", include_str!("partition.imp"))?;
    let [ours, theirs] = bench.medians([check(bench, &[program], "1"), command], PATIENCE)?;
    print_table("The paper's array partition", &["verify", "Why3 with Z3", "Ratio"]);
    let why3_proves = theirs.status == Some(0) && theirs.output.contains("Valid");
    println!(
        "| {} | {} | 1/{:.0} |",
        cell(&ours, ours.status == Some(0)),
        cell(&theirs, why3_proves),
        theirs.seconds / ours.seconds
    );
    Ok(())
}
