//! The laws of arrays, for ground terms and over variables alike.

use super::literals::subsumes;
use super::replay::{Checked, Checker, Objection, require};
use crate::logic::{Literal, Op, Term};

impl Checker<'_> {
    pub fn read_over_write(&mut self, clause: &[Literal]) -> Checked {
        let lits = self.lits(clause)?;
        for side in clause.iter().flat_map(|literal| self.terms.owned_args(literal.atom)).collect::<Vec<_>>() {
            for law in self.laws_of_read(side).into_iter().flatten() {
                if subsumes(&self.lits(&law)?, &lits) {
                    return Ok(());
                }
            }
        }
        Err(Objection::Wrong("it is no law of a read after a write"))
    }

    /// The two valid clauses about this term, if it is `store(a, i, v)[j]`.
    fn laws_of_read(&mut self, read: Term) -> Option<[[Literal; 2]; 2]> {
        let [write, at] = self.parts(Op::Select, read)?;
        let [array, target, element] = self.parts(Op::Store, write)?;
        let before = self.terms.make(Op::Select, &[array, at]);
        let [hits, is_new, is_old] = [(target, at), (read, element), (read, before)]
            .map(|(left, right)| Literal::holds(self.terms.equal(left, right)));
        Some([[!hits, is_new], [hits, is_old]])
    }

    /// `a = b ∨ a[k] ≠ b[k]`, where `k` is a Skolem term: a fresh symbol over all the variables of `a` and `b`.
    pub fn extensionality(&mut self, clause: &[Literal]) -> Checked {
        let (arrays, witness) =
            self.witness_of_difference(clause).ok_or(Objection::Wrong("it is not extensionality"))?;
        let parameters = self.terms.args(witness);
        let mut variables = arrays.iter().flat_map(|&array| self.terms.free_variables(array));
        require(variables.all(|variable| parameters.contains(variable)), "its witness ignores a variable")?;
        self.require_fresh(witness, parameters.iter().copied().chain(arrays))
    }

    fn witness_of_difference(&self, clause: &[Literal]) -> Option<([Term; 2], Term)> {
        let side = |positive| clause.iter().find(|literal| literal.positive == positive).map(|literal| literal.atom);
        let (arrays, reads) = (self.parts(Op::Eq, side(true)?)?, self.parts::<2>(Op::Eq, side(false)?)?);
        let ([left, witness], [right, at]) = (self.parts(Op::Select, reads[0])?, self.parts(Op::Select, reads[1])?);
        (witness == at && (arrays == [left, right] || arrays == [right, left])).then_some((arrays, witness))
    }
}
