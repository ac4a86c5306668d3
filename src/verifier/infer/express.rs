//! From guesses to annotations, in the shape that one would write: chains of comparisons, and ranges as premises.

use super::formula::{is_quantified, is_scalar};
use super::inferred_keyword;
use super::probes::Probe;
use super::tidy::{difference, mentions, negate, operands};
use crate::encode::Theory;
use crate::lang::{
    self, Builtin, Expr, ExprKind, Operation, Operator, Program, Relation, Role, Type, TypeId, Variable, VariableId,
};
use crate::logic::{self, Op, Polynomial, Sort, SortKind, Term, Terms};
use crate::number::Integer;
use crate::source::Span;
use std::cmp::Reverse;

const BINDER_NAMES: [&str; 8] = ["k", "j", "p", "q", "r", "u", "v", "w"];
/// A guess shares its subterms, and its text repeats them.
const LARGEST_INVARIANT: usize = 5_000;

pub struct Writer<'a> {
    terms: &'a mut Terms,
    theory: &'a Theory,
    /// Takes in the binders.
    program: &'a mut Program,
    span: Span,
    /// The formals that the loop assigns.
    assigned: Vec<Term>,
    /// The formals and the open binders.
    meanings: Vec<(Term, Expr)>,
    /// The names that a binder must not hide.
    taken: Vec<String>,
    /// How many more nodes the present invariant may have.
    room: usize,
}

impl<'a> Writer<'a> {
    pub fn new(terms: &'a mut Terms, theory: &'a Theory, program: &'a mut Program, probe: &Probe) -> Self {
        let repeat = probe.open.repeat;
        let slots = probe.open.slots.iter().map(|slot| slot.expression(program, repeat));
        let meanings = probe.formals.iter().copied().zip(slots).collect();
        let visible = program.visible_at(repeat.condition.span.start).into_iter().map(|id| program[id].name.clone());
        let taken = visible.chain(program.types.iter().map(|ty| ty.name.clone())).collect();
        Self {
            terms,
            theory,
            program,
            span: inferred_keyword(repeat),
            assigned: probe.assigned().to_vec(),
            meanings,
            taken,
            room: LARGEST_INVARIANT,
        }
    }

    /// One invariant for all the bounds, and one for each other formula. What cannot be written at this loop is left out.
    pub fn invariants(&mut self, formulas: &[Term]) -> Vec<Expr> {
        let is_bound = |&formula: &Term| self.is_order(formula) && is_scalar(self.terms, formula);
        let (bounds, mut others): (Vec<Term>, Vec<Term>) = formulas.iter().partition(|formula| is_bound(formula));
        others.sort_by_key(|&formula| (is_quantified(self.terms, formula), !is_scalar(self.terms, formula)));
        let first = (!bounds.is_empty()).then(|| self.conjunction(&bounds)).flatten();
        first.into_iter().chain(others.into_iter().filter_map(|formula| self.invariant(formula))).collect()
    }

    fn invariant(&mut self, formula: Term) -> Option<Expr> {
        self.room = LARGEST_INVARIANT;
        self.expression(formula)
    }

    fn is_order(&self, formula: Term) -> bool {
        matches!(self.terms.op(formula), Op::Less | Op::LessEq)
    }

    fn made(&self, kind: ExprKind, ty: Type) -> Expr {
        Expr::new(kind, ty, self.span)
    }

    fn ty(&self, sort: Sort) -> Option<Type> {
        Some(match self.terms.sort_kind(sort) {
            SortKind::Bool => Type::Bool,
            SortKind::Int => Type::Int,
            SortKind::Array { element, .. } => Type::array_of(self.ty(*element)?),
            SortKind::Abstract(name) => {
                Type::Abstract(TypeId(self.program.types.iter().position(|ty| *ty.name == **name)?))
            }
            SortKind::Tuple(_) => return None,
        })
    }

