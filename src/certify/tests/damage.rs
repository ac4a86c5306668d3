//! Real proofs of random formulas are certified; with one step damaged, that step is rejected unless it is still valid.

use crate::certify::replay::Checker;
use crate::certify::{Flaw, Verdict, check};
use crate::logic::random::{Features, Generator};
use crate::logic::{
    Calculus, Input, Literal, Op, Problem, Proof, Quantifier, Role, Rule, Sort, Step, StepId, Term, Terms,
};
use crate::number::{Integer, Random};
use crate::prover::{self, Answer, Engines, Limits, Options, Refutation};
use std::collections::BTreeSet;

fn solve(terms: &mut Terms, formula: Term, engines: Engines) -> Answer {
    let problem = Problem { inputs: vec![Input { name: "random".into(), role: Role::Axiom, formula }] };
    let options = Options { limits: Limits { steps: 60_000, ..Limits::default() }, engines, ..Options::default() };
    prover::solve(terms, &problem, &options).answer
}

fn random_refutation(seed: u64) -> Option<(Terms, Refutation)> {
    let [tables, products, quantifiers, saturates] = [1, 2, 4, 8].map(|bit| seed & bit != 0);
    let mut generator = Generator::new(seed, Features { tables, products, quantifiers, lets: false });
    let mut conjuncts: Vec<_> = (0..6).map(|number| generator.formula(number % 3)).collect();
    for _ in 0..2 * usize::from(quantifiers) {
        let variable = generator.terms.fresh_variable("n", Sort::INT);
        let body = generator.formula_over(variable, 1);
        conjuncts.push(generator.terms.quantify(Quantifier::Forall, &[variable], body));
    }
    let formula = generator.terms.and(&conjuncts);
    match solve(&mut generator.terms, formula, if saturates { Engines::Superposition } else { Engines::All }) {
        Answer::Refuted(refutation) => Some((generator.terms, refutation)),
        _ => None,
    }
}

/// Such a step is no consequence of its premises, so no model can show it wrong.
fn rests_on_a_definition(rule: &Rule) -> bool {
    use Calculus::{Component, ExtensionalityAxiom, Naming, Split};
    matches!(rule, Rule::Extensionality | Rule::Saturation(Component | Split(_) | Naming | ExtensionalityAxiom))
}

/// The term with one small change somewhere inside.
fn mutate(terms: &mut Terms, term: Term, random: &mut Random) -> Term {
    let mut args = terms.owned_args(term);
    match (terms.op(term), random.below(4)) {
        (Op::Less, 0) => terms.make(Op::LessEq, &args),
        (Op::LessEq, 0) => terms.make(Op::Less, &args),
        (Op::Less | Op::LessEq | Op::Sub | Op::Quotient(_) | Op::Remainder(_), 1) => {
            terms.rebuild(term, &[args[1], args[0]])
        }
        _ if !args.is_empty() => {
            let position = random.below(args.len());
            args[position] = mutate(terms, args[position], random);
            terms.rebuild(term, &args)
        }
        (_, choice) if terms.sort(term) == Sort::INT => {
            let offset = terms.int([-2, -1, 1, 2][choice]);
            terms.make(Op::Add, &[term, offset])
        }
        _ => term,
    }
}

fn damage(terms: &mut Terms, proof: &Proof, position: usize, random: &mut Random) -> Step {
    let mut step = proof.steps[position].clone();
    let other = &proof.steps[random.below(proof.steps.len())];
    let mut any = |length: usize| (length > 0).then(|| random.below(length));
    match (any(9), any(step.clause.len()), any(step.premises.len()), &mut step.rule) {
        (Some(0), Some(at), ..) => step.clause[at] = !step.clause[at],
        (Some(1), Some(at), ..) => drop(step.clause.remove(at)),
        (Some(2), Some(at), ..) if !other.clause.is_empty() => step.clause[at] = other.clause[0],
        (Some(3), _, Some(at), _) => drop(step.premises.remove(at)),
        (Some(4), _, Some(at), _) => step.premises[at] = StepId(random.below(position) as u32),
        (Some(5), Some(at), _, Rule::Farkas(multipliers)) => multipliers[at] += &Integer::MINUS_ONE,
        (Some(5), _, _, Rule::Instance(values)) if !values.is_empty() => {
            values[0].1 = mutate(terms, values[0].1, random)
        }
        (Some(6), ..) if !rests_on_a_definition(&other.rule) => step.rule = other.rule.clone(),
        (_, Some(at), ..) => step.clause[at].atom = mutate(terms, step.clause[at].atom, random),
        _ => step.premises.clear(),
    }
    step
}

