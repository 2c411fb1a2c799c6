//! A checked problem: the demand, the constraints and [five choices](choices).

mod amounts;
mod builder;
mod candidates;
mod choices;
mod combinations;
mod constraints;
mod cost;
mod derived;
mod limits;
mod options;
mod simplify;
mod site_data;
mod supply;

use std::collections::HashSet;
use std::sync::Arc;

use discrete::{Costs, Objective};
use gauges::Gauge;

pub use amounts::Amounts;
pub use builder::ProblemBuilder;
pub(crate) use builder::check_weights;
pub(crate) use candidates::{Candidates, NearestSite};
pub(crate) use choices::{Allocation, Capacities, Count, ServiceLevel, Sites};
pub(crate) use cost::{Cost, CostScale};
pub(crate) use limits::{PartialCover, RADIUS_ROUNDING};
pub(crate) use simplify::{Simplified, serving_all};
pub(crate) use site_data::SiteData;
pub(crate) use supply::{Suppliers, UnitCost};

use crate::space::{Metric, Site, check_rows, distance, norm, sphere, unit_vector};
use crate::{Error, IntoPoints, Points, Unit};
use constraints::Constraints;
use options::Options;

/// Two places count as the same if their distance is at most this fraction of the data's extent.
const SAME_PLACE: f64 = 1e-9;

/// The dimension from which dense points count as vectors.
const VECTOR_DIMENSION: usize = 8;

type SiteCosts<'a> = (&'a [Option<usize>], Box<dyn Costs + 'a>);

/// The greatest number of facilities.
pub const MAX_FACILITIES: usize = 100_000;

/// Minimise Σᵢ wᵢ · minₗ ρ(xₗ − aᵢ) over k centres xₗ, each within its constraints. Clones share the data.
///
/// Its [builder](ProblemBuilder) can also change where facilities may stand, what a trip costs, how many there are, who
/// serves a point and what is minimised.
///
/// # Vectors
///
/// Under l2 or [cosine distance](ProblemBuilder::cosine), in 16 or more dimensions and without constraints, the search
/// reads all but the smallest sets of [points](Points) in place, in the precision in which they were given. Sparse
/// points need one of these two distances, and take weights, fixed facilities, a rate and opening costs, but no other
/// option.
#[derive(Clone, Debug)]
pub struct Problem {
    points: Points,
    /// The points in working coordinates: `points` itself, or unit vectors on the sphere and under cosine distance.
    pub(crate) demand: Points,
    weights: Arc<Vec<f64>>,
    pub(crate) total_weight: f64,
    /// The diagonal of the box around the weighted `demand`; zero for a single place.
    pub(crate) extent: f64,
    pub(crate) metric: Metric,
    unit: Option<Unit>,
    /// How many of the new free centres can each have a distinct point with demand.
    pub(crate) distinct: usize,
    fixed: Arc<[Vec<f64>]>,
    constraints: Arc<Constraints>,
    pub(crate) sites: Sites,
    pub(crate) cost: Cost,
    pub(crate) count: Count,
    pub(crate) allocation: Allocation,
    pub(crate) objective: Objective,
}

impl Problem {
    /// Starts a problem: place `facilities` centres (k, the fixed ones included) to serve `points`.
    pub fn builder(points: impl IntoPoints, facilities: usize) -> ProblemBuilder {
        ProblemBuilder::new(points.into_points(), facilities)
    }

    /// Starts a problem that has no coordinates: open `facilities` of the sites of `table` to serve its points.
    pub fn from_costs(table: impl Costs + 'static, facilities: usize) -> ProblemBuilder {
        ProblemBuilder::new(Points::without_coordinates(table.points()), facilities).costs(table)
    }

    /// The demand points aᵢ; longitude and latitude if the problem is geographic.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// The weight wᵢ of each point.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The capacity that each point uses.
    pub fn load(&self) -> &[f64] {
        self.allocation.loads().unwrap_or(&self.weights)
    }

