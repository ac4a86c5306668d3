//! TPTP and SMT-LIB problems: how many each solver settles on one core, and how fast.

use crate::measure::{Bench, Run, installed, stem};
use crate::{Result, plot, print_table};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, PartialEq)]
enum Language {
    /// CNF and FOF.
    Untyped,
    Typed,
    Smtlib,
}

struct Solver {
    name: &'static str,
    program: &'static str,
    /// `{}` stands for the timeout in seconds.
    flags: &'static str,
    reads: &'static [Language],
}

const ALL: &[Language] = &[Language::Untyped, Language::Typed, Language::Smtlib];

const SOLVERS: [Solver; 6] = [
    Solver { name: "verify", program: "verify", flags: "prove --jobs 1 --proof off --timeout {}", reads: ALL },
    Solver {
        name: "eprover",
        program: "eprover",
        flags: "--auto --silent --cpu-limit={}",
        reads: &[Language::Untyped],
    },
    Solver { name: "vampire", program: "vampire", flags: "--mode casc --cores 1 --proof off -t {}", reads: ALL },
    Solver { name: "z3", program: "z3", flags: "-T:{}", reads: &[Language::Smtlib] },
    Solver { name: "cvc5", program: "cvc5", flags: "--tlimit={}000", reads: &[Language::Smtlib] },
    Solver {
        name: "cvc5-models",
        program: "cvc5",
        flags: "--finite-model-find --tlimit={}000",
        reads: &[Language::Smtlib],
    },
];

pub fn solver_names() -> [&'static str; SOLVERS.len()] {
    SOLVERS.map(|solver| solver.name)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Answer {
    Refuted,
    Satisfiable,
}

/// Reads an SZS status, or an SMT solver's word.
fn answer(word: &str) -> Option<Answer> {
    match word {
        "Theorem" | "Unsatisfiable" | "ContradictoryAxioms" | "unsat" => Some(Answer::Refuted),
        "CounterSatisfiable" | "Satisfiable" | "sat" => Some(Answer::Satisfiable),
        _ => None,
    }
}

struct Problem {
    path: PathBuf,
    language: Language,
    /// What its header says.
    stated: Option<Answer>,
}

impl Problem {
    fn read(path: PathBuf) -> Result<Self> {
        let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        let header = text.lines().find_map(|line| line.strip_prefix(['%', ';'])?.trim().strip_prefix("Status"));
        let is_typed = text.lines().any(|line| line.starts_with("tff") || line.starts_with("thf"));
        let language = match path.extension() {
            Some(extension) if extension == "smt2" => Language::Smtlib,
            _ if is_typed => Language::Typed,
            _ => Language::Untyped,
        };
        Ok(Self { stated: header.and_then(|rest| answer(rest.trim_matches([' ', ':']))), path, language })
    }
}

struct Attempt<'a> {
    problem: &'a Problem,
    run: Run,
    /// `None` also for an answer that came too late.
    answer: Option<Answer>,
}

impl Attempt<'_> {
    fn is_wrong(&self) -> bool {
        self.answer.zip(self.problem.stated).is_some_and(|(given, stated)| given != stated)
    }

    fn is_settled(&self) -> bool {
        self.answer.is_some() && !self.is_wrong()
    }
}

pub fn compare(bench: &Bench, folder: &Path, chosen: &[String], out: &Path) -> Result {
    let problems = bench.files(folder, &["p", "smt2"])?.into_iter().map(Problem::read).collect::<Result<Vec<_>>>()?;
    let mut results = Vec::new();
    for solver in SOLVERS.iter().filter(|solver| chosen.is_empty() || chosen.iter().any(|name| name == solver.name)) {
        let readable: Vec<_> = problems.iter().filter(|problem| solver.reads.contains(&problem.language)).collect();
        let find = || if solver.program == "verify" { Some(bench.verify.clone()) } else { installed(solver.program) };
        if let Some(program) = (!readable.is_empty()).then(find).flatten() {
            let attempts = readable.into_iter().map(|problem| attempt(bench, solver, &program, problem));
            results.push((solver.name, attempts.collect::<Result<Vec<_>>>()?));
        }
    }
    let title = format!("{}, {} s each", stem(folder), bench.timeout.as_secs());
    print_results(&title, &results);
    print_start_up(bench, &results)?;
    save(&out.join(stem(folder)), &title, bench.timeout.as_secs_f64(), &results)
}

fn attempt<'a>(bench: &Bench, solver: &Solver, program: &Path, problem: &'a Problem) -> Result<Attempt<'a>> {
    let flags = solver.flags.replace("{}", &bench.timeout.as_secs().to_string());
    let path = problem.path.canonicalize()?;
    let mut command = Command::new(program);
    command.args(flags.split(' ')).arg(&path).envs(path.parent().map(|folder| ("TPTP", folder)));
    let run = bench.run(&mut command, bench.timeout)?;
    let said = |line: &str| {
        answer(line.split_once("SZS status ").map_or(line, |(_, rest)| rest.split(' ').next().unwrap_or(rest)))
    };
    let answer = run.output.lines().find_map(said).filter(|_| run.seconds <= bench.timeout.as_secs_f64());
    Ok(Attempt { problem, run, answer })
}