    fn boxed(&mut self, term: Term) -> Option<Box<Expr>> {
        self.expression(term).map(Box::new)
    }

    fn all(&mut self, terms: &[Term]) -> Option<Vec<Expr>> {
        terms.iter().map(|&term| self.expression(term)).collect()
    }

    fn expression(&mut self, term: Term) -> Option<Expr> {
        self.room = self.room.checked_sub(1)?;
        let args = self.terms.owned_args(term);
        let kind = match (self.terms.op(term), &args[..]) {
            (Op::True | Op::False, _) => ExprKind::Bool(term == Term::TRUE),
            (Op::Numeral(_), _) => ExprKind::Int(self.terms.numeral(term)?.clone()),
            (Op::Variable(_), _) => return self.meanings.iter().rfind(|(own, _)| *own == term).map(|(_, e)| e.clone()),
            (Op::Not, &[inner]) if self.terms.op(inner) == Op::Eq => self.equation(inner, Relation::NotEqual)?,
            (Op::Not, &[inner]) => ExprKind::Not(self.boxed(inner)?),
            (Op::Eq, &[left, right]) if self.terms.sort(left) == Sort::BOOL => {
                ExprKind::Iff(self.boxed(left)?, self.boxed(right)?)
            }
            (Op::Eq, _) => self.equation(term, Relation::Equal)?,
            (Op::And | Op::Less | Op::LessEq, _) => return self.conjunction(&operands(self.terms, Op::And, term)),
            (Op::Or, literals) => return self.disjunction(literals, &[]),
            (Op::Ite, &[condition, then, otherwise]) => self.conditional(condition, then, otherwise)?,
            (Op::Quantified(quantifier), [binders @ .., body]) => self.quantified(quantifier, binders, *body)?,
            (Op::Add | Op::Mul, _) => return self.sum(&Polynomial::of(self.terms, term), term),
            (Op::Quotient(_), &[left, right]) => self.operation(left, Operator::Divide, right)?,
            (Op::Remainder(_), &[left, right]) => self.operation(left, Operator::Remainder, right)?,
            (Op::Select, &[array, index]) => self.element(array, index)?,
            (Op::Store, &[array, index, value]) => ExprKind::Store {
                array: self.boxed(array)?,
                index: self.boxed(index)?,
                bound: None,
                value: self.boxed(value)?,
            },
            (Op::Apply(symbol), arguments) => {
                let function = self.program.function_ids().find(|&id| self.theory.symbol(id) == symbol)?;
                if self.program[function].span.start >= self.span.start {
                    return None;
                }
                ExprKind::Apply(function, self.all(arguments)?)
            }
            _ => return None,
        };
        Some(self.made(kind, self.ty(self.terms.sort(term))?))
    }

    /// An element comes first, and what the loop changes; a number comes last.
    fn equation(&mut self, equation: Term, relation: Relation) -> Option<ExprKind> {
        let &[mut left, mut right] = self.terms.args(equation) else { return None };
        let weight = |side: Term| (self.prominence(side), self.terms.subterms([side]).len());
        if weight(right) < weight(left) {
            (left, right) = (right, left);
        }
        Some(ExprKind::Compare(self.boxed(left)?, vec![(relation, self.expression(right)?)]))
    }

    /// The least goes on the left.
    fn prominence(&self, side: Term) -> (bool, bool, bool) {
        let varies = self.terms.free_variables(side).iter().any(|variable| self.assigned.contains(variable));
        (self.terms.numeral(side).is_some(), self.terms.op(side) != Op::Select, !varies)
    }

    /// `old(a[k])` reads better than `old(a)[k]`, and is the same unless the index has a parameter.
    fn element(&mut self, array: Term, index: Term) -> Option<ExprKind> {
        let (array, index, mut has_parameter) = (self.boxed(array)?, self.boxed(index)?, false);
        index.walk(&mut |part| {
            has_parameter |= part.as_variable().is_some_and(|id| self.program[id].role == Role::Parameter)
        });
        Some(match array.kind {
            ExprKind::Old(array) if !has_parameter => {
                let ty = array.ty.element()?.clone();
                ExprKind::Old(Box::new(self.made(ExprKind::Select { array, index, bound: None }, ty)))
            }
            _ => ExprKind::Select { array, index, bound: None },
        })
    }

