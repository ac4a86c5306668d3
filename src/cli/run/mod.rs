//! `verify run`: runs a program in the interpreter.

mod remarks;
mod trace;

use super::output::{self, ColourChoice};
use super::{Error, Status, input};
use crate::interpret::{Event, Flags, Interpreter, Limits, Routine, Run, State, Stop};
use crate::lang::{Program, VariableId};
use crate::source::{Source, Span};
use remarks::{ending, not_checked, nothing_ran, unset_inputs};
use std::path::PathBuf;
use trace::Tracer;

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

    let mut tracer = Tracer::new(&program, &source);
    let mut observer = |event: Event, state: &State| tracer.observe(event, state);
    let mut interpreter = Interpreter::new(&program, &mut script, limits);
    if arguments.trace {
        interpreter = interpreter.observed_by(&mut observer);
    }
    let run = match start {
        Routine::Procedure(id) => interpreter.run(id),
        Routine::Function(id) => interpreter.run_function(id),
    };
    tracer.finish()?;

    let remarks = unset_inputs(&program, start, &script, &run)
        .into_iter()
        .chain(nothing_ran(&program, start))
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
        Routine::named(program).filter(|routine| matches!(routine, Routine::Procedure(_))).collect();
    let named = |name| Routine::named(program).find(|routine| routine.name(program) == Some(name));
    let (found, problem) = match (name, &procedures[..]) {
        (Some(name), _) => (named(name), format!("there is no procedure `{name}`")),
        (None, _) if procedures.is_empty() || !program[program.main()].body.is_empty() => {
            return Ok(Routine::Procedure(program.main()));
        }
        (None, [only]) => return Ok(*only),
        (None, _) => (named("main"), "there is no main program, so `--procedure` must name what to run".to_owned()),
    };
    found.ok_or_else(|| {
        let names: Vec<_> = Routine::named(program).filter_map(|routine| routine.name(program)).collect();
        Error::Usage(format!(
            "{problem}; the file defines {}",
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        ))
    })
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
