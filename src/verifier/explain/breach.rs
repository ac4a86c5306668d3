//! Says exactly what is false in a state: the conjunct, its witness, and the values of its parts.

use super::display::clipped;
use super::subject::Subject;
use super::{Case, on_entry};
use crate::diagnostic::Label;
use crate::encode::Owner;
use crate::interpret::{Interpreter, Limits, Oracle, State, Value};
use crate::lang::{Call, CheckKind, Expr, ExprKind, FunctionId, Measure, Program, Quantifier, Type, VariableId};
use crate::source::Span;

const MOST_VALUES: usize = 6;
/// Some of the values that are collected are repeated or known, and are dropped.
const MOST_COLLECTED: usize = 4 * MOST_VALUES;
const STEPS_OF_AN_EVALUATION: u64 = 200_000;

pub(super) struct Breach<'a, 'o> {
    pub case: &'a Case<'a>,
    pub oracle: &'o mut dyn Oracle,
    /// The conjunct that the prover's model breaks, for when the interpreter cannot tell.
    pub hint: Option<Span>,
}

fn label(span: Span, message: String) -> Label {
    Label { span, message }
}

/// Whether evaluating it again gives the value that it had.
fn is_repeatable(expr: &Expr) -> bool {
    !matches!(expr.kind, ExprKind::Choice(_) | ExprKind::Call(_)) && expr.children().into_iter().all(is_repeatable)
}

fn mentions(expr: &Expr, variables: &[VariableId]) -> bool {
    expr.as_variable().is_some_and(|variable| variables.contains(&variable))
        || (!variables.is_empty() && expr.children().into_iter().any(|child| mentions(child, variables)))
}

fn with_values(claim: String, values: &[String]) -> String {
    if values.is_empty() { claim } else { format!("{claim}: {}", values.join(", ")) }
}

impl Breach<'_, '_> {
    /// `before` is the state at the start of the iteration, for a check at its end.
    pub fn labels(&mut self, state: &State, before: Option<&State>) -> Vec<Label> {
        let Case { program, check, .. } = *self.case;
        match self.case.place.subject {
            Subject::Formula(formula) => {
                let when = match check.id.kind {
                    CheckKind::InvariantEntry => " before the first iteration",
                    CheckKind::InvariantPreserved => " after this iteration",
                    _ => "",
                };
                self.false_part(formula, state, when, &[])
            }
            Subject::Index(index, bound) => {
                let size = self.case.equation(state, bound.size).unwrap_or_default();
                let message = match self.value(index, state) {
                    Some(Value::Int(value)) if value.is_negative() => format!("the index is {value}, which is below 0"),
                    Some(value) => format!("the index is {value}, but {size}"),
                    None => format!("outside the array, where {size}"),
                };
                vec![label(bound.span, message)]
            }
            Subject::Divisor(divisor) => {
                let values =
                    if divisor.as_variable().is_some() { Vec::new() } else { self.values(divisor, state, &[]) };
                vec![label(divisor.span, with_values("the divisor is 0".to_owned(), &values))]
            }
            Subject::Measure(measure) => {
                let span = measure.components.iter().map(|component| component.span).fold(measure.keyword, Span::to);
                vec![label(span, self.descent(before.map(|before| (measure, before)), Some((measure, state))))]
            }
            Subject::Call(call) if check.id.kind == CheckKind::Precondition => self.precondition(call, state),
            Subject::Call(call) => {
                let Owner::Procedure(caller) = check.owner else { return Vec::new() };
                let on_entry = on_entry(state);
                let callee = self.callee_state(call, state);
                let before = program[caller].decreases.as_ref().zip(Some(&on_entry));
                vec![label(call.span, self.descent(before, program[call.callee].decreases.as_ref().zip(Some(&callee))))]
            }
            Subject::Application(function, arguments) => {
                let (measure, callee) =
                    (program[function].decreases.as_ref(), self.applied(function, arguments, state));
                vec![label(check.id.span, self.descent(measure.zip(Some(state)), measure.zip(Some(&callee))))]
            }
        }
    }

