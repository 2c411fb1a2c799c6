//! Decides whether several entries are one place, and where it is.

use crate::read::extract::{KILOMETERS_PER_DEGREE, arc};

/// The entries of one town are linked by steps of at most this many kilometres.
const TOWN_GAP: f64 = 20.0;
/// A city with many postcodes may have a few more in its outskirts. If this share of the entries is linked, the others
/// may be up to [`OUTSKIRTS`] kilometres from them. Anything else is another town.
const TOWN_SHARE: f64 = 0.7;
const OUTSKIRTS: f64 = 50.0;
/// Most entries of one postcode are within this many kilometres of their median. Rural codes cover a wide area.
const POSTCODE_RADIUS: f64 = 100.0;

/// The median of each coordinate, which a few misplaced entries do not move. There must be a position.
pub(super) fn median(positions: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|axis| {
        let mut values = Vec::from_iter(positions.iter().map(|position| position[axis]));
        values.sort_unstable_by(f64::total_cmp);
        values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
    })
}

fn kilometers(from: [f64; 2], to: [f64; 2]) -> f64 {
    arc(from, to) * KILOMETERS_PER_DEGREE
}

/// Whether these positions in degrees can be those of one postcode.
pub(super) fn is_one_postcode(positions: &[[f64; 2]]) -> bool {
    let middle = median(positions);
    2 * positions.iter().filter(|&&position| kilometers(position, middle) <= POSTCODE_RADIUS).count() > positions.len()
}

/// The indices of two positions that are in different towns, if there are such. The town nearest the median is found by
/// single-linkage clustering.
pub(super) fn two_towns(positions: &[[f64; 2]]) -> Option<[usize; 2]> {
    let (middle, distance) = (median(positions), |from: usize, to: usize| kilometers(positions[from], positions[to]));
    let from_middle = |&at: &usize| kilometers(positions[at], middle);
    let first = (0..positions.len()).min_by(|a, b| from_middle(a).total_cmp(&from_middle(b)))?;
    let (mut town, mut others) = (vec![first], Vec::from_iter((0..positions.len()).filter(|&at| at != first)));
    for next in 0..positions.len() {
        let Some(&from) = town.get(next).filter(|_| !others.is_empty()) else { break };
        town.extend(others.extract_if(.., |&mut to| distance(from, to) <= TOWN_GAP));
    }
    let has_outskirts = town.len() as f64 >= TOWN_SHARE * positions.len() as f64;
    let is_outskirt = |at: usize| has_outskirts && town.iter().any(|&from| distance(from, at) <= OUTSKIRTS);
    others.into_iter().find(|&at| !is_outskirt(at)).map(|other| [first, other])
}
