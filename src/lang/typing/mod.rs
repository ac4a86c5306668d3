//! From the syntax tree to the typed program: resolves names, and checks types and all other rules.
//!
//! A part with an error gives `None`. Its siblings are still checked, but nothing around it
//! reports again, so that one run finds every mistake, and each of them once.

mod call;
mod cycles;
mod declaration;
mod effects;
mod expression;
mod item;
mod mismatch;
mod misnamed;
mod scope;
mod statement;
mod textbook;

use super::limits::{self, MAX_DIMENSIONS};
use super::{
    Builtin, Choice, ChoiceId, ChoiceKind, Expr, ExprKind, FunctionId, ProcedureId, Program, Type, TypeId, VariableId,
    syntax,
};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;

/// The program is whole only if no error was added to `diagnostics`.
pub fn check(file: &syntax::File, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Program {
    let mut checker = Checker {
        text,
        file,
        diagnostics,
        program: Program::default(),
        types: FxHashMap::default(),
        callables: FxHashMap::default(),
        untyped_variables: FxHashSet::default(),
        untyped_functions: FxHashSet::default(),
        reported_names: FxHashSet::default(),
        scope: Scope::default(),
        owner: Owner::Main,
        mode: Mode::Code,
        open_loops: 0,
        loop_count: 0,
    };
    checker.items();
    let Checker { mut program, diagnostics, .. } = checker;
    cycles::find(&mut program, diagnostics);
    effects::find(&mut program, diagnostics);
    program
}

struct Checker<'a> {
    text: &'a str,
    file: &'a syntax::File,
    diagnostics: &'a mut Vec<Diagnostic>,
    program: Program,
    types: FxHashMap<&'a str, TypeId>,
    callables: FxHashMap<&'a str, Callable>,
    /// Those whose type was written wrongly. Using them is no further error.
    untyped_variables: FxHashSet<VariableId>,
    untyped_functions: FxHashSet<FunctionId>,
    /// The undeclared names already reported in the present item.
    reported_names: FxHashSet<&'a str>,
    scope: Scope<'a>,
    owner: Owner,
    mode: Mode,
    open_loops: usize,
    loop_count: usize,
}

#[derive(Clone, Copy)]
enum Callable {
    Function(FunctionId),
    Procedure(ProcedureId),
    Builtin(Builtin),
    Len,
    Unknown,
}

/// The item being checked.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Main,
    Procedure(ProcedureId),
    Function(FunctionId),
    Axiom,
}

/// Where an expression stands. Only code has checks, choices and procedure calls.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Code,
    QuantifierInCode,
    Annotation,
}

impl Checker<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.report(diagnostic);
        None
    }

    fn in_mode<T>(&mut self, mode: Mode, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let checked = check(self);
        self.mode = outer;
        checked
    }

    /// Checks every part, even after one has failed.
    fn all<P, T>(
        &mut self,
        parts: impl IntoIterator<Item = P>,
        mut check: impl FnMut(&mut Self, P) -> Option<T>,
    ) -> Option<Vec<T>> {
        let checked: Vec<_> = parts.into_iter().map(|part| check(self, part)).collect();
        checked.into_iter().collect()
    }

    fn choice(&mut self, kind: ChoiceKind, ty: Type, span: Span) -> ChoiceId {
        self.program.choices.push(Choice { kind, ty, span });
        ChoiceId(self.program.choices.len() - 1)
    }

    fn choice_expression(&mut self, kind: ChoiceKind, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Choice(self.choice(kind, ty.clone(), span)), ty, span)
    }

    fn base_type(&self, name: &str) -> Option<Type> {
        match (self.types.get(name), name) {
            (Some(&id), _) => Some(Type::Abstract(id)),
            (None, "int" | "integer") => Some(Type::Int),
            (None, "bool" | "boolean") => Some(Type::Bool),
            _ => None,
        }
    }

    fn resolve_type(&mut self, name: &syntax::TypeName) -> Option<Type> {
        if name.dimensions > MAX_DIMENSIONS {
            return self.fail(limits::too_many_dimensions(name.base.span));
        }
        match self.base_type(&name.base.text) {
            Some(base) => Some(with_dimensions(base, name.dimensions)),
            None => self.fail(self.unknown_type(&name.base)),
        }
    }

    fn callable(&self, name: &str) -> Option<Callable> {
        let builtin = || match name {
            "abs" | "\\abs" => Some(Callable::Builtin(Builtin::Abs)),
            "min" | "\\min" => Some(Callable::Builtin(Builtin::Min)),
            "max" | "\\max" => Some(Callable::Builtin(Builtin::Max)),
            "len" | "\\length" => Some(Callable::Len),
            "unknown" => Some(Callable::Unknown),
            _ => None,
        };
        self.callables.get(name).copied().or_else(builtin)
    }

    /// Source text for a message: on one line, and cut short.
    fn quote(&self, span: Span) -> String {
        const MOST_CHARACTERS: usize = 48;
        let text = &self.text[span.range()];
        let line = text.chars().take_while(|&c| c != '\n');
        let start: String = line.take(MOST_CHARACTERS).collect();
        if start.len() < text.len() { format!("{} …", start.trim_end()) } else { start }
    }
}

fn with_dimensions(base: Type, dimensions: usize) -> Type {
    (0..dimensions).fold(base, |element, _| Type::array_of(element))
}
