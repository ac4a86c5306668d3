//! Builds and rewrites formulas in the program's own syntax.
//!
//! No variable is both free and bound in one formula, so substitution by ids captures nothing. Names are settled when a
//! formula is printed. Builders drop `true` and simplify nothing else: the reader must recognise what was substituted.

use crate::lang::{Expr, ExprKind, Quantifier, Relation, Type, VariableId};
use crate::source::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub type Substitution = FxHashMap<VariableId, Expr>;

pub fn term(kind: ExprKind, ty: Type) -> Expr {
    Expr::new(kind, ty, Span::default())
}

pub fn truth(value: bool) -> Expr {
    term(ExprKind::Bool(value), Type::Bool)
}

pub fn is_true(formula: &Expr) -> bool {
    matches!(formula.kind, ExprKind::Bool(true))
}

pub fn zero() -> Expr {
    term(ExprKind::Int(0.into()), Type::Int)
}

/// The operands of a conjunction, or else the formula alone.
pub fn split(formula: Expr) -> Vec<Expr> {
    match formula.kind {
        ExprKind::And(operands) => operands.into_iter().flat_map(split).collect(),
        ExprKind::Bool(true) => Vec::new(),
        _ => vec![formula],
    }
}

pub fn and(parts: impl IntoIterator<Item = Expr>) -> Expr {
    let mut operands: Vec<_> = parts.into_iter().flat_map(split).collect();
    match operands.len() {
        0 | 1 => operands.pop().unwrap_or_else(|| truth(true)),
        _ => term(ExprKind::And(operands), Type::Bool),
    }
}

pub fn implies(premise: Expr, conclusion: Expr) -> Expr {
    if is_true(&premise) || is_true(&conclusion) {
        return conclusion;
    }
    term(ExprKind::Implies(Box::new(premise), Box::new(conclusion)), Type::Bool)
}

pub fn not(formula: Expr) -> Expr {
    match formula.kind {
        ExprKind::Not(operand) => *operand,
        ExprKind::Bool(value) => truth(!value),
        _ => term(ExprKind::Not(Box::new(formula)), Type::Bool),
    }
}

pub fn compare(left: Expr, relation: Relation, right: Expr) -> Expr {
    term(ExprKind::Compare(Box::new(left), vec![(relation, right)]), Type::Bool)
}

pub fn equal(left: Expr, right: Expr) -> Expr {
    compare(left, Relation::Equal, right)
}

/// `0 <= index < size`
pub fn within(index: Expr, size: Expr) -> Expr {
    term(ExprKind::Compare(Box::new(zero()), vec![(Relation::LessEqual, index), (Relation::Less, size)]), Type::Bool)
}

/// Binds those of the variables that occur.
pub fn forall(mut variables: Vec<VariableId>, body: Expr) -> Expr {
    let free = occurrences(&body);
    variables.retain(|variable| free.contains_key(variable));
    if variables.is_empty() {
        return body;
    }
    term(ExprKind::Quantified(Quantifier::Forall, variables, Box::new(body)), Type::Bool)
}

/// On their common prefix, `after` is lexicographically below `before`, at a component that was not negative.
pub fn descent(before: Vec<Expr>, after: Vec<Expr>) -> Expr {
    let pairs = before.into_iter().zip(after).rev();
    let descent = pairs.fold(None, |later, (before, after)| {
        let was_natural = compare(zero(), Relation::LessEqual, before.clone());
        let falls = and([was_natural, compare(after.clone(), Relation::Less, before.clone())]);
        let Some(later) = later else { return Some(falls) };
        Some(term(ExprKind::Or(vec![falls, and([equal(after, before), later])]), Type::Bool))
    });
    descent.unwrap_or_else(|| truth(false))
}

pub fn select(array: Expr, index: Expr) -> Expr {
    let element = array.ty.element().expect("only arrays are indexed").clone();
    term(ExprKind::Select { array: Box::new(array), index: Box::new(index), bound: None }, element)
}

pub fn store(array: Expr, index: Expr, value: Expr) -> Expr {
    let ty = array.ty.clone();
    term(ExprKind::Store { array: Box::new(array), index: Box::new(index), bound: None, value: Box::new(value) }, ty)
}

/// The number of nodes.
pub fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}

/// Whether it has more nodes than the limit, beside one for each free variable, which a name would need too.
pub fn exceeds(expr: &Expr, limit: usize) -> bool {
    size(expr) > limit + occurrences(expr).len()
}

/// How often each free variable occurs.
pub fn occurrences(expr: &Expr) -> BTreeMap<VariableId, usize> {
    let (mut counts, mut bound) = (BTreeMap::new(), Vec::new());
    expr.walk(&mut |part| match &part.kind {
        ExprKind::Variable(variable) => *counts.entry(*variable).or_default() += 1,
        ExprKind::Quantified(_, binders, _) => bound.extend(binders),
        _ => {}
    });
    bound.into_iter().for_each(|binder| _ = counts.remove(binder));
    counts
}

/// Replaces all variables at once.
pub fn substitute(expr: &Expr, values: &Substitution) -> Expr {
    instantiate(expr, values, &Substitution::default())
}

/// Like [`substitute`], but `on_entry` comes first inside `old(…)`, which is then dropped.
pub fn instantiate(expr: &Expr, values: &Substitution, on_entry: &Substitution) -> Expr {
    let mut copy = expr.clone();
    rewrite(&mut copy, values, on_entry, false);
    copy
}

fn rewrite(expr: &mut Expr, values: &Substitution, on_entry: &Substitution, is_old: bool) {
    match &mut expr.kind {
        ExprKind::Variable(variable) => {
            if let Some(value) = on_entry.get(variable).filter(|_| is_old).or(values.get(variable)) {
                *expr = value.clone();
            }
        }
        ExprKind::Old(operand) => {
            rewrite(operand, values, on_entry, true);
            *expr = std::mem::replace(operand, truth(true));
        }
        _ => expr.children_mut().into_iter().for_each(|child| rewrite(child, values, on_entry, is_old)),
    }
}
