//! Terms and formulas in TPTP's syntax, with the brackets that the standard asks for.

use super::layout::Pieces;
use super::tptp::Style;
use super::tptp_vocabulary::{FALSE, TRUE, Vocabulary, spell_variable};
use crate::logic::{Op, Quantifier, Sort, Symbol, Term, Terms};
use crate::number::Rounding;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub enum Part<'a> {
    Statement {
        head: String,
        formula: Box<Part<'a>>,
        source: Option<String>,
    },
    /// A formula that needs no brackets.
    Whole(Term),
    /// A quantified formula, without its quantifier.
    Open(Term),
    /// An operand of a binary connective.
    Operand(Term),
    /// A term, or a formula that is atomic or in brackets.
    Unit(Term),
    /// Like `Unit`, where first-order logic wants a term.
    Argument(Term),
    /// The operands of `$sum` or `$product`, which take two.
    Nested(&'static str, &'a [Term]),
    Binding(Term, Term),
    LeftSide(Term),
    /// The bindings of this `let` come into scope, or leave it.
    Scope(Term, isize),
    Unbind(&'a [Term]),
}

type Out<'a> = Pieces<Part<'a>>;

pub struct Printer<'a> {
    terms: &'a Terms,
    pub vocabulary: Vocabulary<'a>,
    /// How many `let`s around the present place bind each symbol.
    bindings: FxHashMap<Symbol, isize>,
    /// The symbols that were met outside every binding of theirs.
    pub free: BTreeSet<Symbol>,
}

impl<'a> Printer<'a> {
    pub fn new(terms: &'a Terms, formulas: impl Iterator<Item = Term>, style: Style) -> Self {
        let vocabulary = Vocabulary::new(terms, &terms.subterms(formulas), style);
        Self { terms, vocabulary, bindings: FxHashMap::default(), free: BTreeSet::new() }
    }

    pub fn expand(&mut self, part: Part<'a>, out: &mut Out<'a>) {
        match part {
            Part::Statement { head, formula, source } => {
                out.open(2).text(head).space().part(*formula);
                if let Some(source) = source {
                    out.text(",").space().text(source);
                }
                out.text(").").close();
            }
            Part::Open(formula) => {
                let (_, variables, body) = self.terms.as_quantified(formula).expect("only a quantifier is left out");
                self.bind(variables);
                out.part(Part::Whole(body)).part(Part::Unbind(variables));
            }
            Part::Operand(formula) if self.is_equation(formula) => self.formula(formula, out),
            Part::Operand(term) | Part::Unit(term) if self.needs_brackets(term) => {
                out.text("(").part(Part::Whole(term)).text(")");
            }
            Part::Whole(term) | Part::Operand(term) | Part::Unit(term) => self.formula(term, out),
            Part::Argument(term) => self.argument(term, out),
            Part::Nested(name, operands) => self.nested(name, operands, out),
            Part::Binding(left, right) => {
                let parameters = self.terms.free_variables(left);
                self.bind(parameters);
                let is_formula = self.terms.sort(left) == Sort::BOOL && !self.vocabulary.is_boolean_term(left);
                let right = if is_formula { Part::Unit(right) } else { Part::Argument(right) };
                out.part(Part::LeftSide(left)).text(" := ").part(right).part(Part::Unbind(parameters));
            }
            Part::LeftSide(left) => match (self.terms.op(left), self.terms.args(left)) {
                (Op::Apply(symbol), args) => call(self.vocabulary.symbol(symbol), arguments(args), out),
                (_, components) => tuple(components.iter().map(|&part| Part::LeftSide(part)), out),
            },
            Part::Scope(term, change) => {
                self.bound_symbols(term)
                    .into_iter()
                    .for_each(|symbol| *self.bindings.entry(symbol).or_default() += change);
            }
            Part::Unbind(variables) => variables.iter().for_each(|&variable| self.vocabulary.names.unbind(variable)),
        }
    }

