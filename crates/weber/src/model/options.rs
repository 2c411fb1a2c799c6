//! The builder's options for the five choices, and their ranges.

use std::sync::Arc;

use discrete::{Costs, Objective};

use super::Problem;
use super::cost::{Cost, Distance, Table};
use super::supply::{Supply, SupplyOptions};
use super::{Allocation, Amounts, Capacities, Count, ServiceLevel};
use crate::{Error, IntoPoints, MAX_MAGNITUDE, Points, ProblemBuilder};

/// The options as the caller gave them, unchecked.
#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub(super) candidates: Option<Result<Points, Error>>,
    pub(super) table: Option<Table>,
    pub(super) fixed_sites: Vec<usize>,
    pub(super) circuity: Option<f64>,
    rate: Option<f64>,
    pub(super) opening: Option<Amounts>,
    pub(super) supply: SupplyOptions,
    pub(super) any_k: bool,
    pub(super) max_distance: Option<f64>,
    pub(super) capacities: Capacities,
    pub(super) unserved_cost: Option<f64>,
    pub(super) outliers: Option<f64>,
    pub(super) service: Option<ServiceLevel>,
    pub(super) objective: Objective,
}

impl ProblemBuilder {
    /// New facilities stand only on these sites, at most one on each. Those that the constraints do not allow, or that a
    /// fixed facility stands on, are left out. With the points themselves this is weighted k-medoids.
    pub fn candidates(mut self, sites: impl IntoPoints) -> Self {
        self.options.candidates = Some(sites.into_points());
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
        self.options.table = Some(Table(table));
        self
    }

    /// Makes the candidates at these indices facilities that exist and stay. They follow those of [`fixed`](Self::fixed),
    /// and keep their own [`capacity`](Self::capacity) and [`min_load`](Self::min_load).
    pub fn fixed_sites(mut self, sites: impl IntoIterator<Item = usize>) -> Self {
        self.options.fixed_sites.extend(sites);
        self
    }

    /// Leaves the number of facilities to the solver, whatever k was given: the cheapest with the
    /// [`opening_cost`](Self::opening_cost), or else the fewest that satisfy [`max_distance`](Self::max_distance), the
    /// [`min_share`](Self::min_share) and the [`capacity`](Self::capacity).
    pub fn any_k(mut self) -> Self {
        self.options.any_k = true;
        self
    }

    /// What each new facility costs: one number, or one for each candidate.
    pub fn opening_cost(mut self, cost: impl Into<Amounts>) -> Self {
        self.options.opening = Some(cost.into());
        self
    }

    /// The cost of one unit of weight over one unit of distance; 1 by default.
    pub fn rate(mut self, rate: f64) -> Self {
        self.options.rate = Some(rate);
        self
    }

    /// The cost of each unit of weight that passes through a facility: one number, or one for each candidate. A point
    /// goes to its cheapest facility, which need not be the nearest.
    pub fn handling_cost(mut self, cost: impl Into<Amounts>) -> Self {
        self.options.supply.handling.new = Some(cost.into());
        self
    }

    /// The handling costs of the [`fixed`](Self::fixed) facilities. By default they have the
    /// [`handling_cost`](Self::handling_cost) if that is one number, and else none.
    pub fn fixed_handling_cost(mut self, cost: impl Into<Amounts>) -> Self {
        self.options.supply.handling.fixed = Some(cost.into());
        self
    }

    /// Where the goods come from. Each facility draws its load from its nearest supplier, over the distance
    /// ρ(facility − supplier), and pays the [`inbound_rate`](Self::inbound_rate) for it.
    pub fn suppliers(mut self, places: impl IntoPoints) -> Self {
        self.options.supply.suppliers = Some(places.into_points());
        self
    }

    /// [`suppliers`](Self::suppliers) for a table of [`costs`](Self::costs): the distances from each supplier, as a
    /// point of this `table`, to the same sites. A site without a route from them cannot open.
    pub fn supplier_costs(mut self, table: impl Costs + 'static) -> Self {
        self.options.supply.table = Some(Table(Arc::new(table)));
        self
    }

