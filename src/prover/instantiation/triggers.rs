//! Plans for binding a clause's variables: by matching its smallest terms that have them all, or else a few terms together, and
//! as a later resort by trying each variable's likely values.

use super::domains::{Domain, products_with};
use crate::logic::{Literal, Monomial, Op, Origin, Polynomial, Sort, Symbol, Term, Terms};
use crate::number::Integer;

const MAX_TRIGGERS: usize = 6;
const MAX_MULTI_TRIGGERS: usize = 3;
/// Larger clauses are left to saturation, but for their first triggers.
const MAX_PATTERNS: usize = 200;

/// A place for a ground term and its value. The first ones are the clause's variables.
pub type Register = usize;

#[derive(Clone)]
pub enum Instruction {
    /// For each application with the pattern's head, and with the value in `result` if that is given, load its arguments.
    Scan {
        pattern: Term,
        result: Option<Register>,
        args: Register,
    },
    /// For each index at which this array, or one that differs from it by some writes, is read or written.
    Index {
        array: Term,
        index: Register,
    },
    /// For each value that the domain suggests.
    Choose {
        variable: Register,
        domain: Domain,
    },
    Copy {
        from: Register,
        to: Register,
    },
    /// `to = (from - rest) / coefficient`, if that divides.
    Solve {
        from: Register,
        coefficient: Integer,
        rest: Term,
        to: Register,
    },
    /// For each way to read `from` as `p · q + r`, load those three.
    Factorize {
        from: Register,
        parts: Register,
    },
    /// Go on only if the term has the register's value.
    Compare {
        register: Register,
        term: Term,
    },
    /// Go on only if the literal is not true.
    Filter(Literal),
}

pub struct Plan {
    pub instructions: Vec<Instruction>,
    pub registers: usize,
    /// How many generations later its instances count.
    pub delay: u32,
}

#[derive(Clone)]
struct Planner<'a> {
    variables: &'a [Term],
    unfiltered: Vec<Literal>,
    bound: Vec<Term>,
    instructions: Vec<Instruction>,
    registers: usize,
}

/// Also tells whether the clause is a definition, which is unfolded only where its head occurs.
pub fn plans(
    terms: &mut Terms,
    variables: &[Term],
    literals: &[Literal],
    open: &[Term],
    defined: Option<Symbol>,
) -> (Vec<Plan>, bool) {
    let start = Planner {
        variables,
        unfiltered: literals.to_vec(),
        bound: vec![],
        instructions: vec![],
        registers: variables.len(),
    };
    let patterns: Vec<_> = open.iter().copied().filter(|&term| is_pattern(terms, term)).take(MAX_PATTERNS).collect();
    let is_head = |terms: &Terms, pattern: Term| {
        (Some(terms.op(pattern)) == defined.map(Op::Apply) || terms.is_name(pattern))
            && terms.args(pattern).iter().all(|&arg| terms.is_variable(arg))
            && terms.free_variables(pattern).len() == variables.len()
    };
    let heads: Vec<_> =
        patterns.iter().copied().filter(|&pattern| defined.is_some() && is_head(terms, pattern)).collect();
    let mut complete: Vec<(Term, Planner)> = Vec::new();
    for &pattern in if heads.is_empty() { &patterns } else { &heads } {
        let has_smaller =
            complete.iter().any(|(smaller, _)| !is_invented(terms, *smaller) && contains(terms, pattern, *smaller));
        if !has_smaller && terms.free_variables(pattern).len() == variables.len() {
            complete.extend(start.matching(terms, pattern).map(|planner| (pattern, planner)));
        }
    }
    let has_own_trigger = complete.iter().any(|(pattern, _)| !is_invented(terms, *pattern));
    let mut plans: Vec<_> = complete.into_iter().take(MAX_TRIGGERS).map(|(_, planner)| planner.finish(0)).collect();
    if !heads.is_empty() {
        return (plans, true);
    }
    let own: Vec<_> = patterns.iter().copied().filter(|&pattern| !is_invented(terms, pattern)).collect();
    let mut combinations: Vec<Vec<Term>> = Vec::new();
    for first in own.iter().copied().map(Some).chain(own.is_empty().then_some(None)).filter(|_| !has_own_trigger) {
        let (planner, mut used) = start.combining(terms, first, &own);
        used.sort_unstable();
        if combinations.len() < MAX_MULTI_TRIGGERS
            && !combinations.contains(&used)
            && (!used.is_empty() || combinations.is_empty())
        {
            combinations.push(used);
            plans.push(planner.choosing(terms, literals, &patterns).finish(0));
        }
    }

    // The choices multiply with each variable.
    let delay = variables.len().max(2) as u32 - 1;
    let choosing = start.choosing(terms, literals, &patterns);
    plans.extend([choosing.clone().finish(delay), choosing.widened_to_any_term().finish(delay + 1)]);
    (plans, false)
}

