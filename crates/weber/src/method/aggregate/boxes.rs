//! In up to three dimensions: the centroids of boxes, made by halving those that hold the most weight times width.

use rayon::prelude::*;

use crate::Points;
use crate::space::{CHUNK, Cluster, norm};

#[derive(Clone, Copy)]
struct Item<const N: usize> {
    point: [f64; N],
    weight: f64,
}

struct Group<'a, const N: usize> {
    items: &'a mut [Item<N>],
    mean: [f64; N],
    weight: f64,
    /// The axis of greatest variance.
    axis: usize,
    /// Weight times root-mean-square radius; zero if the group cannot be split.
    error: f64,
}

impl<'a, const N: usize> Group<'a, N> {
    /// `items` is not empty.
    fn new(items: &'a mut [Item<N>]) -> Self {
        // Offsets from a member keep the digits of a small group far from the origin, and equal points exact.
        let origin = items[0].point;
        let (mut weight, mut sums, mut squares) = (0.0, [0.0; N], [0.0; N]);
        for item in &*items {
            weight += item.weight;
            for axis in 0..N {
                let offset = item.point[axis] - origin[axis];
                sums[axis] += item.weight * offset;
                squares[axis] += item.weight * offset * offset;
            }
        }
        let shift = sums.map(|sum| sum / weight);
        let variances: [f64; N] = std::array::from_fn(|axis| {
            let square = squares[axis] / weight;
            (square - shift[axis] * shift[axis]).max(square * f64::EPSILON)
        });
        Self {
            items,
            mean: std::array::from_fn(|axis| origin[axis] + shift[axis]),
            weight,
            axis: (0..N).max_by(|&a, &b| variances[a].total_cmp(&variances[b])).unwrap_or(0),
            error: weight * variances.iter().sum::<f64>().sqrt(),
        }
    }

    /// Cuts at the mean.
    fn split(self) -> [Option<Self>; 2] {
        let (axis, cut) = (self.axis, self.mean[self.axis]);
        let mut low = partition(self.items, |item| item.point[axis] < cut);
        if low == 0 {
            low = partition(self.items, |item| item.point[axis] <= cut);
        }
        if low == 0 || low == self.items.len() {
            return [Some(Self { error: 0.0, ..self }), None];
        }
        let (left, right) = self.items.split_at_mut(low);
        [Some(Self::new(left)), Some(Self::new(right))]
    }
}

/// Moves the items that are `low` to the front, without a branch on them, and counts them.
fn partition<T>(items: &mut [T], low: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for index in 0..items.len() {
        let is_low = low(&items[index]);
        items.swap(count, index);
        count += usize::from(is_low);
    }
    count
}

pub(super) fn centroids<const N: usize>(points: &Points, weights: &[f64], size: usize, on_sphere: bool) -> Cluster {
    let columns: [&[f64]; N] = std::array::from_fn(|axis| points.column(axis));
    let item = |row: usize| Item { point: columns.map(|column| column[row]), weight: weights[row] };
    let mut items: Vec<_> = (0..points.len()).into_par_iter().with_min_len(CHUNK).map(item).collect();
    if weights.contains(&0.0) {
        items.retain(|item| item.weight > 0.0);
    }
    let lossless = items.len() <= size;
    let mut groups = if items.is_empty() { Vec::new() } else { vec![Group::new(&mut items)] };
    while groups.len() < size {
        // Each pass halves the groups of great error, or all when no group is to remain.
        let mut errors: Vec<f64> = groups.iter().map(|group| group.error).filter(|&error| error > 0.0).collect();
        if errors.is_empty() {
            break;
        }
        let mut room = (size - groups.len()).min(if lossless { errors.len() } else { errors.len().div_ceil(2) });
        let least = *errors.select_nth_unstable_by(room - 1, |a, b| b.total_cmp(a)).1;
        let choose = |group: &Group<N>| {
            let chosen = room > 0 && group.error >= least;
            room -= usize::from(chosen);
            chosen
        };
        let chosen: Vec<bool> = groups.iter().map(choose).collect();
        let batch = (CHUNK * groups.len()).div_ceil(points.len());
        let halves = groups.into_par_iter().zip(chosen).with_min_len(batch);
        let halves = halves.map(|(group, chosen)| if chosen { group.split() } else { [Some(group), None] });
        groups = halves.collect::<Vec<_>>().into_iter().flatten().flatten().collect();
    }
    let mut cluster = Cluster::with_capacity(N, groups.len());
    for (id, group) in groups.iter().enumerate() {
        let point = match norm(&group.mean) {
            _ if !on_sphere || group.error == 0.0 => group.mean,
            length if length > 1e-9 => group.mean.map(|value| value / length),
            _ => group.items[0].point,
        };
        cluster.push(point, group.weight, id);
    }
    cluster
}
