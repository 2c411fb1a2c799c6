//! Removes the terms that cannot change which solution is best, so that a problem gets the method that it would have
//! without them.

use discrete::Objective;

use super::{Allocation, Problem, Sites};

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
        let uniform = given.cost.uniform_unit_cost().filter(is_constant);
        let mut problem = given.clone();
        if let Some(cost) = uniform {
            problem.cost = given.cost.without_unit_costs();
            problem.allocation.unserved_cost = unserved_cost.map(|price| price - cost);
        }
        let is_never_paid = problem.allocation.unserved_cost.is_some_and(|price| price >= dearest_trip(&problem));
        if is_never_paid {
            problem.allocation.unserved_cost = None;
        }
        (uniform.is_some() || is_never_paid).then(|| Self { problem, unit_cost: uniform.unwrap_or(0.0) })
    }
}

/// The problem in which every point is served, and the cost of leaving the lightest, if that is likely to be more than the
/// cost of serving them all.
pub(crate) fn serving_all(problem: &Problem) -> Option<(Problem, f64)> {
    let applies = matches!(problem.sites, Sites::Continuous) && problem.has_k() && !problem.allocation.is_split();
    let price = problem.allocation.unserved_cost.filter(|_| applies)?;
    let needs = problem.weights().iter().zip(problem.load()).filter(|(weight, load)| **weight > 0.0 || **load > 0.0);
    let (least, mut all) = (price * needs.fold(f64::MAX, |least, (&weight, _)| least.min(weight)), problem.clone());
    all.allocation.unserved_cost = None;
    (least >= problem.total_weight * problem.diameter_cost() && all.check_solvable().is_ok()).then_some((all, least))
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
        && !problem.cost.has_unit_costs();
    if is_plain && has_free_center && problem.distinct >= problem.new_centers() {
        2.0 * problem.diameter_cost()
    } else {
        f64::INFINITY
    }
}
