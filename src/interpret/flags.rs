//! A script as the flags of `verify run`, both ways.

use super::notation::{NotationError, read_values};
use super::{Routine, Run, Script, Value};
use crate::lang::*;
use crate::source::{Position, Source};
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

#[derive(Debug, Error)]
#[error("`--{flag} {text}`: {problem}")]
pub struct FlagError {
    flag: &'static str,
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
    #[error("that line has several free choices; add one of the columns {0}, as in `LINE:COLUMN=VALUE`")]
    SeveralChoices(String),
    #[error("`{0}` is not an abstract function or type")]
    NotAbstract(String),
    #[error("`{0}` has {1} parameters")]
    ArgumentCount(String, usize),
}

/// A parameter, or a variable with the choice that gives its first value.
type Input = (VariableId, Option<ChoiceId>);

impl Routine {
    /// `None` for the main program.
    pub fn name(self, program: &Program) -> Option<&str> {
        match self {
            Routine::Procedure(id) => program[id].name.as_deref(),
            Routine::Function(id) => Some(&program[id].name),
        }
    }

    /// What `--set` can name.
    pub fn inputs(self, program: &Program) -> Vec<Input> {
        let procedure = match self {
            Routine::Procedure(id) => &program[id],
            Routine::Function(id) => return program[id].parameters.iter().map(|&variable| (variable, None)).collect(),
        };
        let mut inputs: Vec<_> = procedure.parameters.iter().map(|parameter| (parameter.variable, None)).collect();
        for statement in &procedure.body {
            statement.walk(&mut |inner| {
                if let StatementKind::Declare { variable, value, .. } = &inner.kind
                    && let ExprKind::Choice(choice) = value.kind
                    && program[choice].kind != ChoiceKind::Unknown
                {
                    inputs.push((*variable, Some(choice)));
                }
            });
        }
        inputs
    }
}

