//! Demand aggregation: a few weighted points that approximate many.

mod boxes;
mod merged;
mod net;
pub(crate) mod sample;

pub(crate) use merged::Merged;
pub(crate) use net::net;

use crate::space::Cluster;
use crate::{Points, Problem};

/// At most `size` weighted points that cost about as much to serve as `points` do. Their ids count from 0.
///
/// If `size` is at least the number of points, the cost is the same.
pub(crate) fn aggregate(points: &Points, weights: &[f64], size: usize, seed: u64, on_sphere: bool) -> Cluster {
    let size = size.max(1);
    match points.dimension() {
        1 => boxes::centroids::<1>(points, weights, size, false),
        2 => boxes::centroids::<2>(points, weights, size, false),
        3 => boxes::centroids::<3>(points, weights, size, on_sphere),
        _ => sample::draw(points, weights, size, seed),
    }
}

/// The points and weights of an aggregate of the problem's demand.
pub(crate) fn of_demand(problem: &Problem, size: usize, seed: u64) -> (Points, Vec<f64>) {
    aggregate(&problem.demand, problem.weights(), size, seed, problem.metric.is_spherical()).to_points()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::space::distance;

    #[test]
    fn keeps_the_weight_the_cost_and_a_far_outlier() {
        for dimension in [1, 2, 3, 7] {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
            let mut values: Vec<f64> = (0..20_000 * dimension).map(|_| rng.random()).collect();
            values[77 * dimension] = 1e4;
            let weights: Vec<f64> = (0..20_000).map(|row| f64::from(row % 3)).collect();
            let few = aggregate(&Points::from_rows(&values, dimension).unwrap(), &weights, 1000, 0, false);
            assert!((900..=1000).contains(&few.len()), "{}", few.len());
            assert!((few.total_weight() / weights.iter().sum::<f64>() - 1.0).abs() < 0.01);

            let x = vec![0.3; dimension];
            let all: f64 = values.chunks(dimension).zip(&weights).map(|(a, w)| w * distance(a, &x)).sum();
            let part = |i: usize| few.weight(i) * distance(&few.point(i).collect::<Vec<_>>(), &x);
            let factor = (0..few.len()).map(part).sum::<f64>() / all;
            assert!((factor - 1.0).abs() < 0.01, "{factor} in dimension {dimension}");
            assert!((0..few.len()).any(|i| few.coordinate(i, 0) == 1e4 && few.weight(i) == 2.0));
        }
    }

    #[test]
    fn merges_repeated_points_exactly() {
        let points = Points::from_rows(&[0.1, 0.7, 0.1, 0.7, 5.0, 0.7, 0.1, 0.7], 2).unwrap();
        let few = aggregate(&points, &[1.0, 2.0, 1.0, 4.0], 4, 0, false);
        let rows: Vec<_> = (0..few.len()).map(|i| (few.point(i).collect::<Vec<_>>(), few.weight(i))).collect();
        assert_eq!(rows, [(vec![0.1, 0.7], 7.0), (vec![5.0, 0.7], 1.0)]);
    }
}
