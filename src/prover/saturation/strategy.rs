//! What one attempt may choose. All of it is heuristics: the calculus is the same for every strategy.

#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    pub order: TermOrder,
    pub precedence: Precedence,
    pub weights: Weights,
    pub selection: Selection,
    pub queues: &'static [Queue],
    pub splitting: Splitting,
    pub simplification: Simplification,
    pub sine: Option<Sine>,
    /// Also removes the clauses with a pure predicate.
    pub unfolds_definitions: bool,
    pub names_goal_terms: bool,
    /// Extensionality resolution with any clause that looks like such an axiom, not only those of arrays.
    pub guesses_extensionality: bool,
    /// Drops an equation whose sides join under every order of its variables, which is incomplete as it is tested.
    pub joins_ground_instances: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermOrder {
    KnuthBendix,
    /// Atoms are compared by their predicates before their weights.
    LayeredKnuthBendix,
    Path,
}

/// Which symbols are great in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precedence {
    /// Later ones.
    Declaration,
    Arity,
    InverseArity,
    UnaryFirst,
    Rarity,
    RarityConstantsLast,
    RarityGoalFirst,
    /// Skolem functions and names are below the problem's own symbols.
    RarityNamesLast,
    Frequency,
}

/// Which symbols are heavy in the Knuth-Bendix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    Uniform,
    ByArity,
    ByRarity,
    RareFunctions,
    ByPrecedence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// No negative literal is preferred.
    Maximal,
    Largest,
    Smallest,
    /// An equation between variables, else the smallest ground literal, else the most lopsided one.
    Complex,
    /// Like `Complex`, with maximal literals first; none if a positive literal is the only maximal one.
    MaximalComplex,
    /// One whose predicate no clause concludes, else a ground one, else one whose predicate this clause does not conclude.
    Unconcluded,
    /// Many symbols and few variables.
    Specific,
    /// The fewest partners among the active clauses.
    Lookahead,
    /// Like `Specific` and `Lookahead` but of either sign, which is incomplete.
    AnySpecific,
    AnyLookahead,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Splitting {
    /// Clauses with arithmetic are split all the same.
    Never,
    WhenGiven,
    WhenDerived,
}

/// How much is done with a clause before it waits to be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simplification {
    /// The active units simplify it.
    Units,
    /// All active clauses simplify it: the DISCOUNT loop.
    Active,
    /// As `Active`, and a unit starts to simplify others at once.
    PassiveUnits,
    /// It simplifies, and is simplified by, all clauses: the Otter loop.
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Sine {
    /// How much commoner than a formula's rarest symbol a trigger may be.
    pub tolerance_tenths: u32,
    pub depth: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Queue {
    /// How many clauses in a row it gives.
    pub turns: u32,
    pub preference: Preference,
    pub weighting: Weighting,
}

/// The clauses that come before all others in a queue.
#[derive(Clone, Copy, Debug)]
pub enum Preference {
    None,
    FromGoal,
    Negative,
    Ground,
    Unit,
}

#[derive(Clone, Copy, Debug)]
pub enum Weighting {
    Arrival,
    /// The depth of the derivation, then the size.
    Age,
    Symbols(Costs),
}

#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub variable: u8,
    pub symbol: u8,
    /// For a symbol that occurs in the goal.
    pub goal_symbol: u8,
    /// A factor in quarters, at least 4, like the next two.
    pub greater_side: u8,
    pub largest_literal: u8,
    pub positive: u8,
}

impl Strategy {
    pub fn is_complete(&self) -> bool {
        self.sine.is_none()
            && !self.joins_ground_instances
            && !matches!(self.selection, Selection::AnySpecific | Selection::AnyLookahead)
    }
}
