use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Assignment, Partition};
use crate::Points;
use crate::space::matrix::Place;
use crate::space::{Metric, distance};

fn sparse(values: &[f64], n: usize) -> Points {
    let (mut offsets, mut axes, mut entries) = (vec![0], Vec::new(), Vec::new());
    for row in values.chunks(n) {
        axes.extend((0..).zip(row).filter(|it| *it.1 != 0.0).map(|it| it.0));
        entries.extend(row.iter().filter(|value| **value != 0.0));
        offsets.push(axes.len());
    }
    Points::from_sparse_rows(offsets, axes, entries, n).unwrap()
}

/// Asserts that no screening changed a label, and that each distance is that of the plain formula.
#[track_caller]
fn assert_exact(found: &Assignment, points: &Points, centers: &[f64], context: &dyn std::fmt::Debug) {
    let places = Vec::from_iter(centers.chunks(points.dimension()).map(Place::new));
    for row in 0..points.len() {
        let keys = (0..).zip(&places).map(|(label, &place)| (label, points.table().row(row).key(place)));
        let (label, key) = keys.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert_eq!((found.labels[row], found.distances[row]), (label, key.sqrt()), "{context:?}");
        let plain = distance(places[label as usize].x, &points.row(row));
        assert!((key.sqrt() - plain).abs() <= 1e-12 * plain, "{context:?}: {} and {plain}", key.sqrt());
    }
}

/// Integer coordinates give many ties, and a jitter turns them into differences that single precision cannot see. A far
/// centre makes the other products underflow, and a far point makes its own overflow.
#[test]
fn screening_changes_no_result_on_ties_and_at_any_scale() {
    let (n, mut rng) = (20, Xoshiro256PlusPlus::seed_from_u64(3));
    let plain = [1.0, 0.0, 0.0, 0.0, 0.0];
    let changes = [(0, 1.0), (0, 1e-90), (0, 1e90), (1, 1e7), (2, 1e-9), (3, 3e9), (3, 1e29), (3, 1e90), (4, 1e60)];
    for (index, value) in changes {
        let mut case = plain;
        case[index] = value;
        let [scale, shift, jitter, far_center, far_point] = case;
        let mut draw = |_| shift + scale * (f64::from(rng.random_range(0..3)) + jitter * rng.random::<f64>());
        let mut values: Vec<f64> = (0..n * 5003).map(&mut draw).collect();
        let mut centers = values[..n * 19].to_vec();
        centers[0] += far_center;
        values[n * 100] += far_point;
        let single = Points::from_f32_rows(Vec::from_iter(values.iter().map(|&value| value as f32)), n);
        let by_row = Points::from_f64_rows(values.clone(), n).unwrap();
        for points in [Points::from_rows(&values, n).unwrap(), by_row, sparse(&values, n)].into_iter().chain(single) {
            assert_exact(&Assignment::new(&Metric::euclidean(n), &points, &centers), &points, &centers, &case);
        }
    }
}

#[test]
fn a_partition_follows_its_centres_exactly() {
    let (n, k, mut rng) = (19, 13, Xoshiro256PlusPlus::seed_from_u64(4));
    let values = Vec::from_iter((0..n * 1100).map(|_| f64::from(rng.random_range(0..3))));
    let metric = Metric::euclidean(n);
    for points in [Points::from_rows(&values, n).unwrap(), sparse(&values, n)] {
        let mut centers = values[..n * k].to_vec();
        let mut partition = Partition::new(&metric, &points, centers.clone());
        for round in 0..40 {
            // Whole steps keep the ties, and short ones leave most points within their bounds.
            let (moved, step) = ([1, 2, k][round % 3], [1.0, 1e-3, 0.25, 1.0, 1e-9][round / 8]);
            for _ in 0..moved {
                centers[rng.random_range(0..n * k)] += step * f64::from(rng.random_range(-1..=1));
            }
            partition.move_to(centers.clone());
            assert_exact(&partition.assignment(), &points, &centers, &round);
        }
    }
}