    /// Whether it is written with `=` or `!=`.
    fn is_equation(&self, formula: Term) -> bool {
        let atom = if self.terms.op(formula) == Op::Not { self.terms.args(formula)[0] } else { formula };
        let is_term = |&side: &Term| self.terms.sort(side) != Sort::BOOL || self.vocabulary.is_boolean_term(side);
        match self.terms.op(atom) {
            Op::Eq => self.terms.args(atom).iter().all(is_term),
            _ => self.terms.sort(atom) == Sort::BOOL && self.vocabulary.is_boolean_term(atom),
        }
    }

    fn needs_brackets(&self, term: Term) -> bool {
        matches!(self.terms.op(term), Op::And | Op::Or | Op::Implies | Op::Eq | Op::Quantified(_))
            || self.is_equation(term)
    }

    fn formula(&mut self, term: Term, out: &mut Out<'a>) {
        let args = self.terms.args(term);
        let operands = args.iter().map(|&arg| Part::Operand(arg));
        match self.terms.op(term) {
            Op::Not if self.is_equation(term) => self.equation(args[0], " !=", out),
            _ if self.is_equation(term) => self.equation(term, " =", out),
            Op::Not => _ = out.text("~").part(Part::Unit(args[0])),
            Op::And => _ = out.open(2).list(" &", operands).close(),
            Op::Or => _ = out.open(2).list(" |", operands).close(),
            Op::Eq => _ = out.open(2).list(" <=>", operands).close(),
            Op::Implies => {
                // What follows a premise is the rest of a sequence, and stays in its column.
                let indent = if matches!(self.terms.op(args[1]), Op::Implies | Op::Let) { 0 } else { 2 };
                out.open(indent).list(" =>", operands).close();
            }
            Op::Quantified(quantifier) => {
                let (&body, variables) = args.split_last().expect("a quantifier has a body");
                let sign = if quantifier == Quantifier::Forall { '!' } else { '?' };
                let prefix = format!("{sign}[{}]:", self.bind(variables).join(", "));
                out.open(2).text(prefix).space().part(Part::Unit(body)).close().part(Part::Unbind(variables));
            }
            _ => self.application(term, out),
        }
    }

    fn equation(&self, atom: Term, sign: &'static str, out: &mut Out<'a>) {
        match self.terms.op(atom) {
            Op::Eq => out
                .open(2)
                .part(Part::Argument(self.terms.args(atom)[0]))
                .text(sign)
                .text(" ")
                .part(Part::Argument(self.terms.args(atom)[1]))
                .close(),
            _ => out.part(Part::Argument(atom)).text(sign).text(" ").text(TRUE),
        };
    }

    fn argument(&mut self, term: Term, out: &mut Out<'a>) {
        if self.terms.sort(term) != Sort::BOOL || self.vocabulary.is_boolean_term(term) {
            return self.application(term, out);
        }
        match (self.vocabulary.declares_booleans(), self.terms.op(term)) {
            (true, Op::True) => out.text(TRUE),
            (true, Op::False) => out.text(FALSE),
            (true, _) => out.text("$ite(").part(Part::Unit(term)).text(format!(", {TRUE}, {FALSE})")),
            (false, Op::Not) if !self.is_equation(term) => out.text("(").part(Part::Whole(term)).text(")"),
            (false, _) => out.part(Part::Unit(term)),
        };
    }

    /// A term that is written in prefix form.
    fn application(&mut self, term: Term, out: &mut Out<'a>) {
        let args = self.terms.args(term);
        let branch = if self.terms.sort(term) == Sort::BOOL { Part::Unit } else { Part::Argument };
        let name = match self.terms.op(term) {
            Op::Let => return self.bindings(term, branch(args[args.len() - 1]), out),
            Op::Ite => return call("$ite".to_owned(), [Part::Unit(args[0]), branch(args[1]), branch(args[2])], out),
            Op::Tuple => return tuple(arguments(args), out),
            Op::Add => return self.nested("$sum", args, out),
            Op::Mul => return self.nested("$product", args, out),
            Op::Variable(_) => self.vocabulary.names.variable(term).to_owned(),
            Op::Numeral(_) => self.terms.numeral(term).map(ToString::to_string).unwrap_or_default(),
            Op::Apply(symbol) => {
                if self.bindings.get(&symbol).is_none_or(|&count| count == 0) {
                    self.free.insert(symbol);
                }
                self.vocabulary.symbol(symbol)
            }
            op @ (Op::Select | Op::Store) => self.vocabulary.array_operation(op, self.terms.sort(args[0])),
            op => defined_name(op).expect("connectives are written as formulas").to_owned(),
        };
        call(name, arguments(args), out);
    }