fn is_pattern(terms: &Terms, term: Term) -> bool {
    matches!(terms.op(term), Op::Apply(_) | Op::Select | Op::Store | Op::Quotient(_) | Op::Remainder(_))
}

/// Whether the pattern has a Skolem function or a name, so that only the formula's own instances can match it.
fn is_invented(terms: &Terms, pattern: Term) -> bool {
    !terms.is_ground(pattern)
        && (matches!(terms.op(pattern), Op::Apply(symbol) if terms.symbol(symbol).origin != Origin::Declared)
            || terms.args(pattern).iter().any(|&arg| is_invented(terms, arg)))
}

fn contains(terms: &Terms, term: Term, open: Term) -> bool {
    term == open
        || (term > open && !terms.is_ground(term) && terms.args(term).iter().any(|&arg| contains(terms, arg, open)))
}

impl Planner<'_> {
    fn is_bound(&self, terms: &Terms, term: Term) -> bool {
        terms.free_variables(term).iter().all(|variable| self.bound.contains(variable))
    }

    fn allocate(&mut self, count: usize) -> Register {
        self.registers += count;
        self.registers - count
    }

    fn register_of(&self, variable: Term) -> Register {
        self.variables.iter().position(|&other| other == variable).expect("one of the clause's variables")
    }

    fn filter(&mut self, terms: &Terms) {
        let (ready, waiting) = self.unfiltered.iter().partition(|literal| self.is_bound(terms, literal.atom));
        self.unfiltered = waiting;
        self.instructions.extend(Vec::into_iter(ready).map(Instruction::Filter));
    }

    /// This plan, then a match of the pattern, if that can bind all the pattern's variables.
    fn matching(&self, terms: &mut Terms, pattern: Term) -> Option<Self> {
        let mut planner = self.clone();
        planner.find(terms, pattern, None)?;
        planner.filter(terms);
        Some(planner)
    }

    fn find(&mut self, terms: &mut Terms, pattern: Term, result: Option<Register>) -> Option<()> {
        let args = terms.owned_args(pattern);
        if terms.op(pattern) == Op::Select && result.is_none() && self.open_array(terms, args[0])? {
            if self.is_bound(terms, args[1]) {
                return Some(());
            }
            let index = self.allocate(1);
            self.instructions.push(Instruction::Index { array: args[0], index });
            return self.unify(terms, args[1], index);
        }
        let first = self.allocate(args.len());
        self.instructions.push(Instruction::Scan { pattern, result, args: first });
        // Comparisons prune most, and a sum may need the other arguments' variables.
        let mut order: Vec<_> = (0..args.len()).collect();
        order.sort_by_key(|&at| {
            (!self.is_bound(terms, args[at]), !terms.is_variable(args[at]), !is_pattern(terms, args[at]))
        });
        order.into_iter().try_for_each(|at| self.unify(terms, args[at], first + at))
    }

    /// Whether the array is known, once the indices of the row that it may be are matched.
    fn open_array(&mut self, terms: &mut Terms, array: Term) -> Option<bool> {
        if !self.is_bound(terms, array) && terms.op(array) == Op::Select {
            self.find(terms, array, None)?;
        }
        Some(self.is_bound(terms, array))
    }

    fn unify(&mut self, terms: &mut Terms, pattern: Term, register: Register) -> Option<()> {
        if self.is_bound(terms, pattern) {
            self.instructions.push(Instruction::Compare { register, term: pattern });
        } else if terms.is_variable(pattern) {
            self.instructions.push(Instruction::Copy { from: register, to: self.register_of(pattern) });
            self.bound.push(pattern);
        } else if is_pattern(terms, pattern) {
            self.find(terms, pattern, Some(register))?;
        } else if terms.sort(pattern) == Sort::INT {
            self.unify_sum(terms, pattern, register)?;
        } else {
            return None;
        }
        Some(())
    }

    /// A sum can be matched if what is open in it is a multiple of one term, or a product of two with at most one term added.
    fn unify_sum(&mut self, terms: &mut Terms, pattern: Term, from: Register) -> Option<()> {
        let is_open = |(monomial, _): &(Monomial, Integer)| {
            monomial.factors().iter().any(|&factor| !self.is_bound(terms, factor))
        };
        let (open, rest): (Vec<_>, Vec<_>) =
            Polynomial::of(terms, pattern).summands().iter().cloned().partition(is_open);
        let (rest, to) = (Polynomial::new(rest).to_term(terms), self.allocate(1));
        let ((first, coefficient), others) = open.split_first()?;
        self.instructions.push(Instruction::Solve { from, coefficient: coefficient.clone(), rest, to });
        let (&[left, right], added) = match (first.factors(), others) {
            (&[factor], []) if factor != pattern => return self.unify(terms, factor, to),
            (factors @ [_, _], []) => (factors.first_chunk()?, terms.int(0)),
            (factors @ [_, _], [(added, same)]) if same == coefficient => {
                (factors.first_chunk()?, added.to_term(terms))
            }
            _ => return None,
        };
        let parts = self.allocate(3);
        self.instructions.push(Instruction::Factorize { from: to, parts });
        [left, right, added].into_iter().zip(parts..).try_for_each(|(part, register)| self.unify(terms, part, register))
    }

    /// Matches `first`, then always the pattern that binds most, for as long as one binds anything.
    fn combining(&self, terms: &mut Terms, first: Option<Term>, patterns: &[Term]) -> (Self, Vec<Term>) {
        let (mut planner, mut used) = (self.clone(), Vec::new());
        let mut next = first.and_then(|pattern| Some((pattern, self.matching(terms, pattern)?)));
        while let Some((pattern, extended)) = next {
            planner = extended;
            used.push(pattern);
            let unbound =
                |pattern: Term| terms.free_variables(pattern).iter().filter(|v| !planner.bound.contains(v)).count();
            let mut ranked: Vec<_> = patterns.iter().copied().filter(|&pattern| unbound(pattern) > 0).collect();
            ranked.sort_by_key(|&p| std::cmp::Reverse((unbound(p), terms.free_variables(p).len())));
            next = ranked.into_iter().find_map(|pattern| Some((pattern, planner.matching(terms, pattern)?)));
        }
        (planner, used)
    }

    /// Tries values for each variable that is still unbound.
    fn choosing(mut self, terms: &mut Terms, literals: &[Literal], patterns: &[Term]) -> Self {
        loop {
            // A common factor, once chosen, determines the others.
            let mut unbound: Vec<_> = self.variables.iter().copied().filter(|own| !self.bound.contains(own)).collect();
            unbound.sort_by_cached_key(|&variable| std::cmp::Reverse(products_with(terms, variable, literals)));
            let domains = unbound
                .into_iter()
                .map(|variable| (variable, Domain::new(terms, variable, &self.bound, literals, patterns)));
            let Some((variable, domain)) = domains.min_by_key(|(_, domain)| domain.is_blind()) else { return self };
            self.instructions.push(Instruction::Choose { variable: self.register_of(variable), domain });
            self.bound.push(variable);
            self.filter(terms);
        }
    }

    fn widened_to_any_term(mut self) -> Self {
        for instruction in &mut self.instructions {
            if let Instruction::Choose { domain, .. } = instruction {
                domain.widen_to_any_term();
            }
        }
        self
    }

    fn finish(self, delay: u32) -> Plan {
        Plan { instructions: self.instructions, registers: self.registers, delay }
    }
}
