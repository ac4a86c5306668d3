//! Any text as ASCII that TeX prints and does not obey. It is meant for the typewriter font.

use crate::lang::token::{TokenKind, tokens};

/// An accent command, the letters that carry it, and those letters without it.
const ACCENTS: [(&str, &str, &str); 9] = [
    ("`", "ÀÈÌÒÙàèìòù", "AEIOUaeiou"),
    ("'", "ÁÉÍÓÚÝĆŃŚŹáéíóúýćńśź", "AEIOUYCNSZaeiouycnsz"),
    ("^", "ÂÊÎÔÛâêîôû", "AEIOUaeiou"),
    ("~", "ÃÑÕãñõ", "ANOano"),
    ("\"", "ÄËÏÖÜäëïöüÿ", "AEIOUaeiouy"),
    ("c", "ÇŞçş", "CScs"),
    ("v", "ČĚŇŘŠŽčěňřšž", "CENRSZcenrsz"),
    ("u", "ĂĞăğ", "AGag"),
    ("r", "ÅŮåů", "AUau"),
];

/// Each character is followed by its command.
const LETTERS: &str = "ßss ÆAE æae ŒOE œoe ØO øo ıi";
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi \
    ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi \
    ΩOmega ∀forall ∃exists ¬lnot ∧land ∨lor ≠neq ≤leq ≥geq →to ←gets ↔leftrightarrow ⇒Rightarrow ⇔Leftrightarrow \
    ⟹Longrightarrow ×times ·cdot ±pm ∈in ∞infty ≡equiv ≈approx …ldots ℓell";

const OPERATORS: [(&str, &str); 13] = [
    ("&&", "\\land"),
    ("||", "\\lor"),
    ("!", "\\lnot"),
    ("==>", "\\Rightarrow"),
    ("<==>", "\\Leftrightarrow"),
    ("==", "="),
    ("!=", "\\neq"),
    ("<=", "\\leq"),
    (">=", "\\geq"),
    ("<", "<"),
    (">", ">"),
    ("forall", "\\forall"),
    ("exists", "\\exists"),
];

pub fn verbatim(text: &str) -> String {
    text.chars().map(character).collect()
}

/// With the signs of logic for the program's operators.
pub fn formula(text: &str) -> String {
    let (mut written, mut done) = (String::new(), 0);
    for token in tokens(text).filter(|token| matches!(token.kind, TokenKind::Symbol | TokenKind::Word)) {
        if let Some((_, sign)) = OPERATORS.iter().find(|(operator, _)| *operator == token.text) {
            written += &format!("{}${sign}$", verbatim(&text[done..token.start]));
            done = token.span().end;
        }
    }
    written + &verbatim(&text[done..])
}

fn character(character: char) -> String {
    let command = |table: &'static str| table.split(' ').find_map(|entry| entry.strip_prefix(character));
    match character {
        ' ' => "\\ ".to_owned(),
        // The backtick would form ligatures.
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' => {
            format!("{{\\char{}}}", u32::from(character))
        }
        '!'..='~' => character.to_string(),
        '‐'..='―' | '−' => "-".to_owned(),
        '‘' | '’' => "'".to_owned(),
        '“' | '”' => "\"".to_owned(),
        _ => accented(character)
            .or_else(|| Some(format!("{{\\{}}}", command(LETTERS)?)))
            .or_else(|| Some(format!("$\\{}$", command(SYMBOLS)?)))
            .unwrap_or_else(|| format!("\\codepoint{{{:04X}}}", u32::from(character))),
    }
}

fn accented(character: char) -> Option<String> {
    ACCENTS.iter().find_map(|(accent, letters, bases)| {
        let (_, base) = letters.chars().zip(bases.chars()).find(|&(letter, _)| letter == character)?;
        Some(format!("\\{accent}{{{base}}}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_stay_text_and_all_is_ascii() {
        assert_eq!(verbatim("\\input{a_b}%"), "{\\char92}input{\\char123}a{\\char95}b{\\char125}{\\char37}");
        assert_eq!(verbatim("éßλ中"), "\\'{e}{\\ss}$\\lambda$\\codepoint{4E2D}");
    }

    #[test]
    fn only_whole_tokens_become_signs() {
        assert_eq!(formula("!forall1<=x"), "$\\lnot$forall1$\\leq$x");
    }
}
