//! The builder's choices of sites, costs, count, aim and limits.

use std::sync::Arc;

use discrete::{Costs, Objective};

use super::terms::{Amounts, Table};
use crate::{IntoPoints, ProblemBuilder};

impl ProblemBuilder {
    /// New facilities stand only on these sites, at most one on each. Those that the constraints do not allow, or that a
    /// fixed facility stands on, are left out. With the points themselves this is weighted k-medoids.
    pub fn candidates(mut self, sites: impl IntoPoints) -> Self {
        self.offer.candidates = Some(sites.into_points());
        self
    }

    /// Takes distances from a table, with a row for each point and a site for each of the
    /// [`candidates`](Self::candidates). [`Problem::from_costs`](crate::Problem::from_costs) needs no coordinates.
    pub fn costs(self, table: impl Costs + 'static) -> Self {
        self.shared_costs(Arc::new(table))
    }

    /// [`costs`](Self::costs), for a table that is shared.
    #[doc(hidden)]
    pub fn shared_costs(mut self, table: Arc<dyn Costs>) -> Self {
        self.offer.table = Some(Table(table));
        self
    }

    /// Makes the candidates at these indices facilities that exist and stay. They follow those of [`fixed`](Self::fixed),
    /// and keep their own [`capacity`](Self::capacity) and [`min_load`](Self::min_load).
    pub fn fixed_sites(mut self, sites: impl IntoIterator<Item = usize>) -> Self {
        self.offer.fixed_sites.extend(sites);
        self
    }

    /// Leaves the number of facilities to the solver, whatever k was given: the cheapest with the
    /// [`opening_cost`](Self::opening_cost), or else the fewest that keep [`max_distance`](Self::max_distance) and the
    /// [`capacity`](Self::capacity).
    pub fn any_k(mut self) -> Self {
        self.is_counted = false;
        self
    }

    /// What each new facility costs: one number, or one for each candidate.
    pub fn opening_cost(mut self, cost: impl Into<Amounts>) -> Self {
        self.terms.opening = Some(cost.into());
        self
    }

    /// The cost of one unit of weight over one unit of distance; 1 by default.
    pub fn rate(mut self, rate: f64) -> Self {
        self.terms.rate = rate;
        self
    }

    /// Makes every distance this many times the straight line, as roads are.
    pub fn circuity(mut self, factor: f64) -> Self {
        self.terms.circuity = factor;
        self
    }

    /// Chooses what is minimised. For free centres, any but the sum needs l2 in the plane, or the sphere.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.terms.objective = objective;
        self
    }

    /// No point with weight is farther than this from its facility. For free centres it needs l2 in the plane, or the
    /// sphere, and holds to 10⁻⁸ of itself where only rounding decides.
    pub fn max_distance(mut self, distance: f64) -> Self {
        self.terms.max_distance = distance;
        self
    }

    /// The most load that a facility takes: one number, or one for each candidate. Infinity is no limit.
    pub fn capacity(mut self, capacity: impl Into<Amounts>) -> Self {
        self.terms.limits[1] = Some(capacity.into());
        self
    }

    /// The least load of an open facility, likewise.
    pub fn min_load(mut self, load: impl Into<Amounts>) -> Self {
        self.terms.limits[0] = Some(load.into());
        self
    }

    /// The capacities of the [`fixed`](Self::fixed) facilities. By default they have the
    /// [`capacity`](Self::capacity) if that is one number, and else no limit.
    pub fn fixed_capacity(mut self, capacity: impl Into<Amounts>) -> Self {
        self.terms.fixed_limits[1] = Some(capacity.into());
        self
    }

    /// Their least loads, likewise.
    pub fn fixed_min_load(mut self, load: impl Into<Amounts>) -> Self {
        self.terms.fixed_limits[0] = Some(load.into());
        self
    }

    /// What each point takes of a capacity; by default its weight.
    pub fn load(mut self, loads: impl Into<Vec<f64>>) -> Self {
        self.terms.loads = Some(loads.into());
        self
    }

    /// Lets a point be shared between facilities. By default each has one.
    pub fn split(mut self, is_split: bool) -> Self {
        self.terms.is_split = is_split;
        self
    }
}
