//! `push` and `pop`. Leaving a level takes back its assertions, and frees its names.

use super::Script;
use super::syntax::Sexp;
use crate::formats::read::error::{Fault, Reading};
use crate::source::Span;

/// The levels that one `push` has opened, with how much there was before it.
#[derive(Clone, Copy)]
pub struct Level {
    /// How many levels are open, these included.
    height: usize,
    inputs: usize,
    globals: usize,
    sorts: usize,
}

fn level_count(count: Option<&Sexp>) -> Reading<usize> {
    count.map_or(Ok(1), |count| count.number("a number of levels"))
}

impl Script<'_, '_> {
    fn height(&self) -> usize {
        self.levels.last().map_or(0, |level| level.height)
    }

    pub fn push(&mut self, count: Option<&Sexp>) -> Reading<()> {
        let height = self.height().saturating_add(level_count(count)?);
        if height > self.height() {
            let (inputs, globals, sorts) = (self.inputs.len(), self.globals.count(), self.sorts.count());
            self.levels.push(Level { height, inputs, globals, sorts });
        }
        Ok(())
    }

    pub fn pop(&mut self, count: Option<&Sexp>, span: Span) -> Reading<()> {
        let too_many = || Fault::input(span, "this pops more levels than were pushed");
        let height = self.height().checked_sub(level_count(count)?).ok_or_else(too_many)?;
        while let Some(level) = self.levels.pop_if(|level| level.height > height) {
            self.inputs.truncate(level.inputs);
            self.globals.leave(self.globals.count() - level.globals);
            self.sorts.truncate(level.sorts);
            if self.height() < height {
                self.levels.push(Level { height, ..level });
            }
        }
        Ok(())
    }
}
