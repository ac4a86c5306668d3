//! Builds expressions: gives the operators their precedence, and keeps chains flat.

use super::item::type_name;
use super::{Builder, Built, Pair, Parts, Rule, name_of, span_of};
use crate::diagnostic::Diagnostic;
use crate::lang::limits::MAX_DIGITS;
use crate::lang::syntax::*;
use crate::lang::{Operator, Quantifier, Relation};
use crate::number::Integer;
use crate::source::Span;
use pest::pratt_parser::{Assoc, Op, PrattParser};
use std::cell::RefCell;
use std::sync::LazyLock;

/// Loosest first.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    PrattParser::new()
        .op(Op::prefix(Rule::binders))
        .op(Op::infix(Rule::branches, Assoc::Right))
        .op(Op::infix(Rule::iff, Assoc::Left))
        .op(Op::infix(Rule::implies, Assoc::Right))
        .op(Op::infix(Rule::or, Assoc::Left))
        .op(Op::infix(Rule::and, Assoc::Left))
        .op(Op::infix(Rule::relation, Assoc::Left))
        .op(Op::infix(Rule::additive, Assoc::Left))
        .op(Op::infix(Rule::multiplicative, Assoc::Left))
        .op(Op::prefix(Rule::minus_sign) | Op::prefix(Rule::not))
        .op(Op::postfix(Rule::subscript))
});

impl Builder<'_> {
    pub(super) fn expressions(&mut self, parts: Parts) -> Built<Vec<Expr>> {
        parts.map(|part| self.expression(part)).collect()
    }

    /// Builds an expression, a condition or an initial value.
    pub(super) fn expression(&mut self, pair: Pair) -> Built<Expr> {
        match pair.as_rule() {
            Rule::expression | Rule::sum => {
                self.nested(depth_bound(&pair), span_of(&pair), |builder| builder.operators(pair))
            }
            _ => self.primary(pair),
        }
    }

    fn operators(&mut self, pair: Pair) -> Built<Expr> {
        let builder = RefCell::new(self);
        PRECEDENCE
            .map_primary(|primary| builder.borrow_mut().primary(primary))
            .map_prefix(|operator, operand| Ok(prefix(operator, operand?)))
            .map_postfix(|array, subscript| builder.borrow_mut().subscript(array?, subscript))
            .map_infix(|left, operator, right| builder.borrow_mut().infix(left?, operator, right?))
            .parse(pair.into_inner())
    }

    fn primary(&mut self, pair: Pair) -> Built<Expr> {
        let span = span_of(&pair);
        let kind = match pair.as_rule() {
            Rule::number => ExprKind::Int(self.number(pair.as_str(), span)),
            Rule::truth => ExprKind::Bool(pair.as_str().ends_with("true")),
            Rule::name => ExprKind::Name(name_of(pair)),
            Rule::star => ExprKind::Star,
            Rule::list => ExprKind::List(self.nested(1, span, |builder| builder.expressions(Parts::of(pair)))?),
            Rule::group => ExprKind::Group(Box::new(self.expression(Parts::of(pair).required())?)),
            Rule::old => {
                let mut parts = Parts::of(pair);
                parts.required();
                ExprKind::Old(Box::new(self.expression(parts.required())?))
            }
            _ => {
                let mut parts = Parts::of(pair);
                ExprKind::Call(name_of(parts.required()), self.expressions(parts)?)
            }
        };
        Ok(Expr { kind, span })
    }

    fn number(&mut self, text: &str, span: Span) -> Integer {
        read_number(text, span).unwrap_or_else(|error| {
            self.report(*error);
            Integer::ZERO
        })
    }

    fn subscript(&mut self, array: Expr, pair: Pair) -> Built<Expr> {
        let brackets = span_of(&pair);
        let span = array.span.to(brackets);
        let mut parts = Parts::of(pair);
        let index = Box::new(self.expression(parts.required())?);
        let value = self.expressions(parts)?.pop().map(Box::new);
        let kind = ExprKind::Subscript { array: Box::new(array), index, value, brackets };
        Ok(Expr { kind, span })
    }

    fn infix(&mut self, mut left: Expr, pair: Pair, right: Expr) -> Built<Expr> {
        use ExprKind::*;
        let (span, symbol) = (left.span.to(right.span), span_of(&pair));
        left.span = match (pair.as_rule(), &mut left.kind) {
            (Rule::and, And(operands)) | (Rule::or, Or(operands)) => {
                operands.push(right);
                span
            }
            (Rule::relation, Compare(_, links)) => {
                links.push(Comparison { relation: relation_of(&pair), symbol, operand: right });
                span
            }
            (Rule::additive | Rule::multiplicative, Arithmetic(_, operations))
                if operations[0].operator.is_additive() == (pair.as_rule() == Rule::additive) =>
            {
                operations.push(Operation { operator: operator_of(&pair), symbol, operand: right });
                span
            }
            _ => return Ok(Expr { kind: self.binary(left, pair, right)?, span }),
        };
        Ok(left)
    }

    fn binary(&mut self, left: Expr, pair: Pair, right: Expr) -> Built<ExprKind> {
        let symbol = span_of(&pair);
        Ok(match pair.as_rule() {
            Rule::and => ExprKind::And(vec![left, right]),
            Rule::or => ExprKind::Or(vec![left, right]),
            Rule::implies => ExprKind::Implies(Box::new(left), Box::new(right)),
            Rule::iff => ExprKind::Iff(Box::new(left), Box::new(right)),
            Rule::branches => {
                let middle = self.expression(Parts::of(pair).required())?;
                ExprKind::Conditional(Box::new(left), Box::new(middle), Box::new(right))
            }
            Rule::relation => {
                let link = Comparison { relation: relation_of(&pair), symbol, operand: right };
                ExprKind::Compare(Box::new(left), vec![link])
            }
            _ => {
                let operation = Operation { operator: operator_of(&pair), symbol, operand: right };
                ExprKind::Arithmetic(Box::new(left), vec![operation])
            }
        })
    }
}

