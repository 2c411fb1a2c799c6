//! The solution of a problem.

use crate::bound::Certificate;
use crate::budget::Budget;
use crate::costs::check_cost;
use crate::{Error, Objective, Problem, Sides, Status, UNSERVED, nearest};

/// One fraction of a point whose demand is split between sites.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The point.
    pub point: usize,
    /// The site, as an index into the open sites.
    pub facility: usize,
    /// The fraction of the point that this site serves, above 0 and below 1.
    pub fraction: f64,
}

impl Part {
    /// The facility of the largest of one point's parts.
    pub(crate) fn largest(parts: &[Self]) -> u32 {
        parts
            .iter()
            .rev()
            .max_by(|a, b| a.fraction.total_cmp(&b.fraction))
            .map_or(UNSERVED, |part| part.facility as u32)
    }
}

/// The assignment of points to open sites.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sharing {
    /// Each point's site as an index into the open sites, or [`UNSERVED`]. For a split point it is the site with the
    /// largest fraction.
    pub assignment: Vec<u32>,
    /// Every fraction of every split point, in order of the points. If a point's add up to less than 1, the rest of it
    /// is unserved.
    pub parts: Vec<Part>,
    /// Under load limits, the dual price of each open site's load in the problem where points may be split. A positive
    /// price is the saving from one more unit of capacity. A negative price gives the cost of one more unit of minimum
    /// load.
    pub shadow_prices: Vec<f64>,
}

impl Sharing {
    /// The assignment of whole points, each to an index into the open sites or to [`UNSERVED`].
    #[doc(hidden)]
    pub fn whole(assignment: Vec<u32>) -> Self {
        Self { assignment, ..Self::default() }
    }

    /// Divides `point` among open sites in proportion to these amounts, each for a different site. If none is positive,
    /// the first site gets it whole. Points must be given in ascending order, and must not have parts yet.
    #[doc(hidden)]
    pub fn divide(&mut self, point: usize, amounts: &[(usize, f64)]) {
        let (total, first) = (amounts.iter().map(|it| it.1).sum::<f64>(), self.parts.len());
        let part = |&(facility, amount): &(usize, f64)| Part { point, facility, fraction: amount / total };
        self.parts.extend(amounts.iter().map(part).filter(|part| part.fraction > 0.0));
        let own = &self.parts[first..];
        self.assignment[point] =
            amounts.first().filter(|_| own.is_empty()).map_or(Part::largest(own), |it| it.0 as u32);
        if own.iter().any(|part| part.fraction >= 1.0) {
            self.parts.truncate(first);
        }
    }

    /// The total `weight` of the points, and of the parts of split points, that no site serves.
    #[doc(hidden)]
    pub fn unserved_weight(&self, weight: impl Fn(usize) -> f64) -> f64 {
        let whole = self.assignment.iter().enumerate().filter(|(_, facility)| **facility == UNSERVED);
        let rest = |parts: &[Part]| (parts[0].point, 1.0 - parts.iter().map(|part| part.fraction).sum::<f64>());
        // A rest this small is the rounding error of fractions that add up to 1.
        let split = self.parts.chunk_by(|a, b| a.point == b.point).map(rest).filter(|(_, rest)| *rest > 1e-13);
        whole.map(|(point, _)| (point, 1.0)).chain(split).fold(0.0, |sum, (point, rest)| sum + rest * weight(point))
    }

    /// The assignment as triples (point, facility, fraction), in order of the points. Unserved points are left out.
    pub fn shares(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let mut rest = &self.parts[..];
        self.assignment.iter().enumerate().flat_map(move |(point, &facility)| {
            let parts;
            (parts, rest) = rest.split_at(rest.iter().take_while(|part| part.point == point).count());
            let whole = (parts.is_empty() && facility != UNSERVED).then_some((point, facility as usize, 1.0));
            parts.iter().map(|part| (part.point, part.facility, part.fraction)).chain(whole)
        })
    }
}

/// The result of the local optimality test. Its moves are swaps of one open site for a closed one and, where opening
/// costs determine the number of sites, single openings and closings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Exchange {
    /// No move saves more than 10⁻⁷ of the objective.
    NoneSaves,
    /// These sites are better.
    Saves {
        /// The sites, the fixed ones first.
        sites: Vec<usize>,
        /// Their objective.
        objective: f64,
    },
    /// The run was stopped before the test; or there are load limits, under which only a closed gap decides it.
    Unknown,
}

/// A feasible solution, with its objective and any lower bounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    sites: Vec<usize>,
    sharing: Sharing,
    objective: f64,
    pub(crate) lower: Option<f64>,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) least_k: Option<usize>,
    pub(crate) exchange: Exchange,
    pub(crate) is_best_assignment: bool,
    pub(crate) status: Status,
    pub(crate) moves: u64,
    pub(crate) multipliers: Sides,
}

