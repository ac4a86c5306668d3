//! What all checks of a file share: its types, functions and axioms.

use super::Owner;
use super::encoder::{Encoder, Frame};
use crate::lang::{FunctionId, Program, Type, TypeId};
use crate::logic::{Definition, Input, Op, Origin, Role, Sort, Symbol, Term, Terms};
use crate::source::Span;
use rustc_hash::FxHashMap;

pub struct Theory {
    sorts: Vec<Sort>,
    symbols: Vec<Symbol>,
    functions: FxHashMap<Symbol, FunctionId>,
    /// For each function that has a body. A recursive one may be used only once its termination is proved.
    definitions: Vec<Option<Input>>,
    axioms: Vec<Term>,
    axioms_before: Vec<usize>,
}

impl Theory {
    pub(super) fn declare(terms: &mut Terms, program: &Program) -> Self {
        let mut theory = Self {
            sorts: program.types.iter().map(|ty| terms.declare_sort(&ty.name)).collect(),
            symbols: Vec::new(),
            functions: FxHashMap::default(),
            definitions: Vec::new(),
            axioms: Vec::new(),
            axioms_before: program.functions.iter().map(|function| function.axioms_before).collect(),
        };
        for (id, function) in program.function_ids().zip(&program.functions) {
            let parameters: Vec<_> =
                function.parameters.iter().map(|&id| theory.sort(terms, &program[id].ty)).collect();
            let result = theory.sort(terms, &function.result);
            let symbol = terms.declare(&function.name, &parameters, result, Origin::Declared);
            theory.symbols.push(symbol);
            theory.functions.insert(symbol, id);
        }
        theory
    }

    pub(super) fn sort(&self, terms: &mut Terms, ty: &Type) -> Sort {
        match ty {
            Type::Int => Sort::INT,
            Type::Bool => Sort::BOOL,
            Type::Abstract(id) => self.abstract_sort(*id),
            Type::Array(element) => {
                let element = self.sort(terms, element);
                terms.array_sort(Sort::INT, element)
            }
        }
    }

    pub fn abstract_sort(&self, ty: TypeId) -> Sort {
        self.sorts[ty.0]
    }

    pub fn symbol(&self, function: FunctionId) -> Symbol {
        self.symbols[function.0]
    }

    pub fn definition(&self, function: FunctionId) -> Option<&Input> {
        self.definitions[function.0].as_ref()
    }

    /// Those that the owner's checks assume.
    pub fn axioms(&self, owner: Owner) -> &[Term] {
        match owner {
            Owner::Function(function) => &self.axioms[..self.axioms_before[function.0]],
            Owner::Procedure(_) => &self.axioms,
        }
    }

    /// The functions that the formulas mention, directly or through definitions, in source order.
    pub fn functions_in(&self, terms: &Terms, formulas: impl IntoIterator<Item = Term>) -> Vec<FunctionId> {
        if self.symbols.is_empty() {
            return Vec::new();
        }
        let mut found = std::collections::BTreeSet::new();
        let mut unread: Vec<_> = formulas.into_iter().collect();
        while !unread.is_empty() {
            for term in terms.subterms(std::mem::take(&mut unread)) {
                if let Op::Apply(symbol) = terms.op(term)
                    && let Some(&function) = self.functions.get(&symbol)
                    && found.insert(function)
                {
                    unread.extend(self.definition(function).map(|definition| definition.formula));
                }
            }
        }
        found.into_iter().collect()
    }
}

impl Encoder<'_> {
    pub(super) fn define_theory(&mut self) {
        for (id, function) in self.program.function_ids().zip(&self.program.functions) {
            let definition = function.body.as_ref().map(|body| {
                let parameters = self.bind_variables(&function.parameters);
                let definition = Definition { symbol: self.theory.symbol(id), parameters, body: self.annotation(body) };
                Input {
                    name: function.name.as_str().into(),
                    role: Role::Definition,
                    formula: definition.formula(self.terms),
                }
            });
            self.theory.definitions.push(definition);
        }
        self.theory.axioms = self.program.axioms.iter().map(|axiom| self.annotation(&axiom.formula)).collect();
    }

    /// Evaluates a recursive function's body like code, in which each recursive call is a check.
    pub(super) fn function_termination(&mut self, id: FunctionId) {
        self.start(Owner::Function(id));
        let function = &self.program[id];
        if let (Some(body), Some(_)) = (&function.body, &function.decreases) {
            self.frame.function = Some(id);
            function.parameters.iter().for_each(|&parameter| _ = self.declare(parameter));
            self.value(body);
        }
    }

    pub(super) fn check_recursive_application(&mut self, id: FunctionId, arguments: &[Term], span: Span) {
        let function = &self.program[id];
        let Some(measure) = &function.decreases else { return };
        let cells = function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
        let before = self.measure(measure);
        let after = self.within(&mut Frame { cells, ..Frame::default() }, |this| this.measure(measure));
        self.check_descent(span, &before, &after);
    }
}
