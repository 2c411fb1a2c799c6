//! A list for each node or edge, in compressed sparse row form.

use std::ops::Index;

/// The lists hold fewer than 2³² items in all.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency<T> {
    /// The offset of each list in `items`, followed by the total length.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Adjacency<T> {
    /// Builds `count` lists from pairs of a list and an item, by a stable counting sort.
    pub(crate) fn new(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0_u32; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 1] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        // Each list's cursor is the entry after its own, which thus ends as the start of the next list.
        let mut items = vec![T::default(); total as usize];
        pairs.for_each(|(list, item)| {
            let cursor = &mut starts[list as usize + 1];
            items[*cursor as usize] = item;
            *cursor += 1;
        });
        Self { starts, items }
    }

    /// Adds a list.
    pub(crate) fn push(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    /// The number of lists.
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all lists.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    /// Every item, with its list.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        (0..self.len() as u32).flat_map(move |list| self[list].iter().map(move |&item| (list, item)))
    }
}

impl<T> Index<u32> for Adjacency<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        &self.items[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }
}
