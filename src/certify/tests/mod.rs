//! Steps to accept and steps to reject, written as `(= x y) | ~(p x)`.
//!
//! Integers are `x y z i j k v`, arrays `a b`, truth values `s t u`, and a capital is a variable of the same sort. The functions
//! are `f` and `p` of an integer, `g` of a truth value and `d` of two arrays.

mod damage;
mod ground;
mod normal;
mod proofs;
mod saturation;

use super::replay::{Checked, Checker, Objection};
use crate::logic::{Clause, InputClause, Instance, Literal, Op, Origin, Proof, Rule, Sort, StepId, Term, Terms};
use crate::number::{Integer, Rounding};
use rustc_hash::FxHashMap;

struct Sheet {
    terms: Terms,
    heads: FxHashMap<&'static str, Op>,
    variables: FxHashMap<String, Term>,
    inputs: Vec<InputClause>,
    proof: Proof,
}

impl Sheet {
    fn new() -> Self {
        let mut terms = Terms::new();
        let (int, bool, array) = (Sort::INT, Sort::BOOL, terms.array_sort(Sort::INT, Sort::INT));
        let mut heads = FxHashMap::default();
        heads.extend([("true", Op::True), ("false", Op::False), ("=", Op::Eq), ("<", Op::Less), ("<=", Op::LessEq)]);
        heads.extend([("+", Op::Add), ("-", Op::Sub), ("neg", Op::Neg), ("*", Op::Mul), ("and", Op::And)]);
        heads.extend([("=>", Op::Implies), ("forall", Op::Quantified(crate::logic::Quantifier::Forall))]);
        heads.extend([("select", Op::Select), ("store", Op::Store)]);
        for (quotient, remainder, rounding) in
            [("/", "%", Rounding::Truncate), ("div", "mod", Rounding::Euclid), ("fdiv", "fmod", Rounding::Floor)]
        {
            heads.extend([(quotient, Op::Quotient(rounding)), (remainder, Op::Remainder(rounding))]);
        }
        let mut variables = FxHashMap::default();
        let symbols: [(&str, &[Sort], Sort); 7] = [
            ("x y z i j k v", &[], int),
            ("a b", &[], array),
            ("s t u", &[], bool),
            ("f", &[int], int),
            ("p", &[int], bool),
            ("g", &[bool], int),
            ("d", &[array, array], int),
        ];
        for (names, parameters, result) in symbols {
            for name in names.split(' ') {
                heads.insert(name, Op::Apply(terms.declare(name, parameters, result, Origin::Declared)));
                variables.insert(name.to_uppercase(), terms.fresh_variable(name, result));
            }
        }
        Self { terms, heads, variables, inputs: Vec::new(), proof: Proof::default() }
    }

    fn term(&mut self, text: &str) -> Term {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut words = spaced.split_whitespace();
        let term = self.read(&mut words).expect("a term");
        assert_eq!(words.next(), None, "{text}");
        term
    }

    /// `None` at a closing bracket.
    fn read<'a>(&mut self, words: &mut impl Iterator<Item = &'a str>) -> Option<Term> {
        Some(match words.next()? {
            ")" => return None,
            "(" => {
                let head = self.heads[words.next()?];
                let args: Vec<_> = std::iter::from_fn(|| self.read(words)).collect();
                self.terms.make(head, &args)
            }
            word => match (word.parse::<i64>(), self.variables.get(word)) {
                (Ok(number), _) => self.terms.int(number),
                (_, Some(&variable)) => variable,
                _ => self.terms.make(self.heads[word], &[]),
            },
        })
    }

    fn clause(&mut self, text: &str) -> Clause {
        let literal =
            |text: &str| Literal { atom: self.term(text.trim_start_matches('~')), positive: !text.starts_with('~') };
        text.split('|').map(str::trim).filter(|text| !text.is_empty()).map(literal).collect()
    }

    /// Written as `X: (f x), Y: 1`.
    fn instance(&mut self, text: &str) -> Instance {
        let pairs = text.split(',').filter_map(|pair| pair.split_once(':'));
        pairs.map(|(variable, value)| (self.term(variable), self.term(value))).collect()
    }

    fn input(&mut self, text: &str) -> StepId {
        let literals = self.clause(text);
        self.inputs.push(InputClause { literals, source: 0, is_naming: false });
        self.add(Rule::Input(self.inputs.len() - 1), &[], text)
    }

    fn add(&mut self, rule: Rule, premises: &[StepId], text: &str) -> StepId {
        let clause = self.clause(text);
        self.proof.push(clause, rule, premises.to_vec())
    }

    /// Replays the steps so far. All but the last must be right.
    fn replay(&self) -> Checked {
        let mut checker = Checker::new(self.terms.clone(), &|| false);
        let steps = &self.proof.steps;
        let mut replay = |position: usize| checker.step(&self.inputs, &steps[..position], &steps[position]);
        for position in 0..steps.len() - 1 {
            assert_eq!(replay(position), Ok(()), "step {position} of the setting");
        }
        replay(steps.len() - 1)
    }

    #[track_caller]
    fn expect(&self, is_right: bool, case: impl std::fmt::Debug) {
        let result = self.replay();
        let is_as_expected = if is_right { result.is_ok() } else { matches!(result, Err(Objection::Wrong(_))) };
        assert!(is_as_expected, "{case:?}: {result:?}");
    }
}

/// Each case with whether it is right.
fn cases<'a, T>(right: &'a [T], wrong: &'a [T]) -> impl Iterator<Item = (&'a T, bool)> {
    right.iter().map(|case| (case, true)).chain(wrong.iter().map(|case| (case, false)))
}

/// Tries each clause as a step from these inputs.
#[track_caller]
fn judge(premises: &[&str], rule: impl Fn(&mut Sheet) -> Rule, right: &[&str], wrong: &[&str]) {
    for (clause, is_right) in cases(right, wrong) {
        let mut sheet = Sheet::new();
        let premises: Vec<_> = premises.iter().map(|premise| sheet.input(premise)).collect();
        let rule = rule(&mut sheet);
        sheet.add(rule, &premises, clause);
        sheet.expect(is_right, clause);
    }
}

/// Tries each clause as a step with no premise, after a step that has this clause.
#[track_caller]
fn judge_after(earlier: &str, rule: Rule, right: &[&str], wrong: &[&str]) {
    for (clause, is_right) in cases(right, wrong) {
        let mut sheet = Sheet::new();
        sheet.input(earlier);
        sheet.add(rule.clone(), &[], clause);
        sheet.expect(is_right, clause);
    }
}

#[track_caller]
fn judge_lemmas(rule: Rule, right: &[&str], wrong: &[&str]) {
    judge_after("", rule, right, wrong);
}

fn farkas(multipliers: &[i64]) -> Rule {
    Rule::Farkas(multipliers.iter().copied().map(Integer::from).collect())
}
