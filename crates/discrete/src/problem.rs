//! The definition of a problem, and its validation.

use crate::costs::{LARGEST, are_whole, check_costs, check_size};
use crate::interval::Interval;
use crate::{Costs, Error};

/// What is minimised. Under `Max` and `Cover`, ties are broken in favour of a low sum of distances.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// The rate times the weighted sum of distances, plus the opening costs: the p-median or facility location
    /// objective.
    #[default]
    Sum,
    /// The longest distance of a point with positive weight: the p-centre objective.
    Max,
    /// The total weight of the points that have no facility within a distance: the maximal covering objective.
    Cover {
        /// The covering radius. A point at exactly this distance is covered.
        within: f64,
    },
}

/// A problem of choosing which sites to open. It borrows its data, and is validated when it is solved.
///
/// The number of sites is [`k`](Self::k) if that is set. Otherwise, with an [`opening_cost`](Self::opening_cost), it is
/// the number with the lowest total cost. With neither, it is the smallest number that satisfies all limits.
#[derive(Clone, Copy)]
#[must_use]
pub struct Problem<'a> {
    pub(crate) costs: &'a dyn Costs,
    weights: Option<&'a [f64]>,
    pub(crate) k: Option<usize>,
    pub(crate) fixed: &'a [usize],
    pub(crate) opening: Option<&'a [f64]>,
    pub(crate) objective: Objective,
    pub(crate) rate: f64,
    pub(crate) max_distance: f64,
    capacities: Option<&'a [f64]>,
    min_loads: Option<&'a [f64]>,
    loads: Option<&'a [f64]>,
    pub(crate) is_split: bool,
    pub(crate) unit_costs: Option<&'a [f64]>,
    pub(crate) unserved_cost: Option<f64>,
    pub(crate) outliers: Option<f64>,
    pub(crate) service: Option<ServiceLevel>,
    /// The least number of new sites, if there is no k.
    pub(crate) least_new: usize,
}

/// At least this share of the weight must be within this distance of its site.
#[derive(Clone, Copy)]
pub(crate) struct ServiceLevel {
    pub(crate) share: f64,
    pub(crate) within: f64,
}

impl std::fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Problem");
        fields.field("points", &self.costs.points()).field("sites", &self.costs.sites());
        fields.field("k", &self.k).field("objective", &self.objective).finish_non_exhaustive()
    }
}

impl<'a> Problem<'a> {
    /// A problem in which every point of `costs` is served from one of its sites. The costs are treated as distances.
    pub fn new(costs: &'a dyn Costs) -> Self {
        Self {
            costs,
            weights: None,
            k: None,
            fixed: &[],
            opening: None,
            objective: Objective::Sum,
            rate: 1.0,
            max_distance: f64::INFINITY,
            capacities: None,
            min_loads: None,
            loads: None,
            is_split: false,
            unit_costs: None,
            unserved_cost: None,
            outliers: None,
            service: None,
            least_new: 0,
        }
    }

    /// The demand at each point; 1 by default. A point of weight 0 costs nothing, and needs no route unless it has a
    /// load.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Opens exactly this many sites, including the fixed ones.
    pub fn k(self, k: usize) -> Self {
        Self { k: Some(k), ..self }
    }

    /// Sites that are already open and stay open, at no opening cost. They come first in a solution.
    pub fn fixed(self, sites: &'a [usize]) -> Self {
        Self { fixed: sites, ..self }
    }

    /// The cost of opening each site.
    pub fn opening_cost(self, costs: &'a [f64]) -> Self {
        Self { opening: Some(costs), ..self }
    }

    /// Chooses what is minimised.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// The cost of one unit of weight over one unit of distance; 1 by default.
    pub fn rate(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    /// The maximum distance from a point with positive weight to its site.
    pub fn max_distance(self, distance: f64) -> Self {
        Self { max_distance: distance, ..self }
    }

    /// The maximum load of each site; infinite for no limit. Load limits hold to a relative tolerance of 10⁻¹², for
    /// rounding.
    pub fn capacity(self, capacities: &'a [f64]) -> Self {
        Self { capacities: Some(capacities), ..self }
    }

    /// The minimum load of each site, if it is open.
    pub fn min_load(self, loads: &'a [f64]) -> Self {
        Self { min_loads: Some(loads), ..self }
    }

    /// The amount of capacity that each point uses; by default its weight.
    pub fn load(self, loads: &'a [f64]) -> Self {
        Self { loads: Some(loads), ..self }
    }

    /// Whether a point's demand may be split between sites. By default each point has a single source.
    pub fn split(self, is_split: bool) -> Self {
        Self { is_split, ..self }
    }

    /// What each site adds to the cost of every unit of weight that it serves, such as the costs of handling and of
    /// inbound transport. A point goes to its cheapest site, which need not be the nearest.
    pub fn unit_cost(self, costs: &'a [f64]) -> Self {
        Self { unit_costs: Some(costs), ..self }
    }

    /// Lets any point go unserved, at this cost for each unit of its weight. At least one site is still open.
    pub fn unserved_cost(self, cost: f64) -> Self {
        Self { unserved_cost: Some(cost), ..self }
    }

    /// Lets points with up to this share of the total weight go unserved, at no cost.
    pub fn outliers(self, share: f64) -> Self {
        Self { outliers: Some(share), ..self }
    }

    /// Requires at least this share of the total weight to be served from `within` a distance.
    pub fn min_share(self, share: f64, within: f64) -> Self {
        Self { service: Some(ServiceLevel { share, within }), ..self }
    }

    #[inline]
    pub(crate) fn unit_cost_of(&self, site: usize) -> f64 {
        self.unit_costs.map_or(0.0, |costs| costs[site])
    }

    pub(crate) fn has_side_constraints(&self) -> bool {
        self.service.is_some() || self.outliers.is_some()
    }

    /// Whether it has any of the terms of the module [`delivery`](crate::delivery).
    pub(crate) fn has_delivery_terms(&self) -> bool {
        let may_leave = self.unserved_cost.is_some() || self.objective != Objective::Sum && self.has_limits();
        self.unit_costs.is_some() || may_leave || self.has_side_constraints()
    }

    pub(crate) fn without_delivery(self) -> Self {
        Self { unit_costs: None, unserved_cost: None, outliers: None, service: None, ..self }
    }

    #[inline]
    pub(crate) fn weight(&self, point: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[point])
    }

