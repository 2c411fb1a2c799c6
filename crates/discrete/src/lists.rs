//! A list of lists in compressed sparse row form.

use std::ops::{Index, Range};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists<T> {
    /// The offset of each list in `items`, followed by the total length.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// Builds `count` lists from pairs (list, item), keeping the order of the items within each list.
    pub(crate) fn grouped(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        items.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut sorted = items.clone().next().map_or(Vec::new(), |(_, item)| vec![item; starts[count + 1]]);
        items.for_each(|(list, item)| {
            sorted[starts[list as usize + 1]] = item;
            starts[list as usize + 1] += 1;
        });
        starts.pop();
        Self { starts, items: sorted }
    }

    /// The concatenation of the lists of all `parts`.
    pub(crate) fn joined(parts: Vec<Self>) -> Self {
        let mut all = Self { starts: vec![0], items: Vec::with_capacity(parts.iter().map(Self::total).sum()) };
        parts.into_iter().for_each(|part| part.iter().for_each(|list| all.push(list.iter().copied())));
        all
    }

    /// Lets `edit` change each list, given its index, and stores the result in place. No list may grow.
    pub(crate) fn rewrite<E>(&mut self, mut edit: impl FnMut(usize, &mut Vec<T>) -> Result<(), E>) -> Result<(), E> {
        let (mut list, mut end) = (Vec::new(), 0);
        for index in 0..self.len() {
            list.clear();
            list.extend_from_slice(&self.items[self.range(index)]);
            edit(index, &mut list)?;
            self.items[end..end + list.len()].copy_from_slice(&list);
            (self.starts[index], end) = (end, end + list.len());
        }
        self.starts.pop();
        self.starts.push(end);
        self.items.truncate(end);
        Ok(())
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all lists.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    /// The range of one list within [`items`](Self::items).
    pub(crate) fn range(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// Every item as a pair (list, item).
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        self.iter().zip(0..).flat_map(|(items, list)| items.iter().map(move |&item| (list, item)))
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}
