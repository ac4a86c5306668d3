//! Words the errors about names: one that is defined twice, and one that means nothing where it stands.

use super::{Checker, Owner};
use crate::diagnostic::{Diagnostic, closest};
use crate::lang::Variable;
use crate::lang::limits::MAX_ERRORS;
use crate::lang::syntax::{self, Name};
use crate::lang::token::RESERVED;
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn duplicate(&self, name: &Name, first: Span) -> Diagnostic {
        let message = format!("`{}` is already defined", name.text);
        if self.has_many_errors() {
            return Diagnostic::error("duplicate-name", name.span, message);
        }
        let line = self.text[..first.start].matches('\n').count() + 1;
        Diagnostic::error("duplicate-name", name.span, format!("{message} on line {line}"))
            .with_label(name.span, "defined again here")
            .with_label(first, "first defined here")
    }

    /// Past this point errors are not shown, so no time goes into searching for hints.
    fn has_many_errors(&self) -> bool {
        self.diagnostics.len() > 2 * MAX_ERRORS
    }

    pub(super) fn undeclared(&self, name: &Name) -> Diagnostic {
        let text = name.text.as_str();
        let error = |message: String| Diagnostic::error("undeclared-name", name.span, message);
        let plain = error(format!("`{text}` is not declared"));
        if self.has_many_errors() {
            return plain;
        }
        if text.trim_start_matches('\\') == "result" {
            return match self.owner {
                Owner::Procedure(id) if self.program[id].result.is_none() => {
                    error(format!("`{}` is void, so it has no `result`", self.owner_name()))
                }
                _ => error("`result` is the returned value only in a procedure's `ensures`".to_owned())
                    .with_help("elsewhere it is an ordinary name, which needs a declaration"),
            };
        }
        let same_owner =
            |variable: &&Variable| self.program.item_at(variable.span.start) == self.program.item_at(name.span.start);
        let mut earlier = self.program.variables.iter().rev().filter(|variable| variable.name == text);
        if let Some(ended) = earlier.find(same_owner) {
            return error(format!("`{text}` is not in scope here"))
                .with_label(name.span, "used here")
                .with_label(ended.span, "declared here, for this part alone");
        }
        if self.owner != Owner::Main && self.main_declares(text) {
            return match self.owner {
                Owner::Axiom => error(format!("`{text}` belongs to the main program, which an axiom cannot see"))
                    .with_help("use `assume` in the main program"),
                _ => error(format!("`{text}` belongs to the main program, which `{}` cannot see", self.owner_name()))
                    .with_help("pass it as a parameter"),
            };
        }
        if self.callables.contains_key(text) {
            return error(format!("`{text}` is not a variable")).with_help(format!("to call it, write `{text}(…)`"));
        }
        let candidates = self.scope.names().chain(["true", "false"]);
        self.suggest(plain.with_help(format!("declare it first, as in `int {text};`")), name, candidates)
    }

    fn main_declares(&self, name: &str) -> bool {
        self.file.main.iter().any(|statement| match &statement.kind {
            syntax::StatementKind::Declare(all) => all.iter().any(|one| one.name.text == name),
            syntax::StatementKind::Assign(all, _) => all.iter().any(|one| one.name.text == name),
            _ => false,
        })
    }

    pub(super) fn owner_name(&self) -> &str {
        match self.owner {
            Owner::Procedure(id) => &self.file.procedures[id.0].name.text,
            Owner::Function(id) => &self.program[id].name,
            Owner::Main | Owner::Axiom => "",
        }
    }

    pub(super) fn unknown_type(&self, name: &Name) -> Diagnostic {
        let text = name.text.as_str();
        let error = Diagnostic::error("unknown-type", name.span, format!("`{text}` is not a type"));
        match text {
            "float" | "double" | "real" => error.with_help("there are no floating-point numbers, only `int`"),
            "long" | "short" | "unsigned" | "char" | "nat" | "size_t" | "var" | "let" | "auto" => {
                error.with_help("write `int`, which has no bounds").with_fix(name.span, "int")
            }
            "procedure" | "method" | "def" => {
                error.with_help("a procedure starts with the type of its result, or with `void`")
            }
            "variant" => error.with_help("write `decreases`").with_fix(name.span, "decreases"),
            "then" | "begin" | "end" | "od" | "fi" => {
                error.with_help("statements are grouped by `{` and `}`, with no such word")
            }
            _ => {
                let error = error.with_help(format!("an abstract type is declared by `type {text};`"));
                self.suggest(error, name, self.types.keys().copied().chain(RESERVED))
            }
        }
    }

    pub(super) fn unknown_callee(&self, name: &Name) -> Diagnostic {
        let text = name.text.as_str();
        let message = format!("there is no procedure or function `{text}`");
        let error = Diagnostic::error("undeclared-name", name.span, message);
        match text {
            "printf" | "print" | "puts" | "scanf" | "input" => error.with_help(
                "there is no input or output; `unknown()` gives any value, and `verify run` prints the variables",
            ),
            "length" | "size" | "sizeof" => error.with_help("the size of `int a[n]` is `len(a)`"),
            _ if self.has_many_errors() => error,
            _ if self.scope.names().any(|known| known == text) => {
                error.with_help(format!("`{text}` is a variable; an element of an array is written `{text}[…]`"))
            }
            _ => {
                let known = ["abs", "min", "max", "len", "unknown", "assert", "assume"];
                self.suggest(error, name, self.callables.keys().copied().chain(known))
            }
        }
    }

    /// Offers the candidate that is most likely to be meant, if one is close.
    fn suggest<'c>(&self, error: Diagnostic, name: &Name, candidates: impl Iterator<Item = &'c str>) -> Diagnostic {
        if self.has_many_errors() {
            return error;
        }
        match closest(&name.text, candidates) {
            Some(meant) => error.with_help(format!("did you mean `{meant}`?")).with_fix(name.span, meant),
            None => error,
        }
    }
}
