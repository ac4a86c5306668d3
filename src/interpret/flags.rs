//! Reads the flags of `verify run` into a script.

use super::notation::{NotationError, read_values};
use super::{Input, Routine, Script, Value};
use crate::diagnostic::plural;
use crate::lang::*;
use crate::source::Source;
use thiserror::Error;

/// The texts given to the flags of these names.
#[derive(Clone, Copy)]
pub struct Flags<'a> {
    /// `NAME=VALUE`
    pub set: &'a [String],
    /// `LINE[:COLUMN]=VALUE,…`
    pub choose: &'a [String],
    /// `f(ARGUMENTS)=VALUE`, `N/0=VALUE`, `N%0=VALUE` or `TYPE=COUNT`
    pub define: &'a [String],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    Set,
    Choose,
    Define,
}

impl Flag {
    pub fn name(self) -> &'static str {
        match self {
            Flag::Set => "set",
            Flag::Choose => "choose",
            Flag::Define => "define",
        }
    }

    fn form(self) -> &'static str {
        match self {
            Flag::Set => "NAME=VALUE",
            Flag::Choose => "LINE:COLUMN=VALUE,VALUE,…",
            Flag::Define => "f(ARGUMENTS)=VALUE",
        }
    }
}

#[derive(Debug, Error)]
#[error("`--{} {text}`: {problem}", flag.name())]
pub struct FlagError {
    flag: Flag,
    text: String,
    problem: Problem,
}

#[derive(Debug, Error)]
enum Problem {
    #[error("expected the form {0}")]
    Form(&'static str),
    #[error(transparent)]
    Notation(#[from] NotationError),
    #[error("`{name}` is not an input, which is a parameter or a variable with no initial value; {known}")]
    NoInput { name: String, known: String },
    #[error("there is no free choice there: no `*`, `unknown()`, `havoc` or variable without a value")]
    NoChoice,
    #[error("that line has several free choices; add one of the columns {}, as in `LINE:COLUMN=VALUE`", .0.join(", "))]
    SeveralChoices(Vec<String>),
    #[error("`{0}` is not an abstract function or type")]
    NotAbstract(String),
    #[error("`{}` has {}", .0, plural(*.1, "parameter"))]
    ArgumentCount(String, usize),
}

impl Flags<'_> {
    pub fn script(self, program: &Program, source: &Source, start: Routine) -> Result<Script, FlagError> {
        let mut reader = Reader { program, source, inputs: start.inputs(program), script: Script::default() };
        for (flag, texts) in [(Flag::Set, self.set), (Flag::Choose, self.choose), (Flag::Define, self.define)] {
            for text in texts {
                reader.read(flag, text).map_err(|problem| FlagError { flag, text: text.clone(), problem })?;
            }
        }
        Ok(reader.script)
    }
}

struct Reader<'a> {
    program: &'a Program,
    source: &'a Source,
    inputs: Vec<Input>,
    script: Script,
}

pub(super) fn read_value(text: &str, ty: &Type) -> Result<Value, NotationError> {
    Ok(read_values(text, [ty])?.remove(0))
}

impl Reader<'_> {
    fn read(&mut self, flag: Flag, text: &str) -> Result<(), Problem> {
        let (left, right) = text.split_once('=').ok_or(Problem::Form(flag.form()))?;
        match flag {
            Flag::Set => self.set(left.trim(), right),
            Flag::Choose => self.choose(left.trim(), right),
            Flag::Define => self.define(left.trim(), right),
        }
    }

    /// Sets each input of that name and of the first one's type.
    fn set(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let program = self.program;
        let named: Vec<_> = self.inputs.iter().filter(|input| program[input.variable].name == name).collect();
        let Some(first) = named.first() else {
            let names: Vec<_> = self.inputs.iter().map(|input| program[input.variable].name.as_str()).collect();
            let known =
                if names.is_empty() { "there are none".to_owned() } else { format!("those are: {}", names.join(", ")) };
            return Err(Problem::NoInput { name: name.to_owned(), known });
        };
        let ty = &program[first.variable].ty;
        let value = read_value(value, ty)?;
        for &&Input { variable, choice } in named.iter().filter(|input| program[input.variable].ty == *ty) {
            match choice {
                Some(choice) => self.script.fallbacks.insert(choice, value.clone()),
                None => self.script.inputs.insert(variable, value.clone()),
            };
        }
        Ok(())
    }

    fn choose(&mut self, place: &str, values: &str) -> Result<(), Problem> {
        let (line, column) = place.split_once(':').map_or((place, None), |(line, column)| (line, Some(column)));
        let number = |text: &str| text.parse::<usize>().map_err(|_| Problem::Form(Flag::Choose.form()));
        let (line, column) = (number(line)?, column.map(number).transpose()?);
        let program = self.program;
        // An undeclared variable has no place of its own: it is named by `--set`.
        let has_place = |choice: &Choice| !matches!(choice.kind, ChoiceKind::Uninitialised(id) if program[id].role == Role::Implicit);
        let on_line = program
            .choices
            .iter()
            .enumerate()
            .filter(|(_, choice)| has_place(choice) && self.source.line(choice.span.start) == line);
        let columns = on_line.map(|(id, choice)| (ChoiceId(id), self.source.position(choice.span.start).column));
        let found: Vec<_> = columns.filter(|&(_, own)| column.is_none_or(|column| column == own)).collect();
        match found[..] {
            [] => Err(Problem::NoChoice),
            [(choice, _)] => {
                let values = read_values(values, std::iter::repeat(&program[choice].ty))?;
                self.script.choices.entry(choice).or_default().extend(values);
                Ok(())
            }
            _ => Err(Problem::SeveralChoices(found.iter().map(|(_, column)| column.to_string()).collect())),
        }
    }

    fn define(&mut self, term: &str, value: &str) -> Result<(), Problem> {
        let program = self.program;
        if let Some((name, arguments)) = term.strip_suffix(')').and_then(|call| call.split_once('(')) {
            let found = program.function_ids().find(|&id| program[id].name == name && program[id].body.is_none());
            let id = found.ok_or_else(|| Problem::NotAbstract(name.to_owned()))?;
            let parameters = &program[id].parameters;
            let arguments = read_values(arguments, parameters.iter().map(|&parameter| &program[parameter].ty))?;
            if arguments.len() != parameters.len() {
                return Err(Problem::ArgumentCount(name.to_owned(), parameters.len()));
            }
            self.script.applications.push((id, arguments, read_value(value, &program[id].result)?));
        } else if let Some((dividend, "0")) = term.split_once(['/', '%']) {
            let operator = if term.contains('/') { Operator::Divide } else { Operator::Remainder };
            let [dividend, value] = [dividend, value].map(|text| read_value(text, &Type::Int).map(Value::into_int));
            self.script.divisions_by_zero.insert((operator, dividend?), value?);
        } else {
            let found = program.types.iter().position(|ty| ty.name == term);
            let id = TypeId(found.ok_or_else(|| Problem::NotAbstract(term.to_owned()))?);
            let count = value.trim().parse().ok().filter(|&count| count > 0);
            self.script.element_counts.insert(id, count.ok_or(Problem::Form("TYPE=COUNT, with a count of 1 or more"))?);
        }
        Ok(())
    }
}