    #[inline]
    pub(crate) fn load_of(&self, point: usize) -> f64 {
        self.loads.map_or_else(|| self.weight(point), |loads| loads[point])
    }

    /// The minimum load and the capacity of a site.
    pub(crate) fn limits(&self, site: usize) -> Interval {
        Interval::new(
            self.min_loads.map_or(0.0, |all| all[site]),
            self.capacities.map_or(f64::INFINITY, |all| all[site]),
        )
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.capacities.is_some() || self.min_loads.is_some()
    }

    pub(crate) fn without_limits(self) -> Self {
        Self { capacities: None, min_loads: None, ..self }
    }

    pub(crate) fn has_whole_weights(&self) -> bool {
        self.weights.is_none_or(are_whole)
    }

    /// Whether the sum objective is an integer for every single-source assignment.
    pub(crate) fn has_whole_sums(&self) -> bool {
        self.costs.is_whole()
            && self.has_whole_weights()
            && self.rate.fract() == 0.0
            && self.opening.is_none_or(are_whole)
    }

    pub(crate) fn fixed_sites(&self) -> Vec<u32> {
        self.fixed.iter().map(|&site| site as u32).collect()
    }

    /// The sites that are not fixed.
    pub(crate) fn free_sites(&self) -> Vec<u32> {
        let mut is_free = vec![true; self.costs.sites()];
        self.fixed.iter().for_each(|&site| is_free[site] = false);
        (0..is_free.len() as u32).filter(|&site| is_free[site as usize]).collect()
    }

    /// Each site's opening cost, which is 0 for a fixed site.
    pub(crate) fn opening_by_site(&self) -> Vec<f64> {
        let mut opening = self.opening.map_or_else(|| vec![0.0; self.costs.sites()], <[f64]>::to_vec);
        self.fixed.iter().for_each(|&site| opening[site] = 0.0);
        opening
    }

    /// The allowed number of new sites.
    pub(crate) fn count(&self) -> Interval<usize> {
        let (fixed, sites) = (self.fixed.len(), self.costs.sites());
        let least = usize::from(fixed == 0).max(self.least_new);
        self.k.map_or(Interval::new(least, sites - fixed), |k| Interval::exactly(k - fixed))
    }

    /// What the problem says about these of its sites, which are sorted and include the fixed ones.
    pub(crate) fn subset(&self, sites: &[u32]) -> Subset {
        let pick = |all: Option<&[f64]>| all.map(|all| sites.iter().map(|&site| all[site as usize]).collect());
        Subset {
            fixed: self.fixed.iter().filter_map(|&site| sites.binary_search(&(site as u32)).ok()).collect(),
            opening: pick(self.opening),
            capacities: pick(self.capacities),
            min_loads: pick(self.min_loads),
        }
    }

    /// What it says about these sites, in this order, if they are all fixed.
    pub(crate) fn fixing(&self, sites: &[u32]) -> Subset {
        Subset { fixed: (0..sites.len()).collect(), ..self.subset(sites) }
    }

    /// What the problem says about all its sites, and if it `adds` one, about a last that is fixed and has no limits.
    pub(crate) fn with_open_site(&self, adds: bool) -> Subset {
        let extend =
            |all: Option<&[f64]>, last: f64| all.map(|all| all.iter().copied().chain(adds.then_some(last)).collect());
        Subset {
            fixed: self.fixed.iter().copied().chain(adds.then_some(self.costs.sites())).collect(),
            opening: extend(self.opening, 0.0),
            capacities: extend(self.capacities, f64::INFINITY),
            min_loads: extend(self.min_loads, 0.0),
        }
    }

