//! SMT-LIB scripts: declarations, definitions and assertions, up to the one `check-sat`.

mod levels;
mod sorts;
mod syntax;
mod terms;
mod theories;

use super::Format;
use super::error::{Fault, Reading};
use super::scopes::Scopes;
use super::typing::Builder;
use crate::logic::{Definition, Input, Origin, Problem, Role, Sort, Symbol, Term, Terms};
use crate::source::Span;
use levels::Level;
use sorts::Sorts;
use syntax::Sexp;

pub fn read(terms: &mut Terms, text: &str) -> Reading<Problem> {
    let commands = syntax::parse(text)?;
    let mut script = Script {
        build: Builder { terms, format: Format::Smtlib },
        sorts: Sorts::default(),
        globals: Scopes::new(),
        locals: Scopes::new(),
        last_label: None,
        inputs: Vec::new(),
        levels: Vec::new(),
    };
    let mut problem = None;
    for command in &commands {
        let (name, args) = command.list()?.split_first().ok_or_else(|| command.expected("a command"))?;
        match name.symbol()? {
            "exit" => break,
            "check-sat" if problem.is_none() => problem = Some(Problem { inputs: std::mem::take(&mut script.inputs) }),
            "check-sat" => return Err(Fault::unsupported(command.span, "a script may have only one `check-sat`")),
            name => script.command(name, args, command.span)?,
        }
    }
    problem.ok_or_else(|| {
        Fault::input(Span::at(text.trim_end().len()), "this script has no `(check-sat)`, so it asks nothing")
    })
}

#[derive(Clone, Copy)]
enum Global {
    Function(Symbol),
    /// A term with a `:named` attribute.
    Label(Term),
}

struct Script<'t, 'a> {
    build: Builder<'t>,
    sorts: Sorts<'a>,
    globals: Scopes<Global>,
    /// Bound variables; and `let`-bound names, which stand for their shared terms.
    locals: Scopes<Term>,
    last_label: Option<(&'a str, Term)>,
    inputs: Vec<Input>,
    levels: Vec<Level>,
}

impl<'a> Script<'_, 'a> {
    fn command(&mut self, command: &str, args: &'a [Sexp<'a>], span: Span) -> Reading<()> {
        match (command, args) {
            ("set-logic" | "set-info" | "set-option" | "echo", _) => Ok(()),
            _ if command.starts_with("get-") => Ok(()),
            ("declare-sort", [name]) => self.sorts.declare(name, None),
            ("declare-sort", [name, arity]) => self.sorts.declare(name, Some(arity)),
            ("define-sort", [name, parameters, body]) => self.sorts.define(name, parameters, body),
            ("declare-const", [name, result]) => self.declare(name, &[], result).map(drop),
            ("declare-fun", [name, parameters, result]) => {
                let parameters = parameters.list()?.iter().map(|sort| self.sort(sort)).collect::<Reading<Vec<_>>>()?;
                self.declare(name, &parameters, result).map(drop)
            }
            ("define-const", [name, result, body]) => self.define(name, &[], result, body),
            ("define-fun", [name, parameters, result, body]) => self.define(name, &parameters.pairs()?, result, body),
            ("define-fun-rec", [heading @ .., body]) => {
                self.define_recursively(&[heading], std::slice::from_ref(body), span)
            }
            ("define-funs-rec", [headings, bodies]) => {
                let headings = headings.list()?.iter().map(Sexp::list).collect::<Reading<Vec<_>>>()?;
                self.define_recursively(&headings, bodies.list()?, span)
            }
            ("push", [] | [_]) => self.push(args.first()),
            ("pop", [] | [_]) => self.pop(args.first(), span),
            ("assert", [formula]) => self.assert(formula),
            (
                "declare-sort" | "define-sort" | "declare-const" | "declare-fun" | "define-const" | "define-fun"
                | "define-fun-rec" | "define-funs-rec" | "assert" | "push" | "pop",
                _,
            ) => Err(Fault::syntax(span, format!("`{command}` has the wrong number of parts"))),
            _ if command.contains("datatype") => Err(Fault::outside_logic(span, "a datatype")),
            _ => Err(Fault::unsupported(span, format!("the command `{command}` is not supported"))),
        }
    }

    fn sort(&mut self, sort: &'a Sexp<'a>) -> Reading<Sort> {
        self.sorts.resolve(self.build.terms, sort)
    }

    fn add_global(&mut self, name: &Sexp<'a>, meaning: Global) -> Reading<()> {
        let word = name.symbol()?;
        if self.globals.get(word).is_some() {
            return Err(Fault::ill_typed(name.span, format!("`{word}` is already declared")));
        }
        self.globals.bind(word, meaning);
        Ok(())
    }

    fn declare(&mut self, name: &Sexp<'a>, parameters: &[Sort], result: &'a Sexp<'a>) -> Reading<Symbol> {
        let result = self.sort(result)?;
        let symbol = self.build.terms.declare(name.symbol()?, parameters, result, Origin::Declared);
        self.add_global(name, Global::Function(symbol)).map(|()| symbol)
    }

    fn define(
        &mut self,
        name: &Sexp<'a>,
        parameters: &[(&str, &'a Sexp<'a>)],
        result: &'a Sexp<'a>,
        body: &'a Sexp<'a>,
    ) -> Reading<()> {
        let sort = self.sort(result)?;
        let (parameters, body) = self.abstraction(parameters, body, sort)?;
        let sorts: Vec<_> = parameters.iter().map(|&parameter| self.build.terms.sort(parameter)).collect();
        let symbol = self.declare(name, &sorts, result)?;
        self.add_definition(&Definition { symbol, parameters, body }, Role::Definition);
        Ok(())
    }

    /// Nothing says that the recursion ends, so these are axioms, which may have no model.
    fn define_recursively(&mut self, headings: &[&'a [Sexp<'a>]], bodies: &'a [Sexp<'a>], span: Span) -> Reading<()> {
        let malformed = || Fault::syntax(span, "each function needs a name, parameters, a sort and a body");
        let mut functions = Vec::new();
        for heading in headings {
            let [name, parameters, result] = heading else { return Err(malformed()) };
            let parameters = parameters.pairs()?;
            let sorts = parameters.iter().map(|(_, sort)| self.sort(sort)).collect::<Reading<Vec<_>>>()?;
            functions.push((self.declare(name, &sorts, result)?, parameters));
        }
        if functions.len() != bodies.len() {
            return Err(malformed());
        }
        for ((symbol, parameters), body) in functions.into_iter().zip(bodies) {
            let (parameters, body) = self.abstraction(&parameters, body, self.build.terms.symbol(symbol).result)?;
            self.add_definition(&Definition { symbol, parameters, body }, Role::Axiom);
        }
        Ok(())
    }

    fn add_definition(&mut self, definition: &Definition, role: Role) {
        let name = self.build.terms.symbol(definition.symbol).name.clone();
        self.inputs.push(Input { name, role, formula: definition.formula(self.build.terms) });
    }

    fn assert(&mut self, formula: &'a Sexp<'a>) -> Reading<()> {
        let formula = self.check(formula, Sort::BOOL)?;
        let name = match self.last_label.take() {
            Some((label, term)) if term == formula => label.into(),
            _ => format!("assertion_{}", self.inputs.len() + 1).into(),
        };
        self.inputs.push(Input { name, role: Role::Axiom, formula });
        Ok(())
    }
}