    fn interpreter<'e>(&mut self, program: &'e Program) -> Interpreter<'e, '_> {
        Interpreter::new(program, self.oracle, Limits { steps: STEPS_OF_AN_EVALUATION, ..Limits::default() })
    }

    pub fn value(&mut self, expr: &Expr, state: &State) -> Option<Value> {
        is_repeatable(expr).then(|| self.interpreter(self.case.program).evaluate(expr, state))?
    }

    fn is_false(&mut self, formula: &Expr, state: &State) -> bool {
        self.value(formula, state) == Some(Value::Bool(false))
    }

    /// Narrows a false formula down to the part that makes it so. The state has values for the binders in `witness`.
    fn false_part(&mut self, formula: &Expr, state: &State, when: &str, witness: &[VariableId]) -> Vec<Label> {
        let (program, conjuncts) = (self.case.program, formula.conjuncts());
        if conjuncts.len() > 1 {
            let culprit = conjuncts.iter().find(|conjunct| self.is_false(conjunct, state));
            if let Some(culprit) =
                culprit.or_else(|| conjuncts.iter().find(|conjunct| Some(conjunct.span) == self.hint))
            {
                return self.false_part(culprit, state, when, witness);
            }
        }
        let mut inside = Vec::new();
        match &formula.kind {
            ExprKind::Implies(_, conclusion) if conclusion.kind != ExprKind::Bool(false) => {
                return self.false_part(conclusion, state, when, witness);
            }
            ExprKind::Quantified(Quantifier::Forall, binders, body) => {
                if let Some(values) = self.interpreter(program).witness(formula, state) {
                    let mut state = state.clone();
                    state.values.extend(values);
                    return self.false_part(body, &state, when, &[witness, binders].concat());
                }
            }
            ExprKind::Apply(function, arguments) if program[*function].decreases.is_none() => {
                if let Some(body) = &program[*function].body {
                    let callee = self.applied(*function, arguments, state);
                    inside = self.false_part(body, &callee, "", &[]);
                }
            }
            _ => {}
        }
        let chosen: Vec<_> = witness.iter().filter_map(|&binder| self.case.equation(state, binder)).collect();
        let claim =
            if chosen.is_empty() { format!("false{when}") } else { format!("false{when} for {}", chosen.join(", ")) };
        let own = label(formula.span, with_values(claim, &self.values(formula, state, witness)));
        [own].into_iter().chain(inside).collect()
    }

    /// Equations for the variables, elements and applications in an expression, but for those in `known`.
    fn values(&mut self, expr: &Expr, state: &State, known: &[VariableId]) -> Vec<String> {
        let mut equations = Vec::new();
        self.collect(expr, state, &mut Vec::new(), &mut equations);
        let known: Vec<_> = known.iter().filter_map(|&variable| self.case.equation(state, variable)).collect();
        let mut seen = rustc_hash::FxHashSet::from_iter(known);
        equations.into_iter().filter(|equation| seen.insert(equation.clone())).take(MOST_VALUES).collect()
    }

    /// `open` are the binders that have no value.
    fn collect(&mut self, expr: &Expr, state: &State, open: &mut Vec<VariableId>, equations: &mut Vec<String>) {
        if equations.len() > MOST_COLLECTED {
            return;
        }
        let mut parts = expr.children();
        match &expr.kind {
            ExprKind::Variable(variable) if !open.contains(variable) => {
                equations.extend(self.case.equation(state, *variable))
            }
            ExprKind::Quantified(_, binders, _) => open.extend(binders),
            ExprKind::Select { .. } | ExprKind::Apply(..) | ExprKind::Old(_) => {
                let is_shown =
                    !mentions(expr, open) && (expr.ty != Type::Bool || !matches!(expr.kind, ExprKind::Apply(..)));
                let value = is_shown.then(|| self.value(expr, state)).flatten();
                // An element says all that matters of its array, and what stands in `old` has another value now.
                match (&expr.kind, &value) {
                    (ExprKind::Old(_), _) => parts.clear(),
                    (ExprKind::Select { .. }, Some(_)) => parts = indices(expr),
                    _ => {}
                }
                equations
                    .extend(value.map(|value| format!("{} = {}", self.case.text(expr), clipped(value.to_string()))));
            }
            _ => {}
        }
        parts.into_iter().for_each(|part| self.collect(part, state, open, equations));
    }

    fn applied(&mut self, function: FunctionId, arguments: &[Expr], state: &State) -> State {
        let pairs = self.case.program[function].parameters.iter().zip(arguments);
        let mut callee = State::default();
        callee.values =
            pairs.filter_map(|(&parameter, argument)| Some((parameter, self.value(argument, state)?))).collect();
        callee
    }

    fn callee_state(&mut self, call: &Call, state: &State) -> State {
        let (program, mut callee) = (self.case.program, State::default());
        let parameters = &program[call.callee].parameters;
        for (parameter, argument) in parameters.iter().zip(call.values()) {
            callee.values.extend(self.value(argument, state).map(|value| (parameter.variable, value)));
        }
        for parameter in parameters {
            for (&size, expr) in program[parameter.variable].sizes.iter().zip(&parameter.sizes) {
                let value = self.value(expr, &callee);
                callee.values.extend(value.map(|value| (size, value)));
            }
        }
        callee.entry = callee.values.clone();
        callee
    }

    fn precondition(&mut self, call: &Call, state: &State) -> Vec<Label> {
        let (program, callee) = (self.case.program, self.callee_state(call, state));
        let procedure = &program[call.callee];
        for (parameter, argument) in procedure.parameters.iter().zip(&call.arguments) {
            for (wanted, given) in program[parameter.variable].sizes.iter().zip(&argument.sizes) {
                if let (Some(Value::Int(wanted)), Some(Value::Int(given))) =
                    (callee.values.get(wanted), state.values.get(given))
                    && wanted > given
                {
                    return vec![label(
                        argument.value.span,
                        format!("its size is {given}, but the callee takes it to be {wanted}"),
                    )];
                }
            }
        }
        let scalars = procedure.parameters.iter().filter(|parameter| !program[parameter.variable].ty.is_array());
        let arguments: Vec<_> =
            scalars.filter_map(|parameter| self.case.equation(&callee, parameter.variable)).collect();
        let message = if arguments.is_empty() {
            "called here".to_owned()
        } else {
            format!("called with {}", arguments.join(", "))
        };
        let mut formulas = procedure.requires.iter().map(|clause| &clause.formula);
        let culprit = formulas.clone().find(|formula| self.is_false(formula, &callee));
        let culprit = culprit
            .or_else(|| formulas.find(|formula| self.hint.is_some_and(|hint| formula.span.contains(hint.start))));
        let parts = culprit.map(|formula| self.false_part(formula, &callee, "", &[])).unwrap_or_default();
        [label(call.span, message)].into_iter().chain(parts).collect()
    }

    fn descent(&mut self, before: Option<(&Measure, &State)>, after: Option<(&Measure, &State)>) -> String {
        let [before, after] = [before, after].map(|side| -> Option<Vec<_>> {
            let (measure, state) = side?;
            let number =
                |component| if let Value::Int(value) = self.value(component, state)? { Some(value) } else { None };
            measure.components.iter().map(number).collect()
        });
        let unspecific = "the measure must fall here, from a value that is at least 0".to_owned();
        let Some((before, after)) = before.zip(after) else { return unspecific };
        let [from, to] = [&before, &after].map(|values| match &values[..] {
            [only] => only.to_string(),
            _ => format!("({})", values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")),
        });
        match before.iter().zip(&after).find(|(old, new)| old != new) {
            None => format!("the measure stays at {from}"),
            Some((old, new)) if old < new => format!("the measure rises from {from} to {to}"),
            Some((old, _)) if old.is_negative() => {
                format!("the measure goes from {from} to {to}, but {old} is already below 0")
            }
            Some(_) => unspecific,
        }
    }
}

/// The indices of `a[i][j]`.
fn indices(element: &Expr) -> Vec<&Expr> {
    match &element.kind {
        ExprKind::Select { array, index, .. } => [indices(array), vec![index]].concat(),
        _ => Vec::new(),
    }
}
