//! The outline as one web page, with no script and nothing to fetch. All of the user's text goes through [`escape`].

use super::findings::Standing;
use super::rows::{WIDTH, braced};
use super::wrap::wrap;
use super::{DEEPEST_INDENT, Document};
use crate::lang::CheckId;
use crate::report::{Paint, printable, rich};
use crate::verifier::outline::{Consequence, Line, LineKind, Rule, Workings};
use rustc_hash::FxHashSet;

const STYLE: &str = include_str!("page.css");
const MOST_LINES_OF_WORKINGS: usize = 2_000;

struct Page<'a> {
    document: &'a Document<'a>,
    workings: &'a [Workings],
    /// The checks whose workings are on the page already.
    shown: FxHashSet<usize>,
}

impl Document<'_> {
    /// `workings` are in the order of the checks.
    pub fn html(&self, workings: &[Workings]) -> String {
        let mut page = Page { document: self, workings, shown: FxHashSet::default() };
        let lines: String = self.outline.lines.iter().map(|line| page.line(line)).collect();
        let remarks: String = self.remarks().iter().map(|remark| format!("<p>{}</p>\n", escape(remark))).collect();
        let (name, summary) = (escape(self.analysis.source.name()), escape(&self.summary(Paint::Plain)));
        let outcome = self.analysis.outcome.name();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>Proof outline of {name}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <header>\n<h1>Proof outline</h1>\n<p class=\"{outcome}\">{summary}</p>\n\
             <p>Open a statement for its rule, or an arrow for its side condition.</p>\n</header>\n\
             <main>\n{lines}</main>\n<footer>\n{remarks}</footer>\n</body>\n</html>\n"
        )
    }
}

impl Page<'_> {
    fn line(&mut self, line: &Line) -> String {
        let content = match &line.kind {
            LineKind::Blank => "<br>".to_owned(),
            LineKind::Comment(text) => format!("<code class=\"aside\">{}</code>", escape(text)),
            LineKind::Code(line) => match line.rule {
                Some(rule) => step(&code("code", &line.text), rule, "", Fold::Closed),
                None => code("code", &line.text),
            },
            LineKind::Assertion(assertion) => code("formula", &braced(assertion)),
            LineKind::Definition(text) => code("formula", &format!("  where {text}")),
            LineKind::Frame(facts) => code("formula", &format!("frame: {facts}")),
            LineKind::Consequence(consequence) => self.consequence(consequence),
        };
        format!("<div style=\"--depth:{}\">{content}</div>\n", line.depth.min(DEEPEST_INDENT))
    }

    fn consequence(&mut self, consequence: &Consequence) -> String {
        let groups = self.document.findings.groups(consequence);
        let (worst, title) = (groups[0].standing, format!("==> {}", groups[0].summary));
        let part = |label, formula: &String| format!("<dt>{label}</dt><dd>{}</dd>", code("formula", formula));
        let frame = consequence.frame.as_ref().map_or(String::new(), |frame| part("frame", frame));
        let (given, show) = (part("given", &consequence.premise), part("show", &consequence.conclusion));
        let checks: String = groups.iter().flat_map(|group| &group.checks).map(|&check| self.check(check)).collect();
        let body = format!("<dl>{frame}{given}{show}</dl>{checks}");
        let fold = if worst == Standing::Proved { Fold::Closed } else { Fold::Open };
        step(&code(worst.class(), &title), Rule::Consequence, &body, fold)
    }

    fn check(&mut self, check: CheckId) -> String {
        let (findings, source) = (&self.document.findings, &self.document.analysis.source);
        let (standing, place) = (findings.standing(check), source.position(check.span.start));
        let title =
            format!("{} at line {}, column {}: {}", check.kind.name(), place.line, place.column, standing.words());
        let title = format!("<h2 class=\"{}\">{title}</h2>", standing.class());
        let Some(index) = findings.index(check) else { return title };
        if !self.shown.insert(index) {
            return format!("{title}<p><a href=\"#check-{index}\">See the earlier path to this check.</a></p>");
        }
        let mut body = String::new();
        body.extend(findings.diagnostic(check).map(|found| preformatted(&rich(source, found, Paint::Plain))));
        body.extend(findings.counterexample(check).map(|values| folded("Counterexample", &values)));
        match self.workings.get(index) {
            Some(Workings { encoding, proofs }) => {
                body += &folded("FOOL+ encoding", encoding);
                if !proofs.is_empty() {
                    body += &folded("Proof", &proofs.join("\n"));
                } else if standing == Standing::Proved {
                    body += "<p>The proof was not found a second time within the time limit.</p>";
                }
            }
            None => {
                body +=
                    "<p>The page has no room for more encodings: see <code>verify export --to tfx-tuples</code>.</p>"
            }
        }
        format!("<section id=\"check-{index}\">{title}{body}</section>")
    }
}

/// How a step is shown when the page is loaded.
#[derive(PartialEq)]
enum Fold {
    Open,
    Closed,
}

fn step(title: &str, rule: Rule, body: &str, fold: Fold) -> String {
    let (open, name, statement) =
        (if fold == Fold::Open { " open" } else { "" }, rule.name(), escape(rule.statement()));
    format!(
        "<details class=\"step\"{open}><summary>{title}<i>{name}</i></summary><div><p>{statement}</p>{body}</div></details>"
    )
}

fn folded(title: &str, text: &str) -> String {
    format!("<details><summary>{title}</summary>{}</details>", preformatted(text))
}

fn preformatted(text: &str) -> String {
    let mut lines = text.trim_matches('\n').lines();
    let mut shown: Vec<_> = lines.by_ref().take(MOST_LINES_OF_WORKINGS).map(escape).collect();
    shown.extend(lines.next().map(|_| format!("… and {} more lines", lines.count() + 1)));
    format!("<pre>{}</pre>", shown.join("\n"))
}

fn code(class: &str, text: &str) -> String {
    let pieces: Vec<_> = wrap(text, WIDTH).into_iter().map(|(hang, piece)| " ".repeat(hang) + &escape(piece)).collect();
    format!("<code class=\"{class}\">{}</code>", pieces.join("\n"))
}

/// One line of text, for the content of an element.
fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
