use super::{Derivation, Lit, Log, Solver, Status, Theory};
use crate::prover::{Budget, Limits};
use batsat::SolverInterface;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const VARS: usize = 50;

impl Theory for () {
    type Label = ();
}

fn follows_by_propagation(clause: &[Lit], premises: &[&[Lit]]) -> bool {
    let mut falsified = clause.to_vec();
    loop {
        let before = falsified.len();
        for premise in premises {
            match premise.iter().filter(|lit| !falsified.contains(lit)).collect::<Vec<_>>()[..] {
                [] => return true,
                [&unit] if !falsified.contains(&!unit) => falsified.push(!unit),
                _ => {}
            }
        }
        if falsified.len() == before {
            return false;
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn agrees_with_batsat_and_justifies_its_answers(
        clauses in prop::collection::vec(prop::collection::vec((0..VARS, any::<bool>()), 3), 190..240)
    ) {
        let mut oracle = batsat::BasicSolver::default();
        let oracle_vars: Vec<_> = (0..VARS).map(|_| oracle.new_var_default()).collect();
        let mut solver = Solver::new((), Log::recording());
        let vars: Vec<_> = (0..VARS).map(|_| solver.new_var()).collect();
        let ours = |clause: &[(usize, bool)]| clause.iter().map(|&(var, sign)| vars[var].lit(sign)).collect::<Vec<_>>();
        let mut status = Status::Satisfiable;
        for batch in clauses.chunks(80) {
            for clause in batch {
                oracle.add_clause_reuse(&mut clause.iter().map(|&(v, sign)| batsat::Lit::new(oracle_vars[v], sign)).collect());
                solver.add_clause(&ours(clause), ());
            }
            status = solver.solve(&mut Budget::new(Limits::default())).unwrap();
            prop_assert_eq!(status == Status::Satisfiable, oracle.solve_limited(&[]) == batsat::lbool::TRUE);
        }
        match status {
            Status::Satisfiable => {
                prop_assert!(clauses.iter().all(|clause| ours(clause).iter().any(|&lit| solver.trail().is_true(lit))));
            }
            Status::Unsatisfiable(last) => {
                for entry in solver.log().support(last) {
                    if let (lits, Derivation::Learnt(premises)) = solver.log().get(entry) {
                        let premises: Vec<_> = premises.iter().map(|&premise| solver.log().get(premise).0).collect();
                        prop_assert!(follows_by_propagation(lits, &premises));
                    }
                }
            }
        }
    }
}

#[test]
fn nine_pigeons_do_not_fit_eight_holes() {
    let mut solver = Solver::new((), Log::discarding());
    let sits: Vec<Vec<_>> = (0..9).map(|_| (0..8).map(|_| solver.new_var().lit(true)).collect()).collect();
    for (pigeon, holes) in sits.iter().enumerate() {
        solver.add_clause(holes, ());
        for (&mine, &other) in sits[..pigeon].iter().flat_map(|others| holes.iter().zip(others)) {
            solver.add_clause(&[!mine, !other], ());
        }
    }
    assert!(matches!(solver.solve(&mut Budget::new(Limits::default())), Ok(Status::Unsatisfiable(_))));
}
