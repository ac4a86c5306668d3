//! The rules about a few comparisons, which come with no multipliers: Fourier–Motzkin elimination decides them.

use super::literals::{Fact, Lit};
use super::polynomial::Polynomial;
use super::replay::{Checked, Checker, require};
use crate::logic::Literal;
use crate::number::Integer;

/// Eliminating an unknown from four inequalities leaves at most four.
const MAX_COMPARISONS: usize = 4;

impl Checker<'_> {
    pub fn comparison(&mut self, clause: &[Literal]) -> Checked {
        require(clause.len() <= MAX_COMPARISONS, "it has too many literals for a lemma about comparisons")?;
        let negations: Vec<_> = self.normal_clause(clause)?.into_iter().map(|literal| !literal).collect();
        let holds = self.contradict_each_other(&negations)?;
        self.require_equal_forms(holds, "its comparisons can all be false")
    }

    pub fn normalisation(&mut self, premise: &[Literal], clause: &[Literal]) -> Checked {
        let clause = self.normal_clause(clause)?;
        let lits = self.lits(&clause)?;
        for literal in self.normal_clause(premise)? {
            let lit = self.lit(literal)?;
            let mut is_kept = lit == Lit::FALSE || lits.contains(&lit);
            for &weaker in &clause {
                is_kept = is_kept || self.contradict_each_other(&[literal, !weaker])?;
            }
            self.require_equal_forms(is_kept, "it drops a literal of its premise")?;
        }
        Ok(())
    }

    /// Literals that compare no integers are left out.
    fn contradict_each_other(&mut self, literals: &[Literal]) -> Checked<bool> {
        let facts = literals.iter().filter_map(|&literal| self.fact(literal).transpose()).collect::<Checked<_>>()?;
        self.has_no_solution(facts)
    }

    /// `true` only if the facts have no integer solution, and always if they have no rational one.
    fn has_no_solution(&mut self, mut facts: Vec<Fact>) -> Checked<bool> {
        loop {
            let (mut equations, mut inequalities, mut disequations) = (Vec::new(), Vec::new(), Vec::new());
            for fact in facts {
                match fact.reduced() {
                    Err(false) => return Ok(true),
                    Err(true) => {}
                    Ok(Fact::Zero(p)) => equations.push(p),
                    Ok(Fact::NotNegative(p)) => inequalities.push(p),
                    Ok(Fact::NotZero(p)) => disequations.push(p),
                }
            }
            self.spend(equations.iter().chain(&inequalities).map(|p| p.summands().len()).sum())?;
            let gather = |equations: Vec<Polynomial>, inequalities: Vec<Polynomial>| -> Vec<Fact> {
                equations.into_iter().map(Fact::Zero).chain(inequalities.into_iter().map(Fact::NotNegative)).collect()
            };
            if let Some(p) = disequations.pop() {
                let mut rest = gather(equations, inequalities);
                rest.extend(disequations.into_iter().map(Fact::NotZero));
                let with = |case| [&rest[..], &[Fact::NotNegative(case)]].concat();
                let (negative, positive) = (with(p.complement()), with(p.offset(Integer::MINUS_ONE)));
                return Ok(self.has_no_solution(negative)? && self.has_no_solution(positive)?);
            }
            facts = match equations.pop() {
                Some(pivot) => gather(substitute(&pivot, &equations), substitute(&pivot, &inequalities)),
                None if inequalities.is_empty() => return Ok(false),
                None => gather(Vec::new(), eliminate(&inequalities)),
            };
        }
    }
}

/// Positive multiples of the polynomials, less multiples of one that is 0, so that its leading monomial is gone.
fn substitute(zero: &Polynomial, polynomials: &[Polynomial]) -> Vec<Polynomial> {
    let (monomial, lead) = zero.lead().expect("a reduced fact has an unknown");
    let rising = if lead.is_negative() { zero.negated() } else { zero.clone() };
    polynomials.iter().map(|p| p.scaled(&lead.abs()).plus(&-p.coefficient(monomial), &rising)).collect()
}

/// What polynomials that are at least 0 say without the leading monomial of the first.
fn eliminate(polynomials: &[Polynomial]) -> Vec<Polynomial> {
    let (monomial, _) = polynomials[0].lead().expect("a reduced fact has an unknown");
    let with = |sign: fn(&Integer) -> bool| polynomials.iter().filter(move |p| sign(&p.coefficient(monomial)));
    let pairs =
        with(Integer::is_positive).flat_map(|lower| with(Integer::is_negative).map(move |upper| (lower, upper)));
    let sums = pairs
        .map(|(lower, upper)| lower.scaled(&-upper.coefficient(monomial)).plus(&lower.coefficient(monomial), upper));
    sums.chain(with(Integer::is_zero).cloned()).collect()
}
