//! The values of expressions. In code, their checks, choices and calls become steps, in the order of evaluation.

use super::Fact;
use super::encoder::Encoder;
use crate::lang::{self, Builtin, Expr, ExprKind, FunctionId, Operation, Operator, Relation, Type, VariableId};
use crate::logic::{Op, Origin, Quantifier, Sort, Term};
use crate::number::Rounding;

/// A longer sum is one flat addition, so that its depth does not grow with its length.
const LONGEST_NESTED_SUM: usize = 16;

/// A condition under which the current operand is evaluated.
pub(super) struct Guard {
    condition: Term,
    /// The conjunction of this guard and all outer ones, once a step has needed it.
    with_outer: Option<Term>,
}

impl Encoder<'_> {
    /// The value of an annotation, which takes no steps.
    pub fn annotation(&mut self, expr: &Expr) -> Term {
        let outer = self.local_names.replace(Vec::new());
        let body = self.value(expr);
        let names = std::mem::replace(&mut self.local_names, outer).unwrap_or_default();
        names.iter().rfold(body, |body, name| self.terms.let_in(&[(name.left, name.right)], body))
    }

    pub fn value(&mut self, expr: &Expr) -> Term {
        let guards = self.frame.guards.len();
        let term = self.translate(expr);
        self.frame.guards.truncate(guards);
        term
    }

    /// It may leave guards behind.
    fn translate(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            ExprKind::Int(value) => self.terms.int(value.clone()),
            ExprKind::Bool(value) => Term::truth(*value),
            ExprKind::Variable(variable) => match self.frame.on_entry.get(variable) {
                Some(&old) if self.frame.within_old => old,
                _ => self.cell(*variable),
            },
            ExprKind::Choice(choice) => self.choose(*choice),
            ExprKind::Negate(operand) => {
                let operand = self.value(operand);
                self.negate(operand)
            }
            ExprKind::Not(operand) => self.strict(Op::Not, [&**operand]),
            ExprKind::Arithmetic(first, rest) => self.arithmetic(first, rest),
            ExprKind::Compare(first, rest) => self.chain(first, rest),
            ExprKind::And(operands) => self.short_circuit(Op::And, operands, true),
            ExprKind::Or(operands) => self.short_circuit(Op::Or, operands, false),
            ExprKind::Implies(premise, conclusion) => self.short_circuit(Op::Implies, [&**premise, conclusion], true),
            ExprKind::Iff(left, right) => self.strict(Op::Eq, [&**left, right]),
            ExprKind::Conditional(condition, yes, no) => {
                let condition = self.value(condition);
                let [yes, no] = [(yes, true), (no, false)].map(|(branch, taken)| {
                    let guards = self.frame.guards.len();
                    self.guard_by(condition, taken);
                    let value = self.value(branch);
                    self.frame.guards.truncate(guards);
                    value
                });
                self.terms.ite(condition, yes, no)
            }
            ExprKind::Quantified(quantifier, binders, body) => self.quantified(*quantifier, binders, body),
            ExprKind::Select { array, index, bound } => {
                let args = [self.value(array), self.index(index, *bound)];
                self.terms.make(Op::Select, &args)
            }
            ExprKind::Store { array, index, bound, value } => {
                let args = [self.value(array), self.index(index, *bound), self.value(value)];
                self.terms.make(Op::Store, &args)
            }
            ExprKind::List(elements) => self.list(&expr.ty, elements),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Apply(function, arguments) => self.apply(*function, arguments, expr),
            ExprKind::Call(call) => self.call(call).expect("a call in an expression has a result"),
            ExprKind::Old(operand) => self.on_entry(|this| this.value(operand)),
        }
    }

    pub fn on_entry<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame.within_old, true);
        let result = translate(self);
        self.frame.within_old = outer;
        result
    }

    pub fn repeatable_value(&mut self, expr: &Expr) -> Term {
        let value = self.value(expr);
        self.repeatable(value)
    }

    /// What must hold for the current operand to be evaluated.
    pub fn guard(&mut self) -> Term {
        let guards = &self.frame.guards;
        let known = guards.iter().rposition(|guard| guard.with_outer.is_some());
        let newer = &guards[known.map_or(0, |index| index + 1)..];
        let outer = known.and_then(|index| guards[index].with_outer);
        if newer.is_empty() {
            return outer.unwrap_or(Term::TRUE);
        }
        let conditions: Vec<_> = outer.into_iter().chain(newer.iter().map(|guard| guard.condition)).collect();
        let all = self.terms.and(&conditions);
        let all = self.repeatable(all);
        self.frame.guards.last_mut().expect("there are newer guards").with_outer = Some(all);
        all
    }

    /// Whether this is code. An annotation or a quantifier's body has no checks, choices or calls.
    fn takes_steps(&self) -> bool {
        self.local_names.is_none()
    }

    /// What follows is evaluated only if the condition has this value.
    fn guard_by(&mut self, condition: Term, value: bool) {
        if self.takes_steps() {
            let condition = if value { condition } else { self.terms.not(condition) };
            self.frame.guards.push(Guard { condition, with_outer: None });
        }
    }

    fn strict<'e>(&mut self, op: Op, operands: impl IntoIterator<Item = &'e Expr>) -> Term {
        let values: Vec<_> = operands.into_iter().map(|operand| self.value(operand)).collect();
        self.terms.make(op, &values)
    }

    /// Each operand is evaluated only if those before it had the value `goes_on`.
    fn short_circuit<'e>(&mut self, op: Op, operands: impl IntoIterator<Item = &'e Expr>, goes_on: bool) -> Term {
        let mut values = Vec::new();
        for operand in operands {
            if let Some(&previous) = values.last() {
                self.guard_by(previous, goes_on);
            }
            values.push(self.value(operand));
        }
        self.terms.make(op, &values)
    }

    fn chain(&mut self, first: &Expr, rest: &[(Relation, Expr)]) -> Term {
        let (mut left, mut links) = (self.value(first), Vec::new());
        for (relation, operand) in rest {
            let is_last = links.len() + 1 == rest.len();
            let right = if is_last { self.value(operand) } else { self.repeatable_value(operand) };
            let link = self.compare(*relation, left, right);
            self.guard_by(link, true);
            links.push(link);
            left = right;
        }
        self.terms.and(&links)
    }

    pub fn compare(&mut self, relation: Relation, left: Term, right: Term) -> Term {
        match relation {
            Relation::Equal => self.terms.equal(left, right),
            Relation::NotEqual => {
                let equal = self.terms.equal(left, right);
                self.terms.not(equal)
            }
            Relation::Less => self.terms.make(Op::Less, &[left, right]),
            Relation::LessEqual => self.terms.make(Op::LessEq, &[left, right]),
            Relation::Greater => self.terms.make(Op::Less, &[right, left]),
            Relation::GreaterEqual => self.terms.make(Op::LessEq, &[right, left]),
        }
    }

    fn negate(&mut self, operand: Term) -> Term {
        match self.terms.numeral(operand) {
            Some(value) => self.terms.int(-value),
            None => self.terms.make(Op::Neg, &[operand]),
        }
    }

    fn arithmetic(&mut self, first: &Expr, rest: &[Operation]) -> Term {
        let is_sum = rest[0].operator.is_additive();
        let op = if is_sum { Op::Add } else { Op::Mul };
        let mut operands = vec![self.value(first)];
        for operation in rest {
            match operation.operator {
                Operator::Add | Operator::Multiply => operands.push(self.value(&operation.operand)),
                Operator::Subtract if rest.len() > LONGEST_NESTED_SUM => {
                    let operand = self.value(&operation.operand);
                    operands.push(self.negate(operand));
                }
                _ => {
                    let mut left = self.terms.make(op, &operands);
                    if rest.len() > LONGEST_NESTED_SUM {
                        left = self.repeatable(left);
                    }
                    operands = vec![self.operate(left, operation)];
                }
            }
        }
        self.terms.make(op, &operands)
    }

    pub fn operate(&mut self, left: Term, operation: &Operation) -> Term {
        let right = self.operand(operation);
        let op = match operation.operator {
            Operator::Add => Op::Add,
            Operator::Subtract => Op::Sub,
            Operator::Multiply => Op::Mul,
            Operator::Divide => Op::Quotient(Rounding::Truncate),
            Operator::Remainder => Op::Remainder(Rounding::Truncate),
        };
        self.terms.make(op, &[left, right])
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Term {
        let values: Vec<_> = arguments.iter().map(|argument| self.repeatable_value(argument)).collect();
        let (lower, upper, yes, no) = match builtin {
            Builtin::Abs => (self.terms.int(0), values[0], values[0], self.negate(values[0])),
            Builtin::Min => (values[0], values[1], values[0], values[1]),
            Builtin::Max => (values[0], values[1], values[1], values[0]),
        };
        let ordered = self.terms.make(Op::LessEq, &[lower, upper]);
        self.terms.ite(ordered, yes, no)
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Expr], application: &Expr) -> Term {
        let mut values: Vec<_> = arguments.iter().map(|argument| self.value(argument)).collect();
        if self.frame.function == Some(function) && self.takes_steps() {
            values.iter_mut().for_each(|value| *value = self.repeatable(*value));
            self.check_recursive_application(function, &values, application.span);
        }
        self.terms.apply(self.theory.symbol(function), &values)
    }

    fn quantified(&mut self, quantifier: lang::Quantifier, binders: &[VariableId], body: &Expr) -> Term {
        if self.frame.function.is_some() && self.takes_steps() {
            // A recursive call is checked for every value of the binders.
            binders.iter().for_each(|&binder| _ = self.declare(binder));
            self.value(body);
        }
        let variables = self.bind_variables(binders);
        let body = self.annotation(body);
        let quantifier = match quantifier {
            lang::Quantifier::Forall => Quantifier::Forall,
            lang::Quantifier::Exists => Quantifier::Exists,
        };
        self.terms.quantify(quantifier, &variables, body)
    }

    pub fn bind_variables(&mut self, binders: &[VariableId]) -> Vec<Term> {
        let bind = |&binder: &VariableId| {
            let sort = self.sort(&self.program[binder].ty);
            let variable = self.terms.fresh_variable(&self.program[binder].name, sort);
            self.frame.cells.insert(binder, variable);
            variable
        };
        binders.iter().map(bind).collect()
    }

    fn list(&mut self, ty: &Type, elements: &[Expr]) -> Term {
        let mut array = self.zeros(ty);
        for (index, element) in (0..).zip(elements) {
            let args = [self.repeatable(array), self.terms.int(index), self.value(element)];
            array = self.terms.make(Op::Store, &args);
        }
        array
    }

    /// An array that holds 0 or `false` everywhere.
    fn zeros(&mut self, ty: &Type) -> Term {
        let sort = self.sort(ty);
        let array = self.terms.fresh_constant("zeros", sort, Origin::Named);
        let (mut element, mut indices) = (array, Vec::new());
        while self.terms.array_parts(self.terms.sort(element)).is_some() {
            let index = self.terms.fresh_variable("i", Sort::INT);
            element = self.terms.make(Op::Select, &[element, index]);
            indices.push(index);
        }
        let is_zero = if self.terms.sort(element) == Sort::BOOL {
            self.terms.not(element)
        } else {
            let zero = self.terms.int(0);
            self.terms.equal(element, zero)
        };
        let everywhere = self.terms.quantify(Quantifier::Forall, &indices, is_zero);
        self.assume(everywhere, Fact::Assumption);
        array
    }
}
