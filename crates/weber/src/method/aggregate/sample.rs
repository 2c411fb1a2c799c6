//! Aggregation in high dimension, where a centroid lies far from all its points: stratified importance sampling. The
//! importances follow sensitivity sampling for coresets (Feldman and Langberg, 2011), and so favour outliers.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Points;
use crate::space::{Assignment, Cluster, Metric};

/// The number of random points from which outliers are measured in the first round.
const LANDMARKS: usize = 32;

/// The maximum number of strata in the final sample. Their labels fit in a byte.
const STRATA: usize = 256;

/// Samples twice. The first sample is small, and its points divide the others into strata for the second.
pub(crate) fn draw(points: &Points, weights: &[f64], size: usize, seed: u64) -> Cluster {
    let mut rows: Vec<usize> = (0..points.len()).filter(|&row| weights[row] > 0.0).collect();
    let chosen = if rows.len() <= size {
        rows.iter().map(|&row| (row, weights[row])).collect()
    } else {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut chosen: Vec<_> = (0..LANDMARKS).map(|_| (rows[rng.random_range(0..rows.len())], 0.0)).collect();
        let metric = Metric::euclidean(points.dimension());
        for size in [size.div_ceil(16).min(STRATA), size] {
            let landmarks: Vec<f64> = chosen.iter().flat_map(|&(row, _)| points.coordinates(row)).collect();
            chosen = stratified(&mut rows, weights, &Assignment::new(&metric, points, &landmarks), size, rng);
        }
        chosen
    };
    let mut cluster = Cluster::with_capacity(points.dimension(), chosen.len());
    chosen.iter().enumerate().for_each(|(id, &(row, weight))| cluster.push(points.coordinates(row), weight, id));
    cluster
}

/// From one to `size` of the `rows`, with weights that add up to each sampled stratum's own.
fn stratified(
    rows: &mut [usize],
    weights: &[f64],
    strata: &Assignment,
    size: usize,
    rng: &mut Xoshiro256PlusPlus,
) -> Vec<(usize, f64)> {
    let mut loads = [0.0; STRATA];
    rows.iter().for_each(|&row| loads[strata.labels[row] as usize] += weights[row]);
    let (total, count) = (loads.iter().sum::<f64>(), loads.iter().filter(|&&load| load > 0.0).count() as f64);
    let cost = strata.cost(weights).max(f64::MIN_POSITIVE);
    // Three terms, each of which adds up to 1: weight, cost, and an equal amount for each stratum, however light.
    let importance = |(row, weight): (usize, &f64)| {
        weight / total + weight * strata.distances[row] / cost + weight / loads[strata.labels[row] as usize] / count
    };
    let importance = Vec::from_iter(weights.iter().enumerate().map(importance));

    // Points whose importance exceeds the spacing are taken for certain, which leaves fewer draws for the others.
    let mut spacing = f64::INFINITY;
    for _ in 0..8 {
        let uncertain = rows.iter().map(|&row| importance[row]).filter(|&value| value < spacing);
        let (count, sum) = uncertain.fold((0, 0.0), |(count, sum), value| (count + 1, sum + value));
        match size.checked_sub(rows.len() - count) {
            Some(draws @ 1..) if sum > 0.0 && sum / draws as f64 != spacing => spacing = sum / draws as f64,
            _ => break,
        }
    }

    // Systematic sampling along each stratum, from its landmark outwards.
    let key =
        |&row: &usize| u64::from(strata.labels[row]) << 56 | strata.distances[row].to_bits() >> 39 << 32 | row as u64;
    let mut keys = Vec::from_iter(rows.iter().map(key));
    keys.sort_unstable();
    rows.iter_mut().zip(keys).for_each(|(row, key)| *row = key as u32 as usize);
    let (mut chosen, mut due) = (Vec::new(), 0.999 * rng.random::<f64>());
    for stratum in rows.chunk_by(|&a, &b| strata.labels[a] == strata.labels[b]) {
        let (first, mut left, mut drawn) = (chosen.len(), 0.0, 0.0);
        for &row in stratum {
            let chance = (importance[row] / spacing).min(1.0);
            left += if chance < 1.0 { weights[row] } else { 0.0 };
            due -= chance;
            if due < 0.0 {
                due += 1.0;
                drawn += if chance < 1.0 { weights[row] / chance } else { 0.0 };
                chosen.push((row, chance));
            }
        }
        for (row, factor) in &mut chosen[first..] {
            *factor = if *factor < 1.0 { weights[*row] / *factor * (left / drawn) } else { weights[*row] };
        }
    }
    if chosen.is_empty() {
        chosen.push((rows[0], total));
    }
    chosen.truncate(size);
    chosen
}
