//! Collects the parts of a problem, and checks them.

use std::sync::Arc;

use gauges::{Euclidean, Form, Gauge};
use penalty::ConvexSet;

use super::constraints::{Constraints, Rules};
use super::options::Options;

use super::{Candidates, Problem, Sites};
use crate::space::region::Cancel;
use crate::space::{MAX_MAGNITUDE, Metric, check_rows, norm, rows, sphere};
use crate::{Error, Points, Region, Unit};

/// The parts of a [`Problem`]. Every error is reported by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder {
    points: Result<Points, Error>,
    pub(super) facilities: usize,
    weights: Option<Vec<f64>>,
    pub(super) gauge: Arc<dyn Gauge>,
    pub(super) is_cosine: bool,
    pub(super) unit: Option<Unit>,
    fixed: Vec<Vec<f64>>,
    pub(super) rules: Rules,
    pub(super) options: Options,
}

impl ProblemBuilder {
    pub(super) fn new(points: Result<Points, Error>, facilities: usize) -> Self {
        let (gauge, (fixed, rules, options)) = (Arc::new(Euclidean), Default::default());
        Self { points, facilities, weights: None, gauge, is_cosine: false, unit: None, fixed, rules, options }
    }

    /// The demand at each point; 1 by default. A point of weight 0 is assigned, but does not affect the centres.
    pub fn weights(mut self, weights: impl Into<Vec<f64>>) -> Self {
        self.weights = Some(weights.into());
        self
    }

    /// Measures distance as ρ(centre − point) with this gauge; Euclidean by default.
    pub fn gauge(mut self, gauge: impl Gauge + 'static) -> Self {
        self.gauge = Arc::new(gauge);
        self
    }

    /// Measures distance as 1 − cos of the angle between centre and point, in place of a gauge. New free centres have
    /// length 1, and no point may be zero. It takes no constraints or regions.
    pub fn cosine(mut self) -> Self {
        self.is_cosine = true;
        self
    }

    /// Reads all coordinates as longitude and latitude in degrees, and measures great circles in `unit`.
    pub fn geographic(mut self, unit: Unit) -> Self {
        self.unit = Some(unit);
        self
    }

    /// Adds facilities that exist and stay. They count towards k and come first in a solution.
    pub fn fixed(mut self, centers: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        self.fixed.extend(rows(centers));
        self
    }

    /// Keeps every new centre inside `set`.
    pub fn inside(mut self, set: impl ConvexSet + 'static) -> Self {
        self.rules.common.push(Arc::new(set));
        self
    }

    /// Keeps the centre at `index` of the solution inside `set`.
    pub fn center_inside(mut self, index: usize, set: impl ConvexSet + 'static) -> Self {
        self.rules.own.entry(index).or_default().push(Arc::new(set));
        self
    }

    /// Keeps every new centre inside `region`, or on its border.
    pub fn inside_region(mut self, region: Region) -> Self {
        self.rules.inside.push(region);
        self
    }

    /// Keeps every new centre outside `region`, or on its border.
    pub fn outside_region(mut self, region: Region) -> Self {
        self.rules.outside.push(region);
        self
    }

    /// Stops building the regions, with [`Error::Cancelled`], once `is_cancelled` returns true. It is called often, from
    /// any thread of rayon's current pool.
    pub fn cancel_when(mut self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.rules.cancel = Cancel::new(is_cancelled);
        self
    }

    /// Checks the parts against each other.
    pub fn build(self) -> Result<Problem, Error> {
        let problem = self.build_for_check()?;
        problem.check_solvable().map(|()| problem)
    }

