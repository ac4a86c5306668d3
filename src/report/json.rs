//! An analysis as one line of JSON, for scripts.

use super::printable_character;
use super::summary::{engine_name, verdict_name};
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::interpret::Value;
use crate::lang::Program;
use crate::number::Integer;
use crate::source::{Source, Span};
use crate::verifier::{CheckReport, Inferred, Verdict};
use serde_json::{Map, Value as Json, json};

/// `with_stats` adds what each check cost, which is the one part that differs between runs.
pub fn json(analysis: &Analysis, with_stats: bool) -> String {
    let Analysis { source, program, .. } = analysis;
    let checks = program
        .iter()
        .flat_map(|program| analysis.checks.iter().map(move |one| check(program, source, one, with_stats)));
    let inferred = |one: &Inferred| json!({"line": source.line(one.place.start), "invariant": one.invariant});
    let whole = json!({
        "file": source.name(),
        "result": analysis.outcome.name(),
        "checks": checks.collect::<Json>(),
        "inferred": analysis.inferred.iter().map(inferred).collect::<Json>(),
        "diagnostics": analysis.diagnostics.iter().map(|one| diagnostic(source, one)).collect::<Json>(),
    });
    // JSON itself escapes only the ASCII control characters.
    let mut line = String::new();
    for character in whole.to_string().chars() {
        if printable_character(character) == character {
            line.push(character);
        } else {
            line += &format!("\\u{:04x}", u32::from(character));
        }
    }
    line + "\n"
}

fn check(program: &Program, source: &Source, check: &CheckReport, with_stats: bool) -> Json {
    let place = source.position(check.id.span.start);
    let mut object = json!({
        "kind": check.id.kind.name(),
        "line": place.line,
        "column": place.column,
        "procedure": check.procedure,
        "verdict": verdict_name(&check.verdict),
        "reachable": matches!(&check.verdict, Verdict::Failed(failure) if failure.reachable),
    });
    if let Verdict::Failed(failure) = &check.verdict {
        let bindings =
            failure.counterexample.iter().map(|(variable, own)| (program[*variable].name.clone(), value(own)));
        object["counterexample"] = bindings.collect::<Map<_, _>>().into();
    }
    if let Verdict::Unknown(doubt) = &check.verdict {
        object["reason"] = doubt.cause.name().into();
    }
    if let Verdict::Proved(evidence) = &check.verdict
        && let Some(certified) = evidence.certified
    {
        object["certified"] = certified.into();
    }
    if with_stats {
        let effort = check.effort;
        object["stats"] =
            json!({"engine": engine_name(effort), "steps": effort.steps, "seconds": effort.time.as_secs_f64()});
    }
    object
}

fn value(shown: &Value) -> Json {
    match shown {
        Value::Int(number) => integer(number),
        Value::Bool(truth) => (*truth).into(),
        Value::Element(_) => shown.to_string().into(),
        Value::Array(array) => json!({
            "entries": array.entries().map(|(index, element)| json!([integer(index), value(element)])).collect::<Json>(),
            "default": value(array.default()),
        }),
    }
}

fn integer(number: &Integer) -> Json {
    Json::Number(number.to_string().parse().expect("a decimal integer is a JSON number"))
}

fn diagnostic(source: &Source, diagnostic: &Diagnostic) -> Json {
    let mut object = placed(source, diagnostic.span, "message", &diagnostic.message);
    object["severity"] = diagnostic.severity.name().into();
    object["code"] = diagnostic.code.into();
    if !diagnostic.labels.is_empty() {
        object["labels"] =
            diagnostic.labels.iter().map(|label| placed(source, label.span, "message", &label.message)).collect();
    }
    if let Some(table) = &diagnostic.table {
        object["table"] = json!({"header": table.header, "rows": table.rows});
    }
    if !diagnostic.notes.is_empty() {
        object["notes"] = json!(diagnostic.notes);
    }
    if let Some(help) = &diagnostic.help {
        object["help"] = json!(help);
    }
    if let Some(fix) = &diagnostic.fix {
        object["fix"] = placed(source, fix.span, "replacement", &fix.replacement);
    }
    object
}

fn placed(source: &Source, span: Span, key: &str, text: &str) -> Json {
    let (start, end) = (source.position(span.start), source.position(span.end));
    json!({"line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column, key: text})
}
