//! The usual slips behind a syntax error: habits from other languages, and pasted characters.

use super::Rule;
use super::explain::Stuck;
use crate::diagnostic::Diagnostic;
use crate::lang::token::{RESERVED, Token, TokenKind};
use crate::source::Span;

pub fn recognise(stuck: &Stuck) -> Option<Diagnostic> {
    let slips =
        [foreign_character, foreign_operator, foreign_statement, foreign_expression, misshapen_head, misused_token];
    slips.iter().find_map(|slip| slip(stuck))
}

fn error(span: Span, message: impl Into<String>, help: impl Into<String>) -> Option<Diagnostic> {
    Some(Diagnostic::error("syntax", span, message).with_help(help))
}

fn replace(span: Span, message: String, right: &str) -> Option<Diagnostic> {
    error(span, message, format!("write `{right}`")).map(|error| error.with_fix(span, right))
}

fn foreign_character(stuck: &Stuck) -> Option<Diagnostic> {
    let token = stuck.token(0).filter(|token| token.kind == TokenKind::Symbol)?;
    let (character, span) = (token.text.chars().next()?, token.span());
    let code = format!("U+{:04X}", u32::from(character));
    let lookalike =
        |name: &str, right| replace(span, format!("`{character}` is {name} ({code}), not `{right}`"), right);
    let no_text = "there are no strings or characters, only `int`, `bool` and arrays";
    match character {
        '‐' | '‑' | '‒' | '–' | '—' | '―' => lookalike("a typographic dash", "-"),
        '×' | '·' | '⋅' | '∗' => lookalike("a multiplication sign", "*"),
        '÷' => lookalike("a division sign", "/"),
        '\u{37e}' | '；' => lookalike("a look-alike", ";"),
        '⩽' | '≦' => lookalike("a look-alike", "<="),
        '⩾' | '≧' => lookalike("a look-alike", ">="),
        '←' | '≔' => lookalike("an assignment sign", ":="),
        '‘' | '’' | '“' | '”' | '„' | '′' => {
            error(span, format!("`{character}` is a curly quote ({code})"), no_text)
        }
        '"' | '\'' => error(span, "a quote has no meaning here", no_text),
        _ if character.is_ascii_graphic() || "∀∃↔⇔⟺→⇒⟹∨∧≠≤≥−¬".contains(character) => None,
        _ => error(span, format!("the character `{character}` ({code}) has no meaning here"), "remove it"),
    }
}

fn foreign_operator(stuck: &Stuck) -> Option<Diagnostic> {
    let not_an_operator =
        |span: Span, right| replace(span, format!("`{}` is not an operator", &stuck.source[span.range()]), right);
    if stuck.span(-1).end == stuck.span(0).start {
        let both = stuck.span(-1).to(stuck.span(0));
        match (stuck.text(-1), stuck.text(0)) {
            ("<", ">") | ("=", "!") => return not_an_operator(both, "!="),
            ("=", "<") => return not_an_operator(both, "<="),
            ("==", "=") => return not_an_operator(both, "=="),
            ("!=", "=") => return not_an_operator(both, "!="),
            ("/", "\\") => return not_an_operator(both, "&&"),
            _ => {}
        }
    }
    if stuck.text(-1) == "not" && stuck.expects_operator() {
        return not_an_operator(stuck.span(-1), "!");
    }
    let span = stuck.span(0);
    match stuck.text(0) {
        "**" => error(span, "there is no operator for powers", "multiply, or define a `function`"),
        "<<" | ">>" | "~" => error(span, "there are no operators on bits", "use `*`, `/` and `%`"),
        _ if !stuck.expects_operator() => None,
        "and" | "AND" | "&" => not_an_operator(span, "&&"),
        "or" | "OR" | "|" => not_an_operator(span, "||"),
        "implies" => not_an_operator(span, "==>"),
        "iff" => not_an_operator(span, "<==>"),
        "mod" => not_an_operator(span, "%"),
        "div" => not_an_operator(span, "/"),
        "xor" => not_an_operator(span, "!="),
        "^" => error(span, "`^` is not an operator", "for a power multiply; for exclusive or write `!=`"),
        _ => None,
    }
}

