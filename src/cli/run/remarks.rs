//! What the user is told about a run, beside its values.

use crate::cli::Status;
use crate::diagnostic::{Diagnostic, Severity};
use crate::interpret::{Input, Limit, Limits, Routine, Run, Script, Stop};
use crate::lang::{CheckKind, Expr, ExprKind, Program, Statement, StatementKind};
use crate::source::{Source, Span};

pub fn unset_inputs(program: &Program, start: Routine, given: &Script, run: &Run) -> Option<Diagnostic> {
    let unset = start.inputs(program).into_iter().filter(|Input { variable, choice }| {
        let is_chosen =
            choice.is_some_and(|choice| given.fallbacks.contains_key(&choice) || given.choices.contains_key(&choice));
        run.inputs_read.contains(variable) && !given.inputs.contains_key(variable) && !is_chosen
    });
    let names: Vec<_> = unset.map(|input| program[input.variable].name.as_str()).collect();
    let help = format!("give a value with `--set {}=…`", names.first()?);
    let message = format!("read without being set, and so 0 or false: {}", names.join(", "));
    Some(Diagnostic::new(Severity::Note, "unset-input", Span::default(), message).with_help(help))
}

/// A file of definitions, or a C file with a global variable, has a main program that does nothing.
pub fn nothing_ran(program: &Program, start: Routine) -> Option<Diagnostic> {
    let main = program.main();
    let only_declares = |statement: &Statement| {
        matches!(statement.kind, StatementKind::Declare { .. }) && !statement.expressions().into_iter().any(has_call)
    };
    if start != Routine::Procedure(main) || !program[main].body.iter().all(only_declares) {
        return None;
    }
    let names: Vec<_> = Routine::named(program).filter_map(|routine| routine.name(program)).collect();
    let example = names.iter().find(|name| **name == "main").or(names.first())?;
    let note = Diagnostic::new(Severity::Note, "nothing-run", Span::default(), "no procedure or function was run");
    Some(note.with_help(format!("choose one, as in `--procedure {example}`")))
}

fn has_call(expr: &Expr) -> bool {
    expr.contains(&|part| matches!(part.kind, ExprKind::Call(_) | ExprKind::Apply(..)))
}

pub fn not_checked(source: &Source, keyword: Span) -> Diagnostic {
    let message = format!("this `{}` was not checked", source.slice(keyword));
    Diagnostic::warning("not-checked", keyword, message)
        .with_label(keyword, "it needs an unbounded quantifier, an abstract function or a division by zero")
}

pub fn ending(source: &Source, stop: Stop, limits: Limits) -> (Diagnostic, Status) {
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
