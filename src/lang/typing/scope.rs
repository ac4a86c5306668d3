//! Which variable a name means, and what to say when it means none.

use super::{Checker, Owner};
use crate::diagnostic::Diagnostic;
use crate::lang::limits::MAX_ERRORS;
use crate::lang::syntax::{self, Name};
use crate::lang::token::RESERVED;
use crate::lang::{Role, Type, Variable, VariableId};
use crate::source::Span;

type PersistentMap<K, V> = im::HashMap<K, V, rustc_hash::FxBuildHasher>;

/// A block works on a copy of the scope around it, which costs nothing.
#[derive(Clone, Default)]
pub struct Scope<'a> {
    names: PersistentMap<&'a str, VariableId>,
    /// The variables of the innermost block are those from this id on.
    first_own: usize,
    /// Where the innermost block ends.
    end: usize,
}

impl<'a> Scope<'a> {
    pub fn bind(&mut self, name: &'a str, variable: VariableId) {
        self.names.insert(name, variable);
    }
}

impl<'a> Checker<'a> {
    pub(super) fn in_block<T>(&mut self, end: usize, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.scope.first_own = self.program.variables.len();
        self.scope.end = end;
        let checked = check(self);
        self.scope = outer;
        checked
    }

    /// Adds a variable that no name leads to yet.
    pub(super) fn add_variable(&mut self, name: String, span: Span, ty: Option<Type>, role: Role) -> VariableId {
        let id = VariableId(self.program.variables.len());
        if ty.is_none() {
            self.untyped_variables.insert(id);
        }
        let (ty, scope) = (ty.unwrap_or(Type::Int), Span::at(span.start));
        self.program.variables.push(Variable { name, ty, role, sizes: Vec::new(), span, scope });
        id
    }

    /// Declares a variable from the offset `from` to the end of the innermost block.
    pub(super) fn declare(&mut self, name: &'a Name, ty: Option<Type>, role: Role, from: usize) -> VariableId {
        self.refuse_reserved(name);
        if let Some(&first) = self.scope.names.get(name.text.as_str())
            && first.0 >= self.scope.first_own
            && self.program[first].role != Role::Implicit
        {
            let error = self.duplicate(name, self.program[first].span);
            self.report(match role {
                Role::Local => error.with_help("to assign to it, leave out the type"),
                _ => error,
            });
        }
        let id = self.add_variable(name.text.clone(), name.span, ty, role);
        self.program.variables[id.0].scope = Span::new(from, self.scope.end);
        self.scope.bind(&name.text, id);
        id
    }

    pub(super) fn refuse_reserved(&mut self, name: &Name) {
        if self.types.contains_key(name.text.as_str()) || name.text.starts_with('\\') {
            let what = if name.text.starts_with('\\') { "reserved" } else { "a type" };
            let message = format!("`{}` is {what}, and cannot name anything else", name.text);
            self.report(Diagnostic::error("reserved-name", name.span, message));
        }
    }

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

    pub(super) fn variable(&mut self, name: &'a Name) -> Option<VariableId> {
        match self.scope.names.get(name.text.as_str()) {
            Some(id) => Some(*id).filter(|id| !self.untyped_variables.contains(id)),
            None if self.reported_names.insert(&name.text) => self.fail(self.undeclared(name)),
            None => None,
        }
    }

    /// Past this point errors are not shown, so no time goes into searching for hints.
    fn has_many_errors(&self) -> bool {
        self.diagnostics.len() > 2 * MAX_ERRORS
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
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
                _ => error("`result` is the returned value only in a procedure's `ensures`".to_owned()),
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
        let candidates = self.scope.names.keys().copied().chain(["true", "false"]);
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
            _ if self.scope.names.contains_key(text) => {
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
        const LONGEST: usize = 64;
        if self.has_many_errors() || name.text.len() > LONGEST {
            return error;
        }
        let written = name.text.to_lowercase();
        let most_edits = written.chars().count() / 3;
        let near = candidates.filter(|candidate| candidate.len() <= LONGEST);
        let scored = near.map(|candidate| (strsim::osa_distance(&written, &candidate.to_lowercase()), candidate));
        match scored.min().filter(|&(edits, _)| edits <= most_edits) {
            Some((_, meant)) => error.with_help(format!("did you mean `{meant}`?")).with_fix(name.span, meant),
            None => error,
        }
    }
}