    /// In halves, so that a long sum is not a deep one.
    fn nested(&mut self, name: &'static str, operands: &'a [Term], out: &mut Out<'a>) {
        match operands.split_at(operands.len().div_ceil(2)) {
            (&[only], []) => self.argument(only, out),
            (left, right) => call(name.to_owned(), [Part::Nested(name, left), Part::Nested(name, right)], out),
        }
    }

    fn bindings(&mut self, term: Term, body: Part<'a>, out: &mut Out<'a>) {
        let typings: Vec<_> =
            self.bound_symbols(term).into_iter().map(|symbol| self.vocabulary.typing(symbol)).collect();
        let pairs = self.terms.args(term).chunks_exact(2);
        let is_single = pairs.len() == 1;
        let is_plain = is_single && self.terms.op(self.terms.args(term)[0]) != Op::Tuple;
        let typings = if is_plain { typings.concat() } else { format!("[{}]", typings.join(", ")) };
        let definitions = pairs.map(|pair| Part::Binding(pair[0], pair[1]));
        out.open(0).open(2).text(format!("$let({typings},")).space();
        if is_single {
            _ = out.list("", definitions)
        } else {
            tuple(definitions, out)
        }
        out.text(",")
            .close()
            .space()
            .part(Part::Scope(term, 1))
            .part(body)
            .part(Part::Scope(term, -1))
            .text(")")
            .close();
    }

    fn bound_symbols(&self, term: Term) -> Vec<Symbol> {
        let lefts = self.terms.subterms(self.terms.args(term).chunks_exact(2).map(|pair| pair[0]));
        let head = |left| if let Op::Apply(symbol) = self.terms.op(left) { Some(symbol) } else { None };
        lefts.into_iter().filter_map(head).collect()
    }

    /// Returns the variables as a quantifier lists them.
    fn bind(&mut self, variables: &[Term]) -> Vec<String> {
        let typed = |&variable: &Term| {
            let name = self.vocabulary.names.bind(self.terms, variable, spell_variable).to_owned();
            if self.vocabulary.is_typed {
                format!("{name}: {}", self.vocabulary.sort(self.terms.sort(variable)))
            } else {
                name
            }
        };
        variables.iter().map(typed).collect()
    }
}

fn arguments<'a>(args: &[Term]) -> impl ExactSizeIterator<Item = Part<'a>> {
    args.iter().map(|&arg| Part::Argument(arg))
}

fn call<'a>(name: String, args: impl IntoIterator<Item = Part<'a>, IntoIter: ExactSizeIterator>, out: &mut Out<'a>) {
    let args = args.into_iter();
    out.text(name);
    if args.len() > 0 {
        out.open(2).text("(").list(",", args).text(")").close();
    }
}

fn tuple<'a>(components: impl Iterator<Item = Part<'a>>, out: &mut Out<'a>) {
    out.open(2).text("[").list(",", components).text("]").close();
}

fn defined_name(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::True => "$true",
        Op::False => "$false",
        Op::Sub => "$difference",
        Op::Neg => "$uminus",
        Op::Less => "$less",
        Op::LessEq => "$lesseq",
        Op::Quotient(Rounding::Truncate) => "$quotient_t",
        Op::Quotient(Rounding::Floor) => "$quotient_f",
        Op::Quotient(Rounding::Euclid) => "$quotient_e",
        Op::Remainder(Rounding::Truncate) => "$remainder_t",
        Op::Remainder(Rounding::Floor) => "$remainder_f",
        Op::Remainder(Rounding::Euclid) => "$remainder_e",
        _ => return None,
    })
}
