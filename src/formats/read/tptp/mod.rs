//! TPTP files: their includes, and the roles of their formulas.

mod formulas;
mod lets;
mod signature;
mod syntax;
mod theories;
mod tuples;

use super::error::{Fault, ReadError, Reading};
use super::typing::Builder;
use super::{Format, Loader};
use crate::logic::{Input, Problem, Role, Terms};
use crate::source::{Source, Span};
use formulas::{Elaborator, Language};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use syntax::{Annotated, Item};

const MAX_INCLUDE_DEPTH: usize = 100;

pub fn read(terms: &mut Terms, source: &Source, load: &mut Loader) -> Result<Problem, Box<ReadError>> {
    let elaborator = Elaborator::new(Builder { terms, format: Format::Tptp });
    let mut reader = Reader { elaborator, load, inputs: Vec::new(), open: Vec::new(), finished: FxHashSet::default() };
    if reader.file(source, None)?.is_empty() {
        return Err(Fault::input(Span::at(0), "this file holds no formula").in_text(source));
    }
    reader.inputs.extend(reader.elaborator.distinctness());
    Ok(Problem { inputs: reader.inputs })
}

/// Names of formulas.
type Selection = BTreeSet<String>;

struct Reader<'a, 'b> {
    elaborator: Elaborator<'a>,
    load: &'a mut Loader<'b>,
    inputs: Vec<Input>,
    /// The files that are being read, outermost first.
    open: Vec<String>,
    /// The files that were included whole. A second time would add nothing.
    finished: FxHashSet<String>,
}

impl Reader<'_, '_> {
    /// Reads all declarations, and the selected formulas. Returns the names of both.
    fn file(&mut self, source: &Source, selection: Option<&Selection>) -> Result<Vec<String>, Box<ReadError>> {
        let here = |fault: Fault| fault.in_text(source);
        let mut names = Vec::new();
        self.open.push(source.name().to_owned());
        for item in syntax::parse(source.text()).map_err(here)? {
            match item.map_err(here)? {
                Item::Annotated(annotated) => {
                    if annotated.role.0 == "type" || selection.is_none_or(|names| names.contains(&*annotated.name)) {
                        self.annotated(&annotated).map_err(here)?;
                    }
                    names.push(annotated.name.into_owned());
                }
                Item::Include { path, selection: wanted, span } => {
                    let included = self.open_included(source, &path, span).map_err(here)?;
                    let own = wanted.as_ref().map(|wanted| wanted.iter().map(|(name, _)| name.to_string()).collect());
                    let narrowed = narrow(selection, own);
                    if narrowed.is_none() && !self.finished.insert(included.name().to_owned()) {
                        continue;
                    }
                    let found = self.file(&included, narrowed.as_ref())?;
                    let known: FxHashSet<&str> = found.iter().map(String::as_str).collect();
                    if let Some((name, span)) = wanted.iter().flatten().find(|(name, _)| !known.contains(&**name)) {
                        return Err(here(Fault::input(*span, format!("`{path}` has no formula named `{name}`"))));
                    }
                    names.extend(found);
                }
            }
        }
        self.open.pop();
        Ok(names)
    }

    fn open_included(&mut self, from: &Source, path: &str, span: Span) -> Reading<Source> {
        let source =
            (self.load)(from, path).map_err(|why| Fault::input(span, format!("cannot include `{path}`: {why}")))?;
        if self.open.iter().any(|name| name == source.name()) {
            return Err(Fault::input(span, format!("the includes form a cycle: `{path}` is already being read")));
        }
        if self.open.len() > MAX_INCLUDE_DEPTH {
            return Err(Fault::input(span, format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep")));
        }
        Ok(source)
    }

    fn annotated(&mut self, annotated: &Annotated) -> Reading<()> {
        let (role, role_span) = annotated.role;
        self.elaborator.language = match annotated.language {
            "cnf" => Language::Cnf,
            "fof" => Language::Fof,
            "tff" | "tcf" => Language::Tff,
            "thf" => Language::Thf,
            _ => return Err(Fault::unsupported(role_span, "`tpi` commands are not supported")),
        };
        // TPTP's `definition` promises nothing, so it is no `Role::Definition`.
        let role = match role.split('-').next().unwrap_or(role) {
            "type" => return self.elaborator.declare(&annotated.formula),
            "axiom" | "definition" | "lemma" | "theorem" | "corollary" | "plain" | "fi_domain" | "fi_functors"
            | "fi_predicates" => Role::Axiom,
            "hypothesis" | "assumption" => Role::Hypothesis,
            "conjecture" | "question" => Role::Conjecture,
            "negated_conjecture" => Role::NegatedConjecture,
            "logic" | "interpretation" | "unknown" => {
                return Err(Fault::unsupported(role_span, format!("the role `{role}` is not supported")));
            }
            _ => return Err(Fault::syntax(role_span, format!("expected a role, such as `axiom`, found `{role}`"))),
        };
        let formula = self.elaborator.closed_formula(&annotated.formula)?;
        self.inputs.push(Input { name: annotated.name.as_ref().into(), role, formula });
        Ok(())
    }
}

/// What both selections take; `None` takes everything.
fn narrow(outer: Option<&Selection>, inner: Option<Selection>) -> Option<Selection> {
    match (outer, inner) {
        (Some(outer), Some(inner)) => Some(outer & &inner),
        (outer, inner) => inner.or_else(|| outer.cloned()),
    }
}
