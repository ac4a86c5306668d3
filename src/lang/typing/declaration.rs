//! Checks declarations, with their sizes and lists, and knows which sizes an array has.

use super::{Checker, Mode};
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::{self, Declarator};
use crate::lang::*;
use crate::number::Integer;
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn declaration(&mut self, declarator: &'a Declarator) -> Option<StatementKind> {
        let name = &declarator.name;
        let ty = self.resolve_type(&declarator.ty);
        let sizes = self.sizes(declarator);
        let written = declarator.value.as_ref();
        let value = written.map(|value| self.initial_value(value, ty.as_ref(), &sizes, &name.text));
        let variable = self.declare(name, ty.clone(), Role::Local, declarator.span.end);
        self.add_size_variables(variable, sizes.len());
        let value = match value {
            Some(value) => value?,
            None => self.choice_expression(ChoiceKind::Uninitialised(variable), ty?, name.span),
        };
        Some(StatementKind::Declare { variable, sizes, value })
    }

    /// The sizes of the first dimensions: as written, or else the length of the longest list there.
    pub(super) fn sizes(&mut self, declarator: &'a Declarator) -> Vec<Expr> {
        let literal = |length: usize, span| Expr::new(ExprKind::Int(count(length)), Type::Int, span);
        let mut sizes = Vec::new();
        let mut rows: Vec<&syntax::Expr> = declarator.value.iter().collect();
        for dimension in 0..declarator.ty.dimensions {
            let lists: Vec<_> = rows.iter().filter_map(|row| as_list(row)).collect();
            rows = lists.iter().copied().flatten().collect();
            let longest = lists.iter().map(|list| list.len()).max();
            match (declarator.sizes.get(dimension).and_then(Option::as_ref), longest) {
                (Some(size), _) if sizes.len() < dimension => {
                    let message = "a dimension can have a size only if those before it have one";
                    let help = "write every size, as in `int m[rows][columns]`";
                    self.report(Diagnostic::error("array-size", size.span, message).with_help(help));
                }
                (Some(size), _) => {
                    let checked = self.expect(size, &Type::Int, || "a size must be".to_owned());
                    sizes.push(checked.unwrap_or_else(|| literal(longest.unwrap_or(0), size.span)));
                }
                (None, Some(length)) if sizes.len() == dimension => sizes.push(literal(length, declarator.name.span)),
                (None, _) => {}
            }
        }
        sizes
    }

    pub(super) fn add_size_variables(&mut self, array: VariableId, count: usize) {
        for dimension in 0..count {
            let Variable { name, span, .. } = &self.program[array];
            let name = format!("len({name}{})", "[0]".repeat(dimension));
            let size = self.add_variable(name, *span, Some(Type::Int), Role::Size);
            self.program.variables[array.0].sizes.push(size);
        }
    }

    fn initial_value(
        &mut self,
        value: &'a syntax::Expr,
        ty: Option<&Type>,
        sizes: &[Expr],
        name: &str,
    ) -> Option<Expr> {
        let Some(elements) = as_list(value) else {
            return self.expect_if_known(value, ty, || format!("`{name}` needs"));
        };
        let (ty, span) = (ty?, value.span);
        let Some(element_type) = ty.element() else {
            let message = format!("`{name}` needs {} here, not a list", self.a_type(ty));
            return self.fail(Diagnostic::error("type-mismatch", span, message));
        };
        if let Type::Abstract(_) = ty.base() {
            let message = "a list cannot fill an array of an abstract type, which has no 0 for the other elements";
            return self
                .fail(Diagnostic::error("type-mismatch", span, message).with_help("assign the elements one by one"));
        }
        if let Some(ExprKind::Int(size)) = sizes.first().map(|size| &size.kind)
            && count(elements.len()) > *size
        {
            let message = format!("this list has {} elements, but the size is {size}", elements.len());
            self.report(Diagnostic::error("array-size", span, message));
        }
        let (inner_sizes, row) = (sizes.get(1..).unwrap_or_default(), format!("{name}[…]"));
        let elements = self
            .all(elements, |checker, element| checker.initial_value(element, Some(element_type), inner_sizes, &row))?;
        Some(Expr::new(ExprKind::List(elements), ty.clone(), span))
    }

    /// The variables that hold the sizes of an array, or of a row of one.
    pub(super) fn sizes_of(&self, array: &Expr) -> &[VariableId] {
        match &array.kind {
            ExprKind::Variable(variable) => &self.program[*variable].sizes,
            ExprKind::Select { array, .. } => self.sizes_of(array).get(1..).unwrap_or_default(),
            ExprKind::Store { array, .. } | ExprKind::Old(array) => self.sizes_of(array),
            _ => &[],
        }
    }

    /// Like `sizes_of`, where code depends on the answer: a choice between sized arrays has none.
    pub(super) fn sizes_in_code(&mut self, array: &Expr) -> Vec<VariableId> {
        if self.mode != Mode::Code {
            return Vec::new();
        }
        if matches!(array.kind, ExprKind::Conditional(..)) && self.may_be_sized(array) {
            let message = "the size of this array depends on a condition, so it can only be copied";
            let help = "use an `if`, with one array in each branch";
            self.report(Diagnostic::error("sized-array", array.span, message).with_help(help));
        }
        self.sizes_of(array).to_vec()
    }

    fn may_be_sized(&self, array: &Expr) -> bool {
        match &array.kind {
            ExprKind::Conditional(_, yes, no) => self.may_be_sized(yes) || self.may_be_sized(no),
            _ => !self.sizes_of(array).is_empty(),
        }
    }

    pub(super) fn sized_as_a_whole(&self, span: Span, verb: &str, help: &str) -> Diagnostic {
        let message = format!("`{}` has a size, so it cannot be {verb} as a whole", self.quote(span));
        Diagnostic::error("sized-array", span, message).with_help(help)
    }
}

fn as_list(value: &syntax::Expr) -> Option<&[syntax::Expr]> {
    match &value.kind {
        syntax::ExprKind::List(elements) => Some(elements),
        _ => None,
    }
}

fn count(length: usize) -> Integer {
    Integer::from(length as i64)
}
