//! Checks the items of a file: all signatures first, so that procedures may call in any order.

use super::scope::Scope;
use super::{Callable, Checker, Mode, Owner};
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::{self, Name};
use crate::lang::*;
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn items(&mut self) {
        let file = self.file;
        self.find_extents();
        self.declare_types();
        self.declare_callables();
        let function_scopes: Vec<_> = file.functions.iter().map(|item| self.function_signature(item)).collect();
        let procedure_scopes: Vec<_> = file.procedures.iter().map(|item| self.procedure_signature(item)).collect();
        for (id, scope) in self.program.procedure_ids().zip(&procedure_scopes) {
            self.enter(Owner::Procedure(id), scope.clone());
            self.parameter_sizes(id);
        }
        for (id, scope) in self.program.function_ids().zip(function_scopes) {
            self.enter(Owner::Function(id), scope);
            self.function_body(id);
        }
        self.enter(Owner::Axiom, Scope::default());
        self.program.axioms = self.clauses(&file.axioms);
        for (id, scope) in self.program.procedure_ids().zip(procedure_scopes) {
            self.enter(Owner::Procedure(id), scope);
            self.procedure_body(id);
        }
        self.enter(Owner::Main, Scope::default());
        self.main();
    }

    fn enter(&mut self, owner: Owner, scope: Scope<'a>) {
        (self.owner, self.scope) = (owner, scope);
        self.reported_names.clear();
    }

    fn find_extents(&mut self) {
        let functions = self.file.functions.iter().map(|item| item.span);
        let procedures = self.file.procedures.iter().map(|item| item.span);
        let axioms = self.file.axioms.iter().map(|item| item.keyword.to(item.formula.span));
        self.program.items = functions.chain(procedures).chain(axioms).collect();
        self.program.items.sort();
    }

    fn declare_types(&mut self) {
        for name in &self.file.types {
            if let Some(&first) = self.types.get(name.text.as_str()) {
                self.report(self.duplicate(name, self.program[first].span));
                continue;
            }
            self.refuse_reserved(name);
            self.types.insert(&name.text, TypeId(self.program.types.len()));
            self.program.types.push(AbstractType { name: name.text.clone(), span: name.span });
        }
    }

    fn declare_callables(&mut self) {
        let file = self.file;
        let name_of = |callable: Callable| match callable {
            Callable::Function(id) => Some(&file.functions[id.0].name),
            Callable::Procedure(id) => Some(&file.procedures[id.0].name),
            _ => None,
        };
        let functions = (0..file.functions.len()).map(|id| Callable::Function(FunctionId(id)));
        let procedures = (0..file.procedures.len()).map(|id| Callable::Procedure(ProcedureId(id)));
        let mut all: Vec<(&Name, Callable)> =
            functions.chain(procedures).filter_map(|item| Some((name_of(item)?, item))).collect();
        all.sort_by_key(|(name, _)| name.span);
        for (name, callable) in all {
            self.refuse_reserved(name);
            match self.callables.get(name.text.as_str()).copied().and_then(name_of) {
                Some(first) => self.report(self.duplicate(name, first.span)),
                None => drop(self.callables.insert(&name.text, callable)),
            }
        }
        for name in &file.prototypes {
            if self.callable(&name.text).is_none() {
                let message = format!("the procedure `{}` has no body", name.text);
                let help = "give it one; or, for any function of that type, write `function` before it";
                self.report(Diagnostic::error("missing-body", name.span, message).with_help(help));
            }
        }
    }

    /// Declares the parameters of an item, and gives them with the scope that they form.
    fn parameters(&mut self, parameters: &'a [syntax::Declarator], item: Span) -> (Vec<VariableId>, Scope<'a>) {
        self.in_block(item.end, |checker| {
            let declare = |parameter: &'a syntax::Declarator| {
                let ty = checker.resolve_type(&parameter.ty);
                checker.declare(&parameter.name, ty, Role::Parameter, item.start)
            };
            (parameters.iter().map(declare).collect(), checker.scope.clone())
        })
    }

    fn function_signature(&mut self, function: &'a syntax::Function) -> Scope<'a> {
        let (parameters, scope) = self.parameters(&function.parameters, function.span);
        let result = self.resolve_type(&function.result);
        if result.is_none() {
            self.untyped_functions.insert(FunctionId(self.program.functions.len()));
        }
        let is_before = |axiom: &syntax::Clause| axiom.keyword < function.span;
        self.program.functions.push(Function {
            name: function.name.text.clone(),
            span: function.name.span,
            parameters,
            result: result.unwrap_or(Type::Int),
            body: None,
            decreases: None,
            axioms_before: self.file.axioms.partition_point(is_before),
        });
        scope
    }

    fn procedure_signature(&mut self, procedure: &'a syntax::Procedure) -> Scope<'a> {
        let (variables, scope) = self.parameters(&procedure.parameters, procedure.span);
        let span = procedure.name.span;
        let result = procedure.result.as_ref().map(|ty| {
            let ty = self.resolve_type(ty);
            let variable = self.add_variable("result".to_owned(), span, ty, Role::Result);
            let closing_brace = Span::new(procedure.span.end - 1, procedure.span.end);
            let missing = self.choice(ChoiceKind::MissingReturn, self.program[variable].ty.clone(), closing_brace);
            ProcedureResult { variable, missing }
        });
        let parameter = |variable| Parameter { variable, sizes: Vec::new(), assigned: false, written: false };
        self.program.procedures.push(Procedure {
            name: Some(procedure.name.text.clone()),
            span,
            parameters: variables.into_iter().map(parameter).collect(),
            result,
            ..Procedure::default()
        });
        scope
    }

    fn parameter_sizes(&mut self, id: ProcedureId) {
        for (index, declarator) in self.file.procedures[id.0].parameters.iter().enumerate() {
            let sizes = self.in_mode(Mode::Annotation, |checker| checker.sizes(declarator));
            let parameter = &mut self.program.procedures[id.0].parameters[index];
            let (variable, count) = (parameter.variable, sizes.len());
            parameter.sizes = sizes;
            self.add_size_variables(variable, count);
        }
    }

    fn function_body(&mut self, id: FunctionId) {
        let function = &self.file.functions[id.0];
        // A function sees an array as its total map, so a size says nothing.
        for parameter in &function.parameters {
            self.in_mode(Mode::Annotation, |checker| checker.sizes(parameter));
        }
        let name = &function.name.text;
        let measure = function.decreases.as_ref().and_then(|measure| self.measure(measure));
        let components = measure.iter().flat_map(|measure| &measure.components);
        if let Some(span) = components.filter_map(|component| application_of(id, component)).next() {
            let message = format!("the measure of `{name}` may not mention `{name}` itself");
            self.report(Diagnostic::error("circular-measure", span, message));
        }
        let Some(body) = &function.body else { return };
        let result = Some(self.program[id].result.clone()).filter(|_| !self.untyped_functions.contains(&id));
        let demand = || format!("the body of `{name}` must be");
        let body = self.in_mode(Mode::Annotation, |checker| checker.expect_if_known(body, result.as_ref(), demand));
        let recursion = body.as_ref().and_then(|body| application_of(id, body));
        if let (Some(call), None) = (recursion, &function.decreases) {
            self.report(self.missing_measure(id, call));
        }
        let checked = &mut self.program.functions[id.0];
        (checked.body, checked.decreases) = (body, recursion.and(measure));
    }

    fn missing_measure(&self, id: FunctionId, call: Span) -> Diagnostic {
        let function = &self.program[id];
        let mut parameters = function.parameters.iter().map(|&id| &self.program[id]);
        let example = parameters.rfind(|parameter| parameter.ty == Type::Int).map_or("n", |parameter| &parameter.name);
        let message = format!("`{}` is recursive, and needs a measure that shows why it ends", function.name);
        Diagnostic::error("missing-measure", function.span, message)
            .with_label(call, "it calls itself here")
            .with_help(format!("write one before the `=`, such as `decreases {example}`"))
    }

    fn procedure_body(&mut self, id: ProcedureId) {
        let procedure = &self.file.procedures[id.0];
        let requires = self.clauses(&procedure.requires);
        let decreases = procedure.decreases.as_ref().and_then(|measure| self.measure(measure));
        let ensures = self.in_block(procedure.span.end, |checker| {
            if let Some(result) = &checker.program[id].result {
                checker.scope.bind("result", result.variable);
                checker.scope.bind("\\result", result.variable);
            }
            checker.clauses(&procedure.ensures)
        });
        let body = self.statements(&procedure.body);
        let checked = &mut self.program.procedures[id.0];
        (checked.requires, checked.ensures) = (requires, ensures);
        (checked.decreases, checked.body) = (decreases, body);
    }

    fn main(&mut self) {
        let body = self.in_block(self.text.len() + 1, |checker| {
            // A slip such as `then x := 1` reads as a declaration, and must not end textbook mode.
            let declares = checker.file.main_types.iter().any(|name| checker.base_type(name).is_some());
            let mut body = if declares { Vec::new() } else { checker.declare_implicitly() };
            body.extend(checker.statements(&checker.file.main));
            body
        });
        self.program.procedures.push(Procedure { body, ..Procedure::default() });
    }

    pub(super) fn clauses(&mut self, clauses: &'a [syntax::Clause]) -> Vec<Clause> {
        clauses.iter().filter_map(|clause| self.clause(clause)).collect()
    }

    pub(super) fn clause(&mut self, clause: &'a syntax::Clause) -> Option<Clause> {
        let (keyword, text) = (clause.keyword, self.text);
        let demand = || format!("`{}` needs", &text[keyword.range()]);
        let formula = self.in_mode(Mode::Annotation, |checker| checker.expect(&clause.formula, &Type::Bool, demand))?;
        Some(Clause { keyword, formula })
    }

    pub(super) fn measure(&mut self, measure: &'a syntax::Measure) -> Option<Measure> {
        let component =
            |checker: &mut Self, component| checker.expect(component, &Type::Int, || "a measure must be".to_owned());
        let components = self.in_mode(Mode::Annotation, |checker| checker.all(&measure.components, component))?;
        Some(Measure { keyword: measure.keyword, components })
    }
}

fn application_of(function: FunctionId, expr: &Expr) -> Option<Span> {
    let mut first = None;
    expr.walk(&mut |part| {
        if matches!(part.kind, ExprKind::Apply(applied, _) if applied == function) {
            first.get_or_insert(part.span);
        }
    });
    first
}
