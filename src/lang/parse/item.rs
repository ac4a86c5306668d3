//! Builds the file, its items, and declarations.

use super::{Builder, Built, Pair, Parts, Rule, name_of, span_of};
use crate::diagnostic::Diagnostic;
use crate::lang::syntax::*;
use crate::source::Span;

impl Builder<'_> {
    pub(super) fn file(&mut self, pair: Pair) -> Built<File> {
        let mut file = File::default();
        // Clauses in annotation comments: a contract if a procedure follows, else statements.
        let mut pending = Vec::new();
        for part in Parts::of(pair) {
            if self.may_lead_procedure(&part) {
                pending.push(part);
                continue;
            }
            if part.as_rule() == Rule::procedure {
                self.procedure(std::mem::take(&mut pending), part, &mut file)?;
                continue;
            }
            for part in pending.drain(..).chain([part]) {
                self.top_level(part, &mut file)?;
            }
        }
        for part in pending {
            self.top_level(part, &mut file)?;
        }
        Ok(file)
    }

    fn may_lead_procedure(&self, pair: &Pair) -> bool {
        let is_clause = |pair: Pair| {
            let keyword = Parts::of(pair).required().as_rule();
            matches!(keyword, Rule::requires | Rule::ensures | Rule::decreases)
        };
        let first = self.token_at(span_of(pair).start);
        first.is_some_and(|token| token.in_annotation)
            && match pair.as_rule() {
                Rule::formula_statement => is_clause(pair.clone()),
                Rule::leading_clauses => Parts::of(pair.clone()).all(is_clause),
                _ => false,
            }
    }

    fn top_level(&mut self, pair: Pair, file: &mut File) -> Built<()> {
        if pair.as_rule() == Rule::type_item {
            file.types.extend(Parts::of(pair).last().map(name_of));
        } else if pair.as_rule() == Rule::function {
            file.functions.push(self.function(pair)?);
        } else if is_axiom(&pair) {
            file.axioms.push(self.clause(pair)?);
        } else {
            self.declared_types.clear();
            file.main.push(self.statement(pair)?);
            file.main_types.append(&mut self.declared_types);
        }
        Ok(())
    }

    fn function(&mut self, pair: Pair) -> Built<Function> {
        let span = span_of(&pair);
        let mut parts = Parts::of(pair);
        let keyword = span_of(&parts.required());
        let result = parts.optional(Rule::type_name);
        let result = result.map_or_else(|| TypeName::implied("bool", keyword), type_name);
        let name = name_of(parts.required());
        let parameters = self.parameters(parts.required())?;
        let decreases = parts.optional(Rule::function_measure);
        let decreases = decreases.map(|measure| self.measure(measure)).transpose()?;
        let body = parts.last().map(|body| self.expression(body)).transpose()?;
        Ok(Function { name, parameters, result, decreases, body, span })
    }

    fn procedure<'p>(&mut self, leading: Vec<Pair<'p>>, pair: Pair<'p>, file: &mut File) -> Built<()> {
        let span = span_of(leading.first().unwrap_or(&pair)).to(span_of(&pair));
        let mut parts = Parts::of(pair);
        let result = Some(parts.required()).filter(|result| result.as_rule() != Rule::void);
        let name = name_of(parts.required());
        let parameters = parts.required();
        let mut clauses = Vec::new();
        for part in leading {
            match part.as_rule() {
                Rule::leading_clauses => clauses.extend(Parts::of(part)),
                _ => clauses.push(part),
            }
        }
        clauses.extend(parts.repeated(Rule::contract_clause));
        let Some(body) = parts.next() else {
            if !clauses.is_empty() {
                let message = format!("`{}` has a contract here, but no body", name.text);
                let help = "write the contract where the procedure has its body";
                self.report(Diagnostic::error("missing-body", name.span, message).with_help(help));
            } else {
                file.prototypes.push(name);
            }
            return Ok(());
        };
        let mut procedure = Procedure {
            name,
            parameters: self.parameters(parameters)?,
            result: result.map(type_name),
            requires: Vec::new(),
            ensures: Vec::new(),
            decreases: None,
            body: self.statements(Parts::of(body))?,
            span,
        };
        for clause in clauses {
            self.add_contract_clause(clause, &mut procedure)?;
        }
        file.procedures.push(procedure);
        Ok(())
    }

    fn parameters(&mut self, pair: Pair) -> Built<Vec<Declarator>> {
        let mut parameters = Vec::new();
        for parameter in Parts::of(pair).repeated(Rule::parameter) {
            let span = span_of(&parameter);
            let mut parts = Parts::of(parameter);
            let mut ty = type_name(parts.required());
            let name = parts.optional(Rule::name).map(name_of);
            let name = name.unwrap_or_else(|| self.unnamed_parameter(&mut ty, span));
            parameters.push(self.declarator(ty, name, parts, span)?);
        }
        Ok(parameters)
    }

    /// Reports a parameter of one word, and makes up a name that clashes with no other.
    fn unnamed_parameter(&mut self, ty: &mut TypeName, span: Span) -> Name {
        let example = match ty.base.text.as_str() {
            base @ ("int" | "bool") => format!("{base} x"),
            name => format!("int {name}"),
        };
        let message = format!("a parameter needs a type and a name, as in `{example}`");
        self.report(Diagnostic::error("syntax", span, message));
        *ty = TypeName::implied("int", span);
        let text = format!("parameter at {}", span.start);
        Name { text, span }
    }

    pub(super) fn declaration(&mut self, pair: Pair) -> Built<Vec<Declarator>> {
        let mut parts = Parts::of(pair);
        let ty = type_name(parts.required());
        self.declared_types.push(ty.base.text.clone());
        let declare = |declarator: Pair| {
            let span = span_of(&declarator);
            let mut parts = Parts::of(declarator);
            let name = name_of(parts.required());
            self.declarator(ty.clone(), name, parts, span)
        };
        parts.map(declare).collect()
    }

    /// Reads what follows the name: dimensions, and perhaps an initial value.
    fn declarator(&mut self, mut ty: TypeName, name: Name, mut rest: Parts, span: Span) -> Built<Declarator> {
        let mut sizes = Vec::new();
        for dimension in rest.repeated(Rule::dimension) {
            let size = Parts::of(dimension).next();
            sizes.push(size.map(|size| self.expression(size)).transpose()?);
        }
        ty.dimensions += sizes.len();
        let value = rest.last().map(|value| self.expression(value)).transpose()?;
        Ok(Declarator { ty, name, sizes, value, span })
    }
}

impl TypeName {
    /// A type that is meant at `span` though it is not written.
    pub(super) fn implied(base: &str, span: Span) -> Self {
        let base = Name { text: base.to_owned(), span };
        TypeName { base, dimensions: 0 }
    }
}

pub(super) fn type_name(pair: Pair) -> TypeName {
    let mut parts = Parts::of(pair);
    let base = name_of(parts.required());
    TypeName { base, dimensions: parts.count() }
}

pub(super) fn is_axiom(pair: &Pair) -> bool {
    pair.as_rule() == Rule::formula_statement && pair.as_str().starts_with("axiom")
}
