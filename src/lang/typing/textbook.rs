//! Textbook mode: finds the variables of a main program with no declaration, and their types.
//!
//! It unifies what each use demands. Where two demands clash the first stands, and the type
//! checker reports the second as it would in any program.

use super::{Callable, Checker, with_dimensions};
use crate::lang::limits::{self, MAX_DIMENSIONS};
use crate::lang::syntax::{self, ExprKind, Name, StatementKind as Written};
use crate::lang::{ChoiceKind, Role, Statement, StatementKind, Type};
use crate::source::Span;
use rustc_hash::FxHashMap;

impl<'a> Checker<'a> {
    pub(super) fn declare_implicitly(&mut self) -> Vec<Statement> {
        let mut inference =
            Inference { checker: self, bindings: Vec::new(), shapes: FxHashMap::default(), variables: Vec::new() };
        self.file.main.iter().for_each(|statement| inference.statement(statement));
        let variables = std::mem::take(&mut inference.variables);
        let solved: Vec<_> = variables.into_iter().map(|(name, shape)| (name, inference.resolve(shape))).collect();
        solved.into_iter().filter_map(|(name, shape)| self.declare_with_shape(name, shape)).collect()
    }

    fn declare_with_shape(&mut self, name: &'a Name, shape: Shape) -> Option<Statement> {
        let ty = match shape.base {
            _ if shape.dimensions > MAX_DIMENSIONS => self.fail(limits::too_many_dimensions(name.span)),
            Base::Known(base) => Some(with_dimensions(base, shape.dimensions)),
            Base::Open(_) => Some(with_dimensions(Type::Int, shape.dimensions)),
        };
        let variable = self.declare(name, ty.clone(), Role::Implicit, 0);
        let value = self.choice_expression(ChoiceKind::Uninitialised(variable), ty?, name.span);
        let kind = StatementKind::Declare { variable, sizes: Vec::new(), value };
        Some(Statement { kind, span: Span::at(0) })
    }
}

/// A base type within some number of array dimensions.
#[derive(Clone)]
struct Shape {
    base: Base,
    dimensions: usize,
}

#[derive(Clone, PartialEq)]
enum Base {
    /// Never an array.
    Known(Type),
    /// An index into `Inference::bindings`.
    Open(usize),
}

impl Shape {
    fn of(ty: &Type) -> Self {
        Shape { base: Base::Known(ty.base().clone()), dimensions: ty.dimensions() }
    }

    fn within(self, dimensions: usize) -> Self {
        Shape { dimensions: self.dimensions + dimensions, ..self }
    }
}

struct Inference<'c, 'a> {
    checker: &'c Checker<'a>,
    bindings: Vec<Option<Shape>>,
    shapes: FxHashMap<&'a str, Shape>,
    /// In the order of their first use.
    variables: Vec<(&'a Name, Shape)>,
}

impl<'a> Inference<'_, 'a> {
    fn fresh(&mut self) -> Shape {
        self.bindings.push(None);
        Shape { base: Base::Open(self.bindings.len() - 1), dimensions: 0 }
    }

    /// Follows the bindings, and shortens their chain for the next time.
    fn resolve(&mut self, mut shape: Shape) -> Shape {
        let mut path = Vec::new();
        while let Base::Open(open) = shape.base
            && let Some(bound) = self.bindings[open].clone()
        {
            path.push((open, shape.dimensions));
            shape = bound.within(shape.dimensions);
        }
        for (open, outer) in path {
            self.bindings[open] = Some(Shape { base: shape.base.clone(), dimensions: shape.dimensions - outer });
        }
        shape
    }

    fn unify(&mut self, left: Shape, right: Shape) {
        let (left, right) = (self.resolve(left), self.resolve(right));
        for (one, other) in [(&left, &right), (&right, &left)] {
            if let Base::Open(open) = one.base
                && let Some(dimensions) = other.dimensions.checked_sub(one.dimensions)
                && one.base != other.base
            {
                self.bindings[open] = Some(Shape { base: other.base.clone(), dimensions });
                return;
            }
        }
    }

    fn variable(&mut self, name: &'a Name) -> Shape {
        if let Some(shape) = self.shapes.get(name.text.as_str()) {
            return shape.clone();
        }
        let shape = self.fresh();
        if !name.text.starts_with('\\') {
            self.shapes.insert(&name.text, shape.clone());
            self.variables.push((name, shape.clone()));
        }
        shape
    }

