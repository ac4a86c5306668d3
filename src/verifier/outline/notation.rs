//! The names of an outline, and its formulas as text.
//!
//! It extends a copy of the program with logical variables and abbreviations. Variables that are in scope together have
//! different names there, and a binder is renamed where it would hide another variable, so the text captures nothing.

use super::TooLong;
use super::formula::{self, Substitution, term};
use crate::lang::{Expr, ExprKind, Function, FunctionId, Procedure, Program, Role, Type, Variable, VariableId, print};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// An expression with more nodes than this, beside its variables, is named before it is repeated.
pub const LARGEST_REPEATED: usize = 24;

pub struct Notation {
    pub program: Program,
    /// For each parameter that its procedure assigns, the variable `old(…)`.
    pub on_entry: Substitution,
    /// The definitions that were made since they were last taken.
    pub definitions: Vec<String>,
    taken: FxHashSet<String>,
    /// The last number that followed each prefix.
    numbers: FxHashMap<&'static str, usize>,
    bytes_left: usize,
}

/// An abbreviation applied to its own parameters, with its text and that of what it stands for.
pub struct Named {
    pub application: Expr,
    pub head: String,
    pub body: String,
}

impl Notation {
    pub fn new(program: &Program, most_bytes: usize) -> Self {
        let variables = program.variables.iter().map(|variable| variable.name.clone());
        let callables = program.functions.iter().map(|function| function.name.clone());
        let procedures = program.procedures.iter().filter_map(|procedure| procedure.name.clone());
        let types = program.types.iter().map(|ty| ty.name.clone());
        let mut notation = Self {
            program: program.clone(),
            on_entry: Substitution::default(),
            definitions: Vec::new(),
            taken: variables.chain(callables).chain(procedures).chain(types).collect(),
            numbers: FxHashMap::default(),
            bytes_left: most_bytes,
        };
        notation.rename_shadowing(program);
        let parameters = program.procedures.iter().flat_map(|procedure| &procedure.parameters);
        for id in parameters.filter(|parameter| parameter.assigned).map(|parameter| parameter.variable) {
            let old = notation.fresh(format!("old({})", program[id].name), &program[id].ty);
            notation.on_entry.insert(id, notation.variable(old));
        }
        notation
    }

    /// A variable that hides another one becomes `x_1`, the next `x_2`.
    fn rename_shadowing(&mut self, program: &Program) {
        let mut open: FxHashMap<_, Vec<(Span, String)>> = FxHashMap::default();
        for (id, variable) in program.variables.iter().enumerate() {
            if !matches!(variable.role, Role::Local | Role::Implicit | Role::Parameter) {
                continue;
            }
            let outer = open.entry((program.item_at(variable.span.start), &variable.name)).or_default();
            outer.retain(|(scope, _)| scope.contains(variable.span.start));
            let mut name = variable.name.clone();
            if !outer.is_empty() {
                name = self.variant(&name, outer.len(), |name| outer.iter().any(|(_, other)| other == name));
                for size in &variable.sizes {
                    let size = &mut self.program.variables[size.0].name;
                    *size = size.replacen(&format!("({}", variable.name), &format!("({name}"), 1);
                }
                self.program.variables[id].name = name.clone();
            }
            outer.push((variable.scope, name));
        }
        self.taken.extend(self.program.variables.iter().map(|variable| variable.name.clone()));
    }

    fn variant(&self, name: &str, first: usize, is_used: impl Fn(&str) -> bool) -> String {
        let mut variants = (first..).map(|number| format!("{name}_{number}"));
        variants.find(|name| !self.taken.contains(name) && !is_used(name)).expect("numbers do not end")
    }

