//! A problem with load limits, in the form that its methods use, and quick tests of its feasibility.

use crate::costs::are_whole;
use crate::interval::Interval;
use crate::{Error, Obstacle, Problem, UNSERVED, nearest};

/// The relative tolerance on a load limit, for rounding.
pub(super) const SLACK: f64 = 1e-12;

pub(crate) struct Model<'a> {
    pub(crate) problem: Problem<'a>,
    /// Each site's minimum load and capacity. Under single sourcing with equal or integer loads, they are tightened to
    /// multiples of that unit.
    pub(super) limits: Vec<Interval>,
    pub(super) opening: Vec<f64>,
    pub(super) is_fixed: Vec<bool>,
    /// The allowed number of open sites, including the fixed ones.
    pub(super) count: Interval<usize>,
    pub(super) total: f64,
}

impl<'a> Model<'a> {
    pub(crate) fn new(problem: &Problem<'a>) -> Self {
        let (points, sites) = (problem.costs.points(), problem.costs.sites());
        let loads = || (0..points).map(|point| problem.load_of(point)).filter(|&load| load > 0.0);
        let first = loads().next().unwrap_or(1.0);
        let unit = match problem.is_split {
            true => None,
            false if loads().all(|load| load == first) => Some(first),
            false => loads().all(|load| are_whole([&load])).then_some(1.0),
        };
        let limits = |site| match (problem.limits(site), unit) {
            (Interval { min, max }, Some(unit)) => Interval::new(
                (min / unit * (1.0 - 0.1 * SLACK)).ceil() * unit,
                (max / unit * (1.0 + 0.1 * SLACK)).floor() * unit,
            ),
            (limits, None) => limits,
        };
        let mut is_fixed = vec![false; sites];
        problem.fixed.iter().for_each(|&site| is_fixed[site] = true);
        Self {
            problem: *problem,
            limits: (0..sites).map(limits).collect(),
            opening: problem.opening_by_site(),
            is_fixed,
            count: problem.count().map(|new| new + problem.fixed.len()),
            total: loads().sum(),
        }
    }

    pub(super) fn points(&self) -> usize {
        self.problem.costs.points()
    }

    /// Whether a point must be assigned: it has weight or load.
    pub(super) fn needs(&self, point: usize) -> bool {
        self.problem.weight(point) > 0.0 || self.problem.load_of(point) > 0.0
    }

    /// The maximum distance from a point to its site.
    #[inline]
    pub(super) fn radius(&self, point: usize) -> f64 {
        if self.problem.weight(point) > 0.0 { self.problem.max_distance.min(f64::MAX) } else { f64::MAX }
    }

    /// The cost of assigning all of a point to a site; infinite if that is not allowed.
    #[inline]
    pub(super) fn cost(&self, point: u32, site: u32) -> f64 {
        let distance = self.problem.costs.cost(point as usize, site as usize);
        let cost = self.problem.rate * self.problem.weight(point as usize) * distance;
        if distance <= self.radius(point as usize) { cost } else { f64::INFINITY }
    }

    /// The amount by which a load is outside the limits of an open site.
    #[inline]
    pub(super) fn violation(&self, site: u32, load: f64) -> f64 {
        let Interval { min, max } = self.limits[site as usize];
        let (over, under) = (load - max * (1.0 + 0.5 * SLACK), min * (1.0 - 0.5 * SLACK) - load);
        (if over > 0.0 { over } else { 0.0 }) + if under > 0.0 { under } else { 0.0 }
    }

    /// Whether the `open` sites satisfy their limits if each point goes to its entry of `owners`.
    pub(crate) fn holds(&self, open: &[u32], owners: &[u32]) -> bool {
        let mut loads = vec![0.0; self.limits.len()];
        for (point, &owner) in owners.iter().enumerate().filter(|(_, owner)| **owner != UNSERVED) {
            loads[owner as usize] += self.problem.load_of(point);
        }
        open.iter().all(|&site| self.violation(site, loads[site as usize]) == 0.0)
    }

    /// Whether any load satisfies the site's limits.
    pub(super) fn is_usable(&self, site: u32) -> bool {
        self.limits[site as usize].min <= self.limits[site as usize].max
    }

    /// Fails if the total load is outside the range that `count` sites with these `limits` can take, or if any of the
    /// limits is empty. Fixed sites get no special treatment, so either all sites or none must be fixed.
    pub(super) fn check_totals(&self, limits: &[Interval], count: Interval<usize>) -> Result<(), Error> {
        self.check_range(totals(limits.iter().copied(), count))?;
        if limits.iter().any(|limits| limits.min > limits.max) {
            Err(Error::Impossible(Obstacle::Packing))
        } else {
            Ok(())
        }
    }

