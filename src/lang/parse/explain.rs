//! Puts a failure of the parser into the user's words.

use super::prepare::Prepared;
use super::{Rule, slips};
use crate::diagnostic::Diagnostic;
use crate::lang::limits;
use crate::lang::token::{Token, TokenKind};
use crate::source::Span;
use pest::error::{Error, ErrorVariant, InputLocation};

/// Where the parser got stuck.
pub struct Stuck<'a> {
    pub source: &'a str,
    /// The tokens that it had read.
    pub before: &'a [Token<'a>],
    /// The token that it could not read, and all after it.
    pub after: &'a [Token<'a>],
    expected: &'a [Rule],
}

/// `None` if the failure only follows from an earlier error.
pub fn syntax_error(error: &Error<Rule>, source: &str, prepared: &Prepared) -> Option<Diagnostic> {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let read = prepared.tokens.partition_point(|token| token.span().end <= offset);
    let (before, after) = prepared.tokens.split_at(read);
    let ErrorVariant::ParsingError { positives: expected, .. } = &error.variant else {
        // Pest's only other failure: it has run out of stack.
        return Some(limits::too_deep(after.first().or(before.last())?.span()));
    };
    let stuck = Stuck { source, before, after, expected };
    if after.is_empty() && !prepared.is_whole {
        return None;
    }
    let error = slips::recognise(&stuck).or_else(|| stuck.missing_semicolon()).unwrap_or_else(|| stuck.unexpected());
    let in_annotation = after.first().is_some_and(|token| token.in_annotation);
    Some(if in_annotation {
        error.with_note("a comment that starts with `@` is read as part of the program")
    } else {
        error
    })
}

impl Stuck<'_> {
    /// The text of the token `distance` places on: 0 is the offending one, -1 the one before it.
    pub fn text(&self, distance: isize) -> &str {
        self.token(distance).map_or("", |token| token.text)
    }

    pub fn token(&self, distance: isize) -> Option<&Token<'_>> {
        match usize::try_from(distance) {
            Ok(ahead) => self.after.get(ahead),
            Err(_) => self.before.get(self.before.len().checked_add_signed(distance)?),
        }
    }

    /// The span of a token, or the end of the code where there is none.
    pub fn span(&self, distance: isize) -> Span {
        self.token(distance).map_or(self.gap(), Token::span)
    }

    /// The place just after what was read.
    pub fn gap(&self) -> Span {
        Span::at(self.before.last().map_or(0, |token| token.span().end))
    }

    /// What it had read since the last `;` or brace.
    pub fn statement(&self) -> &[Token<'_>] {
        self.before.rsplit(Token::parts_statements).next().unwrap_or_default()
    }

    /// Whether the offending token is the first on its line.
    pub fn starts_line(&self) -> bool {
        self.source[self.gap().to(self.span(0)).range()].contains('\n')
    }

    pub fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    pub fn expects_statement(&self) -> bool {
        self.expects(Rule::if_keyword) || self.expects(Rule::file)
    }

    pub fn expects_expression(&self) -> bool {
        [Rule::expression, Rule::sum, Rule::number].iter().any(|&rule| self.expects(rule))
    }

    pub fn expects_operator(&self) -> bool {
        self.expects(Rule::additive)
    }

    fn missing_semicolon(&self) -> Option<Diagnostic> {
        let gap = self.gap();
        let could_follow = self.token(0).is_none_or(|next| {
            let starts_statement = next.kind == TokenKind::Word;
            starts_statement || next.text == "}" || self.starts_line() && ["{", "++", "--"].contains(&next.text)
        });
        if !could_follow || !self.expects(Rule::semicolon) || self.expects_statement() {
            return None;
        }
        let message = format!("expected `;` after `{}`", self.unfinished_statement());
        Some(Diagnostic::error("syntax", gap, message).with_label(gap, "add `;` here").with_fix(gap, ";"))
    }

    /// The end of the statement being read, as far as it fits in a message.
    fn unfinished_statement(&self) -> String {
        const MOST_BYTES: usize = 40;
        let end = self.gap().end;
        let mut tokens = self.before.iter().rev();
        let last = tokens.next().map_or(end, |token| token.start);
        let own = |token: &&Token| !token.parts_statements() && !self.source[token.start..end].contains('\n');
        let mut start = last;
        for token in tokens.take_while(own) {
            if end - token.start > MOST_BYTES {
                return format!("… {}", &self.source[start..end]);
            }
            start = token.start;
        }
        self.source[start..end].to_owned()
    }

    fn unexpected(&self) -> Diagnostic {
        let open = self.open_bracket();
        let found = match (self.token(0), open) {
            (Some(token), None) if [")", "]", "}"].contains(&token.text) => {
                let message = format!("this `{}` closes nothing", token.text);
                return Diagnostic::error("syntax", token.span(), message).with_fix(token.span(), "");
            }
            (None, Some(open)) => {
                let message = format!("this `{}` is never closed", open.text);
                return Diagnostic::error("syntax", open.span(), message);
            }
            (Some(token), _) => format!("`{}`", token.text),
            (None, None) => "the end of the file".to_owned(),
        };
        let wanted = self.wanted();
        let error = Diagnostic::error("syntax", self.span(0), format!("expected {wanted}, but found {found}"));
        match open.filter(|_| self.expects(Rule::close_paren) || self.expects(Rule::close_bracket)) {
            Some(open) => error
                .with_label(self.span(0), format!("expected {wanted}"))
                .with_label(open.span(), "this is still open"),
            None => error,
        }
    }

    /// The innermost bracket that is open where the parser got stuck.
    fn open_bracket(&self) -> Option<&Token<'_>> {
        let mut open = Vec::new();
        for token in self.before {
            match token.text {
                "(" | "[" | "{" => open.push(token),
                ")" | "]" | "}" => drop(open.pop()),
                _ => {}
            }
        }
        open.pop()
    }

    fn wanted(&self) -> String {
        const WORDS: [(&[Rule], &str); 12] = [
            (&[Rule::parameter], "a parameter"),
            (&[Rule::assign], "`=`"),
            (&[Rule::open_paren, Rule::parameters], "`(`"),
            (&[Rule::comma], "`,`"),
            (&[Rule::binders_end], "`::`"),
            (&[Rule::colon], "`:`"),
            (&[Rule::close_paren], "`)`"),
            (&[Rule::close_bracket], "`]`"),
            (&[Rule::block, Rule::open_brace], "`{`"),
            (&[Rule::close_brace], "`}`"),
            (&[Rule::semicolon], "`;`"),
            (&[Rule::name, Rule::declarator, Rule::binder, Rule::place], "a name"),
        ];
        if self.expects_statement() {
            return "a statement".to_owned();
        } else if self.expects_expression() {
            return "an expression".to_owned();
        } else if self.expects(Rule::type_name) || self.expects(Rule::int) {
            return "a type".to_owned();
        }
        // A lone name is more often the target of an assignment than the type of a declaration.
        let lone_name = self.expects(Rule::update_operator);
        let words: Vec<&str> = WORDS
            .iter()
            .filter(|(rules, _)| rules.iter().any(|&rule| self.expects(rule)))
            .map(|(_, word)| *word)
            .filter(|word| !lone_name || *word == "`=`")
            .collect();
        match words.split_last() {
            Some((last, [])) => (*last).to_owned(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
            None => "a statement".to_owned(),
        }
    }
}