    /// What is minimised.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The candidates as they were given, with the indices of those that a new facility may take.
    pub fn candidates(&self) -> Option<(&Points, Vec<usize>)> {
        let candidates = self.sites.candidates()?;
        Some((&candidates.given, candidates.origins[self.fixed.len()..].iter().flatten().copied().collect()))
    }

    /// The sites that facilities may take, each as its index among the candidates unless it was fixed by its position,
    /// and the distances from the points to them. The fixed facilities come first.
    #[doc(hidden)]
    pub fn site_costs(&self) -> Result<SiteCosts<'_>, Error> {
        self.require_candidates().map(|candidates| (&candidates.origins[..], candidates.distances(self)))
    }

    /// The number of facilities k, the fixed ones included. If it is [left open](ProblemBuilder::any_k), this is
    /// the smallest possible number.
    pub fn k(&self) -> usize {
        if let Count::Given(k) = self.count { k } else { self.fixed.len().max(1) }
    }

    /// The facilities that exist and stay. They are the first centres of every solution.
    pub fn fixed(&self) -> &[Vec<f64>] {
        &self.fixed
    }

    /// The gauge ρ. A problem that is geographic or has cosine distance reports the Euclidean one.
    pub fn gauge(&self) -> &dyn Gauge {
        &*self.metric.gauge
    }

    /// Whether it has [cosine distance](ProblemBuilder::cosine).
    pub fn is_cosine(&self) -> bool {
        self.metric.is_cosine()
    }

    /// Whether the demand is [vectors](Self#vectors), which are read by row.
    pub(crate) fn has_vectors(&self) -> bool {
        let is_free = || !(self.fixed.len()..self.k()).any(|center| self.site(center).is_constrained());
        self.demand.is_sparse() || self.metric.has_products() && self.metric.dimension >= VECTOR_DIMENSION && is_free()
    }

    /// The unit of great-circle distance, if the problem is geographic.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// The same problem with another number of facilities. The data is shared, not copied.
    pub fn with_k(&self, facilities: usize) -> Result<Self, Error> {
        let problem = Self { count: Count::Given(facilities), ..self.clone() }.counted()?;
        problem.check_solvable().map(|()| problem)
    }

    /// The problem with this number of facilities, unless it has a given number already.
    pub(crate) fn or_with_k(&self, k: usize) -> Result<Self, Error> {
        if self.has_k() { Ok(self.clone()) } else { Self { count: Count::Given(k), ..self.clone() }.counted() }
    }

    pub(crate) fn has_k(&self) -> bool {
        matches!(self.count, Count::Given(_))
    }

    /// The number of facilities that are not fixed.
    pub(crate) fn new_centers(&self) -> usize {
        self.k() - self.fixed.len()
    }

    /// Refuses more new free centres than there are points for them. Load limits may call for several at one point.
    pub(crate) fn check_solvable(&self) -> Result<(), Error> {
        let (facilities, distinct) = (self.new_centers(), self.distinct);
        match (&self.sites, self.count, &self.allocation.capacities) {
            (Sites::Continuous, Count::Given(_), None) if distinct < facilities => {
                Err(Error::TooFewPoints { facilities, distinct })
            }
            _ => Ok(()),
        }
    }

    /// Whether it is the paper's problem, which is called plain: k free centres that minimise the weighted sum of
    /// distances.
    pub(crate) fn is_plain(&self) -> bool {
        matches!((&self.sites, self.objective), (Sites::Continuous, Objective::Sum))
            && self.cost.is_plain()
            && self.allocation.is_unlimited()
            && !self.has_delivery_terms()
    }

    /// Whether serving a point costs more than its trip, or it may go unserved, or there is a service level.
    pub(crate) fn has_delivery_terms(&self) -> bool {
        self.cost.has_unit_costs() || self.allocation.may_leave() || self.allocation.has_side_constraints()
    }

    /// Whether a price for each point is enough to prove a bound.
    pub(crate) fn has_certificate(&self) -> bool {
        self.objective == Objective::Sum && !self.allocation.has_side_constraints()
    }

    /// Whether a point may be served by another facility than its nearest, or by none.
    pub(crate) fn needs_allocation(&self) -> bool {
        self.allocation.capacities.is_some() || self.has_delivery_terms()
    }

    pub(crate) fn require_plain(&self) -> Result<(), Error> {
        let why = "the paper's methods and theorems take only k free centres and the plain sum: no candidates, costs, other objectives or limits";
        if self.is_plain() { Ok(()) } else { Err(Error::Combination(why)) }
    }

    /// Refuses a problem that the paper's methods cannot take.
    pub(crate) fn require_gauge(&self) -> Result<(), Error> {
        self.require_plain()?;
        let why = "the paper's methods need a gauge and dense points: cosine distance and sparse matrices take only the search";
        if self.is_cosine() || self.demand.is_sparse() { Err(Error::Combination(why)) } else { Ok(()) }
    }

    pub(crate) fn require_candidates(&self) -> Result<&Candidates, Error> {
        self.sites
            .candidates()
            .ok_or(Error::Combination("facilities can be given as site indices only if the problem has candidates"))
    }

    /// The distance between two places in working coordinates, in the caller's unit, unless they count as the same.
    pub(crate) fn distance_apart(&self, x: &[f64], y: &[f64]) -> Option<f64> {
        let length = distance(x, y);
        (length > SAME_PLACE * self.extent + 1e-13 * norm(x) || length.is_nan())
            .then(|| length * self.unit.map_or(1.0, Unit::earth_radius))
    }

    /// Whether the constraints that all new centres share allow this place.
    #[doc(hidden)]
    pub fn allows(&self, place: &[f64]) -> bool {
        self.to_working("centre", &[place.to_vec()]).is_ok_and(|x| {
            let mut nearest = x.clone();
            self.site(MAX_FACILITIES).project(&x, &mut nearest);
            self.distance_apart(&x, &nearest).is_none()
        })
    }

    /// Whether no new centre has sets of its own.
    pub(crate) fn has_common_site(&self) -> bool {
        self.constraints.last_center().is_none()
    }

    /// Where centre `index` may stand.
    pub(crate) fn site(&self, index: usize) -> &Site {
        if index < self.fixed.len() { &Site::Fixed } else { self.constraints.site(index) }
    }

    /// Whether placing centre `index` for a given cluster is a convex problem.
    pub(crate) fn is_convex_for(&self, index: usize) -> bool {
        !self.metric.is_spherical() && self.site(index).is_convex()
    }

    /// Whether one descent finds the optimum, because nothing can move or the cost is convex.
    pub(crate) fn is_convex(&self) -> bool {
        self.new_centers() == 0 || self.k() == 1 && self.is_convex_for(0)
    }

    /// Checks a caller's centres, and lays them out one after another in working coordinates.
    pub(crate) fn to_working(&self, what: &'static str, centers: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
        check_rows(what, centers, self.points.dimension())?;
        if self.is_cosine() {
            let direction = |(row, x): (usize, &Vec<f64>)| unit_vector(x).ok_or(Error::NoDirection { what, row });
            return Ok(centers.iter().enumerate().map(direction).collect::<Result<Vec<_>, _>>()?.concat());
        } else if self.unit.is_none() {
            return Ok(centers.concat());
        }
        for (row, center) in centers.iter().enumerate() {
            sphere::check_degrees(what, row, center[0], center[1])?;
        }
        Ok(centers.iter().flat_map(|center| sphere::to_vector(center[0], center[1])).collect())
    }

    /// The fixed facilities in working coordinates. The builder has checked them.
    pub(crate) fn fixed_places(&self) -> Vec<f64> {
        self.to_working("fixed facility", &self.fixed).unwrap_or_default()
    }

    /// The points with positive weight.
    pub(crate) fn weighted_points(&self) -> Vec<usize> {
        (0..self.weights.len()).filter(|&point| self.weights[point] > 0.0).collect()
    }

    /// The caller's coordinates of all k centres. Fixed ones come back as they were given.
    pub(crate) fn to_centers(&self, working: &[f64]) -> Vec<Vec<f64>> {
        let new = working.chunks_exact(self.metric.dimension).enumerate().skip(self.fixed.len());
        let convert = |(index, x): (usize, &[f64])| match (self.unit, self.site(index)) {
            (None, _) if self.is_cosine() => unit_vector(x).unwrap_or_else(|| x.to_vec()),
            (None, _) => x.to_vec(),
            (Some(_), Site::Land(land)) => land.to_degrees(x).to_vec(),
            (Some(_), _) => sphere::to_degrees(x).to_vec(),
        };
        self.fixed.iter().cloned().chain(new.map(convert)).collect()
    }

    /// Moves each of these centres, in working coordinates, to the nearest place allowed to it.
    pub(crate) fn make_feasible(&self, centers: &mut [f64]) {
        for (index, center) in centers.chunks_exact_mut(self.metric.dimension).enumerate() {
            self.site(index).project(&Vec::from(&*center), center);
        }
    }

    /// Refuses centres that the projection of a caller's own set has made NaN or infinite.
    pub(crate) fn check_found(&self, working: &[f64]) -> Result<(), Error> {
        match working.iter().position(|value| !value.is_finite()).map(|index| index / self.metric.dimension) {
            Some(center) => Err(Error::Projection { set: format!("the constraints of centre {}", center + 1) }),
            None => Ok(()),
        }
    }

    /// Checks k, and sets `distinct`.
    fn counted(self) -> Result<Self, Error> {
        let (facilities, fixed) = (self.k(), self.fixed.len());
        if !(1..=MAX_FACILITIES).contains(&facilities) {
            return Err(Error::Facilities { facilities, limit: MAX_FACILITIES });
        }
        let new = facilities.checked_sub(fixed).ok_or(Error::TooManyFixed { fixed, facilities })?;
        if let Some(center) = self.constraints.last_center().filter(|&center| center >= facilities) {
            return Err(Error::NoSuchCenter { center, facilities });
        }
        self.allocation
            .capacities
            .iter()
            .filter(|_| self.sites.candidates().is_none())
            .try_for_each(|it| it.check_count(fixed, new))?;
        match self.sites.candidates().map(|candidates| candidates.origins.len() - fixed) {
            Some(sites) if sites < new => Err(Error::TooFewSites { facilities: new, sites }),
            Some(_) => Ok(self),
            None => Ok(Self { distinct: self.distinct_places(new)?, ..self }),
        }
    }

    /// The number of distinct points with demand that no fixed facility stands on, or `most` if that is less.
    pub(crate) fn distinct_places(&self, most: usize) -> Result<usize, Error> {
        // A place is identified by its coordinates that are not zero, which also makes −0.0 equal to 0.0. Dividing by
        // the largest gives exact multiples of one direction the same bits, which scaling to length 1 does not.
        let identity = |mut entries: Vec<(usize, f64)>| {
            entries.retain(|(_, value)| *value != 0.0);
            let unit = if self.is_cosine() { entries.iter().fold(0.0, |most, it| it.1.abs().max(most)) } else { 1.0 };
            Vec::from_iter(entries.into_iter().flat_map(|(axis, value)| [axis as u64, (value / unit).to_bits()]))
        };
        let mut taken = self.to_working("fixed facility", &self.fixed)?;
        let mut points = &self.demand;
        if self.is_cosine() {
            (taken, points) = (self.fixed.concat(), &self.points);
        }
        let of_point = |row: usize| {
            let mut entries = Vec::new();
            points.for_each_entry(row, |axis, value| entries.push((axis, value)));
            identity(entries)
        };
        let of_center = |x: &[f64]| identity(x.iter().copied().enumerate().collect());
        let mut places: HashSet<Vec<u64>> = taken.chunks_exact(self.metric.dimension).map(of_center).collect();
        let unserved = (0..self.demand.len()).filter(|&row| self.weights[row] > 0.0 && places.insert(of_point(row)));
        Ok(unserved.take(most).count())
    }
}
