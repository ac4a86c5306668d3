//! What stands at a position: a name with its definition, or checks with their verdicts.

use super::document::{Document, Phase};
use super::place;
use crate::lang::token::tokens;
use crate::lang::{Program, Role, Variable, print};
use crate::report;
use crate::source::Span;
use crate::verifier::{CheckReport, Verdict};
use lsp_types::{Hover, HoverContents, Location, MarkupContent, MarkupKind, Position};

pub fn definition(document: &Document, position: Position) -> Option<Location> {
    let (span, _) = named_at(document, place::offset(&document.source, position))?;
    Some(Location::new(document.uri.clone(), place::range(&document.source, span)))
}

/// The declaration of the name there, then the checks there, or else those of its line.
pub fn hover(document: &Document, position: Position) -> Option<Hover> {
    let (program, source) = (document.program.as_ref()?, &document.source);
    let offset = place::offset(source, position);
    let checks_where =
        |holds: &dyn Fn(Span) -> bool| document.checks.iter().filter(|check| holds(check.id.span)).collect::<Vec<_>>();
    let mut checks = checks_where(&|span| span.contains(offset));
    if checks.is_empty() {
        checks = checks_where(&|span| source.line(span.start) == source.line(offset));
    }
    let declaration = named_at(document, offset).map(|(_, text)| format!("```c\n{text}\n```"));
    let waiting = (document.phase != Phase::Done).then(|| "The checks are still running.".to_owned());
    let paragraphs: Vec<_> =
        declaration.into_iter().chain(checks.iter().map(|check| verdict(program, check))).chain(waiting).collect();
    let contents = MarkupContent { kind: MarkupKind::Markdown, value: paragraphs.join("\n\n") };
    (!paragraphs.is_empty()).then_some(Hover { contents: HoverContents::Markup(contents), range: None })
}

fn verdict(program: &Program, check: &CheckReport) -> String {
    let title = format!("**{}**: {}", check.id.kind.name(), report::verdict_name(&check.verdict));
    let Verdict::Failed(failure) = &check.verdict else { return title };
    let how = if failure.reachable { "a real run breaks it" } else { "no real run was found to break it" };
    let values =
        failure.counterexample.iter().map(|(variable, value)| format!("\n- `{} = {value}`", program[*variable].name));
    format!("{title}, and {how}{}", values.collect::<String>())
}

/// For the name at an offset, the place and the text of its declaration.
fn named_at(document: &Document, offset: usize) -> Option<(Span, String)> {
    let program = document.program.as_ref()?;
    let mut code = tokens(document.source.text()).filter(|token| token.is_code());
    let name = code.find(|token| token.is_name() && token.start <= offset && offset <= token.span().end)?;
    if code.next().is_some_and(|next| next.text == "(") {
        if let Some(procedure) =
            program.procedures.iter().find(|procedure| procedure.name.as_deref() == Some(name.text))
        {
            return Some((procedure.span, print::signature(program, procedure)?));
        }
        let function = program.functions.iter().find(|function| function.name == name.text)?;
        return Some((function.span, print::function_signature(program, function)));
    }
    if let Some(ty) = program.types.iter().find(|ty| ty.name == name.text) {
        return Some((ty.span, format!("type {}", ty.name)));
    }
    let variable = variable_at(program, name.text.trim_start_matches('\\'), name.span())?;
    Some((variable.span, format!("{} {}", print::type_name(program, &variable.ty), variable.name)))
}

fn variable_at<'p>(program: &'p Program, name: &str, span: Span) -> Option<&'p Variable> {
    let item = program.item_at(span.start);
    let namesakes = || {
        program
            .variables
            .iter()
            .filter(|variable| variable.name == name && program.item_at(variable.span.start) == item)
    };
    let declared_here = namesakes().find(|variable| variable.span == span);
    let innermost = || namesakes().rfind(|variable| variable.scope.contains(span.start));
    // Outside any scope stand `result`, and a `for`'s variable in a clause before the loop.
    let unscoped = || namesakes().find(|variable| variable.role == Role::Result || variable.span > span);
    declared_here.or_else(innermost).or_else(unscoped)
}
