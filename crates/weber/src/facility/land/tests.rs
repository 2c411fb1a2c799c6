//! The step on random lands, against dense samples of them.

use std::sync::Arc;

use gauges::{Chebyshev, Euclidean, Gauge, Lp, Manhattan, Polytope};
use rand::RngExt;

use crate::facility::{self, Scratch, Task};
use crate::space::region::tests::Case;
use crate::space::{Cluster, Metric, Site};

fn metrics() -> Vec<Metric> {
    let lopsided = Polytope::new([[1.0, 0.0], [0.0, 2.0], [-1.0, -0.5]]).unwrap();
    let gauges: [Arc<dyn Gauge>; 5] = [
        Arc::new(Euclidean),
        Arc::new(Manhattan),
        Arc::new(Chebyshev),
        Arc::new(Lp::new(1.5).unwrap()),
        Arc::new(lopsided),
    ];
    gauges.into_iter().map(|gauge| Metric::planar(gauge, 2)).chain([Metric::sphere(6371.0)]).collect()
}

#[test]
fn the_step_finds_the_best_place_on_the_whole_land() {
    let mut scratch = Scratch::default();
    for (seed, metric) in (0..24).flat_map(|seed| metrics().into_iter().map(move |metric| (seed, metric))) {
        let mut case = Case::new(seed, metric.dimension == 3);
        let (land, samples) = (Arc::new(case.land()), case.samples());
        let site = Site::Land(land.clone());
        for round in 0..8 {
            let mut cluster = Cluster::with_capacity(metric.dimension, 16);
            let around = case.point(case.middle, 12.0);
            for id in 0..1 + 2 * round {
                let point = case.point(around, 3.0);
                cluster.push(case.working(point), 1.0 + id as f64, id);
            }
            let least = samples.iter().map(|x| metric.cost(&cluster, x)).fold(f64::MAX, f64::min);
            let context = format!("seed {seed}, round {round}, {:?}", metric.kind);
            let slack = 1e-8 * cluster.total_weight() * if case.geographic { 111.0 } else { 1.0 };
            for precision in [1e-4, 1e-12] {
                let task = Task { metric: &metric, cluster: &cluster, site: &site, precision, stop: &|| false };
                let mut x = samples[case.random.random_range(0..samples.len())].clone();
                land.project(&x.clone(), &mut x);
                let bracket = facility::solve(&task, &mut x, &mut scratch);
                assert!(case.is_feasible(&x), "{context}");
                assert!(bracket.cost <= least * (1.0 + precision) + slack, "{context}: {bracket:?}, {least}");
                assert!(bracket.lower <= least + slack, "{context}: {bracket:?}, {least}");
                assert!((bracket.cost - metric.cost(&cluster, &x)).abs() <= 1e-13 * bracket.cost, "{context}");
                if precision < 1e-9 {
                    let local = super::solve_locally(&task, &land, &mut x, &mut scratch);
                    assert!(
                        local.lower >= bracket.cost * (1.0 - 1e-7) - 1e-3 * slack,
                        "{context}: {bracket:?}, {local:?}"
                    );
                }
            }
        }
    }
}
