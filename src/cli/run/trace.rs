//! `--trace`: prints each step of a run, with what it writes.

use super::bindings;
use crate::interpret::{Event, State};
use crate::lang::{Program, Statement, StatementKind, VariableId, print};
use crate::source::{Source, Span};
use std::io::{self, BufWriter, Write};

/// One line of a trace.
struct Step {
    span: Span,
    action: String,
    effects: Vec<String>,
}

pub struct Tracer<'a> {
    program: &'a Program,
    source: &'a Source,
    out: BufWriter<io::Stdout>,
    /// After the first failure nothing more is written.
    written: io::Result<()>,
}

impl<'a> Tracer<'a> {
    pub fn new(program: &'a Program, source: &'a Source) -> Self {
        Tracer { program, source, out: BufWriter::new(io::stdout()), written: Ok(()) }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.written.and_then(|()| self.out.flush())
    }

    pub fn observe(&mut self, event: Event, state: &State) {
        if self.written.is_ok()
            && let Some(Step { span, action, effects }) = self.describe(event, state)
        {
            let line = format!("{:>4} | {action:<32}  {}", self.source.line(span.start), effects.join(", "));
            self.written = writeln!(self.out, "{}", line.trim_end());
        }
    }

    fn describe(&self, event: Event, state: &State) -> Option<Step> {
        let program = self.program;
        Some(match event {
            Event::Enter(id) => Step {
                span: program[id].span,
                action: format!("enter {}", program[id].name.as_ref()?),
                effects: bindings(program, state, program[id].parameters.iter().map(|parameter| parameter.variable)),
            },
            Event::Leave(id) => Step {
                span: program[id].span,
                action: format!("leave {}", program[id].name.as_ref()?),
                effects: bindings(program, state, program[id].result.as_ref().map(|result| result.variable)),
            },
            Event::Branch(condition, taken) => Step {
                span: condition.span,
                action: print::expression(program, condition),
                effects: vec![format!("is {taken}")],
            },
            Event::Executed(statement) => Step {
                span: statement.span,
                action: print::simple_statement(program, statement)? + ";",
                effects: bindings(program, state, written_by(program, statement)),
            },
            Event::LoopHead(..) => return None,
        })
    }
}

fn written_by(program: &Program, statement: &Statement) -> Vec<VariableId> {
    let mut written = statement.writes(program);
    if let StatementKind::Declare { variable, .. } = statement.kind {
        written.push(variable);
    }
    written.dedup();
    written
}
