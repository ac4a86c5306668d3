//! What lies behind each verdict: the check in FOOL+, and the prover's refutations.

use crate::formats::Dialect;
use crate::lang::Program;
use crate::verifier::{CheckReport, Conditions, Options, Verdict};
use rayon::prelude::*;

/// Each encoding repeats its whole path, so the checks after this much text get none.
const MOST_BYTES: usize = 8 << 20;
const CHECKS_AT_ONCE: usize = 16;

pub struct Workings {
    /// In TPTP syntax, with tuples.
    pub encoding: String,
    /// In TSTP: one for the goal, or one for each conjunct. The prover is run again for them, and may then miss its deadline.
    pub proofs: Vec<String>,
}

/// For the first checks, which in all but very long programs are all of them.
pub fn workings(program: &Program, options: &Options, checks: &[CheckReport]) -> Vec<Workings> {
    let conditions = Conditions::new(program, options);
    let indices: Vec<_> =
        (0..conditions.checks().len()).filter(|&index| !conditions.checks()[index].id.is_inferred()).collect();
    let (mut all, mut bytes) = (Vec::new(), 0);
    while all.len() < checks.len() && bytes < MOST_BYTES {
        let next = all.len()..checks.len().min(all.len() + CHECKS_AT_ONCE);
        let work_out = |check: usize| {
            let is_proved = matches!(checks[check].verdict, Verdict::Proved(_));
            let proofs = if is_proved { conditions.proofs(indices[check], &options.limits()) } else { Vec::new() };
            Workings { encoding: conditions.export(indices[check], Dialect::TfxTuples, ""), proofs }
        };
        for workings in next.into_par_iter().map(work_out).collect::<Vec<_>>() {
            bytes += workings.encoding.len() + workings.proofs.iter().map(String::len).sum::<usize>();
            all.push(workings);
        }
    }
    all
}
