//! Names with their meanings, where an inner binding hides an outer one until it is left.

use rustc_hash::FxHashMap;

pub struct Scopes<Meaning> {
    meanings: FxHashMap<String, Meaning>,
    hidden: Vec<(String, Option<Meaning>)>,
}

impl<Meaning: Copy> Scopes<Meaning> {
    pub fn new() -> Self {
        Self { meanings: FxHashMap::default(), hidden: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        self.hidden.push((name.to_owned(), self.meanings.insert(name.to_owned(), meaning)));
    }

    /// How many bindings have not been left.
    pub fn count(&self) -> usize {
        self.hidden.len()
    }

    /// Leaves the last `count` bindings.
    pub fn leave(&mut self, count: usize) {
        for (name, outer) in self.hidden.drain(self.hidden.len() - count..).rev() {
            match outer {
                Some(meaning) => self.meanings.insert(name, meaning),
                None => self.meanings.remove(&name),
            };
        }
    }
}