    /// The next of `Q1`, `Q2`, … that the program does not use.
    pub fn numbered(&mut self, prefix: &'static str) -> String {
        loop {
            let number = self.numbers.entry(prefix).or_default();
            *number += 1;
            let name = format!("{prefix}{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn fresh(&mut self, name: String, ty: &Type) -> VariableId {
        let (span, scope, ty) = (Span::default(), Span::default(), ty.clone());
        self.program.variables.push(Variable { name, ty, role: Role::Bound, sizes: Vec::new(), span, scope });
        VariableId(self.program.variables.len() - 1)
    }

    /// Another value of the variable, which must end up bound.
    pub fn another(&mut self, variable: VariableId) -> VariableId {
        let Variable { name, ty, .. } = self.program[variable].clone();
        self.fresh(name, &ty)
    }

    /// A variable that may stay free, since its name is none of the program's.
    pub fn temporary(&mut self, name: &str, ty: &Type) -> VariableId {
        let name = if self.taken.contains(name) { self.variant(name, 1, |_| false) } else { name.to_owned() };
        self.fresh(name, ty)
    }

    pub fn variable(&self, variable: VariableId) -> Expr {
        term(ExprKind::Variable(variable), self.program[variable].ty.clone())
    }

    /// An annotation within a body, with `old` moved onto the variables.
    pub fn annotation(&self, expr: &Expr) -> Expr {
        formula::instantiate(expr, &Substitution::default(), &self.on_entry)
    }

    /// `len(a) == n` for each size of the variable.
    pub fn size_facts(&self, variable: VariableId, sizes: &[Expr]) -> Vec<Expr> {
        let sizes = self.program[variable].sizes.iter().zip(sizes);
        sizes.map(|(&size, value)| formula::equal(self.variable(size), self.annotation(value))).collect()
    }

    /// What is known on entry: `requires`, the sizes, and that each parameter has its old value.
    pub fn precondition(&self, procedure: &Procedure) -> Expr {
        let mut facts: Vec<_> = procedure.requires.iter().map(|clause| self.annotation(&clause.formula)).collect();
        for parameter in &procedure.parameters {
            facts.extend(self.size_facts(parameter.variable, &parameter.sizes));
            let old = self.on_entry.get(&parameter.variable);
            facts.extend(old.map(|old| formula::equal(self.variable(parameter.variable), old.clone())));
        }
        formula::and(facts)
    }

    /// Makes the expression a function of its free variables.
    pub fn name(&mut self, prefix: &'static str, expr: &Expr) -> Result<Named, TooLong> {
        let arguments = formula::occurrences(expr).into_keys().map(|variable| self.variable(variable)).collect();
        let application = term(ExprKind::Apply(FunctionId(self.program.functions.len()), arguments), expr.ty.clone());
        let (name, span, result) = (self.numbered(prefix), Span::default(), expr.ty.clone());
        let parameters = Vec::new();
        self.program.functions.push(Function {
            name,
            span,
            parameters,
            result,
            body: None,
            decreases: None,
            axioms_before: 0,
        });
        Ok(Named { head: self.print(&application)?, body: self.print(expr)?, application })
    }

    /// Replaces a large expression by a name, so that it may be repeated.
    pub fn abbreviate(&mut self, expr: &mut Expr) -> Result<(), TooLong> {
        if formula::exceeds(expr, LARGEST_REPEATED) {
            let Named { application, head, body } = self.name("E", expr)?;
            self.definitions.push(format!("{} {head} = {body}", print::type_name(&self.program, &expr.ty)));
            *expr = application;
        }
        Ok(())
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), TooLong> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(TooLong)?;
        Ok(())
    }

    pub fn print(&mut self, expr: &Expr) -> Result<String, TooLong> {
        let names = self.names_in(expr);
        let text = print::expression_with(&self.program, expr, &|variable| names[&variable].clone());
        self.spend(text.len())?;
        Ok(text)
    }

    /// The free variables get their names first, in order of id, so that a definition and its head agree.
    fn names_in(&self, expr: &Expr) -> FxHashMap<VariableId, String> {
        let (mut names, mut used) = (FxHashMap::default(), FxHashSet::default());
        let mut repeats: FxHashMap<_, usize> = FxHashMap::default();
        for variable in formula::occurrences(expr).into_keys() {
            let own = &self.program[variable].name;
            let earlier = *repeats.entry(own).and_modify(|count| *count += 1).or_default();
            let name = if used.contains(own) {
                self.variant(own, earlier.max(1), |name| used.contains(name))
            } else {
                own.clone()
            };
            used.insert(name.clone());
            names.insert(variable, name);
        }
        let (binders, rivals) = rivals(expr);
        for binder in binders {
            if !names.contains_key(&binder) {
                let used: FxHashSet<_> =
                    rivals[&binder].iter().filter_map(|rival| names.get(rival)).map(String::as_str).collect();
                let own = &self.program[binder].name;
                let name = if used.contains(own.as_str()) {
                    self.variant(own, 1, |name| used.contains(name))
                } else {
                    own.clone()
                };
                names.insert(binder, name);
            }
        }
        names
    }
}

/// The binders, outer ones first, and for each the variables that may not share its name.
fn rivals(expr: &Expr) -> (Vec<VariableId>, FxHashMap<VariableId, Vec<VariableId>>) {
    let (mut all, mut rivals) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
    expr.walk(&mut |part| {
        let ExprKind::Quantified(_, binders, _) = &part.kind else { return };
        let free = formula::occurrences(part);
        for &binder in binders {
            all.push(binder);
            rivals.entry(binder).or_default().extend(free.keys().chain(binders));
            free.keys().for_each(|&outer| rivals.entry(outer).or_default().push(binder));
        }
    });
    (all, rivals)
}