    fn conditional(&mut self, condition: Term, then: Term, otherwise: Term) -> Option<ExprKind> {
        if let Some(slack) = difference(self.terms, condition).filter(|_| self.is_order(condition))
            && self.terms.sort(then) == Sort::INT
        {
            let (yes, no) = (Polynomial::of(self.terms, then), Polynomial::of(self.terms, otherwise));
            if slack == yes && slack == no.negated() {
                return Some(ExprKind::Builtin(Builtin::Abs, self.all(&[then])?));
            } else if slack == no.minus(&yes) {
                return Some(ExprKind::Builtin(Builtin::Min, self.all(&[then, otherwise])?));
            } else if slack == yes.minus(&no) {
                return Some(ExprKind::Builtin(Builtin::Max, self.all(&[otherwise, then])?));
            }
        }
        Some(ExprKind::Conditional(self.boxed(condition)?, self.boxed(then)?, self.boxed(otherwise)?))
    }

    fn operation(&mut self, left: Term, operator: Operator, right: Term) -> Option<ExprKind> {
        let operation = Operation { operator, operand: self.expression(right)?, division_check: None };
        Some(ExprKind::Arithmetic(self.boxed(left)?, vec![operation]))
    }

    fn folded(&self, operands: Vec<(Operator, Expr)>) -> Option<Expr> {
        let mut operands = operands.into_iter();
        let first = match operands.next()? {
            (Operator::Subtract, first) => self.made(ExprKind::Negate(Box::new(first)), Type::Int),
            (_, first) => first,
        };
        let rest: Vec<_> =
            operands.map(|(operator, operand)| Operation { operator, operand, division_check: None }).collect();
        Some(if rest.is_empty() { first } else { self.made(ExprKind::Arithmetic(Box::new(first), rest), Type::Int) })
    }

    /// What is added comes before what is subtracted.
    fn sum(&mut self, polynomial: &Polynomial, whole: Term) -> Option<Expr> {
        let mut summands = polynomial.summands().to_vec();
        summands.sort_by_key(|(monomial, coefficient)| {
            (coefficient.is_negative(), Reverse(monomial.factors().len()), monomial.clone())
        });
        let mut operands = Vec::new();
        for (monomial, coefficient) in summands {
            let mut factors: Vec<_> = monomial.factors().iter().rev().copied().collect();
            // A product too large to multiply out is its own only factor.
            if factors == [whole] {
                return None;
            }
            if coefficient.abs() != Integer::ONE || factors.is_empty() {
                factors.insert(0, self.terms.int(coefficient.abs()));
            }
            let factors = self.all(&factors)?.into_iter().map(|factor| (Operator::Multiply, factor)).collect();
            operands.push((
                if coefficient.is_negative() { Operator::Subtract } else { Operator::Add },
                self.folded(factors)?,
            ));
        }
        self.folded(operands)
    }

    fn conjunction(&mut self, conjuncts: &[Term]) -> Option<Expr> {
        let (mut links, others): (Vec<Term>, Vec<Term>) = conjuncts.iter().partition(|&&part| self.is_order(part));
        let mut parts = Vec::new();
        while !links.is_empty() {
            let side = |link: Term, position: usize| self.terms.args(link)[position];
            let continues = |before: Term, after: Term| {
                side(before, 1) == side(after, 0) && self.terms.numeral(side(after, 0)).is_none()
            };
            let start = links.iter().position(|&link| !links.iter().any(|&other| continues(other, link)));
            let mut chain = vec![links.remove(start.unwrap_or(0))];
            while let Some(next) = links.iter().position(|&link| continues(chain[chain.len() - 1], link)) {
                chain.push(links.remove(next));
            }
            parts.push(self.chain(&chain)?);
        }
        parts.extend(self.all(&others)?);
        if parts.len() == 1 { parts.pop() } else { Some(self.made(ExprKind::And(parts), Type::Bool)) }
    }

