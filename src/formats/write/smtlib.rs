//! Problems in SMT-LIB 2.6. Definitions become `define-fun`, which solvers expand without any quantifier.

use super::layout::{Pieces, render};
use super::names::{Global, Names, escape, symbols};
use super::signature;
use crate::logic::translate::{Formula, name_lets, name_shared};
use crate::logic::{Definition, Input, Op, Problem, Quantifier, Role, Sort, SortKind, Symbol, Term, Terms};
use crate::number::Rounding;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// The words of the standard, and those that Z3 or cvc5 do not let a problem declare.
const RESERVED: &str = "_ ! as let exists forall match par lambda choice assert echo exit pop push reset include simplify \
    BINARY DECIMAL HEXADECIMAL NUMERAL STRING true false not and or xor => = distinct ite if iff implies equals \
    + - * / ^ < <= > >= ~ div mod rem abs divisible to_int to_real is_int div0 mod0 rem0 iand select store const eqrange \
    default map union intersection difference complement subset concat extract repeat zero_extend sign_extend rotate_left \
    rotate_right int2bv nat2bv exp sin cos tan csc sec cot arcsin arccos arctan arccsc arcsec arccot asin acos atan sinh cosh \
    tanh asinh acosh atanh sqrt pi euler tuple is update char bag sep pto wand fp to_fp to_fp_unsigned NaN RNE RNA RTP RTN RTZ \
    roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero \
    Bool Int Real Array BitVec String RegLan RegEx Seq Set Bag List Table Tuple Relation Unicode Proof FiniteSet \
    RoundingMode FloatingPoint Float16 Float32 Float64 Float128 bool bv";

/// The families of names that theories keep for themselves.
const RESERVED_PREFIXES: &[&str] = &[
    "@", ".", "-", "bv", "bag.", "fp.", "int.", "re.", "real.", "rel.", "sep.", "seq.", "set.", "str.", "table.",
    "tuple.",
];

/// Takes a problem without tuples.
pub fn write(terms: &mut Terms, problem: &Problem) -> String {
    let formulas = Formula::assertions(terms, problem);
    let formulas = name_lets(terms, &formulas);
    let formulas = name_shared(terms, &formulas);
    let commands = commands(terms, problem, &formulas);
    let subterms = terms.subterms(formulas.iter().map(|formula| formula.term));
    let reserved: Vec<_> = RESERVED.split_whitespace().collect();
    let mut printer = Printer { terms, names: Names::new(terms, &subterms, &reserved, legalize) };
    let mut text = "(set-logic ALL)\n".to_owned() + &printer.declarations(&subterms, &commands);
    for command in &commands {
        text += &render(Part::Command(command), |part, out| printer.expand(part, out));
        text.push('\n');
    }
    text + "(check-sat)\n"
}

enum Command {
    Define { definition: Definition, is_recursive: bool },
    Assert(Term),
}

/// Definitions first. One whose symbol an earlier definition has used is asserted instead.
fn commands(terms: &Terms, problem: &Problem, formulas: &[Formula]) -> Vec<Command> {
    let (mut commands, mut assertions) = (Vec::new(), Vec::new());
    let (mut visited, mut used) = (FxHashSet::default(), FxHashSet::default());
    for formula in formulas {
        let input = &problem.inputs[formula.source];
        let role = if formula.defines.is_some() { Role::Definition } else { input.role };
        let definition = Input { role, formula: formula.term, ..input.clone() }.definition(terms);
        let Some(definition) = definition.filter(|definition| !used.contains(&Op::Apply(definition.symbol))) else {
            assertions.push(Command::Assert(formula.term));
            continue;
        };
        let mut stack = vec![definition.body];
        while let Some(term) = stack.pop() {
            if visited.insert(term) {
                used.insert(terms.op(term));
                stack.extend(terms.args(term));
            }
        }
        commands.push(Command::Define { is_recursive: !used.insert(Op::Apply(definition.symbol)), definition });
    }
    commands.extend(assertions);
    commands
}

enum Part<'a> {
    Command(&'a Command),
    Term(Term),
    Unbind(&'a [Term]),
}

struct Printer<'a> {
    terms: &'a Terms,
    names: Names,
}

impl<'a> Printer<'a> {
    fn declarations(&mut self, subterms: &[Term], commands: &[Command]) -> String {
        let mut text = String::new();
        for sort in signature::sorts(self.terms, subterms) {
            if let SortKind::Abstract(_) = self.terms.sort_kind(sort) {
                text += &format!("(declare-sort {} 0)\n", self.sort(sort));
            }
        }
        let operations: BTreeSet<_> = subterms.iter().map(|&term| self.terms.op(term)).collect();
        operations.into_iter().filter_map(|op| self.define_division(op)).for_each(|definition| text += &definition);
        let defined = commands.iter().filter_map(|command| match command {
            Command::Define { definition, .. } => Some(definition.symbol),
            Command::Assert(_) => None,
        });
        let defined: FxHashSet<_> = defined.collect();
        for symbol in symbols(self.terms, subterms).into_iter().filter(|symbol| !defined.contains(symbol)) {
            let info = self.terms.symbol(symbol);
            let parameters: Vec<_> = info.parameters.iter().map(|&sort| self.sort(sort)).collect();
            text += &format!(
                "(declare-fun {} ({}) {})\n",
                self.symbol(symbol),
                parameters.join(" "),
                self.sort(info.result)
            );
        }
        text
    }

