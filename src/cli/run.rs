//! `verify run`: runs a program in the interpreter.

use super::output::{self, ColourChoice};
use super::{Error, Status, input};
use crate::diagnostic::{Diagnostic, Severity};
use crate::interpret::{Event, Flags, Interpreter, Limit, Limits, Routine, Run, Script, State, Stop};
use crate::lang::{CheckKind, Program, Statement, StatementKind, VariableId, print};
use crate::source::{Source, Span};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  verify run sum.imp --set n=5 --trace
  verify run sort.imp --procedure sort --set n=3 --set 'a=[3,1,2]'
  verify run coin.imp --choose 4=true,true,false

Exit status:
  0 it ran to its end, 1 a check broke, 2 bad input or an assumption is false, 3 it was cut short";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A program, or `-` for standard input
    file: PathBuf,
    /// The procedure or function to run, in place of the main program
    #[arg(long, short, value_name = "NAME")]
    procedure: Option<String>,
    /// A parameter, or a variable with no initial value; those not set are 0 or false
    #[arg(long, short, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The values that a `*`, an `unknown()` or a `havoc` gives in turn
    #[arg(long, value_name = "LINE[:COLUMN]=VALUE,...")]
    choose: Vec<String>,
    /// A value of an abstract function, as `f(1)=2`; also `7/0=1`, and `key=3` for the size of a type
    #[arg(long, value_name = "TERM=VALUE")]
    define: Vec<String>,
    /// Print each statement as it is run, with what it writes
    #[arg(long)]
    trace: bool,
    /// Stop after this many statements and operators
    #[arg(long, alias = "max-steps", value_name = "N", default_value_t = Limits::default().steps)]
    steps: u64,
}

pub fn run(arguments: &Arguments, colour: ColourChoice) -> Result<Status, Error> {
    let (source, program) = input::load_program(&arguments.file, colour)?;
    let start = start(&program, arguments.procedure.as_deref())?;
    let flags = Flags { set: &arguments.set, choose: &arguments.choose, define: &arguments.define };
    let mut script = flags.script(&program, &source, start).map_err(|error| Error::Usage(error.to_string()))?;
    let limits = Limits { steps: arguments.steps, ..Limits::default() };

    let mut tracer = Tracer { program: &program, source: &source, out: BufWriter::new(io::stdout()), written: Ok(()) };
    let mut observer = |event: Event, state: &State| tracer.observe(event, state);
    let mut interpreter = Interpreter::new(&program, &mut script, limits);
    if arguments.trace {
        interpreter = interpreter.observed_by(&mut observer);
    }
    let run = match start {
        Routine::Procedure(id) => interpreter.run(id),
        Routine::Function(id) => interpreter.run_function(id),
    };
    tracer.written.and_then(|()| tracer.out.flush())?;

    let remarks = unset_inputs(&program, start, &script, &run)
        .into_iter()
        .chain(run.unchecked.iter().map(|&keyword| not_checked(&source, keyword)));
    let ending = run.stop.map(|stop| ending(&source, stop, limits));
    for diagnostic in remarks.chain(ending.iter().map(|(diagnostic, _)| diagnostic.clone())) {
        output::show(&source, &diagnostic, colour);
    }
    output::print(&final_state(&program, &source, start, &run))?;
    Ok(ending.map_or(Status::Success, |(_, status)| status))
}

/// With no name given and no main program, `main` or the only procedure is meant.
fn start(program: &Program, name: Option<&str>) -> Result<Routine, Error> {
    let procedures: Vec<_> =
        program.procedure_ids().filter(|&id| id != program.main()).map(Routine::Procedure).collect();
    let all = || procedures.iter().copied().chain(program.function_ids().map(Routine::Function));
    let named = |name| all().find(|routine| routine.name(program) == Some(name));
    let (found, problem) = match (name, &procedures[..]) {
        (Some(name), _) => (named(name), format!("there is no procedure `{name}`")),
        (None, _) if procedures.is_empty() || !program[program.main()].body.is_empty() => {
            return Ok(Routine::Procedure(program.main()));
        }
        (None, [only]) => return Ok(*only),
        (None, _) => (named("main"), "there is no main program, so `--procedure` must name what to run".to_owned()),
    };
    found.ok_or_else(|| {
        let names: Vec<_> = all().filter_map(|routine| routine.name(program)).collect();
        Error::Usage(format!(
            "{problem}; the file defines {}",
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        ))
    })
}

fn unset_inputs(program: &Program, start: Routine, given: &Script, run: &Run) -> Option<Diagnostic> {
    let unset = start.inputs(program).into_iter().filter(|(variable, choice)| {
        let is_chosen =
            choice.is_some_and(|choice| given.fallbacks.contains_key(&choice) || given.choices.contains_key(&choice));
        run.inputs_read.contains(variable) && !given.inputs.contains_key(variable) && !is_chosen
    });
    let names: Vec<_> = unset.map(|(variable, _)| program[variable].name.as_str()).collect();
    let help = format!("give a value with `--set {}=…`", names.first()?);
    let message = format!("read without being set, and so 0 or false: {}", names.join(", "));
    Some(Diagnostic::new(Severity::Note, "unset-input", Span::default(), message).with_help(help))
}

