//! What the text around a loop suggests: its procedure's goals, conditions, assumptions and writes, over the loop's formals.

mod texts;

use super::formula::{Clause, clauses, exchange, is_quantified, is_scalar, variants};
use super::probes::{Head, Probes};
use super::tidy::{difference, junction, mentions, negate, tidy};
use crate::logic::{Op, Quantifier, Simplifier, Sort, Symbol, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use texts::{Text, View, texts};

/// In nodes of the term as a tree.
const LARGEST_CLUE: usize = 120;
const MOST_OF_A_KIND: usize = 60;
const MOST_VARIABLES: usize = 12;

#[derive(Clone, Copy)]
pub struct Clue {
    /// Tidy.
    pub term: Term,
    pub is_goal: bool,
}

#[derive(PartialEq)]
pub struct Pattern {
    pub clause: Clause,
    pub is_goal: bool,
}

#[derive(Default)]
pub struct Clues {
    formals: Vec<Term>,
    assigned: Vec<Term>,
    /// The formals that are worth a guess, those that the loop leaves alone first.
    pub variables: Vec<Term>,
    /// Over the formals, with no connective or quantifier. Goals come first, here and below.
    pub atoms: Vec<Clue>,
    /// Over the formals: quantified formulas, and the clauses of goals.
    pub formulas: Vec<Clue>,
    /// The clauses of quantified formulas, and facts about single elements. They may have other variables than the formals.
    pub patterns: Vec<Pattern>,
    /// Those of the program.
    pub functions: Vec<Symbol>,
    /// Of recursive and abstract functions, over the formals.
    pub applications: Vec<Term>,
    /// The terms that index arrays, over the formals.
    pub indices: Vec<Term>,
    /// The scalar ones among those, and the terms that bound quantifiers.
    pub positions: Vec<Term>,
}

impl Clues {
    /// `functions` inlines the functions that are not recursive.
    pub fn gather(terms: &mut Terms, functions: &mut Simplifier, probes: &Probes, place: usize) -> Self {
        let probe = &probes.loops[place];
        let mut clues = Self { formals: probe.formals.clone(), assigned: probe.assigned().to_vec(), ..Self::default() };
        let (program, theory) = (probes.conditions.program, &probes.conditions.encoding.theory);
        let own = program.function_ids().take(program.functions.len() - probes.loops.len());
        clues.functions = own.map(|function| theory.symbol(function)).collect();
        let mut seen = FxHashSet::default();
        let Some(head) = probes.heads.iter().find(|head| head.place == place) else { return clues };
        let entry = probes.values_at(probe.checks[0]);
        let mut views = vec![View::AtHead];
        views.extend(entry.iter().any(|value| head.values.contains(value)).then_some(View::OnEntry));
        for view in views {
            for Text { term, is_goal } in texts(terms, probes, head, view) {
                let term = functions.simplify(terms, term);
                clues.scan(terms, term, is_goal, &mut seen);
            }
        }
        clues.choose_variables(terms, head, &seen);
        clues
    }

    /// Of the formals that the loop assigns or that the `seen` terms mention, one for each value that is a constant at the head.
    fn choose_variables(&mut self, terms: &Terms, head: &Head, seen: &FxHashSet<Term>) {
        let mut used: FxHashSet<_> = self.assigned.iter().copied().collect();
        used.extend(seen.iter().flat_map(|&term| terms.free_variables(term)));
        let is_own = |slot: usize| {
            !head.values[..slot].contains(&head.values[slot]) && matches!(terms.op(head.values[slot]), Op::Apply(_))
        };
        let slots = (0..head.values.len()).filter(|&slot| is_own(slot) && used.contains(&self.formals[slot]));
        let mut variables: Vec<_> = slots.map(|slot| self.formals[slot]).collect();
        if variables.len() > MOST_VARIABLES {
            let goals = || self.atoms.iter().chain(&self.formulas).filter(|clue| clue.is_goal);
            variables.sort_by_cached_key(|&variable| !goals().any(|goal| mentions(terms, goal.term, variable)));
            variables.truncate(MOST_VARIABLES);
        }
        variables.sort_by_key(|&variable| self.is_assigned(variable));
        self.variables = variables;
    }

    pub fn is_assigned(&self, variable: Term) -> bool {
        self.assigned.contains(&variable)
    }

    /// Whether the loop can change its value. What is known of any other term stays known with no invariant.
    pub fn varies(&self, terms: &Terms, term: Term) -> bool {
        terms.free_variables(term).iter().any(|&variable| self.is_assigned(variable))
    }

    pub fn of_sort(&self, terms: &Terms, sort: Sort) -> Vec<Term> {
        self.variables.iter().copied().filter(|&variable| terms.sort(variable) == sort).collect()
    }

    /// Its free variables other than the formals.
    pub fn binders(&self, terms: &Terms, term: Term) -> Vec<Term> {
        terms.free_variables(term).iter().copied().filter(|variable| !self.formals.contains(variable)).collect()
    }

    fn is_in_scope(&self, terms: &Terms, term: Term) -> bool {
        self.binders(terms, term).is_empty()
    }

    fn scan(&mut self, terms: &mut Terms, root: Term, is_goal: bool, seen: &mut FxHashSet<Term>) {
        // A foreign term has a part that no invariant can name.
        let (mut sizes, mut foreign) = (FxHashMap::default(), FxHashSet::default());
        for part in terms.subterms([root]) {
            let args = terms.args(part);
            let size = args.iter().map(|arg| sizes[arg]).fold(1, usize::saturating_add);
            let is_foreign =
                terms.op(part) == Op::Let || is_constant(terms, part) || args.iter().any(|arg| foreign.contains(arg));
            sizes.insert(part, size);
            foreign.extend(is_foreign.then_some(part));
            if size > LARGEST_CLUE || !seen.insert(part) {
                continue;
            }
            let is_formula = terms.sort(part) == Sort::BOOL;
            let is_junction = matches!(terms.op(part), Op::And | Op::Or | Op::Not | Op::Ite)
                || terms.op(part) == Op::Eq && terms.sort(terms.args(part)[0]) == Sort::BOOL;
            if terms.op(part) == Op::Store {
                self.note_write(terms, part, seen);
            } else if is_formula && (!is_junction || is_goal && part == root) {
                // One would not write an invariant that replays the program's own writes.
                let mut forms = variants(terms, part);
                forms.retain(|&form| !is_foreign || !terms.subterms([form]).into_iter().any(|t| is_constant(terms, t)));
                forms.into_iter().for_each(|form| self.note_formula(terms, form, is_goal));
            }
            if !is_foreign && self.is_in_scope(terms, part) {
                self.note_application_or_index(terms, part);
            }
        }
    }

    fn note_application_or_index(&mut self, terms: &mut Terms, term: Term) {
        match terms.op(term) {
            Op::Apply(_) => add(&mut self.applications, tidy(terms, term)),
            Op::Select | Op::Store => {
                let index = terms.args(term)[1];
                self.note_position(terms, index);
                add(&mut self.indices, tidy(terms, index));
            }
            _ => {}
        }
    }

    /// An element that is written holds its new value afterwards.
    fn note_write(&mut self, terms: &mut Terms, store: Term, seen: &mut FxHashSet<Term>) {
        let &[array, index, value] = terms.args(store) else { return };
        let element = terms.make(Op::Select, &[array, index]);
        let (mut place, mut value) = (element, value);
        while let (Op::Store, &[_, inner, written]) = (terms.op(value), terms.args(value)) {
            (place, value) = (terms.make(Op::Select, &[place, inner]), written);
        }
        let copies =
            self.formals.iter().filter(|&&copy| !self.is_assigned(copy) && terms.sort(copy) == terms.sort(array));
        for source in copies.copied().chain([array]).collect::<Vec<_>>() {
            let value = exchange(terms, value, array, source);
            let equation = terms.equal(place, value);
            for variant in variants(terms, equation) {
                let atom = tidy(terms, variant);
                self.scan(terms, atom, false, seen);
            }
        }
    }

    fn note_position(&mut self, terms: &mut Terms, position: Term) {
        let position = tidy(terms, position);
        if is_scalar(terms, position) && self.is_in_scope(terms, position) {
            add(&mut self.positions, position);
        }
    }

    fn note_formula(&mut self, terms: &mut Terms, formula: Term, is_goal: bool) {
        let formula = tidy(terms, formula);
        let is_closed = self.is_in_scope(terms, formula);
        let note = |list: &mut Vec<Clue>, term| {
            if list.len() < MOST_OF_A_KIND && list.iter().all(|clue| clue.term != term) {
                list.push(Clue { term, is_goal });
            }
        };
        match terms.op(formula) {
            Op::True | Op::False => {}
            Op::Quantified(quantifier) => {
                if is_closed {
                    note(&mut self.formulas, formula);
                }
                let universal = if quantifier == Quantifier::Forall { formula } else { negate(terms, formula) };
                for clause in clauses(terms, universal) {
                    clause.iter().for_each(|&literal| self.note_limit(terms, literal));
                    add(&mut self.patterns, Pattern { clause, is_goal });
                }
            }
            op if matches!(op, Op::And | Op::Or) || is_quantified(terms, formula) => {
                for clause in clauses(terms, formula).into_iter().filter(|clause| clause.len() > 1) {
                    let clause = junction(terms, Op::Or, &clause);
                    if self.is_in_scope(terms, clause) {
                        note(&mut self.formulas, clause);
                    }
                }
            }
            _ if is_closed => note(&mut self.atoms, formula),
            _ if !is_scalar(terms, formula) => {
                add(&mut self.patterns, Pattern { clause: vec![formula], is_goal: false })
            }
            _ => {}
        }
    }

    /// The first value outside the range, or inside it, of a binder that the literal bounds.
    fn note_limit(&mut self, terms: &mut Terms, literal: Term) {
        let (Some(slack), &[binder]) = (difference(terms, literal), &self.binders(terms, literal)[..]) else { return };
        let (coefficient, rest) = slack.split_off(binder);
        let limit = match coefficient.as_constant().and_then(|coefficient| coefficient.to_i64()) {
            Some(1) => rest.negated(),
            Some(-1) => rest.offset(1.into()),
            _ => return,
        };
        let limit = limit.to_term(terms);
        self.note_position(terms, limit);
    }
}

fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if list.len() < MOST_OF_A_KIND && !list.contains(&item) {
        list.push(item);
    }
}

fn is_constant(terms: &Terms, term: Term) -> bool {
    matches!(terms.op(term), Op::Apply(_)) && terms.args(term).is_empty()
}
