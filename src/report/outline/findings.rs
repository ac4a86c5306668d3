//! The verdict of each side condition, from those of its checks.

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::UNKNOWN_CODE;
use crate::interpret::Value;
use crate::lang::{CheckId, CheckKind};
use crate::source::Span;
use crate::verifier::Verdict;
use crate::verifier::outline::{Consequence, LineKind, Outline};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Proved,
    Unknown,
    /// The check failed, but it is part of several side conditions, and this one may hold.
    Suspect,
    Failed,
}

pub struct Findings<'a> {
    analysis: &'a Analysis,
    indices: FxHashMap<CheckId, usize>,
    /// In how many side conditions each check has a part.
    uses: FxHashMap<CheckId, usize>,
    diagnostics: FxHashMap<(Span, &'a str), &'a Diagnostic>,
}

/// The checks of a side condition that stand alike.
pub struct Group {
    pub standing: Standing,
    pub checks: Vec<CheckId>,
    /// Like `proved: bounds (line 3)`.
    pub summary: String,
}

impl Standing {
    pub fn words(self) -> &'static str {
        match self {
            Standing::Proved => "proved",
            Standing::Unknown => "unknown",
            Standing::Suspect => "failed, here or on another path",
            Standing::Failed => "failed",
        }
    }

    /// The name of its colour in a page or a LaTeX document.
    pub fn class(self) -> &'static str {
        match self {
            Standing::Proved => "proved",
            Standing::Unknown => "unknown",
            Standing::Suspect | Standing::Failed => "failed",
        }
    }
}

impl<'a> Findings<'a> {
    pub fn new(analysis: &'a Analysis, outline: &Outline) -> Self {
        let mut uses = FxHashMap::default();
        for line in &outline.lines {
            if let LineKind::Consequence(consequence) = &line.kind {
                consequence.checks.iter().for_each(|&check| *uses.entry(check).or_default() += 1);
            }
        }
        let indices = analysis.checks.iter().enumerate().map(|(index, check)| (check.id, index)).collect();
        let diagnostics = analysis.diagnostics.iter().map(|found| ((found.span, found.code), found)).collect();
        Findings { analysis, indices, uses, diagnostics }
    }

    /// Its place among the checks. It has none after an internal error.
    pub fn index(&self, check: CheckId) -> Option<usize> {
        self.indices.get(&check).copied()
    }

    fn verdict(&self, check: CheckId) -> Option<&Verdict> {
        Some(&self.analysis.checks[self.index(check)?].verdict)
    }

    pub fn standing(&self, check: CheckId) -> Standing {
        match self.verdict(check) {
            Some(Verdict::Proved(_)) => Standing::Proved,
            Some(Verdict::Failed(_)) if self.uses[&check] > 1 => Standing::Suspect,
            Some(Verdict::Failed(_)) => Standing::Failed,
            Some(Verdict::Unknown(_)) | None => Standing::Unknown,
        }
    }

    pub fn diagnostic(&self, check: CheckId) -> Option<&Diagnostic> {
        let code = match self.verdict(check)? {
            Verdict::Proved(_) => return None,
            Verdict::Failed(_) => check.kind.name(),
            Verdict::Unknown(_) => UNKNOWN_CODE,
        };
        self.diagnostics.get(&(check.span, code)).copied()
    }

    /// Like `i = 0, n = 1`.
    pub fn counterexample(&self, check: CheckId) -> Option<String> {
        let (Verdict::Failed(failure), program) = (self.verdict(check)?, self.analysis.program.as_ref()?) else {
            return None;
        };
        let values = failure
            .counterexample
            .iter()
            .map(|(variable, value)| format!("{} = {}", program[*variable].name, in_full(value)));
        Some(values.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
    }

    /// Like `bounds (line 3)` and `assert (lines 4, 5)`.
    fn list(&self, checks: &[CheckId]) -> Vec<String> {
        let mut lines: BTreeMap<CheckKind, BTreeSet<usize>> = BTreeMap::new();
        for check in checks {
            lines.entry(check.kind).or_default().insert(self.analysis.source.line(check.span.start));
        }
        let mut kinds: Vec<_> = lines.into_iter().collect();
        kinds.sort_by_key(|(_, lines)| lines.first().copied());
        let entry = |(kind, lines): (CheckKind, BTreeSet<_>)| {
            let numbers: Vec<_> = lines.iter().map(usize::to_string).collect();
            format!("{} (line{} {})", kind.name(), if lines.len() == 1 { "" } else { "s" }, numbers.join(", "))
        };
        kinds.into_iter().map(entry).collect()
    }

    /// The checks of a side condition by their standing, worst first. There is at least one group.
    pub fn groups(&self, consequence: &Consequence) -> Vec<Group> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        consequence.checks.iter().for_each(|&check| groups.entry(self.standing(check)).or_default().push(check));
        if groups.is_empty() || consequence.has_inferred {
            groups.entry(Standing::Proved).or_default();
        }
        let summed_up = |(standing, checks): (Standing, Vec<_>)| {
            let inferred =
                (standing == Standing::Proved && consequence.has_inferred).then(|| "inferred invariants".to_owned());
            let parts: Vec<_> = inferred.into_iter().chain(self.list(&checks)).collect();
            let summary = if parts.is_empty() {
                "nothing to check".to_owned()
            } else {
                format!("{}: {}", standing.words(), parts.join(", "))
            };
            Group { standing, checks, summary }
        };
        groups.into_iter().rev().map(summed_up).collect()
    }
}

/// An array is shown with what all its other elements are, since its size is not known here.
fn in_full(value: &Value) -> String {
    let text = value.to_string();
    match (value, text.strip_suffix(']')) {
        (Value::Array(array), Some(start)) if array.default().is_zero() => {
            format!("{start}{}else: {}]", if start == "[" { "" } else { ", " }, array.default())
        }
        _ => text,
    }
}