    /// Makes every facility draw from all the suppliers, in these proportions.
    pub fn supplier_weights(mut self, weights: impl Into<Vec<f64>>) -> Self {
        self.options.supply.weights = Some(weights.into());
        self
    }

    /// The cost of one unit of weight over one unit of distance from a supplier; by default the [`rate`](Self::rate).
    pub fn inbound_rate(mut self, rate: f64) -> Self {
        self.options.supply.rate = Some(rate);
        self
    }

    /// Requires at least this `share` of the weight, from 0 to 1, to be `within` a distance of its facility. Unserved
    /// weight is not. For free centres it needs at most three dimensions, and rounding may exceed the distance by a
    /// relative 10⁻⁸.
    pub fn min_share(mut self, share: f64, within: f64) -> Self {
        self.options.service = Some(ServiceLevel { share, within });
        self
    }

    /// Lets any point go [unserved](crate::Solution::unserved), at this cost for each unit of its weight.
    pub fn unserved_cost(mut self, cost: f64) -> Self {
        self.options.unserved_cost = Some(cost);
        self
    }

    /// Lets points with up to this share of the weight, from 0 to below 1, go [unserved](crate::Solution::unserved) at
    /// no cost.
    pub fn outliers(mut self, share: f64) -> Self {
        self.options.outliers = Some(share);
        self
    }

    /// Multiplies every distance by this factor, to allow for roads being longer than straight lines.
    pub fn circuity(mut self, factor: f64) -> Self {
        self.options.circuity = Some(factor);
        self
    }

    /// Chooses what is minimised. For free centres, any objective but the sum needs at most three dimensions.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.options.objective = objective;
        self
    }

    /// No point with weight is farther than this from its facility. For free centres it needs at most three
    /// dimensions, and rounding may exceed it by a relative 10⁻⁸.
    pub fn max_distance(mut self, distance: f64) -> Self {
        self.options.max_distance = Some(distance).filter(|distance| *distance != f64::INFINITY);
        self
    }

    /// The maximum load of a facility: one number, one for each candidate, or one for each new free centre. Infinity is
    /// no limit. Under the objective cover, what does not fit is uncovered.
    pub fn capacity(mut self, capacity: impl Into<Amounts>) -> Self {
        self.options.capacities.capacity.new = Some(capacity.into());
        self
    }

    /// The minimum load of an open facility: one number, one for each candidate, or one for each new free centre.
    pub fn min_load(mut self, load: impl Into<Amounts>) -> Self {
        self.options.capacities.min_load.new = Some(load.into());
        self
    }

    /// The capacities of the [`fixed`](Self::fixed) facilities. By default they have the
    /// [`capacity`](Self::capacity) if that is one number, and else no limit.
    pub fn fixed_capacity(mut self, capacity: impl Into<Amounts>) -> Self {
        self.options.capacities.capacity.fixed = Some(capacity.into());
        self
    }

    /// The minimum loads of the [`fixed`](Self::fixed) facilities, with a default like that of their capacities.
    pub fn fixed_min_load(mut self, load: impl Into<Amounts>) -> Self {
        self.options.capacities.min_load.fixed = Some(load.into());
        self
    }

    /// The capacity that each point uses; by default its weight.
    pub fn load(mut self, loads: impl Into<Vec<f64>>) -> Self {
        self.options.capacities.loads = Some(loads.into());
        self
    }

    /// Lets a point's demand be split among facilities. By default each point has a single source.
    pub fn split(mut self, is_split: bool) -> Self {
        self.options.capacities.is_split = is_split;
        self
    }

    /// Checks the options against the rest of the problem, and returns three of the choices. `placed` facilities are fixed
    /// by their position.
    pub(super) fn choices(
        &self,
        points: &Points,
        sites: Option<usize>,
        placed: usize,
    ) -> Result<(Cost, Count, Allocation), Error> {
        self.options.check_values(points.len(), sites, placed)?;
        self.check_combination(points, sites.is_some(), placed)?;
        let Options { table, circuity, rate, opening, any_k, max_distance, capacities, .. } = self.options.clone();
        let count = match (any_k, &opening) {
            (false, _) => Count::Given(self.facilities),
            (true, Some(_)) => Count::Cheapest,
            (true, None) => Count::Fewest,
        };
        let distance = table.map_or(Distance::Metric { circuity: circuity.unwrap_or(1.0) }, Distance::Table);
        let capacities = if sites.is_some() { capacities } else { capacities.by_center(placed) };
        let Options { unserved_cost, outliers, service, .. } = self.options;
        let mut allocation = Allocation {
            max_distance,
            capacities: capacities.is_set().then(|| Arc::new(capacities)),
            unserved_cost,
            outliers: outliers.filter(|&share| share > 0.0),
            service: service.filter(|level| level.share > 0.0),
        };
        let is_itemized = self.options.supply.is_set() || unserved_cost.or(outliers).is_some() || service.is_some();
        // The whole weight within a distance is a maximum distance, which has better methods.
        if let Some(ServiceLevel { share: 1.0, within }) = service {
            let max_distance = Some(within.min(allocation.distance_limit()));
            allocation = Allocation { max_distance, capacities: allocation.capacities, ..Allocation::default() };
        }
        Ok((Cost { distance, rate: rate.unwrap_or(1.0), opening, supply: None, is_itemized }, count, allocation))
    }
}

