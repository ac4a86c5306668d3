//! The outline as a LaTeX document, in ASCII, which needs no package but `color` and no font but Computer Modern.

use super::Document;
use super::rows::{Ink, WIDTH};
use super::tex_text::{formula, verbatim};
use super::wrap::wrap_prose;
use crate::report::{Paint, printable};

const PREAMBLE: &str = include_str!("preamble.tex");

impl Document<'_> {
    pub fn latex(&self) -> String {
        let mut text = format!("{PREAMBLE}\\begin{{document}}\n\\section*{{Proof outline}}\n\\small\n");
        prose(&self.summary(Paint::Plain), &mut text);
        text += "\\bigskip\n";
        for row in self.rows() {
            let (colour, content) = match (row.ink, row.text.strip_prefix("==>")) {
                (Ink::Code, _) => ("black", verbatim(&row.text)),
                (Ink::Prose, _) => ("aside", verbatim(&row.text)),
                (Ink::Formula, _) => ("formula", formula(&row.text)),
                (Ink::Verdict(standing), Some(rest)) => {
                    (standing.class(), format!("\\consequence{{}}{}", verbatim(rest)))
                }
                (Ink::Verdict(standing), None) => (standing.class(), verbatim(&row.text)),
            };
            let rule = row.rule.map_or("", |rule| rule.name());
            text += &format!("\\row{{{}}}{{{colour}}}{{{content}}}{{{rule}}}\n", row.indent);
        }
        text += "\\bigskip\n";
        self.remarks().iter().for_each(|remark| prose(remark, &mut text));
        text + "\\end{document}\n"
    }
}

fn prose(line: &str, text: &mut String) {
    for (_, piece) in wrap_prose(&printable(line), WIDTH) {
        *text += &format!("\\row{{0}}{{black}}{{{}}}{{}}\n", verbatim(piece));
    }
}