    fn chain(&mut self, links: &[Term]) -> Option<Expr> {
        let first = self.terms.args(links[0])[0];
        let is_strict = |this: &Self, link: Term| this.terms.op(link) == Op::Less;
        let kind = if let &[only] = links
            && self.prominence(self.terms.args(only)[1]) < self.prominence(first)
        {
            let relation = if is_strict(self, only) { Relation::Greater } else { Relation::GreaterEqual };
            ExprKind::Compare(self.boxed(self.terms.args(only)[1])?, vec![(relation, self.expression(first)?)])
        } else {
            let mut link = |&link: &Term| {
                let relation = if is_strict(self, link) { Relation::Less } else { Relation::LessEqual };
                Some((relation, self.expression(self.terms.args(link)[1])?))
            };
            let rest = links.iter().map(&mut link).collect::<Option<_>>()?;
            ExprKind::Compare(self.boxed(first)?, rest)
        };
        Some(self.made(kind, Type::Bool))
    }

    /// An implication, whose premises are the ranges of the binders, or else all literals but the last.
    fn disjunction(&mut self, literals: &[Term], binders: &[Term]) -> Option<Expr> {
        let mut literals = literals.to_vec();
        let is_range = |literal: Term| {
            is_scalar(self.terms, literal) && binders.iter().any(|&binder| mentions(self.terms, literal, binder))
        };
        literals.sort_by_key(|&literal| {
            (!is_range(literal), is_quantified(self.terms, literal), self.terms.op(literal) != Op::Not)
        });
        let conclusion = self.boxed(literals.pop()?)?;
        let negated = literals.into_iter().map(|literal| negate(self.terms, literal)).collect::<Vec<_>>();
        let premises: Vec<_> = negated.into_iter().flat_map(|premise| operands(self.terms, Op::And, premise)).collect();
        let premise = Box::new(self.conjunction(&premises)?);
        Some(self.made(ExprKind::Implies(premise, conclusion), Type::Bool))
    }

    fn quantified(&mut self, quantifier: logic::Quantifier, binders: &[Term], body: Term) -> Option<ExprKind> {
        let outer = (self.meanings.len(), self.taken.len());
        let variables = binders.iter().map(|&binder| self.bind(binder)).collect::<Option<Vec<_>>>();
        let (quantifier, body) = match (quantifier, self.terms.op(body)) {
            (logic::Quantifier::Forall, Op::Or) => {
                (lang::Quantifier::Forall, self.disjunction(&self.terms.owned_args(body), binders))
            }
            (logic::Quantifier::Forall, _) => (lang::Quantifier::Forall, self.expression(body)),
            (logic::Quantifier::Exists, _) => (lang::Quantifier::Exists, self.expression(body)),
        };
        self.meanings.truncate(outer.0);
        self.taken.truncate(outer.1);
        Some(ExprKind::Quantified(quantifier, variables?, Box::new(body?)))
    }

    fn bind(&mut self, binder: Term) -> Option<VariableId> {
        let mut names = BINDER_NAMES.map(str::to_owned).into_iter().chain((1..).map(|number| format!("k{number}")));
        let (name, ty) = (names.find(|name| !self.taken.contains(name))?, self.ty(self.terms.sort(binder))?);
        let (id, span) = (VariableId(self.program.variables.len()), self.span);
        self.taken.push(name.clone());
        self.meanings.push((binder, self.made(ExprKind::Variable(id), ty.clone())));
        self.program.variables.push(Variable { name, ty, role: Role::Bound, sizes: Vec::new(), span, scope: span });
        Some(id)
    }
}
