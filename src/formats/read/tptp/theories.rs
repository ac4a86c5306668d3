//! TPTP's numbers and `$` words.

use super::formulas::Elaborator;
use super::syntax::Expr;
use crate::formats::read::error::{Fault, Reading};
use crate::logic::{Op, Sort, Term};
use crate::number::{Integer, Rounding};
use crate::source::Span;

impl Elaborator<'_> {
    pub fn number(&mut self, text: &str, hint: Option<Sort>, span: Span) -> Reading<Term> {
        let fraction = || Fault::outside_logic(span, format_args!("the number `{text}`, which is no integer,"));
        let value = Integer::parse(text, 10).ok_or_else(fraction)?;
        // Without types, a number is one more individual, unlike every other number.
        let is_individual = !self.language.is_typed() && hint != Some(Sort::INT);
        Ok(if is_individual { self.distinct_object(&value.to_string()) } else { self.build.terms.int(value) })
    }

    pub fn defined(&mut self, name: &str, args: &[Expr], hint: Option<Sort>, span: Span) -> Reading<Term> {
        match name {
            "$true" | "$false" => {
                self.check_saturated(name, 0, args.len(), span).map(|()| Term::truth(name == "$true"))
            }
            "$let" => self.let_in(args, hint, span),
            "$let_tt" | "$let_tf" | "$let_ft" | "$let_ff" => self.legacy_let(name, args, hint, span),
            "$ite" | "$ite_t" | "$ite_f" => {
                self.check_saturated(name, 3, args.len(), span)?;
                let condition = self.placed(&args[0], Some(Sort::BOOL))?;
                let branches = self.alike(&args[1..], hint)?;
                self.build.apply(Op::Ite, name, &[condition, branches[0], branches[1]], span)
            }
            "$select" => self.array_operation(Op::Select, name, args, span),
            "$store" => self.array_operation(Op::Store, name, args, span),
            "$distinct" => {
                let args = self.alike(if let [only] = args { only.items() } else { args }, None)?;
                self.build.distinct(&args, span)
            }
            _ => self.arithmetic(name, args, span),
        }
    }

    fn array_operation(&mut self, op: Op, name: &str, args: &[Expr], span: Span) -> Reading<Term> {
        let mut placed = Vec::new();
        let mut parts: Option<(Sort, Sort)> = None;
        for arg in args {
            placed
                .push(self.placed(arg, parts.map(|(index, element)| if placed.len() == 1 { index } else { element }))?);
            parts = self.build.terms.array_parts(self.build.terms.sort(placed[0].0));
        }
        self.build.apply(op, name, &placed, span)
    }

    fn arithmetic(&mut self, name: &str, args: &[Expr], span: Span) -> Reading<Term> {
        let mut integers =
            |arity| self.check_saturated(name, arity, args.len(), span).and_then(|()| self.check_all(args, Sort::INT));
        let op = match name {
            "$uminus" => Op::Neg,
            "$sum" => Op::Add,
            "$difference" => Op::Sub,
            "$product" => Op::Mul,
            "$less" | "$greater" => Op::Less,
            "$lesseq" | "$greatereq" => Op::LessEq,
            "$quotient_e" => Op::Quotient(Rounding::Euclid),
            "$quotient_t" => Op::Quotient(Rounding::Truncate),
            "$quotient_f" => Op::Quotient(Rounding::Floor),
            "$remainder_e" => Op::Remainder(Rounding::Euclid),
            "$remainder_t" => Op::Remainder(Rounding::Truncate),
            "$remainder_f" => Op::Remainder(Rounding::Floor),
            "$to_int" | "$floor" | "$ceiling" | "$truncate" | "$round" => return Ok(integers(1)?[0]),
            "$is_int" | "$is_rat" => return integers(1).map(|_| Term::TRUE),
            "$abs" => return integers(1).map(|args| self.build.absolute(args[0])),
            "$quotient" | "$to_rat" | "$to_real" => {
                return Err(Fault::outside_logic(span, format_args!("`{name}`, whose value is a fraction,")));
            }
            _ => return Err(Fault::unsupported(span, format!("`{name}` is not a symbol that this prover knows"))),
        };
        let mut args = integers(if op == Op::Neg { 1 } else { 2 })?;
        if name.starts_with("$greater") {
            args.reverse();
        }
        Ok(self.build.terms.make(op, &args))
    }
}
