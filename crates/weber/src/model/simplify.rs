//! Removes the terms that cannot change which solution is best, so that a problem gets the method that it would have
//! without them.

use discrete::Objective;

use super::{Allocation, Cost, Problem, Sites};

/// A simpler problem with the same best solutions, each of which costs `unit_cost` less for every unit of weight.
pub(crate) struct Simplified {
    pub(crate) problem: Problem,
    pub(crate) unit_cost: f64,
}

impl Simplified {
    /// `None` if there is nothing to remove.
    pub(crate) fn of(given: &Problem) -> Option<Self> {
        let Allocation { unserved_cost, outliers, .. } = given.allocation;
        // Unserved weight saves the unit cost, which lowers its price. Outliers have no price to lower.
        let is_constant = |&cost: &f64| cost == 0.0 || outliers.is_none() && unserved_cost.is_none_or(|it| it >= cost);
        let uniform = given.cost.supply.as_ref().and_then(|supply| supply.uniform()).filter(is_constant);
        let mut problem = given.clone();
        if let Some(cost) = uniform {
            problem.cost = Cost { supply: None, ..problem.cost };
            problem.allocation.unserved_cost = unserved_cost.map(|price| price - cost);
        }
        let is_never_paid = problem.allocation.unserved_cost.is_some_and(|price| price >= dearest_trip(&problem));
        if is_never_paid {
            problem.allocation.unserved_cost = None;
        }
        (uniform.is_some() || is_never_paid).then(|| Self { problem, unit_cost: uniform.unwrap_or(0.0) })
    }
}

/// A cost for a unit of weight at which some best solution could serve every point, or infinity.
///
/// A free centre without constraints is within the diameter of the demand from one of its points, or else moving it to
/// that point would be no worse. So it is within twice the diameter of every point.
fn dearest_trip(problem: &Problem) -> f64 {
    let has_free_center =
        problem.new_centers() > 0 && problem.has_common_site() && problem.site(problem.k() - 1).is_free();
    let is_plain = matches!((&problem.sites, problem.objective), (Sites::Continuous, Objective::Sum))
        && problem.allocation.is_unlimited()
        && problem.cost.supply.is_none();
    if is_plain && has_free_center && problem.distinct >= problem.new_centers() {
        2.0 * problem.diameter_cost()
    } else {
        f64::INFINITY
    }
}
