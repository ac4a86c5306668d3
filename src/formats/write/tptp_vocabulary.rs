//! How a TPTP text calls its sorts and symbols, and their declarations.

use super::Booleans;
use super::names::{Global, Names, escape};
use super::signature;
use super::tptp::Style;
use crate::logic::{Op, Sort, SortKind, Symbol, Term, Terms};
use rustc_hash::FxHashSet;

/// The paper's names for the Booleans as terms, in quotes so that any prover takes them for the user's own.
const BOOL: &str = "'$bool'";
pub const TRUE: &str = "'$$true'";
pub const FALSE: &str = "'$$false'";

/// Some parsers take these for keywords wherever they stand.
const RESERVED: &[&str] = &["$bool", "$$true", "$$false", "cnf", "fof", "tff", "thf", "include"];

/// The name of a deeply nested array sort would repeat those of all its parts.
const LONGEST_SORT_NAME: usize = 60;

/// A statement of the preamble.
pub struct Declaration {
    pub name: String,
    pub role: &'static str,
    pub content: String,
}

pub struct Vocabulary<'a> {
    terms: &'a Terms,
    style: Style,
    pub names: Names,
    sorts: Vec<Sort>,
    /// The Boolean symbols that are functions into the declared sort, since they occur as arguments.
    boolean_functions: FxHashSet<Op>,
    has_boolean_terms: bool,
    pub is_typed: bool,
}

impl<'a> Vocabulary<'a> {
    pub fn new(terms: &'a Terms, subterms: &[Term], style: Style) -> Self {
        let sorts = signature::sorts(terms, subterms);
        let arguments = signature::boolean_arguments(terms, subterms);
        let holds_booleans =
            |&sort: &Sort| terms.array_parts(sort).is_some_and(|parts| parts.0 == Sort::BOOL || parts.1 == Sort::BOOL);
        let has_boolean_terms = !arguments.is_empty() || sorts.iter().any(holds_booleans);
        let is_untyped = style.prefers_untyped
            && !has_boolean_terms
            && sorts.iter().all(|&sort| sort == Sort::BOOL || is_individual(terms, sort))
            && subterms.iter().all(|&term| !matches!(terms.op(term), Op::Ite | Op::Let));
        let mut vocabulary = Self {
            terms,
            style,
            names: Names::new(terms, subterms, RESERVED, legalize),
            boolean_functions: arguments.iter().map(|&argument| terms.op(argument)).collect(),
            has_boolean_terms,
            is_typed: !is_untyped,
            sorts: sorts.clone(),
        };
        // Before any variable is named, so that none hides a sort.
        sorts.into_iter().for_each(|sort| drop(vocabulary.sort(sort)));
        vocabulary
    }

    pub fn declares_booleans(&self) -> bool {
        self.style.booleans == Booleans::Declared
    }

    /// Whether a term of sort Bool is written as a term of the declared sort.
    pub fn is_boolean_term(&self, term: Term) -> bool {
        let op = self.terms.op(term);
        self.declares_booleans()
            && match op {
                Op::Variable(_) | Op::Select => true,
                Op::Apply(_) => self.boolean_functions.contains(&op),
                _ => false,
            }
    }

    /// The sort of a variable or an argument.
    pub fn sort(&mut self, sort: Sort) -> String {
        match self.terms.sort_kind(sort) {
            SortKind::Bool => if self.declares_booleans() { BOOL } else { "$o" }.to_owned(),
            SortKind::Int => "$int".to_owned(),
            SortKind::Abstract(_) if is_individual(self.terms, sort) => "$i".to_owned(),
            SortKind::Abstract(name) => quote(self.names.global(Global::Sort(sort), name)),
            &SortKind::Array { index, element } => {
                let (index, element) = (self.sort(index), self.sort(element));
                if !self.style.declared_arrays {
                    return format!("$array({index}, {element})");
                }
                let wish = format!("array_{index}_{element}").replace(|c| !is_word_character(c), "");
                self.names.global(Global::Sort(sort), &wish[..wish.len().min(LONGEST_SORT_NAME)]).to_owned()
            }
            SortKind::Tuple(components) => format!("[{}]", self.sorts(components).join(", ")),
        }
    }

    fn sorts(&mut self, sorts: &[Sort]) -> Vec<String> {
        sorts.iter().map(|&sort| self.sort(sort)).collect()
    }