    /// As [`build`](Self::build), but k may exceed the distinct points. Such a problem can be
    /// [checked](crate::check), which lists the idle centres; solving it gives [`Error::TooFewPoints`].
    pub fn build_for_check(mut self) -> Result<Problem, Error> {
        let points = self.points.clone()?;
        let dimension = points.dimension();
        let weights = self.weights.take().unwrap_or_else(|| vec![1.0; points.len()]);
        let total_weight = check_weights(&weights, points.len())?;
        check_rows("fixed facility", &self.fixed, dimension)?;
        let placed = self.fixed.len();
        let candidates = Candidates::checked(&self.options, &points, &mut self.fixed)?;
        check_gauge(&*self.gauge, dimension.max(1))?;
        let (cost, count, allocation) = self.choices(&points, candidates.as_ref().map(Points::len), placed)?;
        let (demand, metric) = match self.unit {
            None if dimension == 0 => {
                (Points::from_checked(vec![vec![0.0; points.len()]]), Metric::planar(self.gauge, 1))
            }
            None if self.is_cosine => (points.directions()?, Metric::cosine(dimension)),
            None if points.is_sparse() => (points.clone(), Metric::euclidean(dimension)),
            None => (points.clone(), Metric::planar(self.gauge, dimension)),
            Some(_) if self.gauge.form() != Form::Euclidean => {
                return Err(Error::NeedsPlane { what: "a gauge other than l2" });
            }
            Some(_) if dimension != 2 => {
                return Err(Error::Dimension { what: "map of longitude and latitude", expected: dimension, found: 2 });
            }
            Some(unit) => (sphere::to_vectors(&points)?, Metric::sphere(unit.earth_radius())),
        };
        let mut problem = Problem {
            constraints: Arc::new(Constraints::new(&self.rules, &points, &self.fixed, self.unit.is_some())?),
            extent: if self.is_cosine { 2.0 } else { extent(&demand, &weights)? },
            points,
            demand,
            weights: Arc::new(weights),
            total_weight,
            metric,
            unit: self.unit,
            distinct: 0,
            fixed: self.fixed.into(),
            sites: Sites::Continuous,
            cost,
            count,
            allocation,
            objective: self.options.objective,
        };
        let sites = candidates.as_ref().map_or(0, Points::len);
        self.options.add_unit_costs(&mut problem, sites)?;
        let candidates =
            candidates.map(|given| Candidates::new(&problem, given, &self.options.fixed_sites)).transpose()?;
        Problem { sites: candidates.map_or(Sites::Continuous, |it| Sites::Discrete(it.into())), ..problem }.counted()
    }
}

/// Checks the weights, and returns their sum.
pub(crate) fn check_weights(weights: &[f64], points: usize) -> Result<f64, Error> {
    Error::check_length("list of weights", points, weights.len())?;
    if let Some(row) = weights.iter().position(|weight| !(0.0..=MAX_MAGNITUDE).contains(weight)) {
        return Err(Error::Weight { row, value: weights[row] });
    }
    let total: f64 = weights.iter().sum();
    if total >= MAX_MAGNITUDE.recip() { Ok(total) } else { Err(Error::NoDemand { total }) }
}

/// Catches a gauge of another dimension, and a caller's own gauge that gives no usable numbers.
fn check_gauge(gauge: &dyn Gauge, dimension: usize) -> Result<(), Error> {
    Error::check_dimension("gauge", dimension, gauge.dimension().unwrap_or(dimension))?;
    let facts = [
        ("value at (1, …, 1)", gauge.value(&vec![1.0; dimension])),
        ("radius", gauge.radius(dimension)),
        ("polar radius", gauge.polar_radius(dimension)),
    ];
    match facts.into_iter().find(|(_, value)| !(1e-50..=1e50).contains(value)) {
        Some((what, value)) => Err(Error::Gauge { what, value }),
        None => Ok(()),
    }
}

fn extent(demand: &Points, weights: &[f64]) -> Result<f64, Error> {
    let sides = demand.sides(weights);
    match sides.iter().copied().fold(0.0, f64::max) {
        extent if extent > 0.0 && extent < MAX_MAGNITUDE.recip() => Err(Error::TinyExtent { extent }),
        _ => Ok(norm(&sides)),
    }
}
