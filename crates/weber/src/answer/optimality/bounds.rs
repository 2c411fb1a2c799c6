//! A bound on the asymmetry of a gauge, and a ball that contains an optimum (Lemma 3.1 and Theorem 3.3 of the paper).

use std::sync::Arc;

use gauges::Gauge;

use crate::Problem;
use crate::space::Assignment;

/// ‖F‖·‖F°‖, a factor c with ρ(v) ≤ c·ρ(−v) for every v in this dimension (Lemma 3.1).
pub fn asymmetry_bound(gauge: &dyn Gauge, dimension: usize) -> f64 {
    gauge.radius(dimension) * gauge.polar_radius(dimension)
}

/// The ball {x : ρ(x − a) ≤ r} about a demand point a that holds all new centres of some global optimum (Theorem 3.3).
///
/// Its radius is (1 + ‖F‖‖F°‖)·maxᵢ ρ(a − aᵢ). Moving a centre from outside it to a brings it nearer to every point.
#[derive(Clone, Debug)]
pub struct ExistenceBall {
    gauge: Arc<dyn Gauge>,
    center: Vec<f64>,
    radius: f64,
}

impl ExistenceBall {
    /// The ball about the demand point with this index.
    ///
    /// `None` if there is no such point or the theorem does not apply: with constraints or other terms, on the
    /// sphere, or under cosine distance.
    pub fn new(problem: &Problem, point: usize) -> Option<Self> {
        let is_free = (0..problem.k()).all(|index| !problem.site(index).is_constrained());
        if !is_free
            || !problem.is_plain()
            || problem.unit().is_some()
            || problem.is_cosine()
            || point >= problem.points().len()
        {
            return None;
        }
        let center = problem.points().row(point);
        let distances = Assignment::new(&problem.metric, &problem.demand, &center).distances;
        let weighted = distances.into_iter().zip(problem.weights()).filter(|(_, weight)| **weight > 0.0);
        let farthest = weighted.fold(0.0, |farthest, (distance, _)| distance.max(farthest));
        let radius = (1.0 + asymmetry_bound(problem.gauge(), center.len())) * farthest;
        Some(Self { gauge: problem.metric.gauge.clone(), center, radius })
    }

    /// The demand point a.
    pub fn center(&self) -> &[f64] {
        &self.center
    }

    /// The radius r, in the problem's gauge.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Whether `x` has the ball's dimension and lies in it.
    pub fn contains(&self, x: &[f64]) -> bool {
        let offset: Vec<f64> = x.iter().zip(&self.center).map(|(x, a)| x - a).collect();
        x.len() == self.center.len() && self.gauge.value(&offset) <= self.radius
    }
}