    fn check_range(&self, Interval { min: least, max: capacity }: Interval) -> Result<(), Error> {
        match self.total {
            load if load > capacity * (1.0 + 0.5 * SLACK) => {
                Err(Error::Impossible(Obstacle::Capacity { load, capacity }))
            }
            load if load < least * (1.0 - 0.5 * SLACK) => Err(Error::Impossible(Obstacle::MinLoad { load, least })),
            _ => Ok(()),
        }
    }

    /// The range of total load that the fixed sites and `count` others can take under these limits.
    fn range(&self, limits: impl Fn(usize) -> Interval, count: Interval<usize>) -> Interval {
        let fixed =
            totals(self.problem.fixed.iter().map(|&site| limits(site)), Interval::exactly(self.problem.fixed.len()));
        let free = totals((0..self.limits.len()).filter(|&site| !self.is_fixed[site]).map(limits), count);
        Interval::new(fixed.min + free.min, fixed.max + free.max)
    }

    /// The smallest number of new sites that can hold the total load, or the largest allowed number if none can.
    pub(crate) fn least_count(&self) -> usize {
        let counts = Vec::from_iter(0..=self.problem.count().max);
        let is_short = |&count: &usize| {
            self.range(|site| self.limits[site], Interval::exactly(count)).max * (1.0 + 0.5 * SLACK) < self.total
        };
        counts.partition_point(is_short).min(counts.len() - 1)
    }

    /// Whether single sourcing is impossible because of the heavy points: two of more than half the largest capacity cannot
    /// share a site, and none adds more to the minimum loads than the largest of those.
    fn has_too_many_heavy_points(&self) -> bool {
        let largest = self
            .limits
            .iter()
            .fold(Interval::new(0.0_f64, 0.0), |most, it| Interval::new(most.min.max(it.min), most.max.max(it.max)));
        let loads = || (0..self.points()).map(|point| self.problem.load_of(point));
        let heavy = loads().filter(|&load| load > 0.5 * largest.max * (1.0 + SLACK)).count();
        let useful: f64 = loads().map(|load| load.min(largest.min)).sum();
        let needed = self.range(|site| self.limits[site], self.problem.count()).min;
        !self.problem.is_split && (heavy > self.count.max || useful < needed * (1.0 - 1e-9))
    }

    /// Fails if the totals prove the problem infeasible, or if no site within a point's maximum distance can take it.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let (problem, count) = (&self.problem, self.problem.count());
        let may_open = |site: u32| count.max > 0 || self.is_fixed[site as usize];
        let capacities = nearest::map(self.points(), |point, links| {
            let largest_capacity = |links: &[crate::Link]| {
                let near = links.iter().filter(|link| link.cost <= self.radius(point) && may_open(link.index));
                near.fold(-1.0_f64, |most, link| most.max(problem.limits(link.index as usize).max))
            };
            problem.costs.nearest(point, 1, links);
            if largest_capacity(links) < problem.load_of(point) {
                problem.costs.within(point, self.radius(point), links);
            }
            largest_capacity(links)
        });
        let points =
            Vec::from_iter((0..capacities.len()).filter(|&point| self.needs(point) && capacities[point] < 0.0));
        if !points.is_empty() {
            return Err(Error::Impossible(Obstacle::OutOfReach { points }));
        }
        self.check_range(self.range(|site| problem.limits(site), count))?;
        let is_heavy = |&point: &usize| {
            !problem.is_split && self.needs(point) && problem.load_of(point) > capacities[point] * (1.0 + 0.5 * SLACK)
        };
        if let Some(point) = (0..capacities.len()).find(is_heavy) {
            return Err(Error::Impossible(Obstacle::Heavy {
                point,
                load: problem.load_of(point),
                capacity: capacities[point],
            }));
        }
        let usable = (0..self.limits.len() as u32).filter(|&site| self.is_usable(site)).count();
        let fits = usable >= self.count.min && problem.fixed.iter().all(|&site| self.is_usable(site as u32));
        if fits
            && !self.has_too_many_heavy_points()
            && self.check_range(self.range(|site| self.limits[site], count)).is_ok()
        {
            Ok(())
        } else {
            Err(Error::Impossible(Obstacle::Packing))
        }
    }
}

/// The sum of the `count.min` lowest minimum loads, and the sum of the `count.max` highest capacities.
fn totals(limits: impl Iterator<Item = Interval>, count: Interval<usize>) -> Interval {
    let (mut least, mut most): (Vec<f64>, Vec<f64>) = limits.map(|limits| (limits.min, limits.max)).unzip();
    least.sort_unstable_by(f64::total_cmp);
    most.sort_unstable_by(|a, b| b.total_cmp(a));
    Interval::new(
        least.iter().take(count.min).fold(0.0, |a, b| a + b),
        most.iter().take(count.max).fold(0.0, |a, b| a + b),
    )
}
