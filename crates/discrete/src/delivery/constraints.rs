//! The side constraints: a service level, and a limit on the outliers.

use crate::costs::are_whole;
use crate::sides::{Side, Sides};
use crate::{Obstacle, Problem, Sharing};

/// A problem with its side constraints, of which there may be none.
#[derive(Clone, Copy)]
pub(crate) struct SideConstraints<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) sides: &'static [Side],
    /// The most weight that each allows. If points are whole and have equal or integer weights, it is rounded down to a
    /// multiple of that unit.
    pub(crate) allowed: Sides,
    /// The excess that is attributed to rounding.
    pub(crate) tolerance: f64,
    pub(crate) total_weight: f64,
}

impl<'a> SideConstraints<'a> {
    pub(crate) fn new(problem: &Problem<'a>) -> Self {
        let points = problem.costs.points();
        let weights = || (0..points).map(|point| problem.weight(point)).filter(|&weight| weight > 0.0);
        let (total_weight, first) = (weights().sum::<f64>(), weights().next().unwrap_or(1.0));
        let tolerance = total_weight * (1e-12 + 0.25 * f64::EPSILON * points as f64);
        let unit = match problem.is_split && problem.has_limits() {
            true => None,
            false if weights().all(|weight| weight == first) => Some(first),
            false => weights().all(|weight| are_whole([&weight])).then_some(1.0),
        };
        let shares = Sides {
            far: problem.service.map_or(0.0, |service| 1.0 - service.share),
            unserved: problem.outliers.unwrap_or(0.0),
        };
        let rounded = |weight: f64| {
            unit.filter(|&unit| unit > tolerance).map_or(weight, |unit| ((weight + tolerance) / unit).floor() * unit)
        };
        let sides: &[Side] = match (problem.service, problem.outliers) {
            (None, None) => &[],
            (Some(_), None) => &[Side::Far],
            (None, Some(_)) => &[Side::Unserved],
            (Some(_), Some(_)) => &[Side::Far, Side::Unserved],
        };
        Self { problem: *problem, sides, allowed: (shares * total_weight).map(rounded), tolerance, total_weight }
    }

    /// What a unit of weight counts for if it is served over this distance, or else if it is unserved.
    #[inline]
    pub(crate) fn uses(&self, distance: Option<f64>) -> Sides {
        let is_far = self.problem.service.is_some_and(|it| distance.is_none_or(|distance| distance > it.within));
        Sides { far: f64::from(is_far), unserved: f64::from(distance.is_none() && self.problem.outliers.is_some()) }
    }

    /// How far the `used` weights exceed the allowed ones. A difference within rounding is 0.
    pub(crate) fn excess(&self, used: Sides) -> Sides {
        (used - self.allowed).map(|excess| if excess.abs() <= self.tolerance { 0.0 } else { excess })
    }

    /// The cost of an assignment to `sites` without their opening costs, and the weights that it uses.
    pub(crate) fn measure(&self, sites: &[u32], sharing: &Sharing) -> (f64, Sides) {
        let (problem, unserved) = (&self.problem, sharing.unserved_weight(|point| self.problem.weight(point)));
        let (mut cost, mut used) = (problem.unserved_cost.unwrap_or(0.0) * unserved, self.uses(None) * unserved);
        for (point, facility, fraction) in sharing.shares().filter(|share| problem.weight(share.0) > 0.0) {
            let (site, weight) = (sites[facility] as usize, fraction * problem.weight(point));
            let distance = problem.costs.cost(point, site);
            cost += weight * (problem.rate * distance + problem.unit_cost_of(site));
            used = used + self.uses(Some(distance)) * weight;
        }
        (cost, used)
    }

    /// The obstacle, if it is one, that every solution uses at least this `weight` of a side constraint.
    pub(crate) fn obstacle(&self, side: Side, weight: f64) -> Option<Obstacle> {
        let share = (weight / self.total_weight).min(1.0);
        (weight > self.allowed[side] + self.tolerance).then(|| match side {
            Side::Far => {
                Obstacle::MinShare { share: self.problem.service.map_or(0.0, |it| it.share), most: 1.0 - share }
            }
            Side::Unserved => Obstacle::Outliers { share: self.problem.outliers.unwrap_or(0.0), least: share },
        })
    }
}
