//! What inference tells the user: the invariants that it used, the lines that repair a weak one, and where it found nothing.

use super::{Infer, Inference, Inferred, Scope};
use crate::diagnostic::{Diagnostic, Fix, Severity};
use crate::encode::Owner;
use crate::lang::{CheckId, Loop, Program, print};
use crate::prover::Limits;
use crate::source::{Source, Span};
use crate::verifier::{CheckReport, Conditions, Decision, Rules, Verdict};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// The inferred invariants of one loop, as text.
struct Lines<'a> {
    owner: Owner,
    repeat: &'a Loop,
    invariants: Vec<String>,
}

impl Inference {
    pub fn inferred(&self) -> Vec<Inferred> {
        let each = |Lines { repeat, invariants, .. }| {
            invariants.into_iter().map(move |invariant| Inferred { place: repeat.keyword, invariant })
        };
        self.lines().into_iter().flat_map(each).collect()
    }

    /// One for each loop with an inferred invariant.
    pub(in crate::verifier) fn notes(&self, source: &Source) -> Vec<Diagnostic> {
        let note = |lines: Lines| {
            let message = format!("inferred for this loop: {}", lines.clauses().join(" "));
            let note = Diagnostic::new(Severity::Note, "inferred", lines.repeat.keyword, message);
            Diagnostic {
                fix: fix(source, &[&lines]),
                ..note.with_label(lines.repeat.head, "proved, and assumed as if written here")
            }
        };
        self.lines().into_iter().map(note).collect()
    }

    /// Adds to the messages of the checks that no run was found to break. Their verdicts stay. `repair` is that of the failed ones.
    pub(in crate::verifier) fn advise(
        &self,
        written: &Conditions,
        repair: &Inference,
        source: &Source,
        checks: &[CheckReport],
        diagnostics: &mut [Option<Diagnostic>],
    ) {
        let is_open = |check: &CheckReport| match &check.verdict {
            Verdict::Proved(_) => false,
            Verdict::Failed(failure) => !failure.reachable,
            Verdict::Unknown(_) => true,
        };
        let open = checks.iter().zip(diagnostics).filter(|(check, _)| is_open(check));
        let open: Vec<_> = open.filter_map(|(check, diagnostic)| Some((check, diagnostic.as_mut()?))).collect();
        let limits = written.options.limits();
        let (repaired, lines) = (repair.program.as_ref().map(|program| written.amended(program)), repair.lines());
        for (check, diagnostic) in open {
            let is_repaired = repair.wanted.contains(&check.id) && !repair.missed.contains(&check.id);
            let owner =
                repaired.as_ref().filter(|_| is_repaired).and_then(|all| owner_if_proved(all, check.id, &limits));
            let own: Vec<_> = lines.iter().filter(|lines| Some(lines.owner) == owner).collect();
            if !own.is_empty() {
                (diagnostic.help, diagnostic.fix) = (Some(help(source, &own)), fix(source, &own));
            } else if self.missed.contains(&check.id) {
                diagnostic
                    .notes
                    .push("Inference found no invariant that proves it, so the loop needs a written one.".to_owned());
            }
        }
    }

    /// Inference for all loops, written invariants or not, in the time that is left or until `cancel` is set.
    pub(in crate::verifier) fn repair(
        &self,
        written: &Conditions,
        mut wanted: Vec<CheckId>,
        cancel: Arc<AtomicBool>,
    ) -> Inference {
        let options = written.options;
        let has_written = written.program.loops().any(|(_, repeat)| !repeat.invariants.is_empty());
        let mut repair = Inference::default();
        if options.infer == Infer::Auto && options.rules == Rules::Framed && has_written && !wanted.is_empty() {
            // Once a loop has a written invariant nothing is inferred for it, so the lines must do all that inference did.
            wanted.extend(self.wanted.iter().filter(|id| !self.missed.contains(id)));
            repair.wanted = wanted;
            let deadline = Instant::now().checked_add(options.timeout.saturating_sub(self.time));
            let mut limits = Limits { deadline, ..options.limits() };
            limits.cancel.push(cancel);
            repair.seek(written, Scope::All, limits);
        }
        repair
    }

    /// In source order.
    fn lines(&self) -> Vec<Lines<'_>> {
        let mut all: Vec<_> =
            self.program.iter().flat_map(lines_of).filter(|lines| !lines.invariants.is_empty()).collect();
        all.sort_by_key(|lines| lines.repeat.keyword.start);
        all
    }
}

fn owner_if_proved(conditions: &Conditions, id: CheckId, limits: &Limits) -> Option<Owner> {
    let index = conditions.checks().iter().position(|check| check.id == id)?;
    matches!(conditions.decide(index, limits).decision, Decision::Proved(_)).then(|| conditions.checks()[index].owner)
}

fn lines_of(program: &Program) -> impl Iterator<Item = Lines<'_>> {
    program.loops().map(|(procedure, repeat)| {
        let inferred = repeat.invariants.iter().filter(|clause| clause.is_inferred());
        let invariants = inferred.map(|clause| print::expression(program, &clause.formula)).collect();
        Lines { owner: Owner::Procedure(procedure), repeat, invariants }
    })
}

impl Lines<'_> {
    fn clauses(&self) -> Vec<String> {
        self.invariants.iter().map(|invariant| format!("invariant {invariant};")).collect()
    }

    /// Puts each clause on a line of its own after the loop's head. A file that a C compiler reads gets them as comments.
    fn insertion(&self, source: &Source) -> Fix {
        let (text, at) = (source.text(), self.repeat.head.end);
        let line = source.slice(source.line_span(source.line(self.repeat.keyword.start)));
        let indent = &line[..line.len() - line.trim_start().len()];
        let is_c = source.name().ends_with(".c") || text.contains("//@") || text.contains("/*@");
        let (open, close) = if is_c { ("/*@ ", " */") } else { ("", "") };
        let mut replacement: String =
            self.clauses().iter().map(|clause| ["\n", indent, "  ", open, clause, close].concat()).collect();
        let rest = text[at..].trim_start_matches([' ', '\t']);
        if !rest.is_empty() && !rest.starts_with('\n') {
            replacement += &["\n", indent, if rest.starts_with('{') { "" } else { "  " }].concat();
        }
        Fix { span: Span::new(at, text.len() - rest.len()), replacement }
    }
}

/// One edit for all the loops, which keeps the text between them.
fn fix(source: &Source, loops: &[&Lines]) -> Option<Fix> {
    loops.iter().map(|lines| lines.insertion(source)).reduce(|first, next| Fix {
        span: first.span.to(next.span),
        replacement: first.replacement + source.slice(Span::new(first.span.end, next.span.start)) + &next.replacement,
    })
}

fn help(source: &Source, loops: &[&Lines]) -> String {
    let part = |lines: &&Lines| {
        format!(
            "add to the loop on line {}:\n  {}",
            source.line(lines.repeat.keyword.start),
            lines.clauses().join("\n  ")
        )
    };
    format!("it is proved if you {}", loops.iter().map(part).collect::<Vec<_>>().join("\nand "))
}
