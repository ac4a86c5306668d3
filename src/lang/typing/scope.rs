//! Which variable a name means.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::Name;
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

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().copied()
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

    pub(super) fn variable(&mut self, name: &'a Name) -> Option<VariableId> {
        match self.scope.names.get(name.text.as_str()) {
            Some(id) => Some(*id).filter(|id| !self.untyped_variables.contains(id)),
            None if self.reported_names.insert(&name.text) => self.fail(self.undeclared(name)),
            None => None,
        }
    }
}
