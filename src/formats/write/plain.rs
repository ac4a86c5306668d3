//! What plain TF0 lacks beyond the translation to first order: conditional formulas, arrays, and one meaning for `x / 0`.

use super::signature;
use super::statement::Statement;
use crate::logic::translate::{Formula, fresh_application, rewrite_bottom_up};
use crate::logic::{Literal, Op, Origin, Sort, Terms};
use rustc_hash::FxHashMap;

/// Makes division by zero an unknown function of the dividend. TPTP leaves it open, and some provers take `x % 0` to be `x`.
pub fn guard_divisions(terms: &mut Terms, formulas: &[Formula]) -> Vec<Formula> {
    let mut by_zero = FxHashMap::default();
    rewrite_bottom_up(terms, formulas, |terms, term, args, _| {
        let (op, term) = (terms.op(term), terms.rebuild(term, args));
        let name = match op {
            Op::Quotient(_) => "quotient_by_zero",
            Op::Remainder(_) => "remainder_by_zero",
            _ => return term,
        };
        if terms.numeral(args[1]).is_some_and(|divisor| !divisor.is_zero()) {
            return term;
        }
        let symbol = *by_zero.entry(op).or_insert_with(|| terms.declare(name, &[Sort::INT], Sort::INT, Origin::Named));
        let (zero, unknown) = (terms.int(0), terms.apply(symbol, &args[..1]));
        let is_zero = terms.equal(args[1], zero);
        terms.ite(is_zero, unknown, term)
    })
}

/// Writes each `ite` of first-order formulas as two implications.
pub fn expand_conditionals(terms: &mut Terms, formulas: &[Formula]) -> Vec<Formula> {
    rewrite_bottom_up(terms, formulas, |terms, term, args, _| match (terms.op(term), &*args) {
        (Op::Ite, &[condition, then, otherwise]) => {
            let negation = terms.not(condition);
            let cases = [terms.implies(condition, then), terms.implies(negation, otherwise)];
            terms.and(&cases)
        }
        _ => terms.rebuild(term, args),
    })
}

/// The theory of each array sort in the statements, as clauses.
pub fn array_axioms(terms: &mut Terms, statements: &[Statement]) -> Vec<Statement> {
    let subterms = terms.subterms(statements.iter().map(|statement| statement.formula));
    let mut axioms = Vec::new();
    for sort in signature::sorts(terms, &subterms) {
        let Some((index, element)) = terms.array_parts(sort) else { continue };
        let [a, b, i, j, v] = [("A", sort), ("B", sort), ("I", index), ("J", index), ("V", element)]
            .map(|(name, sort)| terms.fresh_variable(name, sort));
        let written = terms.make(Op::Store, &[a, i, v]);
        let witness = fresh_application(terms, "differing_index", &[a, b], index, Origin::Skolem);
        let reads =
            [[written, i], [written, j], [a, j], [a, witness], [b, witness]].map(|at| terms.make(Op::Select, &at));
        let [same, indexes, other, witnesses, arrays] =
            [(reads[0], v), (i, j), (reads[1], reads[2]), (reads[3], reads[4]), (a, b)]
                .map(|(left, right)| Literal::holds(terms.equal(left, right)));
        let clauses = [
            ("read_over_write_1", vec![same]),
            ("read_over_write_2", vec![indexes, other]),
            ("extensionality", vec![!witnesses, arrays]),
        ];
        axioms.extend(clauses.map(|(name, clause)| Statement::clause(terms, name, "axiom", &clause)));
    }
    axioms
}
