//! A table that continues a frozen one, so that threads share a prefix without copying or locking it.

use std::ops::Index;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Layered<T> {
    /// The frozen parts, oldest first, each with the index of its first item.
    frozen: Vec<(u32, Arc<Vec<T>>)>,
    start: u32,
    own: Vec<T>,
}

impl<T> Default for Layered<T> {
    fn default() -> Self {
        Self { frozen: Vec::new(), start: 0, own: Vec::new() }
    }
}

impl<T> Layered<T> {
    pub fn len(&self) -> u32 {
        self.start + self.own.len() as u32
    }

    pub fn push(&mut self, item: T) -> u32 {
        self.own.push(item);
        self.len() - 1
    }

    /// After this, a clone costs one pointer for each frozen part.
    pub fn freeze(&mut self) {
        if !self.own.is_empty() {
            let end = self.len();
            self.frozen.push((self.start, Arc::new(std::mem::take(&mut self.own))));
            self.start = end;
        }
    }
}

impl<T> Index<u32> for Layered<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        if index >= self.start {
            return &self.own[(index - self.start) as usize];
        }
        let (start, part) = self.frozen.iter().rfind(|(start, _)| *start <= index).expect("the first part starts at 0");
        &part[(index - start) as usize]
    }
}
