//! Writes the `verify run` command that repeats a run.

use super::flags::Flag;
use super::{Input, Routine, Run, Script, Value};
use crate::lang::*;
use crate::source::{Position, Source};
use rustc_hash::FxHashSet;

pub fn run_command(program: &Program, source: &Source, start: Routine, run: &Run) -> String {
    let file = match source.name() {
        Source::STANDARD_INPUT => "-".to_owned(),
        name if name.starts_with('-') => format!("./{name}"),
        name => name.to_owned(),
    };
    let mut command = format!("verify run {}", shell_word(&file));
    command.extend(start.name(program).map(|name| format!(" --procedure {}", shell_word(name))));
    for (flag, text) in settings(program, source, start, run) {
        // A value that starts with `-` must be joined to its flag.
        command += &format!(" --{}{}{}", flag.name(), if text.starts_with('-') { "=" } else { " " }, shell_word(&text));
    }
    command
}

fn settings(program: &Program, source: &Source, start: Routine, run: &Run) -> Vec<(Flag, String)> {
    let (inputs, mut choices) = (start.inputs(program), run.script.choices.clone());
    let (mut settings, mut names) = (Vec::new(), FxHashSet::default());
    for &Input { variable, choice } in &inputs {
        // `--set` gives one value to all inputs of a name, so it serves only the first, and only if that has one value.
        let name = &program[variable].name;
        let is_first = names.insert(name);
        let value = match choice {
            None => run.script.inputs.get(&variable).cloned(),
            Some(choice) if is_first && choices.get(&choice).is_some_and(|values| values.len() == 1) => {
                choices.remove(&choice).and_then(|mut values| values.pop())
            }
            Some(_) => None,
        };
        let value = value.filter(|value| !value.is_zero() || run.inputs_read.contains(&variable));
        settings.extend(value.map(|value| (Flag::Set, format!("{name}={}", compact([&value])))));
    }
    let of_inputs: FxHashSet<_> = inputs.iter().filter_map(|input| input.choice).collect();
    for (choice, mut values) in choices {
        // A list that has run out gives zeros, unless `--set` has given the variable's name a value.
        while !of_inputs.contains(&choice) && values.pop_if(|last| last.is_zero()).is_some() {}
        let Position { line, column } = source.position(program[choice].span.start);
        settings.extend((!values.is_empty()).then(|| (Flag::Choose, format!("{line}:{column}={}", compact(&values)))));
    }
    settings.extend(definitions(program, &run.script).map(|text| (Flag::Define, text)));
    settings
}

fn definitions(program: &Program, script: &Script) -> impl Iterator<Item = String> {
    let counts = script.element_counts.iter().map(|(ty, count)| format!("{}={count}", program[*ty].name));
    let applications = script.applications.iter().map(|(function, arguments, value)| {
        format!("{}({})={}", program[*function].name, compact(arguments), compact([value]))
    });
    let divisions = script
        .divisions_by_zero
        .iter()
        .map(|((operator, dividend), value)| format!("{dividend}{}0={value}", operator.symbol()));
    counts.chain(applications).chain(divisions)
}

/// With commas and no spaces.
fn compact<'a>(values: impl IntoIterator<Item = &'a Value>) -> String {
    values.into_iter().map(Value::to_string).collect::<Vec<_>>().join(",").replace(' ', "")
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
    use crate::interpret::flags::read_value;
    use crate::interpret::{Flags, Interpreter, Limits, Oracle};
    use crate::lang::generate::{Features, random_program};
    use crate::number::Random;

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
            let [set, choose, define] = [Flag::Set, Flag::Choose, Flag::Define].map(|wanted| {
                settings.iter().filter(|(flag, _)| *flag == wanted).map(|(_, text)| text.clone()).collect::<Vec<_>>()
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