/// At most how many levels the operators of a flat expression put above one of its operands.
fn depth_bound(expression: &Pair) -> usize {
    let (mut nesting, mut unary, mut most_unary) = (0, 0, 0);
    let mut chains = Vec::new();
    for part in expression.clone().into_inner() {
        match part.as_rule() {
            // What stands before a quantifier stays open around its whole body.
            Rule::binders => nesting += 1 + std::mem::take(&mut unary) + std::mem::take(&mut chains).len(),
            Rule::branches | Rule::iff | Rule::implies => (nesting, unary) = (nesting + 1, 0),
            Rule::minus_sign | Rule::not | Rule::subscript => unary += 1,
            rule @ (Rule::or | Rule::and | Rule::relation | Rule::additive | Rule::multiplicative) => {
                if !chains.contains(&rule) {
                    chains.push(rule);
                }
                unary = 0;
            }
            _ => {}
        }
        most_unary = most_unary.max(unary);
    }
    (nesting + most_unary + chains.len()).max(1)
}

fn prefix(operator: Pair, operand: Expr) -> Expr {
    let span = span_of(&operator).to(operand.span);
    let operand = Box::new(operand);
    let kind = match operator.as_rule() {
        Rule::minus_sign => ExprKind::Negate(operand),
        Rule::not => ExprKind::Not(operand),
        _ => {
            let mut parts = Parts::of(operator);
            let quantifier = match parts.required().as_rule() {
                Rule::forall => Quantifier::Forall,
                _ => Quantifier::Exists,
            };
            ExprKind::Quantified(quantifier, binders(parts), operand)
        }
    };
    Expr { kind, span }
}

/// A binder without a type shares that of `key x` before it, or else that of `y: key` after it.
fn binders(parts: Parts) -> Vec<(TypeName, Name)> {
    let mut bound: Vec<(TypeName, Name)> = Vec::new();
    let mut carried: Option<TypeName> = None;
    let mut first_untyped = 0;
    for binder in parts {
        let mut parts = Parts::of(binder);
        let before = parts.optional(Rule::type_name).map(type_name);
        let name = name_of(parts.required());
        if let Some(after) = parts.optional(Rule::type_name).map(type_name) {
            bound[first_untyped..].iter_mut().for_each(|(ty, _)| *ty = after.clone());
            bound.push((after, name));
            carried = None;
        } else if let Some(mut ty) = before.or(carried.take()) {
            carried = Some(ty.clone());
            ty.dimensions += parts.count();
            bound.push((ty, name));
        } else {
            bound.push((TypeName::implied("int", name.span), name));
            continue;
        }
        first_untyped = bound.len();
    }
    bound
}

pub(super) fn operator_of(pair: &Pair) -> Operator {
    match pair.as_str().chars().next() {
        Some('+') => Operator::Add,
        Some('*') => Operator::Multiply,
        Some('/') => Operator::Divide,
        Some('%') => Operator::Remainder,
        _ => Operator::Subtract,
    }
}

fn relation_of(pair: &Pair) -> Relation {
    match pair.as_str() {
        "!=" | "≠" => Relation::NotEqual,
        "<" => Relation::Less,
        "<=" | "≤" => Relation::LessEqual,
        ">" => Relation::Greater,
        ">=" | "≥" => Relation::GreaterEqual,
        _ => Relation::Equal,
    }
}

fn read_number(text: &str, span: Span) -> Result<Integer, Box<Diagnostic>> {
    if text.len() > MAX_DIGITS {
        let message = format!("this number has more than {MAX_DIGITS} digits");
        return Err(Box::new(Diagnostic::error("limit", span, message)));
    }
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let error = match hexadecimal.map_or_else(|| Integer::parse(text, 10), |digits| Integer::parse(digits, 16)) {
        Some(value) if hexadecimal.is_some() || text == "0" || !text.starts_with('0') => return Ok(value),
        Some(value) => Diagnostic::error("number", span, "a number may not start with 0, which C would read as octal")
            .with_help(format!("write `{value}`"))
            .with_fix(span, value.to_string()),
        None => Diagnostic::error("number", span, format!("`{text}` is neither a number nor a name"))
            .with_help("a number is decimal digits alone, or `0x` and hexadecimal ones; a product needs `*`"),
    };
    Err(Box::new(error))
}
