//! Runs plans against a candidate, and collects the instances that it does not satisfy.

use super::domains::Domain;
use super::quantified::Quantified;
use super::triggers::{Instruction, Plan};
use super::valuation::{Bindings, Identity, Known, Valuation};
use crate::logic::{Op, Polynomial, Sort, Term, Terms};
use crate::number::{Integer, Rounding};
use crate::prover::ground::{Application, Point};
use crate::prover::{Budget, Reason};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeSet;
use std::rc::Rc;

/// One plan of one clause may not take the whole round.
const MAX_STEPS_PER_PLAN: u64 = 60_000;
const MAX_MATCHES_PER_PLAN: usize = 100;

pub struct Match {
    pub clause: usize,
    pub values: Vec<Term>,
    pub generation: u32,
    /// Whether the candidate makes every literal false, rather than leaving some open.
    pub is_conflict: bool,
}

/// Which instances a round looks for.
#[derive(Clone, Copy)]
pub enum Scope {
    /// All up to this generation.
    Generation(u32),
    /// Those on the problem's own terms, and every unfolding of a definition.
    ForModel,
}

pub struct Round<'a> {
    valuation: &'a Valuation<'a>,
    tried: &'a FxHashSet<(usize, Vec<Term>)>,
    scope: Scope,
    matches: Vec<Match>,
    /// Of two instances with the same values, one is enough.
    seen: FxHashSet<(usize, Vec<Identity>)>,
    has_skipped_later: bool,
}

/// One run of one plan.
struct Run<'a, 'r> {
    round: &'r mut Round<'a>,
    terms: &'r mut Terms,
    clause: usize,
    plan: &'r Plan,
    bindings: Bindings<'r>,
    has_products: bool,
    open_generation: u32,
    steps: u64,
    found: usize,
    /// The choices of the instructions whose domains do not depend on other variables.
    choices: SmallVec<[(usize, Rc<[Known]>); 4]>,
}

impl<'a> Round<'a> {
    pub fn new(valuation: &'a Valuation<'a>, tried: &'a FxHashSet<(usize, Vec<Term>)>, scope: Scope) -> Self {
        Self { valuation, tried, scope, matches: Vec::new(), seen: FxHashSet::default(), has_skipped_later: false }
    }

    pub fn match_clause(
        &mut self,
        terms: &mut Terms,
        clause: usize,
        quantified: &Quantified,
        budget: &mut Budget,
    ) -> Result<(), Reason> {
        let open_generation = match self.scope {
            Scope::Generation(generation) => generation,
            Scope::ForModel if quantified.is_definition => u32::MAX,
            Scope::ForModel => 0,
        };
        for plan in &quantified.plans {
            let bindings = Bindings { variables: &quantified.variables, registers: Vec::new() };
            let mut run = Run {
                round: self,
                terms,
                clause,
                plan,
                bindings,
                has_products: quantified.has_products,
                open_generation,
                steps: 2,
                found: 0,
                choices: SmallVec::new(),
            };
            if run.admits(0) {
                let unset = Known { term: Term::TRUE, point: Point::Bool(true), generation: 0 };
                run.bindings.registers = vec![unset; plan.registers];
                run.execute(0, 0, true);
            }
            budget.spend(run.steps)?;
        }
        Ok(())
    }

    /// Also tells whether a later generation would find no more.
    pub fn finish(self) -> (Vec<Match>, bool) {
        (self.matches, !self.has_skipped_later)
    }
}

impl Run<'_, '_> {
    /// Whether terms of this generation may be used. Lists are in order of age, so the first refusal ends a loop.
    fn admits(&mut self, generation: u32) -> bool {
        let is_open = generation + self.plan.delay <= self.open_generation;
        self.round.has_skipped_later |= !is_open;
        is_open && self.steps < MAX_STEPS_PER_PLAN && self.found < MAX_MATCHES_PER_PLAN
    }

