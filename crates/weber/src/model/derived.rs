//! The problems that methods derive from a problem: its relaxations, and the same terms on other demand.

use discrete::Objective;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::{Allocation, Capacities, Cost, Count, Problem, Sites};
use crate::{Error, Points};

impl Problem {
    /// The plain problem with the same demand, constraints and k.
    pub(crate) fn plain(&self) -> Self {
        let (count, (allocation, objective)) = (Count::Given(self.k()), Default::default());
        Self { sites: Sites::Continuous, cost: Cost::PLAIN, count, allocation, objective, ..self.clone() }
    }

    /// The same problem with free centres, given its `plain` problem.
    pub(crate) fn continuous(&self, plain: &Self) -> Self {
        Self { sites: Sites::Continuous, distinct: plain.distinct, ..self.clone() }
    }

    /// The same problem with k free centres, if the candidates differ only in their places, in up to three dimensions.
    pub(crate) fn without_candidates(&self) -> Option<Self> {
        let are_alike = !self.cost.is_listed()
            && !self.has_own_limits()
            && self.sites.candidates()?.origins[..self.fixed.len()].iter().all(Option::is_none);
        let has_places = !self.cost.distance.is_table() && self.points.dimension() <= 3 && !self.is_cosine();
        (are_alike && has_places && self.has_k()).then_some(())?;
        Self { sites: Sites::Continuous, ..self.clone() }.with_k(self.k()).ok()
    }

    /// The same problem with no limits and no unit costs, in which the farthest points may still go unserved.
    pub(crate) fn trimmed(&self) -> Self {
        Self {
            cost: self.cost.without_unit_costs(),
            allocation: self.allocation.trimmed(self.cost.rate),
            ..self.clone()
        }
    }

    /// Maximal covering with the same k: the least weight that must be beyond a distance, under no other terms.
    pub(crate) fn covering(&self, within: f64) -> Self {
        let cost = Cost { distance: self.cost.distance.clone(), ..Cost::PLAIN };
        Self { cost, objective: Objective::Cover { within }, ..self.plain() }
    }

    /// The same problem without limits on load.
    pub(crate) fn uncapacitated(&self) -> Self {
        Self { allocation: Allocation { capacities: None, ..self.allocation }, ..self.clone() }
    }

    /// The same problem on other demand, which is in working coordinates. The distance must not be a table.
    pub(crate) fn on(&self, demand: Points, weights: Vec<f64>, loads: Option<Vec<f64>>) -> Self {
        let capacities = self.allocation.capacities.as_deref().map(|it| Capacities { loads, ..it.clone() }.into());
        let (allocation, total_weight) = (Allocation { capacities, ..self.allocation }, weights.iter().sum());
        let points = if self.unit.is_some() { self.points.clone() } else { demand.clone() };
        Self { points, demand, weights: weights.into(), total_weight, allocation, ..self.clone() }
    }

    /// The same problem in which any new centre may have the widest of their limits on load.
    pub(crate) fn interchangeable(&self) -> Self {
        let capacities = self.allocation.capacities.as_deref().map(|it| it.widest(self.fixed.len()).into());
        Self { allocation: Allocation { capacities, ..self.allocation }, ..self.clone() }
    }

    /// The plain problem with these weights, for a test of given centres.
    pub(crate) fn with_weights(&self, weights: Vec<f64>) -> Self {
        Self { total_weight: weights.iter().sum(), weights: weights.into(), ..self.plain() }
    }

    /// The plain problem with these weights, if they leave enough points for k centres.
    pub(crate) fn reweighted(&self, weights: Vec<f64>) -> Result<Self, Error> {
        self.with_weights(weights).with_k(self.k())
    }

    /// The same problem on about `size` of the points, if that is under half of them. Each is drawn with a probability
    /// in proportion to its weight, and they share the total weight equally.
    pub(crate) fn sample(&self, size: usize, rng: &mut Rng) -> Option<Self> {
        let (spacing, mut rows) = (self.total_weight / size as f64, Vec::<(usize, f64)>::new());
        (2 * size < self.weights.len()).then_some(())?;
        let (mut stratum, mut next, mut sum) = (0.0, rng.random::<f64>() * spacing, 0.0);
        for (row, weight) in self.weights.iter().enumerate() {
            sum += weight;
            while next < sum {
                match rows.last_mut() {
                    Some((last, weight)) if *last == row => *weight += spacing,
                    _ => rows.push((row, spacing)),
                }
                stratum += 1.0;
                next = (stratum + rng.random::<f64>()) * spacing;
            }
        }
        let (rows, weights): (Vec<usize>, Vec<f64>) = rows.into_iter().unzip();
        let points = self.points.select(&rows).ok()?;
        let demand = if self.is_cosine() { points.directions() } else { self.demand.select(&rows) }.ok()?;
        Some(Self { points, ..self.on(demand, weights, None) })
    }
}
