//! The rules of the saturation prover, each with what makes a step of it right.
//!
//! A clause is a set of literals here, and `s = t` is the same atom as `t = s`. The conditions under which splitting holds a
//! clause are ordinary ground literals of its step.

use super::Term;

/// Values for variables of one premise, to be put in all at once and with no simplification. Other variables stay.
pub type Instance = Vec<(Term, Term)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Calculus {
    /// One [`Instance`] for each premise. Every kind has the same test, which needs no unification and no arithmetic.
    ///
    /// Read the variables of the clause and of the instances as constants, and every atom as a Boolean term, with `true ≠ false`.
    /// Assume each literal of the clause false. Then unit propagation over the instances meets a conflict, where terms are equal
    /// by congruence closure, and an equation is true when its sides are equal and false when they are known to differ.
    /// With no premise, the assumptions conflict by themselves.
    Inference(Inference, Vec<Instance>),
    /// No premise. `¬name ∨ C`, with the name first: it defines the constant `name` as the universal closure of `C`.
    /// The name occurs in no input clause, in no earlier step, and not in `C`.
    Component,
    /// The first premise is `G ∨ C₁ ∨ … ∨ Cₙ`, where `G` is ground and no two `Cᵢ` share a variable. The others are the
    /// [`Self::Component`] steps `¬nameᵢ ∨ Dᵢ`, and the clause is `G ∨ name₁ ∨ … ∨ nameₙ`. There is one [`Instance`] for each of
    /// those other premises: a one-to-one renaming that turns `Dᵢ` into `Cᵢ`.
    Split(Vec<Instance>),
    /// No premise. `t = c` for a ground `t`, where the constant `c` occurs in no input clause, in no earlier step, and not in `t`.
    Naming,
    /// One premise, with the same variables. Each of its literals is false, or implies one literal of the clause, once arithmetic
    /// is in the normal form of `Terms::make_normal` at every depth. Two literals are compared as they stand; or, for integer
    /// comparisons, as `p = 0`, `p ≠ 0` or `p ≥ 0`, with `p` divided by the gcd of its coefficients and its constant rounded down.
    /// A literal is false if it is `t ≠ t`, a false comparison of numerals, or `p = 0` where that gcd does not divide the constant.
    Normalisation,
    /// No premise. At most four integer comparisons, whose negations (with `p > 0` as `p - 1 ≥ 0`, and `p ≠ 0` as two cases) have no
    /// rational solution when each monomial is an unknown.
    Comparison,
    /// No premise. `select(store(A, I, V), I) = V`, or `I = J ∨ select(store(A, I, V), J) = select(A, J)`, over distinct variables.
    ArrayAxiom,
    /// No premise. `A = B ∨ select(A, d(A, B)) ≠ select(B, d(A, B))` over distinct variables, where the function `d` occurs in no
    /// input clause and in no earlier step.
    ExtensionalityAxiom,
}

/// What an inference is called. It has no bearing on the test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    Resolution,
    Superposition,
    Factoring,
    EqualityResolution,
    EqualityFactoring,
    ExtensionalityResolution,
    /// Its third premise is a [`Calculus::Comparison`].
    Chaining,
    FoolParamodulation,
    Demodulation,
    SubsumptionResolution,
    Instantiation,
    /// Variables are renamed, and literals that are false or repeated are dropped.
    Simplification,
    Tautology,
}

impl Calculus {
    /// The name in a TSTP proof.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Inference(Inference::Resolution, _) => "resolution",
            Self::Inference(Inference::Superposition, _) => "superposition",
            Self::Inference(Inference::Factoring, _) => "factoring",
            Self::Inference(Inference::EqualityResolution, _) => "equality_resolution",
            Self::Inference(Inference::EqualityFactoring, _) => "equality_factoring",
            Self::Inference(Inference::ExtensionalityResolution, _) => "extensionality_resolution",
            Self::Inference(Inference::Chaining, _) => "inequality_chaining",
            Self::Inference(Inference::FoolParamodulation, _) => "fool_paramodulation",
            Self::Inference(Inference::Demodulation, _) => "demodulation",
            Self::Inference(Inference::SubsumptionResolution, _) => "subsumption_resolution",
            Self::Inference(Inference::Instantiation, _) => "instantiation",
            Self::Inference(Inference::Simplification, _) => "simplification",
            Self::Inference(Inference::Tautology, _) => "tautology",
            Self::Component => "component_definition",
            Self::Split(_) => "splitting",
            Self::Naming => "term_definition",
            Self::Normalisation => "arithmetic_normalisation",
            Self::Comparison => "comparison_lemma",
            Self::ArrayAxiom => "array_axiom",
            Self::ExtensionalityAxiom => "extensionality_axiom",
        }
    }
}