    fn execute(&mut self, at: usize, generation: u32, is_conflict: bool) {
        self.steps += 1;
        let valuation = self.round.valuation;
        let Some(instruction) = self.plan.instructions.get(at) else { return self.emit(generation, is_conflict) };
        match instruction {
            Instruction::Scan { pattern, result, args } => {
                let result = result.map(|register| &self.bindings.registers[register].point);
                for &(application, own) in valuation.applications(self.terms, *pattern, result) {
                    if !self.admits(own) {
                        break;
                    }
                    for (offset, (&term, point)) in
                        self.terms.args(application.term).iter().zip(&application.args).enumerate()
                    {
                        self.bindings.registers[args + offset] = Known { term, point: point.clone(), generation: own };
                    }
                    self.execute(at + 1, generation.max(own), is_conflict);
                }
            }
            Instruction::Index { array, index } => {
                self.try_each(
                    valuation.indices(self.terms, *array, &self.bindings),
                    *index,
                    at,
                    generation,
                    is_conflict,
                );
            }
            Instruction::Choose { variable, domain } => {
                let choices = self.choices(at, domain);
                self.try_each(&choices, *variable, at, generation, is_conflict);
            }
            Instruction::Copy { from, to } => {
                self.bindings.registers[*to] = self.bindings.registers[*from].clone();
                self.execute(at + 1, generation, is_conflict);
            }
            Instruction::Solve { from, coefficient, rest, to } => {
                if let Some(solution) = self.solve(&self.bindings.registers[*from].clone(), coefficient, *rest) {
                    self.bindings.registers[*to] = solution;
                    self.execute(at + 1, generation, is_conflict);
                }
            }
            Instruction::Factorize { from, parts } => {
                for reading in self.factorizations(&self.bindings.registers[*from].clone()) {
                    self.bindings.registers[*parts..][..3].clone_from_slice(&reading);
                    self.execute(at + 1, generation, is_conflict);
                }
            }
            Instruction::Compare { register, term } => {
                if valuation.value(self.terms, *term, &self.bindings).as_ref()
                    == Some(&self.bindings.registers[*register].point)
                {
                    self.execute(at + 1, generation, is_conflict);
                }
            }
            Instruction::Filter(literal) => {
                self.steps += 1;
                let is_unsure = self.has_products && valuation.may_misjudge(self.terms, *literal);
                match valuation.truth(self.terms, *literal, &self.bindings).filter(|_| !is_unsure) {
                    Some(true) => {}
                    truth => self.execute(at + 1, generation, is_conflict && truth.is_some()),
                }
            }
        }
    }

    fn try_each(&mut self, choices: &[Known], register: usize, at: usize, generation: u32, is_conflict: bool) {
        for choice in choices {
            if !self.admits(choice.generation) {
                break;
            }
            self.bindings.registers[register] = choice.clone();
            self.execute(at + 1, generation.max(choice.generation), is_conflict);
        }
    }

    /// The `x` with `coefficient · x + rest = target`.
    fn solve(&mut self, target: &Known, coefficient: &Integer, rest: Term) -> Option<Known> {
        self.steps += 8;
        let offset = self.round.valuation.value(self.terms, rest, &self.bindings)?;
        let (Point::Int(value), Point::Int(offset)) = (&target.point, offset) else { return None };
        let (value, _) =
            (value - &offset).div_rem(coefficient, Rounding::Euclid).filter(|(_, remainder)| remainder.is_zero())?;
        let rest = self.bindings.instance(self.terms, rest);
        let multiple = Polynomial::difference(self.terms, target.term, rest);
        let term = match multiple.divided(coefficient) {
            Some(quotient) => quotient.to_term(self.terms),
            None => {
                let operands = [multiple.to_term(self.terms), self.terms.int(coefficient.clone())];
                self.terms.make_normal(Op::Quotient(Rounding::Euclid), &operands)
            }
        };
        Some(Known { term, point: Point::Int(value), generation: target.generation })
    }