type Results<'a> = [(&'static str, Vec<Attempt<'a>>)];

fn ours<'r, 'a>(results: &'r Results<'a>) -> &'r [Attempt<'a>] {
    results.iter().find(|(name, _)| *name == "verify").map_or(&[], |(_, attempts)| attempts)
}

fn print_results(title: &str, results: &Results) {
    let columns = [
        "Solver",
        "Given",
        "Settled",
        "Refuted",
        "Satisfiable",
        "Wrong",
        "Time",
        "Peak memory",
        "verify on the same",
        "Time ratio",
    ];
    print_table(title, &columns);
    for (name, attempts) in results {
        let count =
            |answer| attempts.iter().filter(|attempt| attempt.is_settled() && attempt.answer == Some(answer)).count();
        let (refuted, satisfiable) = (count(Answer::Refuted), count(Answer::Satisfiable));
        let wrong = attempts.iter().filter(|attempt| attempt.is_wrong()).count();
        let seconds: f64 = attempts.iter().map(|attempt| attempt.run.seconds).sum();
        let megabytes = attempts.iter().map(|attempt| attempt.run.megabytes).fold(0.0, f64::max);
        let comparison = if *name == "verify" { " | ".to_owned() } else { comparison(ours(results), attempts) };
        let counts = format!("{} | {} | {refuted} | {satisfiable} | {wrong}", attempts.len(), refuted + satisfiable);
        println!("| {name} | {counts} | {seconds:.2} s | {megabytes:.0} MB | {comparison} |");
    }
    println!(
        "\nThe time ratio is verify's time to the peer's, as the geometric mean over the problems that both settle."
    );
    for (name, attempts) in results {
        attempts
            .iter()
            .filter(|attempt| attempt.is_wrong())
            .for_each(|wrong| println!("WRONG: {name} on {}", wrong.problem.path.display()));
    }
}

/// Two cells: how many of the peer's problems we settle, and the time ratio.
fn comparison(ours: &[Attempt], theirs: &[Attempt]) -> String {
    let settled = |their: &Attempt| ours.iter().find(|our| our.problem.path == their.problem.path && our.is_settled());
    let ratio =
        |their: &Attempt| Some((settled(their).filter(|_| their.is_settled())?.run.seconds / their.run.seconds).ln());
    let logarithms: Vec<_> = theirs.iter().filter_map(ratio).collect();
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    format!(
        "{} | {}",
        theirs.iter().filter_map(settled).count(),
        if mean.is_nan() { String::new() } else { format!("{mean:.2}") }
    )
}

/// On easy problems, a solver's time is its start-up.
fn print_start_up(bench: &Bench, results: &Results) -> Result {
    let ours = ours(results);
    let Some(z3) = (!ours.is_empty() && ours.iter().all(Attempt::is_settled)).then(|| installed("z3")).flatten() else {
        return Ok(());
    };
    let empty = bench.write("empty.smt2", "(check-sat)\n")?;
    let starts = ours
        .iter()
        .map(|_| Ok(bench.run(Command::new(&z3).arg(&empty), bench.timeout)?.seconds))
        .sum::<Result<f64>>()?;
    let ratio = ours.iter().map(|attempt| attempt.run.seconds).sum::<f64>() / starts;
    println!("{} starts of Z3 on an empty problem take {starts:.2} s; verify needs {ratio:.2} times that.", ours.len());
    Ok(())
}

/// Writes the plot, and a line for each run.
fn save(base: &Path, title: &str, limit: f64, results: &Results) -> Result {
    let mut rows = "solver\tproblem\tanswer\tseconds\tmegabytes\n".to_owned();
    let mut curves = Vec::new();
    for (name, attempts) in results {
        for Attempt { problem, run, answer } in attempts {
            let answer = answer.map_or(String::new(), |answer| format!("{answer:?}"));
            writeln!(rows, "{name}\t{}\t{answer}\t{:.4}\t{:.1}", stem(&problem.path), run.seconds, run.megabytes)?;
        }
        let times = attempts.iter().filter(|attempt| attempt.is_settled()).map(|attempt| attempt.run.seconds).collect();
        curves.push(plot::Curve { name, given: attempts.len(), times });
    }
    base.parent().map(fs::create_dir_all).transpose()?;
    fs::write(base.with_extension("tsv"), rows)?;
    fs::write(base.with_extension("svg"), plot::settled_against_time(title, limit, curves)?)?;
    println!("The plot is {}, and each run's figures are beside it.", base.with_extension("svg").display());
    Ok(())
}
