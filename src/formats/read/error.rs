//! Why a text is not a problem that can be proved.

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use thiserror::Error;

/// The kinds of bad input that the SZS ontology tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    Type,
    /// A missing file, an include cycle, a limit that is passed.
    Input,
    /// Well-formed, but outside FOOL with integers and arrays.
    Inappropriate,
}

#[derive(Debug, Error)]
#[error("{}", diagnostic.message)]
pub struct ReadError {
    pub kind: ErrorKind,
    /// The text that the diagnostic points into: the problem, or a file that it includes.
    pub text: Source,
    pub diagnostic: Diagnostic,
}

/// An error in the text that is being read.
#[derive(Debug)]
pub(super) struct Fault {
    kind: ErrorKind,
    span: Span,
    message: String,
}

pub(super) type Reading<T> = Result<T, Fault>;

impl Fault {
    pub fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Syntax, span, message: message.into() }
    }

    pub fn ill_typed(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Type, span, message: message.into() }
    }

    pub fn input(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, span, message: message.into() }
    }

    /// `what` names the construct, as the subject of a sentence.
    pub fn outside_logic(span: Span, what: impl std::fmt::Display) -> Self {
        let message = format!("{what} is outside this prover's logic: first order, with Booleans, integers and arrays");
        Self::unsupported(span, message)
    }

    pub fn unsupported(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Inappropriate, span, message: message.into() }
    }

    pub fn in_text(self, text: &Source) -> Box<ReadError> {
        let code = match self.kind {
            ErrorKind::Syntax => "syntax",
            ErrorKind::Type => "type",
            ErrorKind::Input => "input",
            ErrorKind::Inappropriate => "inappropriate",
        };
        Box::new(ReadError {
            kind: self.kind,
            text: text.clone(),
            diagnostic: Diagnostic::error(code, self.span, self.message),
        })
    }
}
