//! Line breaking, in linear time and without recursion. Indentation is bounded, so the text stays linear in the term.

use std::borrow::Cow;

const LINE_WIDTH: usize = 100;
const MAX_INDENT: usize = 40;

enum Piece<Part> {
    Text(Cow<'static, str>),
    Mark(Mark),
    Part(Part),
}

#[derive(Clone, Copy)]
enum Mark {
    /// A group, with the further indentation of its lines.
    Open(usize),
    /// A space; or a line end, if its group does not fit on the line.
    Break,
    Close,
}

/// A stretch of output, in which each `Part` is still to be spelt out.
pub struct Pieces<Part>(Vec<Piece<Part>>);

impl<Part> Pieces<Part> {
    pub fn text(&mut self, text: impl Into<Cow<'static, str>>) -> &mut Self {
        self.push(Piece::Text(text.into()))
    }

    pub fn part(&mut self, part: Part) -> &mut Self {
        self.push(Piece::Part(part))
    }

    pub fn open(&mut self, indent: usize) -> &mut Self {
        self.push(Piece::Mark(Mark::Open(indent)))
    }

    pub fn space(&mut self) -> &mut Self {
        self.push(Piece::Mark(Mark::Break))
    }

    pub fn close(&mut self) -> &mut Self {
        self.push(Piece::Mark(Mark::Close))
    }

    /// The parts, with `separator` and a place to break between each two.
    pub fn list(&mut self, separator: &'static str, parts: impl IntoIterator<Item = Part>) -> &mut Self {
        for (index, part) in parts.into_iter().enumerate() {
            if index > 0 {
                self.text(separator).space();
            }
            self.part(part);
        }
        self
    }

    fn push(&mut self, piece: Piece<Part>) -> &mut Self {
        self.0.push(piece);
        self
    }
}

/// The text of `root`. `expand` spells out one part, and meets the parts in the order of the text.
pub fn render<Part>(root: Part, mut expand: impl FnMut(Part, &mut Pieces<Part>)) -> String {
    let (mut flat, mut marks) = (String::new(), Vec::new());
    let (mut stack, mut expansion) = (vec![Piece::Part(root)], Pieces(Vec::new()));
    while let Some(piece) = stack.pop() {
        match piece {
            Piece::Text(text) => flat.push_str(&text),
            Piece::Mark(mark) => {
                marks.push((flat.len(), mark));
                flat.extend(matches!(mark, Mark::Break).then_some(' '));
            }
            Piece::Part(part) => {
                expand(part, &mut expansion);
                stack.extend(expansion.0.drain(..).rev());
            }
        }
    }
    if flat.len() <= LINE_WIDTH { flat } else { break_lines(&flat, &marks) }
}

fn break_lines(flat: &str, marks: &[(usize, Mark)]) -> String {
    let ends = group_ends(marks);
    let mut text = String::with_capacity(flat.len() * 2);
    let (mut copied, mut line_start) = (0, 0);
    // The indentation of each open group that is broken.
    let mut groups: Vec<Option<usize>> = Vec::new();
    for (&(offset, mark), end) in marks.iter().zip(ends) {
        text.push_str(&flat[copied..offset]);
        copied = offset;
        let indent = groups.last().copied().unwrap_or(Some(0));
        match (mark, indent) {
            (Mark::Open(step), _) => {
                let overflows = text.len() - line_start + end - offset > LINE_WIDTH;
                groups.push(indent.filter(|_| overflows).map(|indent| MAX_INDENT.min(indent + step)));
            }
            (Mark::Break, Some(indent)) => {
                text.push('\n');
                line_start = text.len();
                text.extend(std::iter::repeat_n(' ', indent));
                copied += 1;
            }
            (Mark::Break, None) => {}
            (Mark::Close, _) => groups.truncate(groups.len() - 1),
        }
    }
    text + &flat[copied..]
}

/// For each mark that opens a group, the offset at which the group ends.
fn group_ends(marks: &[(usize, Mark)]) -> Vec<usize> {
    let (mut ends, mut open) = (vec![0; marks.len()], Vec::new());
    for (index, &(offset, mark)) in marks.iter().enumerate() {
        match mark {
            Mark::Open(_) => open.push(index),
            Mark::Close => ends[open.pop().expect("groups are balanced")] = offset,
            Mark::Break => {}
        }
    }
    ends
}

/// Each line of `text` as a comment. Control characters could end the comment early, and are replaced.
pub fn comment_lines(marker: char, text: &str) -> String {
    let comment = |line: &str| format!("{marker} {}", line.replace(char::is_control, " ")).trim_end().to_owned() + "\n";
    text.lines().map(comment).collect()
}