    pub fn symbol(&mut self, symbol: Symbol) -> String {
        let info = self.terms.symbol(symbol);
        let name = self.names.global(Global::Symbol(symbol), &info.name);
        let is_distinct_object =
            info.parameters.is_empty() && is_individual(self.terms, info.result) && is_in_double_quotes(name);
        if is_distinct_object { name.to_owned() } else { quote(name) }
    }

    /// `op` is `Select` or `Store`.
    pub fn array_operation(&mut self, op: Op, array: Sort) -> String {
        let word = if op == Op::Select { "select" } else { "store" };
        if self.style.declared_arrays {
            self.names.global(Global::Operation(op, array), word).to_owned()
        } else {
            format!("${word}")
        }
    }

    /// `name: type`.
    pub fn typing(&mut self, symbol: Symbol) -> String {
        let info = self.terms.symbol(symbol);
        let is_predicate = info.result == Sort::BOOL && !self.boolean_functions.contains(&Op::Apply(symbol));
        let result = if is_predicate { "$o".to_owned() } else { self.sort(info.result) };
        format!("{}: {}", self.symbol(symbol), self.function_type(&info.parameters, &result))
    }

    fn function_type(&mut self, parameters: &[Sort], result: &str) -> String {
        match &self.sorts(parameters)[..] {
            [] => result.to_owned(),
            [only] => format!("{only} > {result}"),
            several => format!("({}) > {result}", several.join(" * ")),
        }
    }

    /// What must precede formulas with these free symbols.
    pub fn preamble(&mut self, symbols: impl Iterator<Item = Symbol>) -> Vec<Declaration> {
        if !self.is_typed {
            return Vec::new();
        }
        let has_boolean_sort = self.declares_booleans() && self.has_boolean_terms;
        let mut typings = Vec::new();
        if has_boolean_sort {
            typings.extend([format!("{BOOL}: $tType"), format!("{TRUE}: {BOOL}"), format!("{FALSE}: {BOOL}")]);
        }
        self.sorts.clone().into_iter().for_each(|sort| self.declare_sort(sort, &mut typings));
        typings.extend(symbols.map(|symbol| self.typing(symbol)).filter(|typing| !typing.starts_with('"')));
        let declaration = |typing: String| {
            let name = typing.split(':').next().unwrap_or_default().replace(|c| !is_word_character(c), "");
            Declaration { name: format!("type_{name}"), role: "type", content: typing }
        };
        let mut preamble: Vec<_> = typings.into_iter().map(declaration).collect();
        if has_boolean_sort {
            let axiom = |name: &str, content| Declaration { name: name.to_owned(), role: "axiom", content };
            preamble.push(axiom("true_is_not_false", format!("{TRUE} != {FALSE}")));
            preamble.push(axiom("two_booleans", format!("![X: {BOOL}]: (X = {TRUE} | X = {FALSE})")));
        }
        preamble
    }

    fn declare_sort(&mut self, sort: Sort, typings: &mut Vec<String>) {
        let name = self.sort(sort);
        match *self.terms.sort_kind(sort) {
            SortKind::Abstract(_) if !is_individual(self.terms, sort) => typings.push(format!("{name}: $tType")),
            SortKind::Array { index, element } if self.style.declared_arrays => {
                typings.push(format!("{name}: $tType"));
                let read = self.sort(element);
                let operations = [(Op::Select, &[sort, index][..], read), (Op::Store, &[sort, index, element], name)];
                for (op, parameters, result) in operations {
                    typings.push(format!(
                        "{}: {}",
                        self.array_operation(op, sort),
                        self.function_type(parameters, &result)
                    ));
                }
            }
            _ => {}
        }
    }
}

fn is_individual(terms: &Terms, sort: Sort) -> bool {
    matches!(terms.sort_kind(sort), SortKind::Abstract(name) if &**name == "$i")
}

fn is_in_double_quotes(name: &str) -> bool {
    name.len() > 1 && name.starts_with('"') && name.ends_with('"')
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Even in quotes, a name is printable ASCII.
pub fn legalize(name: &str) -> String {
    escape(name, |c| (' '..='~').contains(&c))
}

pub fn quote(name: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_word_character) {
        name.to_owned()
    } else {
        format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
    }
}

pub fn spell_variable(name: &str) -> String {
    let word = escape(name.trim_start_matches(|c: char| c.is_ascii_punctuation()), is_word_character);
    if word.starts_with(|c: char| c.is_ascii_alphabetic()) {
        word[..1].to_uppercase() + &word[1..]
    } else {
        format!("X{word}")
    }
}