    /// As in `m[i * n + j]`, a matrix laid out in one array.
    fn factorizations(&mut self, sum: &Known) -> Vec<[Known; 3]> {
        let polynomial = Polynomial::of(self.terms, sum.term);
        let factors: BTreeSet<_> = polynomial.factors().collect();
        let mut readings = Vec::new();
        for factor in factors {
            self.steps += 12;
            let (cofactor, rest) = polynomial.split_off(factor);
            let parts = [factor, cofactor.to_term(self.terms), rest.to_term(self.terms)].map(|term| {
                Some(Known {
                    term,
                    point: self.round.valuation.value(self.terms, term, &self.bindings)?,
                    generation: sum.generation,
                })
            });
            if let [Some(factor), Some(cofactor), Some(rest)] = parts {
                readings.extend([[factor.clone(), cofactor.clone(), rest.clone()], [cofactor, factor, rest]]);
            }
        }
        readings
    }

    fn choices(&mut self, at: usize, domain: &Domain) -> Rc<[Known]> {
        if let Some((_, choices)) = self.choices.iter().find(|(instruction, _)| *instruction == at) {
            return choices.clone();
        }
        let valuation = self.round.valuation;
        let mut choices = Vec::new();
        for &bound in &domain.bounds {
            // A quotient by zero can be anything.
            let any = matches!(self.terms.op(bound), Op::Quotient(_)).then_some(Point::Int(Integer::ZERO));
            let point = valuation.value(self.terms, bound, &self.bindings).or(any);
            choices.extend(point.map(|point| Known {
                term: self.bindings.instance(self.terms, bound),
                point,
                generation: 0,
            }));
        }
        for place in &domain.places {
            let array = self.terms.args(place.pattern)[0];
            let is_index =
                self.terms.op(place.pattern) == Op::Select && place.position == 1 && self.terms.is_ground(array);
            let found: Vec<_> = if is_index {
                valuation.indices(self.terms, array, &self.bindings).to_vec()
            } else {
                let argument = |&(application, generation): &(&Application, u32)| Known {
                    term: self.terms.args(application.term)[place.position],
                    point: application.args[place.position].clone(),
                    generation,
                };
                valuation.applications(self.terms, place.pattern, None).iter().map(argument).collect()
            };
            match place.rest {
                Some(rest) => choices.extend(found.iter().filter_map(|target| self.solve(target, &place.sign, rest))),
                None => choices.extend(found),
            }
        }
        if domain.is_factor {
            choices.extend_from_slice(valuation.factors());
        }
        if domain.any_term {
            choices.extend_from_slice(valuation.terms_of(self.terms, domain.sort));
            if domain.sort == Sort::INT {
                choices.push(Known { term: self.terms.int(0), point: Point::Int(Integer::ZERO), generation: 0 });
            }
        }
        self.steps += 2 * (choices.len() + 2 * domain.bounds.len()) as u64;
        choices.sort_by_key(|choice| choice.generation);
        if choices.len() > 1 {
            let mut seen = FxHashSet::with_capacity_and_hasher(choices.len(), FxBuildHasher);
            choices.retain(|choice| seen.insert(valuation.identity(choice, domain.is_factor)));
        }
        let choices: Rc<[Known]> = choices.into();
        let depends = domain.bounds.iter().chain(domain.places.iter().flat_map(|place| &place.rest));
        if depends.into_iter().all(|&term| self.terms.is_ground(term)) {
            self.choices.push((at, choices.clone()));
        }
        choices
    }

    fn emit(&mut self, generation: u32, is_conflict: bool) {
        self.steps += 4;
        let bound = &self.bindings.registers[..self.bindings.variables.len()];
        let key = (self.clause, bound.iter().map(|known| known.term).collect());
        let identities = bound.iter().map(|known| self.round.valuation.identity(known, self.has_products)).collect();
        if !self.round.tried.contains(&key) && self.round.seen.insert((self.clause, identities)) {
            self.found += 1;
            self.round.matches.push(Match {
                clause: self.clause,
                values: key.1,
                generation: generation + self.plan.delay,
                is_conflict,
            });
        }
    }
}