    /// Whether the number of sites is minimised first.
    pub(crate) fn wants_fewest(&self) -> bool {
        self.k.is_none() && self.opening.is_none()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (points, sites) = (self.costs.points(), self.costs.sites());
        check_size(points, sites)?;
        check_list("list of weights", "weight", self.weights, points, LARGEST)?;
        check_list("list of loads", "load", self.loads, points, LARGEST)?;
        check_list("list of opening costs", "opening cost", self.opening, sites, LARGEST)?;
        check_list("list of minimum loads", "minimum load", self.min_loads, sites, LARGEST)?;
        check_list("list of capacities", "capacity", self.capacities, sites, f64::INFINITY)?;
        check_list("list of unit costs", "unit cost", self.unit_costs, sites, LARGEST)?;
        self.check_sites(self.fixed)?;
        check_costs(self.costs)?;
        let within = if let Objective::Cover { within } = self.objective { within } else { 0.0 };
        let ServiceLevel { share, within: near } = self.service.unwrap_or(ServiceLevel { share: 0.0, within: 0.0 });
        let (price, outliers) = (self.unserved_cost.unwrap_or(0.0), self.outliers.unwrap_or(0.0));
        let values = [
            ("cost of unserved demand", price, (0.0..=LARGEST).contains(&price), "from 0 to 1e100"),
            ("share of outliers", outliers, (0.0..1.0).contains(&outliers), "from 0 to below 1"),
            ("minimum share", share, (0.0..=1.0).contains(&share), "from 0 to 1"),
            ("service distance", near, (0.0..=LARGEST).contains(&near), "from 0 to 1e100"),
            ("rate", self.rate, (1e-50..=1e50).contains(&self.rate), "from 1e-50 to 1e50"),
            ("maximum distance", self.max_distance, self.max_distance >= 0.0, "0 or more"),
            ("distance to cover within", within, (0.0..=LARGEST).contains(&within), "from 0 to 1e100"),
        ];
        if let Some((what, value, _, expected)) = values.into_iter().find(|(_, _, is_usable, _)| !is_usable) {
            return Err(Error::Value { what, value, expected });
        }
        let least = self.fixed.len().max(1);
        if let Some(k) = self.k.filter(|k| !(least..=sites).contains(k)) {
            return Err(Error::Count { k, least, most: sites });
        }
        let (is_sum, is_priced) = (self.objective == Objective::Sum, self.unserved_cost.is_some());
        let covers = matches!(self.objective, Objective::Cover { .. }) && self.has_limits();
        let has_min_loads = self.min_loads.is_some_and(|loads| loads.iter().any(|&load| load > 0.0));
        let refusals = [
            (!is_sum && self.opening.is_some(), "opening costs require the objective sum"),
            (!is_sum && self.has_limits() && !covers, "load limits require the objective sum or cover"),
            (
                covers && (self.k.is_none() || has_min_loads || self.max_distance.is_finite()),
                "the objective cover with capacities needs k, and takes no minimum loads and no maximum distance",
            ),
            (
                !is_sum && (self.unit_costs.is_some() || is_priced || self.has_side_constraints()),
                "unit costs, unserved demand and a minimum share require the objective sum",
            ),
            (
                is_priced && self.outliers.is_some(),
                "unserved demand has either a cost or a share of outliers, not both",
            ),
            (
                is_priced && self.wants_fewest() && self.service.is_none(),
                "a cost for unserved demand needs k, opening costs or a minimum share",
            ),
        ];
        refusals.into_iter().find(|(is_refused, _)| *is_refused).map_or(Ok(()), |(_, why)| Err(Error::Combination(why)))
    }

    pub(crate) fn check_sites(&self, sites: &[usize]) -> Result<(), Error> {
        let mut is_seen = vec![false; self.costs.sites()];
        let count = is_seen.len();
        sites.iter().try_for_each(|&site| match is_seen.get_mut(site).map(|seen| std::mem::replace(seen, true)) {
            None => Err(Error::Index { what: "site", index: site, count }),
            Some(true) => Err(Error::RepeatedSite { site }),
            Some(false) => Ok(()),
        })
    }
}

/// The data of some of a problem's sites.
pub(crate) struct Subset {
    fixed: Vec<usize>,
    opening: Option<Vec<f64>>,
    capacities: Option<Vec<f64>>,
    min_loads: Option<Vec<f64>>,
}

impl Subset {
    /// The `whole` problem on these sites alone, which have these `costs`.
    pub(crate) fn problem<'a>(&'a self, whole: &Problem<'a>, costs: &'a dyn Costs) -> Problem<'a> {
        let [opening, capacities, min_loads] = [&self.opening, &self.capacities, &self.min_loads].map(Option::as_deref);
        Problem { costs, fixed: &self.fixed, opening, capacities, min_loads, ..*whole }
    }
}

fn check_list(
    list: &'static str,
    what: &'static str,
    values: Option<&[f64]>,
    len: usize,
    most: f64,
) -> Result<(), Error> {
    let Some(values) = values else { return Ok(()) };
    if values.len() != len {
        return Err(Error::Length { what: list, expected: len, found: values.len() });
    }
    let expected = if most.is_finite() { "from 0 to 1e100" } else { "0 or more" };
    match values.iter().position(|value| !(0.0..=most).contains(value)) {
        Some(index) => Err(Error::Entry { what, index, value: values[index], expected }),
        None => Ok(()),
    }
}
