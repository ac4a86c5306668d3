//! Breaks long lines where a reader would: outside brackets, and before the loosest operator.

/// Loosest first.
const OPERATORS: [&str; 7] = ["= ", "? ", ": ", "<==> ", "==> ", "|| ", "&& "];
/// By how much the later pieces of a line are indented, and by half as much for each open bracket.
const HANG: usize = 4;
const MOST_BRACKETS_INDENTED: usize = 6;
const SHORTEST_PIECE: usize = 12;

/// Pieces, each with its indentation and at most `width` characters wide in all. The space at each break is dropped.
pub fn wrap(text: &str, width: usize) -> Vec<(usize, &str)> {
    wrap_at(text, width, best_break)
}

/// As [`wrap`], but each piece is as long as it can be.
pub fn wrap_prose(text: &str, width: usize) -> Vec<(usize, &str)> {
    wrap_at(text, width, |text, end| {
        text.as_bytes()[..=end].iter().rposition(|&byte| byte == b' ').filter(|&at| at > 0)
    })
}

fn wrap_at(mut text: &str, width: usize, find_break: fn(&str, usize) -> Option<usize>) -> Vec<(usize, &str)> {
    let (mut pieces, mut hang, mut brackets) = (Vec::new(), 0, 0);
    while let Some((end, _)) = text.char_indices().nth(width - hang) {
        let (piece, rest) = text.split_at(find_break(text, end).unwrap_or(end));
        pieces.push((hang, piece));
        brackets = (brackets + piece.matches(['(', '[']).count()).saturating_sub(piece.matches([')', ']']).count());
        hang = HANG + HANG / 2 * brackets.min(MOST_BRACKETS_INDENTED);
        text = rest.trim_start_matches(' ');
    }
    pieces.push((hang, text));
    pieces
}

/// The last of the best spaces up to `end`. One that would leave a short piece is the last resort.
fn best_break(text: &str, end: usize) -> Option<usize> {
    let (mut depth, mut spaces) = (0isize, Vec::new());
    for (at, byte) in text.bytes().enumerate().take(end + 1) {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            b' ' if at > 0 => {
                let operator = OPERATORS.iter().position(|operator| text[at + 1..].starts_with(operator));
                let after_mark = (text[..at].ends_with(',') || text[..at].ends_with("::")).then_some(OPERATORS.len());
                let looseness = operator.or(after_mark);
                spaces.push(((at < SHORTEST_PIECE, looseness.is_none(), depth, looseness), at));
            }
            _ => {}
        }
    }
    spaces.into_iter().rev().min_by_key(|&(cost, _)| cost).map(|(_, at)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn breaks_before_the_loosest_operator_outside_brackets() {
        assert_eq!(
            wrap("0 <= i && (p ==> q) && (a[i] < b || c)", 32),
            [(0, "0 <= i && (p ==> q)"), (4, "&& (a[i] < b || c)")]
        );
        assert_eq!(wrap("short", 5), [(0, "short")]);
    }

    #[test]
    fn breaks_a_long_word_between_characters() {
        assert_eq!(wrap(&"é".repeat(13), 8), [(0, "éééééééé"), (4, "éééé"), (4, "é")]);
    }
}