    /// The divisions that round otherwise than `div`, each with its own unknown values for a zero divisor.
    fn define_division(&mut self, op: Op) -> Option<String> {
        let (wish, value) = division(op)?;
        let name = self.names.global(Global::Operation(op, Sort::INT), wish).to_owned();
        let by_zero = self.names.fresh(&format!("{wish}_by_zero"));
        let body = format!("(ite (= d 0) ({by_zero} n) {value})");
        Some(format!("(declare-fun {by_zero} (Int) Int)\n(define-fun {name} ((n Int) (d Int)) Int\n  {body})\n"))
    }

    fn sort(&mut self, sort: Sort) -> String {
        match self.terms.sort_kind(sort) {
            SortKind::Bool => "Bool".to_owned(),
            SortKind::Int => "Int".to_owned(),
            SortKind::Abstract(name) => self.names.global(Global::Sort(sort), name).to_owned(),
            SortKind::Array { index, element } => format!("(Array {} {})", self.sort(*index), self.sort(*element)),
            SortKind::Tuple(_) => unreachable!("tuples are lowered first"),
        }
    }

    fn symbol(&mut self, symbol: Symbol) -> String {
        self.names.global(Global::Symbol(symbol), &self.terms.symbol(symbol).name).to_owned()
    }

    /// Returns the variables as a binder lists them.
    fn bind(&mut self, variables: &[Term]) -> String {
        let sorted = |&variable: &Term| {
            let sort = self.sort(self.terms.sort(variable));
            format!("({} {sort})", self.names.bind(self.terms, variable, legalize))
        };
        format!("({})", variables.iter().map(sorted).collect::<Vec<_>>().join(" "))
    }

    fn expand(&mut self, part: Part<'a>, out: &mut Pieces<Part<'a>>) {
        let (head, args, bound) = match part {
            Part::Unbind(variables) => return variables.iter().for_each(|&variable| self.names.unbind(variable)),
            Part::Command(Command::Assert(formula)) => ("assert".to_owned(), std::slice::from_ref(formula), &[][..]),
            Part::Command(Command::Define { definition: Definition { symbol, parameters, body }, is_recursive }) => {
                let command = if *is_recursive { "define-fun-rec" } else { "define-fun" };
                let result = self.sort(self.terms.sort(*body));
                let head = format!("{command} {} {} {result}", self.symbol(*symbol), self.bind(parameters));
                (head, std::slice::from_ref(body), &parameters[..])
            }
            Part::Term(term) => {
                let bound = self.terms.as_quantified(term).map_or(&[][..], |(_, variables, _)| variables);
                (self.head(term, bound), &self.terms.args(term)[bound.len()..], bound)
            }
        };
        if args.is_empty() {
            out.text(head);
        } else {
            out.open(2).text("(").text(head).space().list("", args.iter().map(|&arg| Part::Term(arg)));
            out.text(")").close().part(Part::Unbind(bound));
        }
    }

    fn head(&mut self, term: Term, bound: &[Term]) -> String {
        let word = match self.terms.op(term) {
            Op::Quantified(Quantifier::Forall) => return format!("forall {}", self.bind(bound)),
            Op::Quantified(Quantifier::Exists) => return format!("exists {}", self.bind(bound)),
            Op::Apply(symbol) => return self.symbol(symbol),
            Op::Numeral(_) => {
                let value = self.terms.numeral(term).expect("a numeral has a value");
                return if value.is_negative() { format!("(- {})", value.abs()) } else { value.to_string() };
            }
            Op::Variable(_) => self.names.variable(term),
            Op::False => "false",
            Op::True => "true",
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Implies => "=>",
            Op::Eq => "=",
            Op::Ite => "ite",
            Op::Add => "+",
            Op::Sub | Op::Neg => "-",
            Op::Mul => "*",
            Op::Less => "<",
            Op::LessEq => "<=",
            Op::Select => "select",
            Op::Store => "store",
            Op::Quotient(Rounding::Euclid) => "div",
            Op::Remainder(Rounding::Euclid) => "mod",
            op @ (Op::Quotient(_) | Op::Remainder(_)) => self.names.global(Global::Operation(op, Sort::INT), ""),
            Op::Let | Op::Tuple => unreachable!("they are translated first"),
        };
        word.to_owned()
    }
}

/// A name for the operation, and its value on `n` and a divisor `d` that is not zero.
fn division(op: Op) -> Option<(&'static str, &'static str)> {
    match op {
        Op::Quotient(Rounding::Truncate) => Some(("quotient_t", "(ite (>= n 0) (div n d) (- (div (- n) d)))")),
        Op::Remainder(Rounding::Truncate) => Some(("remainder_t", "(ite (>= n 0) (mod n d) (- (mod (- n) d)))")),
        Op::Quotient(Rounding::Floor) => Some(("quotient_f", "(ite (> d 0) (div n d) (div (- n) (- d)))")),
        Op::Remainder(Rounding::Floor) => Some(("remainder_f", "(ite (> d 0) (mod n d) (- (mod (- n) d)))")),
        _ => None,
    }
}

fn legalize(name: &str) -> String {
    let word = escape(name, |c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    let is_legal = !word.starts_with(|c: char| c.is_ascii_digit())
        && !RESERVED_PREFIXES.iter().any(|prefix| word.starts_with(prefix));
    if is_legal { word } else { format!("_{word}") }
}
