//! Reads over long runs of writes whose indices differ by constants, each in logarithmic time; and through long runs of
//! conditional writes, where clause learning would try every path.

use super::rewrite;
use crate::logic::{Op, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;

/// A read through fewer conditionals stays as it is written, which suits the matching of quantified facts.
const LONG_RUN: usize = 12;
/// No read goes through more, which bounds the stack.
const LONGEST_RUN: usize = 20_000;
/// Past this many writes that may or may not hit, each read would copy much of the run for nothing.
const MOST_OPEN_READS: usize = 4;

/// An element, and the most conditionals on a way to it.
#[derive(Clone, Copy)]
struct Reading {
    element: Term,
    conditionals: usize,
}

/// Writes on top of each other, at one base index plus constants.
struct Run {
    below: Term,
    base: Vec<Term>,
    length: usize,
    /// By constant: the height of each write there, ascending, with its element.
    elements: FxHashMap<Integer, Vec<(usize, Term)>>,
}

/// One read on its way down.
struct Descent {
    index: Term,
    done: FxHashMap<Term, Reading>,
    /// How many of its ways have ended in a read.
    open_reads: usize,
}

enum Skipped {
    ToElement(Term),
    ToArray(Term),
}

#[derive(Default)]
pub struct Writes {
    runs: Vec<Run>,
    /// The run of each write, and its height there.
    places: FxHashMap<Term, (usize, usize)>,
    /// By conditional array and index: the reads that were asked for. A later read at that index ends there.
    readings: FxHashMap<(Term, Term), Reading>,
}

impl Writes {
    pub fn read(&mut self, terms: &mut Terms, array: Term, index: Term) -> Term {
        let array = match self.skip_writes(terms, array, index) {
            Skipped::ToElement(element) => return element,
            Skipped::ToArray(array) => array,
        };
        let mut descent = Descent { index, done: FxHashMap::default(), open_reads: 0 };
        if terms.op(array) == Op::Ite
            && let Some(reading) = self.read_branches(terms, array, 0, &mut descent)
        {
            self.readings.insert((array, index), reading);
            if reading.conditionals >= LONG_RUN {
                return reading.element;
            }
        }
        terms.make(Op::Select, &[array, index])
    }

    fn read_branches(
        &mut self,
        terms: &mut Terms,
        array: Term,
        depth: usize,
        descent: &mut Descent,
    ) -> Option<Reading> {
        let array = match self.skip_writes(terms, array, descent.index) {
            Skipped::ToElement(element) => return Some(Reading { element, conditionals: 0 }),
            Skipped::ToArray(array) => array,
        };
        if let Some(&known) = descent.done.get(&array).or_else(|| self.readings.get(&(array, descent.index))) {
            return Some(known);
        }
        let reading = match (terms.op(array), terms.args(array)) {
            (Op::Ite, &[condition, then, otherwise]) if depth < LONGEST_RUN => {
                let then = self.read_branches(terms, then, depth + 1, descent)?;
                let otherwise = self.read_branches(terms, otherwise, depth + 1, descent)?;
                Reading {
                    element: rewrite::make(terms, Op::Ite, &[condition, then.element, otherwise.element]),
                    conditionals: 1 + then.conditionals.max(otherwise.conditionals),
                }
            }
            _ if descent.open_reads == MOST_OPEN_READS => return None,
            _ => {
                descent.open_reads += 1;
                Reading { element: terms.make(Op::Select, &[array, descent.index]), conditionals: 0 }
            }
        };
        descent.done.insert(array, reading);
        Some(reading)
    }

    /// Goes down through the writes that are known to miss the index.
    fn skip_writes(&mut self, terms: &Terms, mut array: Term, index: Term) -> Skipped {
        let (base, offset) = split(terms, &index);
        while terms.op(array) == Op::Store {
            let (run, height) = self.place(terms, array);
            let run = &self.runs[run];
            if run.base != base {
                break;
            }
            let writes = run.elements.get(&offset).map_or(&[][..], Vec::as_slice);
            match writes[..writes.partition_point(|write| write.0 <= height)].last() {
                Some(&(_, element)) => return Skipped::ToElement(element),
                None => array = run.below,
            }
        }
        Skipped::ToArray(array)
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

#[cfg(test)]
mod tests {
    use crate::logic::random::{Features, Generator};
    use crate::logic::{Op, Origin, Simplifier, Sort, evaluate};
    use crate::number::Random;

    #[test]
    fn a_read_through_conditional_writes_keeps_its_value() {
        let mut folded = 0;
        for seed in 0..100 {
            let (mut generator, mut random) = (Generator::new(seed, Features::default()), Random::new(seed));
            let sort = generator.terms.array_sort(Sort::INT, Sort::INT);
            let mut array = generator.terms.fresh_constant("a", sort, Origin::Declared);
            let unknown = generator.terms.constant(generator.integers[0]);
            for step in 0..20 {
                let (condition, terms) = (generator.formula(0), &mut generator.terms);
                let [read, written, step] =
                    [random.below(4) as i64, random.below(4) as i64, step].map(|n| terms.int(n));
                let element = terms.make(Op::Select, &[array, read]);
                let element = terms.make(Op::Add, &[element, step]);
                let index = if random.below(20) == 0 { unknown } else { written };
                let changed = terms.make(Op::Store, &[array, index, element]);
                array = terms.ite(condition, changed, array);
            }
            let index = generator.terms.int(1);
            let read = generator.terms.make(Op::Select, &[array, index]);
            let simplified = Simplifier::default().simplify(&mut generator.terms, read);
            folded += usize::from(generator.terms.op(simplified) != Op::Select);
            for _ in 0..10 {
                let model = generator.model();
                let [before, after] = [read, simplified].map(|term| evaluate(&generator.terms, &model, term).unwrap());
                assert_eq!(before, after, "seed {seed}");
            }
        }
        assert!(folded > 30, "{folded}");
    }
}
