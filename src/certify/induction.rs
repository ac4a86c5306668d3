//! The schema of well-founded induction.
//!
//! Along a chain of predecessors the measure falls, and is at least 0 until the last one. So no chain is endless, and a claim
//! that follows from its truth at all predecessors holds everywhere.

use super::replay::{Checked, Checker, Objection, require};
use crate::logic::{Induction, Op, Quantifier, Sort, Substitution, Term};
use rustc_hash::FxHashSet;

impl Checker<'_> {
    /// Whether the lemma's step implies its conclusion.
    pub fn induction(&mut self, lemma: &Induction) -> Checked {
        let Induction { variables, measure, claim, step, conclusion, .. } = lemma;
        let wrong = "its induction step does not fit the schema";
        let smaller = self.variables_of_hypothesis(*step).ok_or(Objection::Wrong(wrong))?;
        let terms = &mut self.terms;
        let sorts = |variables: &[Term]| variables.iter().map(|&variable| terms.sort(variable)).collect::<Vec<_>>();
        require(sorts(variables) == sorts(&smaller) && sorts(&[*measure, *claim]) == [Sort::INT, Sort::BOOL], wrong)?;
        let mut seen = FxHashSet::default();
        let are_distinct = variables.iter().chain(&smaller).all(|&each| terms.is_variable(each) && seen.insert(each));
        require(are_distinct, "the variables of its induction are not distinct")?;
        let mut free = terms.free_variables(*measure).iter().chain(terms.free_variables(*claim));
        require(free.all(|variable| variables.contains(variable)), "its claim or its measure has a stray variable")?;

        let renaming: Substitution = variables.iter().copied().zip(smaller.iter().copied()).collect();
        let [smaller_measure, smaller_claim] = [*measure, *claim].map(|term| terms.substitute(term, &renaming));
        let zero = terms.int(0);
        let bounds = [terms.make(Op::LessEq, &[zero, *measure]), terms.make(Op::Less, &[smaller_measure, *measure])];
        let precedes = terms.and(&bounds);
        let mut for_all = |variables: &[Term], premise, consequence| {
            let implication = terms.implies(premise, consequence);
            terms.quantify(Quantifier::Forall, variables, implication)
        };
        let hypothesis = for_all(&smaller, precedes, smaller_claim);
        require(*step == for_all(variables, hypothesis, *claim), wrong)?;
        require(*conclusion == terms.quantify(Quantifier::Forall, variables, *claim), "it concludes another claim")
    }

    /// The `y` of `∀x. (∀y. …) ⇒ …`.
    fn variables_of_hypothesis(&self, step: Term) -> Option<Vec<Term>> {
        let [hypothesis, _] = self.parts(Op::Implies, self.terms.as_quantified(step)?.2)?;
        Some(self.terms.as_quantified(hypothesis)?.1.to_vec())
    }
}
