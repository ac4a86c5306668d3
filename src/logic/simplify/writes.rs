//! Reads over long runs of writes whose indices differ by constants, each in logarithmic time.

use crate::logic::{Op, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;

/// Writes on top of each other, at one base index plus constants.
struct Run {
    below: Term,
    base: Vec<Term>,
    length: usize,
    /// By constant: the height of each write there, ascending, with its element.
    elements: FxHashMap<Integer, Vec<(usize, Term)>>,
}

#[derive(Default)]
pub struct Writes {
    runs: Vec<Run>,
    /// The run of each write, and its height there.
    places: FxHashMap<Term, (usize, usize)>,
}

impl Writes {
    /// The element, if a write is known to have put it there; else a read of the array below the writes that are known to miss.
    pub fn read(&mut self, terms: &mut Terms, mut array: Term, index: Term) -> Term {
        let (base, offset) = split(terms, &index);
        while terms.op(array) == Op::Store {
            let (run, height) = self.place(terms, array);
            let run = &self.runs[run];
            if run.base != base {
                break;
            }
            let writes = run.elements.get(&offset).map_or(&[][..], Vec::as_slice);
            match writes[..writes.partition_point(|write| write.0 <= height)].last() {
                Some(&(_, element)) => return element,
                None => array = run.below,
            }
        }
        terms.make(Op::Select, &[array, index])
    }

    fn place(&mut self, terms: &Terms, top: Term) -> (usize, usize) {
        let below = |&write: &Term| terms.args(write).first().copied();
        let is_new = |write: &Term| terms.op(*write) == Op::Store && !self.places.contains_key(write);
        let new: Vec<_> = std::iter::successors(Some(top), below).take_while(is_new).collect();
        for &write in new.iter().rev() {
            let [below, index, element] = terms.args(write) else { unreachable!("a write has three arguments") };
            let (base, offset) = split(terms, index);
            let continued = self
                .places
                .get(below)
                .filter(|&&(run, height)| self.runs[run].length == height && self.runs[run].base == base);
            let number = continued.map_or(self.runs.len(), |place| place.0);
            if number == self.runs.len() {
                self.runs.push(Run { below: *below, base: base.to_vec(), length: 0, elements: FxHashMap::default() });
            }
            let run = &mut self.runs[number];
            run.length += 1;
            run.elements.entry(offset).or_default().push((run.length, *element));
            self.places.insert(write, (number, run.length));
        }
        self.places[&top]
    }
}

/// The summands of an index in normal form, and its constant.
fn split<'a>(terms: &'a Terms, index: &'a Term) -> (&'a [Term], Integer) {
    let is_sum = terms.sort(*index) == Sort::INT && terms.op(*index) == Op::Add;
    let summands = if is_sum { terms.args(*index) } else { std::slice::from_ref(index) };
    match summands.split_last().and_then(|(&last, rest)| Some((rest, terms.numeral(last)?))) {
        Some((rest, constant)) => (rest, constant.clone()),
        None => (summands, Integer::ZERO),
    }
}
