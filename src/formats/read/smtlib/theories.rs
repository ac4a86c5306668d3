//! The functions of SMT-LIB's theories Core, Ints and ArraysEx.

use super::Script;
use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::scan::{MAX_DEPTH, too_deep};
use crate::formats::read::typing::{Placed, check_arity};
use crate::logic::{Op, Sort, Term};
use crate::number::Rounding;
use crate::source::Span;

const OTHER_THEORIES: &[&str] =
    &["@", "/", "^", "**", "to_real", "to_int", "is_int", "const", "concat", "int2bv", "fp"];
const OTHER_FAMILIES: &[&str] = &["bv", "str.", "re.", "seq.", "set.", "bag.", "fp.", "int.", "real."];

impl Script<'_, '_> {
    pub fn theory_application(&mut self, name: &str, args: &[Placed], span: Span) -> Reading<Term> {
        let takes = |arity| check_arity(name, arity, args.len(), span);
        let takes_at_least = |arity: usize| takes(arity.max(args.len()));
        match name {
            "true" | "false" => takes(0).map(|()| Term::truth(name == "true")),
            "not" => takes(1).and_then(|()| self.uniform(Op::Not, Sort::BOOL, args)),
            "and" => takes_at_least(1).and_then(|()| self.uniform(Op::And, Sort::BOOL, args)),
            "or" => takes_at_least(1).and_then(|()| self.uniform(Op::Or, Sort::BOOL, args)),
            "=>" => takes_at_least(2).and_then(|()| self.implication(args)),
            "xor" => takes_at_least(2).and_then(|()| self.exclusive_or(args)),
            "=" | "<" | "<=" | ">" | ">=" => takes_at_least(2).and_then(|()| self.chain(name, args)),
            "distinct" => takes_at_least(2).and_then(|()| self.build.distinct(args, span)),
            "ite" => self.build.apply(Op::Ite, name, args, span),
            "select" => self.build.apply(Op::Select, name, args, span),
            "store" => self.build.apply(Op::Store, name, args, span),
            "+" => takes_at_least(1).and_then(|()| self.uniform(Op::Add, Sort::INT, args)),
            "*" => takes_at_least(1).and_then(|()| self.uniform(Op::Mul, Sort::INT, args)),
            "-" => takes_at_least(1).and_then(|()| self.minus(args)),
            "div" if args.len() > MAX_DEPTH => Err(too_deep(span)),
            "div" => {
                let args = takes_at_least(2).and_then(|()| self.build.expect_all(args, Sort::INT))?;
                let divide = |left, &right| self.build.terms.make(Op::Quotient(Rounding::Euclid), &[left, right]);
                Ok(args[1..].iter().fold(args[0], divide))
            }
            "mod" => takes(2).and_then(|()| self.uniform(Op::Remainder(Rounding::Euclid), Sort::INT, args)),
            "abs" => {
                takes(1).and_then(|()| self.build.expect(args[0], Sort::INT)).map(|value| self.build.absolute(value))
            }
            _ if OTHER_THEORIES.contains(&name) || OTHER_FAMILIES.iter().any(|family| name.starts_with(family)) => {
                Err(Fault::outside_logic(span, format_args!("the theory of `{name}`")))
            }
            _ => Err(Fault::ill_typed(span, format!("`{name}` is not declared"))),
        }
    }

    /// Takes the multiple, then the divisor.
    pub fn divisible(&mut self, args: &[Placed], span: Span) -> Reading<Term> {
        let (remainder, zero) = (self.theory_application("mod", args, span)?, self.build.terms.int(0));
        Ok(self.build.terms.equal(remainder, zero))
    }

    fn uniform(&mut self, op: Op, sort: Sort, args: &[Placed]) -> Reading<Term> {
        let args = self.build.expect_all(args, sort)?;
        Ok(self.build.terms.make(op, &args))
    }

    fn implication(&mut self, args: &[Placed]) -> Reading<Term> {
        let premise = self.uniform(Op::And, Sort::BOOL, &args[..args.len() - 1])?;
        let conclusion = self.build.expect(args[args.len() - 1], Sort::BOOL)?;
        Ok(self.build.terms.implies(premise, conclusion))
    }

    /// In halves, so that a long one is not a deep one.
    fn exclusive_or(&mut self, args: &[Placed]) -> Reading<Term> {
        if let &[only] = args {
            return self.build.expect(only, Sort::BOOL);
        }
        let (left, right) = args.split_at(args.len() / 2);
        let (left, right) = (self.exclusive_or(left)?, self.exclusive_or(right)?);
        let same = self.build.terms.equal(left, right);
        Ok(self.build.terms.not(same))
    }

    fn chain(&mut self, relation: &str, args: &[Placed]) -> Reading<Term> {
        let (op, mut args) = match relation {
            "=" => (Op::Eq, self.build.expect_alike(args)?),
            "<" | ">" => (Op::Less, self.build.expect_all(args, Sort::INT)?),
            _ => (Op::LessEq, self.build.expect_all(args, Sort::INT)?),
        };
        if relation.starts_with('>') {
            args.reverse();
        }
        let links: Vec<_> = args.windows(2).map(|pair| self.build.terms.make(op, pair)).collect();
        Ok(self.build.terms.and(&links))
    }

    fn minus(&mut self, args: &[Placed]) -> Reading<Term> {
        let first = self.build.expect(args[0], Sort::INT)?;
        if args.len() > 1 {
            let rest = self.uniform(Op::Add, Sort::INT, &args[1..])?;
            return Ok(self.build.terms.make(Op::Sub, &[first, rest]));
        }
        Ok(match self.build.terms.numeral(first).map(|value| -value) {
            Some(negated) => self.build.terms.int(negated),
            None => self.build.terms.make(Op::Neg, &[first]),
        })
    }
}