fn foreign_statement(stuck: &Stuck) -> Option<Diagnostic> {
    let (previous, span) = (stuck.text(-1), stuck.span(0));
    if stuck.text(0) == "do" && stuck.expects_statement() {
        return match previous {
            ")" => error(span, "a loop has no `do` and `od`", "write `while (condition) { … }`"),
            _ => error(span, "there is no `do … while` loop", "use `while (true) { … }` and leave it with `break`"),
        };
    }
    if ["if", "while", "for"].contains(&previous) && stuck.expects(Rule::open_paren) {
        let head = if previous == "for" { "int i = 0; i < n; i++" } else { "condition" };
        return error(span, format!("expected `(` after `{previous}`"), format!("write `{previous} ({head}) {{ … }}`"));
    }
    // Such a word reads as a name, and the parser gets stuck within or after what it then expects.
    let starts = |token: &&Token| ![";", "{", "}"].contains(&token.text);
    let first = stuck.before.iter().rev().take_while(starts).last();
    [stuck.token(-1), first].into_iter().flatten().find_map(|token| {
        let (word, span) = (token.text, token.span());
        let foreign = format!("there is no `{word}` in this language");
        match word {
            "od" | "fi" | "then" | "begin" | "end" | "endif" | "endwhile" | "done"
                if stuck.expects(Rule::update_operator) && word == previous =>
            {
                error(span, foreign, "statements are grouped by `{` and `}`")
            }
            "elif" | "elsif" | "elseif" => replace(span, foreign, "else if"),
            "switch" | "goto" => error(span, foreign, "use `if` and `while`"),
            "struct" | "typedef" | "enum" | "class" => {
                error(span, foreign, "the types are `int`, `bool`, arrays, and abstract ones: `type key;`")
            }
            "const" | "static" | "unsigned" | "signed" | "long" | "short" | "extern" | "inline" | "ghost"
                if stuck.token(0).is_some_and(|next| next.kind == TokenKind::Word) =>
            {
                error(span, foreign, "leave it out").map(|error| error.with_fix(span, ""))
            }
            "behavior" | "lemma" | "logic" | "axiomatic" | "terminates" | "inductive" if token.in_annotation => error(
                span,
                format!("`{word}` of ACSL is not supported"),
                "contracts, loop invariants, loop variants and assertions are",
            ),
            _ => None,
        }
    })
}

fn foreign_expression(stuck: &Stuck) -> Option<Diagnostic> {
    let span = stuck.span(0);
    let is_number = |distance| stuck.token(distance).is_some_and(|token| token.kind == TokenKind::Number);
    match stuck.text(0) {
        "." if is_number(-1) || is_number(1) && stuck.expects_expression() => {
            let whole = stuck.span(-isize::from(is_number(-1))).to(stuck.span(isize::from(is_number(1))));
            error(
                whole,
                "there are no floating-point numbers, only integers",
                "multiply and divide integers: half of `x` is `x / 2`",
            )
        }
        "." if ["length", "size", "Length"].contains(&stuck.text(1)) => {
            error(span.to(stuck.span(1)), "an array has no fields", "the size of `int a[n]` is `len(a)`")
        }
        "*" if stuck.expects(Rule::name) && !stuck.expects_expression()
            || stuck.expects(Rule::declarator) && ["int", "bool"].contains(&stuck.text(-1)) =>
        {
            error(span, "there are no pointers", "for an array write `int[] a`")
        }
        "*" if stuck.expects_expression() && [";", ")", ","].contains(&stuck.text(1)) => replace(
            span,
            "`*` is a free choice only as the whole condition of an `if` or a loop".to_owned(),
            "unknown()",
        ),
        "*" | "&" if stuck.expects_expression() || stuck.expects_statement() || stuck.expects(Rule::name) => {
            error(span, "there are no pointers", "pass an array, or return a value")
        }
        step @ ("++" | "--") if stuck.expects_expression() || stuck.expects_operator() && !starts_line(stuck) => {
            let message = format!("`{step}` is a statement and cannot stand inside an expression");
            error(span, message, "make it a statement of its own, before or after this one")
        }
        "[" if stuck.expects(Rule::open_brace) && stuck.expects_expression() => {
            error(span, "a list of elements is written in braces", "write `int a[] = {1, 2, 3};`")
        }
        "{" if stuck.expects_expression() && ["=", ":="].contains(&stuck.text(-1)) => {
            error(span, "a list of elements can stand only in a declaration", "write `int a[] = {1, 2, 3};`")
        }
        word if word.len() > 1 && word.starts_with('\\') && !stuck.expects_operator() => {
            error(span, format!("`{word}` is not supported"), r"`\forall`, `\exists`, `\result` and `\old` are")
        }
        _ => None,
    }
}