impl Solution {
    /// Evaluates the fixed sites and these `new` ones. Without a `sharing`, each point is assigned to its nearest site.
    pub(crate) fn new(problem: &Problem, new: &[u32], sharing: Option<Sharing>, budget: Budget) -> Result<Self, Error> {
        let sites = Vec::from_iter(problem.fixed.iter().copied().chain(new.iter().map(|&site| site as usize)));
        let nearest = || Vec::from_iter(nearest::with_fixed(problem, new, budget).iter().map(|link| link.index));
        let mut sharing = sharing.unwrap_or_else(|| Sharing { assignment: nearest(), ..Sharing::default() });
        // A method may pass over a point with neither weight nor load. It is still served, if it has a route.
        let is_passed_over = |point: usize, facility: u32| {
            facility == UNSERVED && problem.weight(point) == 0.0 && problem.load_of(point) == 0.0
        };
        if sharing.assignment.iter().enumerate().any(|(point, &facility)| is_passed_over(point, facility)) {
            for (point, (facility, nearest)) in sharing.assignment.iter_mut().zip(nearest()).enumerate() {
                if is_passed_over(point, *facility) {
                    *facility = nearest;
                }
            }
        }
        let (mut sum, mut longest, mut uncovered) =
            (0.0, 0.0_f64, sharing.unserved_weight(|point| problem.weight(point)));
        let mut other = problem.unserved_cost.unwrap_or(0.0) * uncovered;
        for (point, facility, fraction) in sharing.shares().filter(|share| problem.weight(share.0) > 0.0) {
            let (weight, distance) = (problem.weight(point) * fraction, problem.costs.cost(point, sites[facility]));
            check_cost(point, sites[facility], distance)?;
            (sum, longest) = (sum + weight * distance, longest.max(distance));
            other += weight * problem.unit_cost_of(sites[facility]);
            uncovered += if matches!(problem.objective, Objective::Cover { within } if distance > within) {
                weight
            } else {
                0.0
            };
        }
        let opening = new.iter().fold(0.0, |sum, &site| sum + problem.opening.map_or(0.0, |all| all[site as usize]));
        Ok(Self {
            objective: match problem.objective {
                Objective::Sum => problem.rate * sum + opening + other,
                Objective::Max => longest,
                Objective::Cover { .. } => uncovered,
            },
            sites,
            sharing,
            lower: None,
            certificate: None,
            least_k: None,
            exchange: Exchange::Unknown,
            is_best_assignment: true,
            status: Status::Converged,
            moves: 0,
            multipliers: Sides::default(),
        })
    }

    pub(crate) fn with_shadow_prices(mut self, prices: Vec<f64>) -> Self {
        self.sharing.shadow_prices = prices;
        self
    }

    /// The best multipliers that the run found for the minimum share and the outliers, as costs for a unit of weight.
    #[doc(hidden)]
    pub fn multipliers(&self) -> Sides {
        self.multipliers
    }

    /// The open sites: the fixed ones, and then the others.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// The assignment of points to sites. Without load limits or a minimum share, each point that is served has its
    /// cheapest site, and ties go to the first.
    pub fn sharing(&self) -> &Sharing {
        &self.sharing
    }

    /// The value of the objective.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// A lower bound on the optimal objective, if one was computed. After a check, or where the number of sites was
    /// minimised, it applies to solutions with this number of sites.
    ///
    /// A bound that exceeds a feasible cost by more than rounding is discarded. That can happen if the costs break
    /// their contract, as when [`Costs::is_whole`](crate::Costs::is_whole) is wrong.
    pub fn lower(&self) -> Option<f64> {
        self.lower
    }

    /// The Lagrangian bound that the [`prices`](Self::prices) prove without branching; 0 if there are none.
    pub fn priced(&self) -> f64 {
        self.certificate.as_ref().map_or(0.0, |certificate| certificate.lower)
    }

    /// For the sum objective, each point's price: the Lagrange multiplier of its assignment constraint.
    pub fn prices(&self) -> Option<&[f64]> {
        self.certificate.as_ref().map(|certificate| &certificate.prices[..])
    }

    /// Where the number of sites was minimised, a lower bound on that number, including the fixed sites.
    pub fn least_k(&self) -> Option<usize> {
        self.least_k
    }

    /// Whether a single exchange of sites improves the solution.
    pub fn exchange(&self) -> &Exchange {
        &self.exchange
    }

    /// Whether the assignment is proved optimal for these sites. It can be false only for whole points under load
    /// limits, a minimum share or a share of outliers.
    pub fn is_best_assignment(&self) -> bool {
        self.is_best_assignment
    }

    /// Why the run stopped.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The number of moves that the search tried.
    pub fn iterations(&self) -> u64 {
        self.moves
    }
}
