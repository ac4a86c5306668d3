//! Fresh symbols, and the rules that define them: names of terms, names of components, and splitting.
//!
//! A symbol is fresh if no cited input and no earlier step has it. It may then mean anything, and all those clauses stay true.

use super::literals::subsumes;
use super::replay::{Checked, Checker, Objection, require};
use crate::logic::{Calculus, Instance, Literal, Op, Rule, Step, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the proof has mentioned so far.
#[derive(Default)]
pub struct Vocabulary {
    terms: FxHashSet<Term>,
    /// Steps count from 1, and the inputs are step 0.
    first_step_of: FxHashMap<Symbol, usize>,
    step: usize,
}

impl Vocabulary {
    pub fn begin_step(&mut self) {
        self.step += 1;
    }
}

impl Checker<'_> {
    /// Notes the term's symbols, and refuses binders, below which no rule may replace equals by equals.
    pub fn admit(&mut self, term: Term) -> Checked {
        let is_new = |this: &Self, term| !this.vocabulary.terms.contains(&term);
        self.bottom_up(term, is_new, |Self { terms, vocabulary, .. }, term| {
            match terms.op(term) {
                Op::Quantified(_) | Op::Let => return Err(Objection::Wrong("it has a binder")),
                Op::Apply(symbol) => drop(vocabulary.first_step_of.entry(symbol).or_insert(vocabulary.step)),
                _ => {}
            }
            vocabulary.terms.insert(term);
            Ok(())
        })
    }

    pub fn admit_clause(&mut self, clause: &[Literal]) -> Checked {
        clause.iter().try_for_each(|literal| self.admit(literal.atom))
    }

    /// The head of `name` is a symbol that this step is the first to mention, and that the terms of its `meaning` do not have.
    pub fn require_fresh(&self, name: Term, meaning: impl IntoIterator<Item = Term>) -> Checked {
        let head = self.terms.op(name);
        let Op::Apply(symbol) = head else { return Err(Objection::Wrong("it defines something that is no symbol")) };
        let is_new = self.vocabulary.first_step_of.get(&symbol) == Some(&self.vocabulary.step);
        require(is_new, "its new symbol is already in use")?;
        // Every term with the new symbol is younger than the oldest one, which a constant is itself.
        let oldest = if self.terms.args(name).is_empty() { name } else { Term::FALSE };
        let (mut waiting, mut seen): (Vec<_>, FxHashSet<_>) = (meaning.into_iter().collect(), FxHashSet::default());
        while let Some(term) = waiting.pop() {
            require(self.terms.op(term) != head, "its new symbol is defined by itself")?;
            waiting.extend(self.terms.args(term).iter().filter(|&&arg| arg >= oldest && seen.insert(arg)));
        }
        Ok(())
    }

    pub fn naming(&self, clause: &[Literal]) -> Checked {
        let wrong = Objection::Wrong("it does not equate a ground term with a constant");
        let &[Literal { atom, positive: true }] = clause else { return Err(wrong) };
        let is_shaped = |&[term, name]: &[Term; 2]| self.terms.is_ground(term) && self.terms.args(name).is_empty();
        let [term, name] = self.parts(Op::Eq, atom).filter(is_shaped).ok_or(wrong)?;
        self.require_fresh(name, [term])
    }

    /// From here on, the name means that the rest of the clause holds for all values of its variables.
    pub fn component(&self, clause: &[Literal]) -> Checked {
        match clause {
            [Literal { atom: name, positive: false }, rest @ ..] if self.terms.args(*name).is_empty() => {
                self.require_fresh(*name, rest.iter().map(|literal| literal.atom))
            }
            _ => Err(Objection::Wrong("it does not start with a negated name")),
        }
    }

    /// If every name is false, each component has values that break it. Their variables are apart, so all the values together
    /// break the whole clause, unless one of its ground literals holds.
    pub fn split(
        &mut self,
        whole: &[Literal],
        components: &[&Step],
        renamings: &[Instance],
        clause: &[Literal],
    ) -> Checked {
        require(components.len() == renamings.len(), "it does not have one renaming for each component")?;
        require(clause.iter().all(|literal| self.terms.is_ground(literal.atom)), "it keeps a variable")?;
        let (mut parts, mut taken) = (clause.to_vec(), FxHashSet::default());
        for (component, renaming) in components.iter().zip(renamings) {
            let (Rule::Saturation(Calculus::Component), [name, rest @ ..]) = (&component.rule, &component.clause[..])
            else {
                return Err(Objection::Wrong("a premise defines no component"));
            };
            require(clause.contains(&!*name), "it lacks the name of a component")?;
            let images: FxHashMap<_, _> = renaming.iter().copied().collect();
            let variables: FxHashSet<_> =
                rest.iter().flat_map(|literal| self.terms.free_variables(literal.atom)).collect();
            for variable in variables {
                let image = *images.get(variable).unwrap_or(variable);
                require(self.terms.is_variable(image) && taken.insert(image), "its components are not renamed apart")?;
            }
            parts.extend(self.instantiated(rest, renaming)?);
        }
        require(subsumes(&self.lits(whole)?, &self.lits(&parts)?), "its components do not make up its first premise")
    }
}