/// Slips in the head of a function, a procedure, a `for` or a quantifier.
fn misshapen_head(stuck: &Stuck) -> Option<Diagnostic> {
    let span = stuck.span(0);
    let mut statement = stuck.before.iter().rev().take_while(|token| ![";", "{", "}"].contains(&token.text));
    let head = statement.find(|token| ["function", "predicate", "for"].contains(&token.text)).map(|token| token.text);
    match (head, stuck.text(0)) {
        (Some("function"), "(") if stuck.text(-2) == "function" => error(
            stuck.span(-1),
            "a function needs the type of its result",
            format!("write `function int {}(…)`", stuck.text(-1)),
        ),
        (Some("function" | "predicate"), "{") => error(
            span,
            "the body of a function is one expression",
            "write `= expression;`, or leave out `function` to make it a procedure",
        ),
        (Some("for"), _) if stuck.text(-2) == "," && stuck.expects(Rule::update_operator) => {
            replace(stuck.span(-2), "the three parts of a `for` are separated by `;`".to_owned(), ";")
        }
        _ if stuck.expects(Rule::binders_end) && stuck.text(-2) == ":" => replace(
            stuck.span(-2),
            "a single `:` gives a variable its type, and does not start the quantifier's body".to_owned(),
            "::",
        ),
        _ if stuck.expects(Rule::binders_end) => {
            error(span, "expected `::` after the variables of a quantifier", "write `forall i, j :: …`")
        }
        _ if stuck.expects(Rule::contract_clause) && stuck.text(-1) == ";" => {
            error(span, "expected the procedure's body, or another clause", "a contract is followed by `{ … }`")
        }
        _ => None,
    }
}

fn starts_line(stuck: &Stuck) -> bool {
    stuck.source[stuck.gap().to(stuck.span(0)).range()].contains('\n')
}

fn misused_token(stuck: &Stuck) -> Option<Diagnostic> {
    let (word, span) = (stuck.text(0), stuck.span(0));
    let wants_name = [Rule::name, Rule::declarator, Rule::binder].iter().any(|&rule| stuck.expects(rule));
    let is_assigned = ["=", ":="].contains(&stuck.text(1));
    match word {
        "==" if stuck.expects(Rule::assign) => replace(span, "`==` compares, and does not assign".to_owned(), "="),
        ":=" if stuck.expects_operator() && stuck.expects(Rule::close_paren) => {
            replace(span, "`:=` assigns, and does not compare".to_owned(), "==")
        }
        "else" if stuck.expects_statement() => error(
            span,
            "this `else` follows no `if`",
            "a branch of several statements needs `{` and `}`, with no `;` after the `}`",
        ),
        "[" if ["int", "bool"].contains(&stuck.text(-1)) => {
            error(span, "the size of an array stands after its name", "write `int a[10]`")
        }
        _ if RESERVED.contains(&word) && wants_name && !stuck.expects_expression() && !starts_line(stuck) => {
            error(span, format!("`{word}` is a reserved word, and cannot be a name"), "choose another name")
        }
        _ if RESERVED.contains(&stuck.text(-1)) && ["=", ":="].contains(&word) => error(
            stuck.span(-1),
            format!("expected a name before `{word}`, but `{}` is a reserved word", stuck.text(-1)),
            "add or change the name",
        ),
        _ if RESERVED.contains(&word) && is_assigned && stuck.expects_statement() => {
            error(span, format!("`{word}` is a reserved word, and cannot be a name"), "choose another name")
        }
        _ => None,
    }
}