impl Options {
    /// Completes a `problem` that has this many candidate `sites`. Unit costs need its coordinates.
    pub(super) fn add_unit_costs(&self, problem: &mut Problem, sites: usize) -> Result<(), Error> {
        problem.cost.supply = Supply::new(&self.supply, problem, sites)?.map(Arc::new);
        Ok(())
    }

    fn check_values(&self, points: usize, candidates: Option<usize>, placed: usize) -> Result<(), Error> {
        let within = if let Objective::Cover { within } = self.objective { Some(within) } else { None };
        for (name, value, range, expected) in [
            ("rate", self.rate, 1e-50..=1e50, "from 1e-50 to 1e50"),
            ("circuity", self.circuity, 1e-6..=1e6, "from 1e-6 to 1e6"),
            ("maximum distance", self.max_distance, 0.0..=f64::INFINITY, "0 or more"),
            ("distance to cover within", within, 0.0..=MAX_MAGNITUDE, "from 0 to 1e100"),
            ("inbound rate", self.supply.rate, 0.0..=1e50, "from 0 to 1e50"),
            ("minimum share", self.service.map(|it| it.share), 0.0..=1.0, "from 0 to 1"),
            ("distance of the minimum share", self.service.map(|it| it.within), 0.0..=MAX_MAGNITUDE, "from 0 to 1e100"),
            ("cost of unserved demand", self.unserved_cost, 0.0..=MAX_MAGNITUDE, "from 0 to 1e100"),
            ("share of outliers", self.outliers, 0.0..=1.0_f64.next_down(), "from 0 to below 1"),
        ] {
            value.into_iter().try_for_each(|value| Error::require(name, value, range.contains(&value), expected))?;
        }
        let Capacities { min_load, capacity, loads, .. } = &self.capacities;
        // A list for free centres is checked against k, which may change.
        let listed = |limit: &Option<Amounts>| {
            candidates.or(if let Some(Amounts::Each(all)) = limit { Some(all.len()) } else { None })
        };
        let handling = &self.supply.handling;
        let lists = [
            (&handling.new, "handling cost", "list of handling costs", candidates, MAX_MAGNITUDE),
            (&handling.fixed, "handling cost", "list of handling costs", Some(placed), MAX_MAGNITUDE),
            (&self.opening, "opening cost", "list of opening costs", candidates, MAX_MAGNITUDE),
            (&min_load.new, "minimum load", "list of minimum loads", listed(&min_load.new), MAX_MAGNITUDE),
            (&capacity.new, "capacity", "list of capacities", listed(&capacity.new), f64::INFINITY),
            (&min_load.fixed, "minimum load", "list of minimum loads", Some(placed), MAX_MAGNITUDE),
            (&capacity.fixed, "capacity", "list of capacities", Some(placed), f64::INFINITY),
            (&loads.clone().map(Amounts::Each), "load", "list of loads", Some(points), MAX_MAGNITUDE),
        ];
        lists.into_iter().try_for_each(|(all, name, list, count, most)| {
            all.iter().try_for_each(|it| it.check(name, list, count, most))
        })
    }
}
