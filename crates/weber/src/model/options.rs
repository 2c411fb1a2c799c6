//! The builder's options for the five choices, and the rules on which of them go together.

use std::sync::Arc;

use discrete::{Costs, Objective};
use gauges::Form;

use super::cost::{Cost, Distance, Table};
use super::{Allocation, Amounts, Capacities, Count};
use crate::{Error, IntoPoints, MAX_MAGNITUDE, Points, ProblemBuilder};

/// The options as the caller gave them, unchecked.
#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub(super) candidates: Option<Result<Points, Error>>,
    pub(super) table: Option<Table>,
    pub(super) fixed_sites: Vec<usize>,
    circuity: Option<f64>,
    rate: Option<f64>,
    opening: Option<Amounts>,
    any_k: bool,
    max_distance: Option<f64>,
    capacities: Capacities,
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
    /// [`opening_cost`](Self::opening_cost), or else the fewest that satisfy [`max_distance`](Self::max_distance) and the
    /// [`capacity`](Self::capacity).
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

    /// The maximum load of a facility: one number, or one for each candidate. Infinity is no limit.
    pub fn capacity(mut self, capacity: impl Into<Amounts>) -> Self {
        self.options.capacities.capacity.new = Some(capacity.into());
        self
    }

    /// The minimum load of an open facility: one number, or one for each candidate.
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
        let allocation = Allocation { max_distance, capacities: capacities.is_set().then(|| Arc::new(capacities)) };
        Ok((Cost { distance, rate: rate.unwrap_or(1.0), opening }, count, allocation))
    }

    /// The one table of the combinations that are refused.
    fn check_combination(&self, points: &Points, is_discrete: bool, placed: usize) -> Result<(), Error> {
        let Options { table, fixed_sites, circuity, opening, any_k, max_distance, capacities, .. } = &self.options;
        let (Capacities { min_load, capacity, loads, is_split }, rules) = (capacities, &self.rules);
        let (is_sum, is_euclidean) = (self.options.objective == Objective::Sum, self.gauge.form() == Form::Euclidean);
        let needs_discs = !is_sum || max_distance.is_some();
        let (dimension, is_sparse, is_cosine) = (points.dimension(), points.is_sparse(), self.is_cosine);
        let has_common_rules = !(rules.common.is_empty() && rules.inside.is_empty() && rules.outside.is_empty());
        let has_rules = has_common_rules || !rules.own.is_empty();
        let refusals = [
            (
                is_cosine && (!is_euclidean || self.unit.is_some() || table.is_some()),
                "cosine distance takes the place of a gauge, of great circles and of a table of costs; choose one",
            ),
            (is_cosine && has_rules, "cosine distance takes no constraints and no regions"),
            (
                is_cosine && needs_discs && !is_discrete,
                "under cosine distance, the objectives max and cover and a maximum distance need candidates",
            ),
            (
                is_sparse && (!is_euclidean || self.unit.is_some()),
                "a sparse matrix needs the gauge l2 or cosine distance",
            ),
            (
                is_sparse && (is_discrete || has_rules || needs_discs || capacities.is_set() || *any_k),
                "a sparse matrix needs k free centres and the objective sum: candidates, constraints and limits need dense points",
            ),
            (!is_sum && opening.is_some(), "opening costs require the objective sum"),
            (!is_sum && capacities.is_set(), "a capacity or a minimum load requires the objective sum"),
            (
                (loads.is_some() || *is_split) && !capacities.is_set(),
                "loads and splitting need a capacity or a minimum load",
            ),
            (
                placed == 0 && !fixed_sites.is_empty() && (min_load.fixed.is_some() || capacity.fixed.is_some()),
                "a site that is fixed by its index takes its candidate's capacity and minimum load",
            ),
            (
                *any_k && opening.is_none() && max_distance.is_none() && capacity.new.is_none(),
                "without k, an opening cost, a maximum distance or a capacity must set the number of facilities",
            ),
            (
                table.is_some() && (!is_euclidean || circuity.is_some_and(|factor| factor != 1.0)),
                "a table of costs replaces the distance, so it takes no gauge and no circuity",
            ),
            (
                dimension == 0 && has_common_rules,
                "constraints and regions need coordinates for the points and for the sites",
            ),
            (
                !is_discrete && needs_discs && dimension > 3,
                "for free centres, the objectives max and cover and a maximum distance need at most three dimensions; give candidates",
            ),
            (
                !rules.own.is_empty() && (is_discrete || needs_discs || *any_k),
                "constraints on single centres require k free centres, the objective sum and no maximum distance",
            ),
        ];
        refusals.into_iter().find(|(is_refused, _)| *is_refused).map_or(Ok(()), |(_, why)| Err(Error::Combination(why)))
    }
}

impl Options {
    fn check_values(&self, points: usize, candidates: Option<usize>, placed: usize) -> Result<(), Error> {
        let within = if let Objective::Cover { within } = self.objective { Some(within) } else { None };
        for (name, value, range, expected) in [
            ("rate", self.rate, 1e-50..=1e50, "from 1e-50 to 1e50"),
            ("circuity", self.circuity, 1e-6..=1e6, "from 1e-6 to 1e6"),
            ("maximum distance", self.max_distance, 0.0..=f64::INFINITY, "0 or more"),
            ("distance to cover within", within, 0.0..=MAX_MAGNITUDE, "from 0 to 1e100"),
        ] {
            value.into_iter().try_for_each(|value| Error::require(name, value, range.contains(&value), expected))?;
        }
        let Capacities { min_load, capacity, loads, .. } = &self.capacities;
        let lists = [
            (&self.opening, "opening cost", "list of opening costs", candidates, MAX_MAGNITUDE),
            (&min_load.new, "minimum load", "list of minimum loads", candidates, MAX_MAGNITUDE),
            (&capacity.new, "capacity", "list of capacities", candidates, f64::INFINITY),
            (&min_load.fixed, "minimum load", "list of minimum loads", Some(placed), MAX_MAGNITUDE),
            (&capacity.fixed, "capacity", "list of capacities", Some(placed), f64::INFINITY),
            (&loads.clone().map(Amounts::Each), "load", "list of loads", Some(points), MAX_MAGNITUDE),
        ];
        lists.into_iter().try_for_each(|(all, name, list, count, most)| {
            all.iter().try_for_each(|it| it.check(name, list, count, most))
        })
    }
}
