//! The assignment of points to given sites, for a caller who moves the sites and asks again.

use std::ops::ControlFlow;

use crate::budget::Clock;
use crate::capacity::{self, Model};
use crate::delivery::{Network, SideConstraints};
use crate::{Error, Problem, Sharing, Sides};

/// The relative precision of the multipliers of side constraints under load limits, where each step takes a flow.
const PRECISION: f64 = 1e-8;

/// Solves the transportation problem from many points to few sites, under all the terms of the objective sum. Each call
/// is warm-started from the prices of the previous one, so it is fast when the costs have changed little.
///
/// ```
/// use discrete::{Dense, Problem, Transport};
///
/// let costs = Dense::new(2, vec![1.0, 4.0, 2.0, 3.0])?;
/// let problem = Problem::new(&costs).capacity(&[1.5, 9.0]).split(true);
/// let (cost, sharing) = Transport::default().share(&problem, &|| false)?;
/// assert_eq!((cost, sharing.parts.len()), (3.5, 2));
/// # Ok::<(), discrete::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Transport {
    prices: Vec<f64>,
    multipliers: Sides,
    is_best: bool,
    work: f64,
}

impl Transport {
    /// Assigns the points to all the sites of `problem`. Returns the objective without the opening costs, and the
    /// assignment.
    ///
    /// Under load limits, points may be split even if the problem is not [split](Problem::split), except that an
    /// unsplit problem with equal loads and no side constraints gets a single-source assignment. The shadow prices are
    /// optimal, but not necessarily the lowest optimal ones. Returns [`Error::Unsolved`] once `is_stopped` returns
    /// true.
    pub fn share(
        &mut self,
        problem: &Problem,
        is_stopped: &(dyn Fn() -> bool + Sync),
    ) -> Result<(f64, Sharing), Error> {
        problem.check()?;
        let observer = |_: &_| if is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let clock = Clock::new(f64::INFINITY, false, None, Some(&observer));
        let (all, sites) = (Vec::from_iter(0..problem.costs.sites()), Vec::from_iter(0..problem.costs.sites() as u32));
        let has_dummy = problem.unserved_cost.is_some() || problem.outliers.is_some();
        if self.prices.len() != sites.len() + usize::from(has_dummy) {
            self.prices.clear();
        }
        if !problem.has_delivery_terms() {
            let (found, work) = capacity::share(&Model::new(problem), &sites, &mut self.prices, false, clock.budget());
            (self.work, self.is_best) = (self.work + work, true);
            return found;
        }
        let mut network = Network::new(&SideConstraints::new(&problem.fixed(&all).k(all.len())), &[], self.multipliers);
        network.prices = std::mem::take(&mut self.prices);
        let found = network.share(if problem.has_limits() { PRECISION } else { 1e-12 }, clock.budget());
        (self.prices, self.multipliers, self.work) = (network.prices, network.multipliers, self.work + network.work);
        self.is_best = found.as_ref().is_ok_and(|it| it.lower >= it.cost * (1.0 - 10.0 * PRECISION));
        found.map(|assigned| (assigned.cost, assigned.sharing))
    }

    /// Whether the last assignment is proved to be the best. Whole points under side constraints may leave that open.
    pub fn is_best(&self) -> bool {
        self.is_best
    }

    /// The multipliers of the side constraints in the last assignment.
    pub fn multipliers(&self) -> Sides {
        self.multipliers
    }

    /// The work of all calls so far, in approximate nanoseconds of one core. It is counted, not timed.
    pub fn work(&self) -> f64 {
        self.work
    }
}