fn not_checked(source: &Source, keyword: Span) -> Diagnostic {
    let message = format!("this `{}` was not checked", source.slice(keyword));
    Diagnostic::warning("not-checked", keyword, message)
        .with_label(keyword, "it needs an unbounded quantifier, an abstract function or a division by zero")
}

fn ending(source: &Source, stop: Stop, limits: Limits) -> (Diagnostic, Status) {
    let stopped =
        |code, span, message: &str| Diagnostic::error(code, span, message).with_label(span, "the run stops here");
    match stop {
        Stop::Broken(check) => {
            let what = match check.kind {
                CheckKind::Assert => "this assertion is false",
                CheckKind::InvariantEntry => "this invariant is false when the loop is reached",
                CheckKind::InvariantPreserved => "this invariant is false after an iteration",
                CheckKind::Termination => "the measure does not fall from a value of at least 0",
                CheckKind::Precondition => "this call breaks the callee's precondition",
                CheckKind::Postcondition => "this postcondition is false",
                CheckKind::Division => "this divides by zero",
                CheckKind::Bounds => "this index is out of bounds",
            };
            let (kind, line) = (check.kind.name(), source.line(check.span.start));
            let error = Diagnostic::error(kind, check.span, what);
            (error.with_label(check.span, format!("the run stops at the {kind} check on line {line}")), Status::Failed)
        }
        Stop::Excluded(keyword) => {
            let message = format!("this `{}` is false for these inputs", source.slice(keyword));
            (stopped("excluded", keyword, &message).with_help("choose others with `--set`"), Status::BadInput)
        }
        Stop::Undecided(span) => {
            let help = "bound the range of a quantifier; give an abstract function values with `--define 'f(1)=2'`";
            (stopped("undecided", span, "this cannot be evaluated").with_help(help), Status::Unknown)
        }
        Stop::Limit(limit, span) => {
            let message = match limit {
                Limit::Steps | Limit::Time => {
                    format!("the run has not ended after {} steps; `--steps` allows more", limits.steps)
                }
                Limit::Depth => format!("calls and statements are nested more than {} levels deep", limits.depth),
                Limit::Bits => format!("a number has grown past {} bits", limits.bits),
            };
            (stopped("limit", span, &message), Status::Unknown)
        }
    }
}

/// The variables in scope where the run ended, one on each line.
fn final_state(program: &Program, source: &Source, start: Routine, run: &Run) -> String {
    let end_of = |name: Span| program.item_at(name.start).map_or(0, |item| item.end - 1);
    let offset = match (run.stop, start) {
        (Some(Stop::Broken(check)), _) => check.span.start,
        (Some(Stop::Excluded(span) | Stop::Undecided(span) | Stop::Limit(_, span)), _) => span.start,
        (None, Routine::Procedure(id)) if id == program.main() => source.text().len(),
        (None, Routine::Procedure(id)) => end_of(program[id].span),
        (None, Routine::Function(id)) => end_of(program[id].span),
    };
    let variables = run.state.visible_at(program, offset).into_iter().map(|(variable, _)| variable);
    let mut lines = bindings(program, &run.state, variables);
    let mut results =
        program.procedures.iter().filter_map(|procedure| run.state.values.get(&procedure.result.as_ref()?.variable));
    lines.extend(run.result.as_ref().or_else(|| results.next()).map(|value| format!("result = {value}")));
    lines.into_iter().map(|line| line + "\n").collect()
}

fn bindings(program: &Program, state: &State, variables: impl IntoIterator<Item = VariableId>) -> Vec<String> {
    let binding =
        |variable: VariableId| Some(format!("{} = {}", program[variable].name, state.show(program, variable)?));
    variables.into_iter().filter_map(binding).collect()
}

struct Tracer<'a> {
    program: &'a Program,
    source: &'a Source,
    out: BufWriter<io::Stdout>,
    /// After the first failure nothing more is written.
    written: io::Result<()>,
}

impl Tracer<'_> {
    fn observe(&mut self, event: Event, state: &State) {
        if self.written.is_ok()
            && let Some((span, action, effects)) = self.describe(event, state)
        {
            let line = format!("{:>4} | {action:<32}  {}", self.source.line(span.start), effects.join(", "));
            self.written = writeln!(self.out, "{}", line.trim_end());
        }
    }

    fn describe(&self, event: Event, state: &State) -> Option<(Span, String, Vec<String>)> {
        let program = self.program;
        Some(match event {
            Event::Enter(id) => {
                let parameters = program[id].parameters.iter().map(|parameter| parameter.variable);
                (
                    program[id].span,
                    format!("enter {}", program[id].name.as_ref()?),
                    bindings(program, state, parameters),
                )
            }
            Event::Leave(id) => {
                let result = program[id].result.as_ref().map(|result| result.variable);
                (program[id].span, format!("leave {}", program[id].name.as_ref()?), bindings(program, state, result))
            }
            Event::Branch(condition, taken) => {
                (condition.span, print::expression(program, condition), vec![format!("is {taken}")])
            }
            Event::Executed(statement) => {
                let written = bindings(program, state, written_by(program, statement));
                (statement.span, print::simple_statement(program, statement)? + ";", written)
            }
            Event::LoopHead(..) => return None,
        })
    }
}

fn written_by(program: &Program, statement: &Statement) -> Vec<VariableId> {
    let mut written = statement.writes(program);
    if let StatementKind::Declare { variable, .. } = statement.kind {
        written.push(variable);
    }
    written.dedup();
    written
}