fn disjunction(terms: &mut Terms, clause: &[Literal]) -> Term {
    let disjuncts: Vec<_> = clause.iter().map(|&literal| terms.literal(literal)).collect();
    terms.or(&disjuncts)
}

/// Whether a model, confirmed by evaluation, satisfies the stated instances of the premises and breaks the clause.
fn has_countermodel(terms: &mut Terms, proof: &Proof, step: &Step) -> bool {
    let conclusion = disjunction(terms, &step.clause);
    let mut conjuncts = vec![terms.not(conclusion)];
    for (position, &premise) in step.premises.iter().enumerate() {
        let values = match &step.rule {
            Rule::Instance(values) => &values[..],
            Rule::Saturation(Calculus::Inference(_, instances)) => &instances[position],
            _ => &[],
        };
        let premise = disjunction(terms, &proof.step(premise).clause);
        conjuncts.push(terms.substitute(premise, &values.iter().copied().collect()));
    }
    let body = terms.and(&conjuncts);
    let variables = terms.free_variables(body).to_vec();
    let formula = terms.quantify(Quantifier::Exists, &variables, body);
    matches!(solve(terms, formula, Engines::All), Answer::Satisfiable(_))
}

/// Gives the rules of the steps that were rejected, and how many damaged steps were still valid.
fn damage_proofs(seeds: std::ops::Range<u64>) -> (BTreeSet<&'static str>, usize) {
    let (mut rejected, mut valid) = (BTreeSet::new(), 0);
    for (seed, (mut terms, Refutation { inputs, proof, .. })) in
        seeds.filter_map(|seed| Some((seed, random_refutation(seed)?)))
    {
        assert_eq!(check(&terms, &inputs, &proof, &[], &|| false), Verdict::Certified, "seed {seed}");
        let mut random = Random::new(seed);
        for _ in 0..(2 * proof.steps.len()).min(24) {
            let position = random.below(proof.steps.len());
            if rests_on_a_definition(&proof.steps[position].rule) {
                continue;
            }
            let step = damage(&mut terms, &proof, position, &mut random);
            if Checker::new(terms.clone(), &|| false).step(&inputs, &proof.steps[..position], &step).is_err() {
                rejected.insert(proof.steps[position].rule.name());
                let mut damaged = proof.clone();
                damaged.steps[position] = step;
                let verdict = check(&terms, &inputs, &damaged, &[], &|| false);
                assert!(matches!(verdict, Verdict::Wrong(Flaw { step: Some(_), .. })), "seed {seed}: {verdict:?}");
            } else if let Rule::Input(index) = step.rule {
                assert_eq!(step.clause, inputs[index].literals, "seed {seed}");
            } else {
                assert!(!has_countermodel(&mut terms, &proof, &step), "seed {seed}: {step:?}");
                valid += 1;
            }
        }
    }
    (rejected, valid)
}

#[test]
fn a_damaged_step_is_rejected_unless_it_is_still_valid() {
    let (rejected, valid) = damage_proofs(0..240);
    let rules = ["clausify", "unit_propagation", "instantiation", "congruence", "farkas", "arithmetic_normalisation"];
    assert!(rules.iter().all(|rule| rejected.contains(rule)) && valid > 20, "{rejected:?} {valid}");
}

#[test]
#[ignore = "slow"]
fn many_more_proofs_are_certified_and_damaged() {
    let (rejected, valid) = damage_proofs(240..2_640);
    assert!(rejected.len() > 10 && valid > 1_000, "{rejected:?} {valid}");
}
