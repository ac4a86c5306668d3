//! The arithmetic lemmas of the ground solver, each confirmed by adding or multiplying polynomials.

use super::literals::{Fact, subsumes};
use super::polynomial::Polynomial;
use super::replay::{Checked, Checker, Objection, require};
use crate::logic::{Literal, Op, Sort, Term};
use crate::number::{Integer, Rounding};

impl Checker<'_> {
    /// A sum of polynomials that are at least 0 is no negative number.
    pub fn farkas(&mut self, multipliers: &[Integer], clause: &[Literal]) -> Checked {
        require(multipliers.len() == clause.len(), "it does not have one multiplier for each literal")?;
        let mut sum = Polynomial::default();
        for (&literal, multiplier) in clause.iter().zip(multipliers).filter(|(_, multiplier)| !multiplier.is_zero()) {
            // The multipliers are given for `p ≤ 0`, which turns the sign of an equation's.
            sum = match self.fact(!literal)?.map(Fact::reduced) {
                Some(Err(false)) => return Ok(()),
                Some(Err(true)) => sum,
                Some(Ok(Fact::Zero(p))) => sum.plus(&-multiplier, &p),
                Some(Ok(Fact::NotNegative(p))) if multiplier.is_positive() => sum.plus(multiplier, &p),
                _ => return Err(Objection::Wrong("a literal cannot take its multiplier")),
            };
        }
        let is_absurd = sum.lead().is_none() && sum.constant().is_negative();
        self.require_equal_forms(is_absurd, "the multiples of its literals do not add up to a contradiction")
    }

    pub fn product(&mut self, clause: &[Literal]) -> Checked {
        let wrong = "it is not about the sign of a product";
        let &[first, second, last] = clause else { return Err(Objection::Wrong(wrong)) };
        let (Some(Fact::NotNegative(p)), Some(Fact::NotNegative(q))) = (self.fact(!first)?, self.fact(!second)?) else {
            return Err(Objection::Wrong(wrong));
        };
        let product = Fact::NotNegative(self.multiply(&p, &q)?);
        let follows = self.atoms.comparison(product) == self.lit(last)?;
        self.require_equal_forms(follows, wrong)
    }

    pub fn ideal(&mut self, multipliers: &[Term], clause: &[Literal]) -> Checked {
        require(multipliers.len() + 1 == clause.len(), "it does not have one multiplier for each equation")?;
        let mut sum = Polynomial::default();
        for (&literal, &multiplier) in clause.iter().zip(multipliers) {
            let Some(Fact::Zero(equation)) = self.fact(!literal)? else {
                return Err(Objection::Wrong("it multiplies something that is no equation"));
            };
            require(self.terms.sort(multiplier) == Sort::INT, "a multiplier is no integer")?;
            let multiplier = self.polynomial(multiplier)?;
            sum = sum.plus(&Integer::ONE, &self.multiply(&multiplier, &equation)?);
        }
        let follows = self.atoms.comparison(Fact::Zero(sum)) == self.lit(clause[multipliers.len()])?;
        self.require_equal_forms(follows, "the multiples of its equations do not add up to its conclusion")
    }

    /// Each law mentions the remainder, so the clause shows which division it is about.
    pub fn division(&mut self, clause: &[Literal]) -> Checked {
        let lits = self.lits(clause)?;
        for side in clause.iter().flat_map(|literal| self.terms.owned_args(literal.atom)).collect::<Vec<_>>() {
            for &factor in self.polynomial(side)?.summands().flat_map(|(monomial, _)| monomial) {
                for law in self.laws_of_remainder(factor)? {
                    let law: Vec<_> = law.into_iter().map(|fact| self.atoms.comparison(fact)).collect();
                    if subsumes(&law, &lits) {
                        return Ok(());
                    }
                }
            }
        }
        self.require_equal_forms(false, "it is no law of division")
    }

    /// Valid clauses, which say nothing of a zero divisor. There are none unless the term is a remainder.
    fn laws_of_remainder(&mut self, remainder: Term) -> Checked<Vec<Vec<Fact>>> {
        let (Op::Remainder(rounding), &[dividend, divisor]) = (self.terms.op(remainder), self.terms.args(remainder))
        else {
            return Ok(Vec::new());
        };
        let quotient = Polynomial::unknown(self.terms.make(Op::Quotient(rounding), &[dividend, divisor]));
        let (n, d, r) = (self.polynomial(dividend)?, self.polynomial(divisor)?, Polynomial::unknown(remainder));
        let (zero, minus_d) = (Polynomial::default(), d.negated());
        let at_most = |left: &Polynomial, right: &Polynomial| Fact::NotNegative(right.clone().minus(left));
        let less = |left, right| !at_most(right, left);
        let undefined = || Fact::Zero(d.clone());
        let mut laws = vec![
            vec![undefined(), Fact::Zero(n.clone().minus(&self.multiply(&d, &quotient)?).minus(&r))],
            vec![at_most(&d, &zero), less(&r, &d)],
            vec![at_most(&d, &zero), less(&minus_d, &r)],
            vec![at_most(&zero, &d), less(&r, &minus_d)],
            vec![at_most(&zero, &d), less(&d, &r)],
        ];
        laws.extend(match rounding {
            Rounding::Euclid => vec![vec![undefined(), at_most(&zero, &r)]],
            Rounding::Floor => {
                vec![vec![at_most(&d, &zero), at_most(&zero, &r)], vec![at_most(&zero, &d), at_most(&r, &zero)]]
            }
            Rounding::Truncate => vec![
                vec![undefined(), less(&n, &zero), at_most(&zero, &r)],
                vec![undefined(), less(&zero, &n), at_most(&r, &zero)],
            ],
        });
        Ok(laws)
    }
}
