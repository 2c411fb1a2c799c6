//! The sums over one cluster that can be added up across shards.

use discrete::UNSERVED;
use serde::{Deserialize, Serialize};

use crate::Problem;
use crate::space::{Assignment, Kind, Metric, dot, flatten, norm};
use crate::{Facility, Points};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Totals {
    pub(super) points: u64,
    pub(super) load: f64,
    pub(super) cost: f64,
    farthest: f64,
    /// A subgradient of the cost at the centre.
    pub(super) slope: Vec<f64>,
    /// The point off the centre with the greatest weight over distance, if any: the likeliest to hold the optimum.
    pub(super) anchor: Vec<f64>,
    anchor_score: f64,
}

impl Totals {
    /// The totals of each of the `centers`, which have this `assignment` of `demand`, and last those of the unserved
    /// points.
    pub(super) fn of(
        metric: &Metric,
        demand: &Points,
        weights: &[f64],
        centers: &[f64],
        assignment: &Assignment,
    ) -> Vec<Self> {
        let n = metric.dimension;
        let mut all = vec![Self { slope: vec![0.0; n], ..Self::default() }; centers.len() / n + 1];
        let (mut v, mut u) = (vec![0.0; n], vec![0.0; n]);
        for (row, (&label, &distance)) in assignment.labels.iter().zip(&assignment.distances).enumerate() {
            let (totals, weight) = (&mut all[(label as usize).min(centers.len() / n)], weights[row]);
            totals.points += 1;
            totals.load += weight;
            if weight == 0.0 || distance == 0.0 || label == UNSERVED {
                continue;
            }
            totals.cost += weight * distance;
            totals.farthest = totals.farthest.max(distance);
            if weight > totals.anchor_score * distance {
                totals.anchor_score = weight / distance;
                totals.anchor = demand.row(row);
            }
            let x = &centers[label as usize * n..][..n];
            v.iter_mut().zip(x).zip(demand.coordinates(row)).for_each(|((v, x), a)| *v = x - a);
            subgradient(metric, x, &v, distance, &mut u);
            totals.slope.iter_mut().zip(&u).for_each(|(slope, u)| *slope += weight * u);
        }
        all
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.points += other.points;
        self.load += other.load;
        self.cost += other.cost;
        self.farthest = self.farthest.max(other.farthest);
        self.slope.iter_mut().zip(&other.slope).for_each(|(slope, other)| *slope += other);
        if other.anchor_score > self.anchor_score {
            (self.anchor_score, self.anchor) = (other.anchor_score, other.anchor.clone());
        }
    }

    /// Adds the pull of the suppliers of a centre at `x` to the subgradient. The nearest supplier may hold the optimum,
    /// and is returned.
    pub(super) fn add_unit_cost(&mut self, problem: &Problem, x: &[f64]) -> Option<Vec<f64>> {
        let (metric, suppliers) = (&problem.metric, problem.suppliers()?);

        let (points, mut tiles, mut pull) = (suppliers.points, Vec::new(), vec![0.0; x.len()]);
        metric.distances(points, x, &mut tiles);
        let distances = &flatten(&tiles)[..points.len()];
        let nearest = (0..points.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0);
        for at in (0..points.len()).filter(|&at| (suppliers.draws_from_all || at == nearest) && distances[at] > 0.0) {
            let offset = Vec::from_iter(x.iter().zip(points.point(at)).map(|(x, supplier)| x - supplier));
            subgradient(metric, x, &offset, distances[at], &mut pull);
            let weight = self.load * suppliers.ratio * points.weight(at);
            self.slope.iter_mut().zip(&pull).for_each(|(slope, pull)| *slope += weight * pull);
        }
        Some(points.point(nearest).collect())
    }

    pub(super) fn facility(&self) -> Facility {
        Facility {
            points: self.points as usize,
            load: self.load,
            cost: self.cost,
            mean_distance: if self.load > 0.0 { self.cost / self.load } else { 0.0 },
            max_distance: self.farthest,
            ..Facility::default()
        }
    }
}

/// Writes a subgradient at `x` of the positive `distance` to the point `x − v`. On the sphere it is a unit tangent.
#[inline]
pub(super) fn subgradient(metric: &Metric, x: &[f64], v: &[f64], distance: f64, out: &mut [f64]) {
    match metric.kind {
        Kind::Euclidean => {
            let inverse = distance.recip();
            out.iter_mut().zip(v).for_each(|(out, v)| *out = v * inverse);
        }
        Kind::Cosine => {
            let radial = dot(x, v);
            out.iter_mut().zip(v).zip(x).for_each(|((out, v), x)| *out = v - radial * x);
        }
        Kind::Sphere(_) => {
            let radial = dot(x, v);
            out.iter_mut().zip(v).zip(x).for_each(|((out, v), x)| *out = v - radial * x);
            let inverse = norm(out).max(f64::MIN_POSITIVE).recip();
            out.iter_mut().for_each(|out| *out *= inverse);
        }
        _ => metric.gauge.subgradient(v, out),
    }
}
