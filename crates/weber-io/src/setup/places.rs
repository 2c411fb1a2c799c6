//! Decides which sites of two lists are at the same place.

/// Positions that differ by less than this fraction of the extent of all sites are one place. It allows for rounding
/// in a file: across the United States it is about 6 m.
const SAME_PLACE: f64 = 1e-6;

/// The most sites at one place that are told apart. It keeps the number of pairs linear.
const MAX_AT_ONE_PLACE: usize = 100;

/// For each of the `wanted` positions, a different one of the `known` positions at the same place, if one is left.
/// Among several it takes the one with the highest `preference`, then the nearest. An empty position matches nothing.
///
/// Places are the same if no coordinate differs by more than `tolerance`, or by more than rounding would explain.
pub(crate) fn pair_up<P: Ord>(
    wanted: &[Vec<f64>],
    known: &[Vec<f64>],
    tolerance: f64,
    preference: impl Fn(usize, usize) -> P,
) -> Vec<Option<usize>> {
    let tolerance = tolerance.max(SAME_PLACE * extent(wanted.iter().chain(known)));
    let mut by_first = Vec::from_iter((0..known.len()).filter(|&at| !known[at].is_empty()));
    by_first.sort_by(|&a, &b| known[a][0].total_cmp(&known[b][0]));
    let mut pairs = Vec::new();
    for (row, place) in wanted.iter().enumerate().filter(|(_, place)| !place.is_empty()) {
        let first = by_first.partition_point(|&at| known[at][0] < place[0] - tolerance);
        let level = by_first[first..].iter().take_while(|&&at| known[at][0] <= place[0] + tolerance);
        let gaps = |at: usize| place.iter().zip(&known[at]).map(|(a, b)| (a - b).abs());
        let same = level.filter(|&&at| place.len() == known[at].len() && gaps(at).all(|gap| gap <= tolerance));
        pairs.extend(same.take(MAX_AT_ONE_PLACE).map(|&at| (row, at, gaps(at).fold(0.0, f64::max))));
    }
    pairs.sort_by(|a, b| a.2.total_cmp(&b.2));
    match_once(wanted.len(), pairs.into_iter().map(|(row, at, _)| (row, at)).collect(), preference)
}

/// A greedy matching of `rows` items to others, from the possible `pairs`. Those with the highest `preference` come
/// first, and ties keep their order.
pub(crate) fn match_once<P: Ord>(
    rows: usize,
    mut pairs: Vec<(usize, usize)>,
    preference: impl Fn(usize, usize) -> P,
) -> Vec<Option<usize>> {
    pairs.sort_by_cached_key(|&(row, other)| std::cmp::Reverse(preference(row, other)));
    let (mut chosen, mut taken) = (vec![None; rows], std::collections::HashSet::new());
    for (row, other) in pairs {
        if chosen[row].is_none() && taken.insert(other) {
            chosen[row] = Some(other);
        }
    }
    chosen
}

/// The widest range of the first three coordinates.
fn extent<'a>(places: impl Iterator<Item = &'a Vec<f64>> + Clone) -> f64 {
    let range = |axis: usize| {
        let values = places.clone().filter_map(|place| place.get(axis));
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
        high - low
    };
    (0..3).map(range).fold(0.0, f64::max)
}
