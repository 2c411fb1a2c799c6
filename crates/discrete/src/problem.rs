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
        self.k.map_or(Interval::new(usize::from(fixed == 0), sites - fixed), |k| Interval::exactly(k - fixed))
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
        self.check_sites(self.fixed)?;
        check_costs(self.costs)?;
        let within = if let Objective::Cover { within } = self.objective { within } else { 0.0 };
        let values = [
            ("rate", self.rate, (1e-50..=1e50).contains(&self.rate), "from 1e-50 to 1e50"),
            ("maximum distance", self.max_distance, self.max_distance >= 0.0, "0 or more"),
            ("distance to cover within", within, (0.0..=LARGEST).contains(&within), "from 0 to 1e100"),
        ];
        if let Some((what, value, _, expected)) = values.into_iter().find(|(_, _, is_usable, _)| !is_usable) {
            return Err(Error::Value { what, value, expected });
        }
        let least = self.fixed.len().max(1);
        match self.k {
            Some(k) if !(least..=sites).contains(&k) => Err(Error::Count { k, least, most: sites }),
            _ if self.objective == Objective::Sum => Ok(()),
            _ if self.opening.is_some() => Err(Error::Combination("opening costs require the objective sum")),
            _ if self.has_limits() => Err(Error::Combination("load limits require the objective sum")),
            _ => Ok(()),
        }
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
