//! The lines of an outline. All their text is in the program's syntax, on one line.

use crate::lang::CheckId;

pub struct Line {
    /// How many branches, loops and procedures it lies in.
    pub depth: usize,
    pub kind: LineKind,
}

pub enum LineKind {
    Blank,
    /// One line of a comment of the user's, with its marks.
    Comment(String),
    Code(Code),
    Assertion(Assertion),
    /// A name for a part of the assertion above it: `int E1(x) = …`.
    Definition(String),
    /// The plain facts that a loop keeps from before it.
    Frame(String),
    /// From the assertion above it to the one below.
    Consequence(Consequence),
}

pub struct Code {
    pub text: String,
    pub rule: Option<Rule>,
    /// Comments up to this offset of the source come before it.
    pub(super) anchor: Option<usize>,
}

pub struct Assertion {
    /// Like `Q1(x, y)`, if other assertions mention it.
    pub name: Option<String>,
    pub formula: String,
}

/// A side condition: the frame and the premise imply the conclusion.
pub struct Consequence {
    pub frame: Option<String>,
    pub premise: String,
    pub conclusion: String,
    /// The ordinary checks whose goals make up the conclusion, in source order.
    pub checks: Vec<CheckId>,
    /// Whether the conclusion holds inferred invariants too, which are proved but have no checks of their own.
    pub has_inferred: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Skip,
    Assignment,
    ArrayAssignment,
    Havoc,
    Assume,
    Assert,
    /// An `assert` under the textbook rules.
    Cut,
    Call,
    Conditional,
    Loop,
    /// A loop with a measure.
    TerminatingLoop,
    InferredInvariant,
    Break,
    Continue,
    Return,
    MissingReturn,
    Procedure,
    Recursion,
    Consequence,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Skip => "skip",
            Rule::Assignment => "assignment",
            Rule::ArrayAssignment => "array assignment",
            Rule::Havoc => "any value",
            Rule::Assume => "assume",
            Rule::Assert | Rule::Cut => "assert",
            Rule::Call => "call",
            Rule::Conditional => "conditional",
            Rule::Loop => "loop",
            Rule::TerminatingLoop => "loop, total",
            Rule::InferredInvariant => "inferred",
            Rule::Break => "break",
            Rule::Continue => "continue",
            Rule::Return | Rule::MissingReturn => "return",
            Rule::Procedure => "procedure",
            Rule::Recursion => "recursion",
            Rule::Consequence => "consequence",
        }
    }

    pub fn statement(self) -> &'static str {
        match self {
            Rule::Skip => "{ Q } skip; { Q }",
            Rule::Assignment => "{ Q with e for x } x = e; { Q }",
            Rule::ArrayAssignment => "{ Q with a[i := e] for a } a[i] = e; { Q }",
            Rule::Havoc => "{ forall x :: Q } havoc x; { Q }",
            Rule::Assume => "{ P ==> Q } assume P; { Q }",
            Rule::Assert => "{ P && Q } assert P; { Q }",
            Rule::Cut => "{ P } assert P; { P }",
            Rule::Call => "{ requires && forall r :: ensures ==> Q with r for x } x = p(…); { Q }",
            Rule::Conditional => {
                "From { P } S { Q } and { R } T { Q } follows { (b ==> P) && (!b ==> R) } if (b) S else T { Q }"
            }
            Rule::Loop => "From { I && b } S { I } follows { I } while (b) S { I && !b }",
            Rule::TerminatingLoop => {
                "From { I && b && m == V } S { I && 0 <= V && m < V } follows { I } while (b) decreases m; S { I && !b }"
            }
            Rule::InferredInvariant => "This invariant was found and proved before the checks, which assume it",
            Rule::Break => "{ the assertion after the loop } break; { false }",
            Rule::Continue => "{ the assertion after the body } continue; { false }",
            Rule::Return => "{ ensures with e for result } return e; { false }",
            Rule::MissingReturn => "A body that ends without return gives any value: { forall result :: ensures }",
            Rule::Procedure => "The contract holds if { requires } body { ensures }",
            Rule::Recursion => "The function is defined if its measure falls at each recursive call",
            Rule::Consequence => "From P ==> R and { R } S { Q } follows { P } S { Q }",
        }
    }
}