    fn statement(&mut self, statement: &'a syntax::Statement) {
        match &statement.kind {
            Written::Assign(targets, values) => {
                let shapes: Vec<_> = targets.iter().map(|target| self.place(target)).collect();
                values.iter().zip(shapes).for_each(|(value, shape)| self.demand(value, shape));
            }
            Written::Update(target, operation) => {
                let shape = self.place(target);
                self.unify(shape, Shape::of(&Type::Int));
                self.all([&operation.operand], &Type::Int);
            }
            Written::Havoc(names) => names.iter().for_each(|name| drop(self.variable(name))),
            Written::Call(name, arguments) => drop(self.call(name, arguments)),
            Written::Assert(clause)
            | Written::Assume(clause)
            | Written::Requires(clause)
            | Written::Ensures(clause) => {
                self.all([&clause.formula], &Type::Bool);
            }
            Written::If(condition, then_branch, else_branch) => {
                self.expression(condition);
                [then_branch].into_iter().chain(else_branch).for_each(|branch| self.statement(branch));
            }
            Written::Loop(repeat) => {
                repeat.init.iter().for_each(|inner| self.statement(inner));
                self.expression(&repeat.condition);
                self.all(repeat.invariants.iter().map(|clause| &clause.formula), &Type::Bool);
                self.all(repeat.decreases.iter().flat_map(|measure| &measure.components), &Type::Int);
                [&repeat.body].into_iter().chain(&repeat.step).for_each(|inner| self.statement(inner));
            }
            Written::Block(statements) => statements.iter().for_each(|inner| self.statement(inner)),
            Written::Declare(_) | Written::Break | Written::Continue | Written::Return(_) => {}
        }
    }

    fn place(&mut self, place: &'a syntax::Place) -> Shape {
        let (array, element) = (self.variable(&place.name), self.fresh());
        self.unify(array, element.clone().within(place.indices.len()));
        self.all(place.indices.iter().map(|(index, _)| index), &Type::Int);
        element
    }

    fn demand(&mut self, expr: &'a syntax::Expr, wanted: Shape) {
        let found = self.expression(expr);
        self.unify(found, wanted);
    }

    /// Demands one type of all the expressions, and gives it back.
    fn all(&mut self, expressions: impl IntoIterator<Item = &'a syntax::Expr>, ty: &Type) -> Shape {
        expressions.into_iter().for_each(|expr| self.demand(expr, Shape::of(ty)));
        Shape::of(ty)
    }

    fn expression(&mut self, expr: &'a syntax::Expr) -> Shape {
        match &expr.kind {
            ExprKind::Int(_) => Shape::of(&Type::Int),
            ExprKind::Bool(_) | ExprKind::Star => Shape::of(&Type::Bool),
            ExprKind::Name(name) => self.variable(name),
            ExprKind::Group(inner) | ExprKind::Old(inner) => self.expression(inner),
            ExprKind::Negate(operand) => self.all([&**operand], &Type::Int),
            ExprKind::Not(operand) => self.all([&**operand], &Type::Bool),
            ExprKind::Arithmetic(first, rest) => {
                self.all([&**first].into_iter().chain(rest.iter().map(|next| &next.operand)), &Type::Int)
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => self.all(operands, &Type::Bool),
            ExprKind::Implies(left, right) | ExprKind::Iff(left, right) => self.all([&**left, right], &Type::Bool),
            ExprKind::Compare(first, links) => {
                let is_ordered = links.iter().any(|link| link.relation.is_ordering());
                let shape = if is_ordered { self.all([&**first], &Type::Int) } else { self.expression(first) };
                links.iter().for_each(|link| self.demand(&link.operand, shape.clone()));
                Shape::of(&Type::Bool)
            }
            ExprKind::Conditional(condition, yes, no) => {
                self.all([&**condition], &Type::Bool);
                let shape = self.expression(yes);
                self.demand(no, shape.clone());
                shape
            }
            ExprKind::Quantified(_, binders, body) => self.quantified(binders, body),
            ExprKind::Subscript { array, index, value, .. } => {
                let element = self.fresh();
                self.demand(array, element.clone().within(1));
                self.all([&**index], &Type::Int);
                value.iter().for_each(|value| self.demand(value, element.clone()));
                element.within(usize::from(value.is_some()))
            }
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::List(_) => self.fresh(),
        }
    }

    fn quantified(&mut self, binders: &'a [(syntax::TypeName, Name)], body: &'a syntax::Expr) -> Shape {
        let mut shadowed = Vec::new();
        for (ty, name) in binders {
            let base = self.checker.base_type(&ty.base.text).unwrap_or(Type::Int);
            let shape = Shape::of(&base).within(ty.dimensions);
            shadowed.push((name.text.as_str(), self.shapes.insert(&name.text, shape)));
        }
        let shape = self.all([body], &Type::Bool);
        for (name, outer) in shadowed.into_iter().rev() {
            match outer {
                Some(outer) => self.shapes.insert(name, outer),
                None => self.shapes.remove(name),
            };
        }
        shape
    }

    fn call(&mut self, name: &Name, arguments: &'a [syntax::Expr]) -> Shape {
        let program = &self.checker.program;
        let (parameters, result): (Vec<_>, _) = match self.checker.callable(&name.text) {
            Some(Callable::Builtin(_)) => return self.all(arguments, &Type::Int),
            Some(Callable::Function(id)) => (program[id].parameters.clone(), Some(&program[id].result)),
            Some(Callable::Procedure(id)) => (
                program[id].parameters.iter().map(|parameter| parameter.variable).collect(),
                program[id].result.as_ref().map(|result| &program[result.variable].ty),
            ),
            Some(Callable::Len | Callable::Unknown) | None => (Vec::new(), None),
        };
        for (index, argument) in arguments.iter().enumerate() {
            let wanted = parameters.get(index).map(|&parameter| Shape::of(&program[parameter].ty));
            let wanted = wanted.unwrap_or_else(|| self.fresh());
            self.demand(argument, wanted);
        }
        result.map_or_else(|| self.fresh(), Shape::of)
    }
}