impl Flags<'_> {
    pub fn script(self, program: &Program, source: &Source, start: Routine) -> Result<Script, FlagError> {
        let mut reader = Reader { program, source, inputs: start.inputs(program), script: Script::default() };
        for (flag, texts, form) in [
            ("set", self.set, "NAME=VALUE"),
            ("choose", self.choose, "LINE:COLUMN=VALUE,VALUE,…"),
            ("define", self.define, "f(ARGUMENTS)=VALUE"),
        ] {
            for text in texts {
                let read = text.split_once('=').ok_or(Problem::Form(form)).and_then(|(left, right)| match flag {
                    "set" => reader.set(left.trim(), right),
                    "choose" => reader.choose(left.trim(), right),
                    _ => reader.define(left.trim(), right),
                });
                read.map_err(|problem| FlagError { flag, text: text.clone(), problem })?;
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

fn read_value(text: &str, ty: &Type) -> Result<Value, NotationError> {
    Ok(read_values(text, [ty])?.remove(0))
}

impl Reader<'_> {
    /// Sets each input of that name and of the first one's type.
    fn set(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let program = self.program;
        let named: Vec<_> = self.inputs.iter().filter(|(variable, _)| program[*variable].name == name).collect();
        let Some((first, _)) = named.first() else {
            let names: Vec<_> = self.inputs.iter().map(|(variable, _)| program[*variable].name.as_str()).collect();
            let known =
                if names.is_empty() { "there are none".to_owned() } else { format!("those are: {}", names.join(", ")) };
            return Err(Problem::NoInput { name: name.to_owned(), known });
        };
        let ty = &program[*first].ty;
        let value = read_value(value, ty)?;
        for &&(variable, choice) in named.iter().filter(|(variable, _)| program[*variable].ty == *ty) {
            match choice {
                Some(choice) => self.script.fallbacks.insert(choice, value.clone()),
                None => self.script.inputs.insert(variable, value.clone()),
            };
        }
        Ok(())
    }

    fn choose(&mut self, place: &str, values: &str) -> Result<(), Problem> {
        let (line, column) = place.split_once(':').map_or((place, None), |(line, column)| (line, Some(column)));
        let number = |text: &str| text.parse::<usize>().map_err(|_| Problem::Form("LINE:COLUMN=VALUE,VALUE,…"));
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
            _ => Err(Problem::SeveralChoices(joined(found.iter().map(|(_, column)| column), ", "))),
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

/// The shell command that repeats a run.
pub fn run_command(program: &Program, source: &Source, start: Routine, run: &Run) -> String {
    let file = match source.name() {
        Source::STANDARD_INPUT => "-".to_owned(),
        name if name.starts_with('-') => format!("./{name}"),
        name => name.to_owned(),
    };
    let mut command = format!("verify run {}", shell_word(&file));
    let named = start.name(program).map(|name| ("procedure", name.to_owned()));
    for (flag, text) in named.into_iter().chain(settings(program, source, start, run)) {
        // A value that starts with `-` must be joined to its flag.
        command += &format!(" --{flag}{}{}", if text.starts_with('-') { "=" } else { " " }, shell_word(&text));
    }
    command
}

fn settings(program: &Program, source: &Source, start: Routine, run: &Run) -> Vec<(&'static str, String)> {
    let (script, inputs) = (&run.script, start.inputs(program));
    let compact = |values: &[Value]| joined(values, ",").replace(' ', "");
    let mut settings = Vec::new();
    let mut choices = script.choices.clone();
    for &(variable, choice) in &inputs {
        let name = &program[variable].name;
        let namesakes = inputs.iter().filter(|(other, _)| program[*other].name == *name);
        let is_first = namesakes.clone().next().is_some_and(|(first, _)| *first == variable);
        let value = match choice {
            None => script.inputs.get(&variable).cloned(),
            Some(choice) if is_first && choices.get(&choice).is_some_and(|values| values.len() == 1) => {
                choices.remove(&choice).and_then(|mut values| values.pop())
            }
            Some(_) => None,
        };
        let value = value.filter(|value| !value.is_zero() || run.inputs_read.contains(&variable));
        settings.extend(value.map(|value| ("set", format!("{name}={}", compact(&[value])))));
    }
    for (choice, mut values) in choices {
        // A list that has run out gives zeros, unless `--set` has given the variable's name a value.
        let is_input = inputs.iter().any(|&(_, own)| own == Some(choice));
        while !is_input && values.pop_if(|last| last.is_zero()).is_some() {}
        let Position { line, column } = source.position(program[choice].span.start);
        settings.extend((!values.is_empty()).then(|| ("choose", format!("{line}:{column}={}", compact(&values)))));
    }
    let counts = script.element_counts.iter().map(|(ty, count)| format!("{}={count}", program[*ty].name));
    let applications = script.applications.iter().map(|(function, arguments, value)| {
        format!("{}({})={}", program[*function].name, compact(arguments), compact(std::slice::from_ref(value)))
    });
    let divisions = script
        .divisions_by_zero
        .iter()
        .map(|((operator, dividend), value)| format!("{dividend}{}0={value}", operator.symbol()));
    settings.extend(counts.chain(applications).chain(divisions).map(|text| ("define", text)));
    settings
}

fn joined(parts: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+.,/:=%@".contains(c);
    if text.chars().all(is_plain) && !text.starts_with('=') {
        text.to_owned()
    } else if text.contains(char::is_control) {
        let escape = |byte: u8| {
            if is_plain(byte.into()) && byte.is_ascii() { char::from(byte).into() } else { format!(r"\x{byte:02x}") }
        };
        format!("$'{}'", text.bytes().map(escape).collect::<String>())
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interpret::{Interpreter, Limits, Oracle};
    use crate::lang::generate::{Features, Random, random_program};

    impl Oracle for Random {
        fn input(&mut self, _: VariableId, _: &Type) -> Option<Value> {
            None
        }

        fn choose(&mut self, _: ChoiceId, _: usize, ty: &Type) -> Option<Value> {
            let texts: &[&str] = match ty.dimensions() {
                0 => &["0", "-1", "2", "true", "false"],
                1 => &["[1,2]", "[-3:1,else:2]"],
                _ => &["[[1],[else:1]]"],
            };
            read_value(self.pick(texts), ty).ok()
        }
    }

    #[test]
    fn the_flags_of_a_run_repeat_it() {
        let limits = Limits { steps: 3_000, ..Limits::default() };
        for seed in 0..80 {
            let text = random_program(seed, Features::ALL) + "for (z = 0; z < 2; z++) { int x, w; y += x - w; }";
            let (source, program) = (Source::new("p.imp", &text), compile_text(&text));
            let start = Routine::Procedure(program.main());
            let first = Interpreter::new(&program, &mut Random::new(seed), limits).run(program.main());
            let settings = settings(&program, &source, start, &first);
            let [set, choose, define] = ["set", "choose", "define"].map(|name| {
                settings.iter().filter(|(flag, _)| *flag == name).map(|(_, text)| text.clone()).collect::<Vec<_>>()
            });
            let mut script =
                Flags { set: &set, choose: &choose, define: &define }.script(&program, &source, start).unwrap();
            let second = Interpreter::new(&program, &mut script, limits).run(program.main());
            assert_eq!((first.stop, first.state), (second.stop, second.state), "{text}\n{settings:?}");
        }
    }

    #[test]
    fn the_command_is_quoted_for_a_shell() {
        let text = "function int f(int x); void p(int n, int[] a) { assert f(n) + n / 0 == a[0]; }";
        let (source, program) = (Source::new("it's.imp", text), compile_text(text));
        let start = Routine::Procedure(ProcedureId(0));
        let [set, define] = [["n=-1", "a=[3,1]"], ["f(-1)=2", "-1/0=7"]].map(|texts| texts.map(str::to_owned));
        let mut script = Flags { set: &set, choose: &[], define: &define }.script(&program, &source, start).unwrap();
        let run = Interpreter::new(&program, &mut script, Limits::default()).run(ProcedureId(0));
        assert_eq!(
            run_command(&program, &source, start, &run),
            r"verify run 'it'\''s.imp' --procedure p --set n=-1 --set 'a=[3,1]' --define 'f(-1)=2' --define=-1/0=7"
        );
        assert_eq!(shell_word("a\nb"), r"$'a\x0ab'");
    }
}
