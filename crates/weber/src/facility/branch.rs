//! Branch and bound, for whatever can be bounded and split.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A search for the least cost over some parts of space. It keeps the best place itself.
pub(crate) trait Branching {
    type Part: Copy;

    /// The cost that a place must beat to matter.
    fn level(&self) -> f64;

    /// Examines a part, and adds what is left of it to `parts`, each piece with a bound that is not negative.
    fn branch(&mut self, part: Self::Part, parts: &mut Vec<(f64, Self::Part)>);
}

/// Branches on the part with the least bound until none is below the level, or `limit` parts have been made. Of equal
/// bounds the latest goes first, so a search that gives none goes by depth.
pub(crate) fn branch_and_bound<B: Branching>(search: &mut B, mut parts: Vec<(f64, B::Part)>, limit: usize) {
    let (mut open, mut listed) = (BinaryHeap::new(), 0);
    loop {
        // The bits of numbers that are not negative are in the order of the numbers.
        open.extend((listed..parts.len()).map(|index| (Reverse(parts[index].0.to_bits()), index)));
        listed = parts.len();
        match open.pop().map(|(_, index)| parts[index]) {
            Some((bound, part)) if bound < search.level() && listed < limit => search.branch(part, &mut parts),
            _ => return,
        }
    }
}
