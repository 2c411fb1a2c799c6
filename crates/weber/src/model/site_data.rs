//! States a problem's choices to the crate `discrete`, for a given list of sites.

use discrete::{Costs, Objective};

use super::{Count, Problem, UnitCost};

/// The costs and the load limits of each site. The fixed facilities come first.
pub(crate) struct SiteData<'a> {
    problem: &'a Problem,
    fixed: Vec<usize>,
    pub(crate) opening: Vec<f64>,
    pub(crate) min_load: Vec<f64>,
    pub(crate) capacity: Vec<f64>,
    /// The unit costs by part, and their totals. Both are empty if the problem has none.
    unit_costs: Vec<UnitCost>,
    unit_totals: Vec<f64>,
}

impl<'a> SiteData<'a> {
    /// `origins` gives each site's index among the caller's candidates, if it is one of them. `places` has the sites in
    /// working coordinates, one after another, unless there are no coordinates.
    pub(crate) fn new(problem: &'a Problem, origins: impl Iterator<Item = Option<usize>>, places: &[f64]) -> Self {
        let (fixed, limits) = (Vec::from_iter(0..problem.fixed().len()), problem.allocation.capacities.as_deref());
        let (opening, min_load, capacity, unit_costs, unit_totals) = Default::default();
        let mut data = Self { problem, fixed, opening, min_load, capacity, unit_costs, unit_totals };
        let (mut places, mut scratch) = (places.chunks_exact(problem.metric.dimension), Vec::new());
        for (site, origin) in origins.enumerate() {
            let is_fixed = site < data.fixed.len();
            data.opening.push(if is_fixed { 0.0 } else { problem.cost.opening_at(origin.unwrap_or(0)) });
            let (index, is_placed) = (origin.unwrap_or(site), is_fixed && origin.is_none());
            data.min_load.push(limits.and_then(|it| it.min_load.at(index, is_placed)).unwrap_or(0.0));
            data.capacity.push(limits.and_then(|it| it.capacity.at(index, is_placed)).unwrap_or(f64::INFINITY));
            if problem.cost.has_unit_costs() {
                data.unit_costs.push(problem.unit_cost(site, origin, places.next().unwrap_or_default(), &mut scratch));
            }
        }
        data.unit_totals = data.unit_costs.iter().map(|cost| cost.total()).collect();
        data
    }

    /// For these places of free centres, the fixed ones included.
    pub(crate) fn free(problem: &'a Problem, places: &[f64]) -> Self {
        Self::new(problem, std::iter::repeat_n(None, places.len() / problem.metric.dimension), places)
    }

    pub(crate) fn unit_cost(&self, site: usize) -> UnitCost {
        self.unit_costs.get(site).copied().unwrap_or_default()
    }

    /// The discrete problem of choosing among these sites, given the `distances` from the points to them.
    pub(crate) fn pose<'b>(&'b self, distances: &'b dyn Costs) -> discrete::Problem<'b> {
        let Problem { cost, count, allocation, objective, .. } = self.problem;
        let mut posed = discrete::Problem::new(distances).fixed(&self.fixed).weights(self.problem.weights());
        posed = posed.objective(*objective).max_distance(allocation.distance_limit());
        posed = if *objective == Objective::Sum { posed.rate(cost.rate) } else { posed };
        posed = if let Count::Given(k) = *count { posed.k(k) } else { posed };
        posed = if cost.opening.is_some() { posed.opening_cost(&self.opening) } else { posed };
        posed = if cost.has_unit_costs() { posed.unit_cost(&self.unit_totals) } else { posed };
        posed = allocation.unserved_cost.into_iter().fold(posed, discrete::Problem::unserved_cost);
        posed = allocation.outliers.into_iter().fold(posed, discrete::Problem::outliers);
        posed = self.problem.service_level().into_iter().fold(posed, |posed, it| posed.min_share(it.share, it.within));
        if allocation.capacities.is_some() {
            posed = posed.min_load(&self.min_load).capacity(&self.capacity).split(allocation.is_split());
        }
        allocation.loads().into_iter().fold(posed, discrete::Problem::load)
    }
}
