//! The unit cost at a facility: what it costs to handle a unit of weight there, and to bring it in from the suppliers.

use super::choices::SiteAmounts;
use super::cost::Table;
use super::{Amounts, Problem};
use crate::space::{Cluster, Lanes, flatten};
use crate::{Error, MAX_MAGNITUDE, Points};

/// The options as the caller gave them, unchecked.
#[derive(Clone, Debug, Default)]
pub(super) struct SupplyOptions {
    pub(super) handling: SiteAmounts,
    pub(super) suppliers: Option<Result<Points, Error>>,
    pub(super) table: Option<Table>,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) rate: Option<f64>,
}

impl SupplyOptions {
    pub(super) fn has_suppliers(&self) -> bool {
        self.suppliers.is_some() || self.table.is_some()
    }

    pub(super) fn is_set(&self) -> bool {
        self.has_suppliers() || self.handling.is_set()
    }
}

#[derive(Debug)]
pub(crate) struct Supply {
    handling: SiteAmounts,
    /// The cost of a unit of weight over a unit of distance from a supplier.
    rate: f64,
    /// The suppliers in working coordinates, with their rows as ids. Their weights are their proportions if a facility
    /// draws from them all, and otherwise 1. It is empty if there are none, or if the distance is a table.
    suppliers: Cluster,
    draws_from_all: bool,
    /// If the distance is a table, the inbound trip to each candidate.
    trips: Vec<Trip>,
}

/// The mean distance over which a facility's goods arrive, and the supplier if there is just one.
#[derive(Clone, Copy, Debug, Default)]
struct Trip {
    distance: f64,
    supplier: Option<usize>,
}

/// What each unit of weight costs at one site.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UnitCost {
    pub(crate) handling: f64,
    pub(crate) inbound: f64,
    pub(crate) supplier: Option<usize>,
}

impl UnitCost {
    pub(crate) fn total(self) -> f64 {
        self.handling + self.inbound
    }
}

/// The suppliers as points that pull on a free centre. Its inbound cost for a unit of weight, in the metric's own
/// distance, is `ratio` times their weighted sum of distances if it `draws_from_all`, and else `ratio` times the least
/// distance.
#[derive(Clone, Copy)]
pub(crate) struct Suppliers<'a> {
    pub(crate) points: &'a Cluster,
    pub(crate) ratio: f64,
    pub(crate) draws_from_all: bool,
}

impl Suppliers<'_> {
    /// The inbound cost from these distances to the suppliers, before the ratio, and the nearest of them if that
    /// matters.
    pub(crate) fn combine(&self, distances: impl Iterator<Item = f64>) -> (f64, Option<usize>) {
        let weights = (0..self.points.len()).map(|index| self.points.weight(index));
        let Trip { distance, supplier } = combine(distances.zip(weights), self.draws_from_all);
        (distance, supplier)
    }
}

/// From each supplier's distance and weight.
fn combine(suppliers: impl Iterator<Item = (f64, f64)>, draws_from_all: bool) -> Trip {
    if draws_from_all {
        return Trip {
            distance: suppliers.filter(|it| it.1 > 0.0).map(|(distance, weight)| weight * distance).sum(),
            supplier: None,
        };
    }
    let nearest = suppliers.enumerate().min_by(|a, b| a.1.0.total_cmp(&b.1.0));
    nearest.map_or_else(Trip::default, |(supplier, (distance, _))| Trip { distance, supplier: Some(supplier) })
}

impl Supply {
    /// `None` if the options set no unit cost. The `problem` gives the coordinates, the rate and the number of `sites`.
    pub(super) fn new(options: &SupplyOptions, problem: &Problem, sites: usize) -> Result<Option<Self>, Error> {
        let points = options.suppliers.clone().transpose()?;
        let count =
            options.table.as_ref().map(|table| table.0.points()).or(points.as_ref().map(Points::len)).unwrap_or(0);
        let weights = match &options.weights {
            Some(weights) => proportions(weights, count)?,
            None => vec![1.0; count],
        };
        let (n, draws_from_all) = (problem.metric.dimension, options.weights.is_some());
        let (mut suppliers, mut trips) = (Cluster::with_capacity(n, 0), Vec::new());
        if let Some(Table(table)) = &options.table {
            Error::check_length("suppliers' list of sites", sites, table.sites())?;
            Error::require("number of suppliers", count as f64, count > 0, "at least 1")?;
            let all = table.table();
            let trip = |site: usize| {
                let distances = all[site..].iter().step_by(sites).copied();
                let trip = combine(distances.zip(weights.iter().copied()), draws_from_all);
                if trip.distance != f64::INFINITY {
                    let is_valid = (0.0..=MAX_MAGNITUDE).contains(&trip.distance);
                    Error::require(
                        "distance from a supplier",
                        trip.distance,
                        is_valid,
                        "from 0 to 1e100, or infinite",
                    )?;
                }
                Ok::<_, Error>(trip)
            };
            trips = (0..sites).map(trip).collect::<Result<_, _>>()?;
        } else if let Some(points) = &points {
            Error::check_dimension("list of suppliers", problem.points().dimension(), points.dimension())?;
            let places = problem.to_working("supplier", &Vec::from_iter((0..count).map(|row| points.row(row))))?;
            let drawn = places.chunks_exact(n).zip(weights).enumerate().filter(|(_, (_, weight))| *weight > 0.0);
            drawn.for_each(|(row, (place, weight))| suppliers.push(place.iter().copied(), weight, row));
        }
        let (handling, rate) = (options.handling.clone(), options.rate.unwrap_or(problem.cost.rate));
        Ok(options.is_set().then_some(Self { handling, rate, suppliers, draws_from_all, trips }))
    }

    /// The suppliers, if they have coordinates and their distance costs anything. `rate` is that of delivery.
    pub(super) fn suppliers(&self, rate: f64) -> Option<Suppliers<'_>> {
        let suppliers =
            Suppliers { points: &self.suppliers, ratio: self.rate / rate, draws_from_all: self.draws_from_all };
        (self.rate > 0.0 && !self.suppliers.is_empty()).then_some(suppliers)
    }

    /// The handling cost of a candidate or a free centre, or of a facility that `is_placed` by its position.
    pub(super) fn handling(&self, index: usize, is_placed: bool) -> f64 {
        self.handling.at(index, is_placed).unwrap_or(0.0)
    }

    /// The inbound cost of the candidate at the index `origin`, or else at `place`.
    pub(super) fn inbound(
        &self,
        problem: &Problem,
        origin: Option<usize>,
        place: &[f64],
        scratch: &mut Vec<Lanes>,
    ) -> UnitCost {
        let trip = origin.and_then(|origin| self.trips.get(origin)).copied().unwrap_or_else(|| {
            if self.suppliers.is_empty() {
                return Trip::default();
            }
            problem.metric.distances(&self.suppliers, place, scratch);
            let weights = (0..self.suppliers.len()).map(|index| self.suppliers.weight(index));
            let trip = combine(flatten(scratch).iter().copied().zip(weights), self.draws_from_all);
            Trip { distance: trip.distance / problem.metric_length(1.0), ..trip }
        });
        UnitCost { handling: 0.0, inbound: self.rate * trip.distance, supplier: trip.supplier }
    }

    /// Whether the candidate at this index has a route from the suppliers that it would draw from.
    pub(super) fn reaches(&self, site: usize) -> bool {
        self.trips.get(site).is_none_or(|trip| trip.distance.is_finite())
    }

    /// Whether each candidate has a handling cost of its own.
    pub(super) fn has_listed_handling(&self) -> bool {
        matches!(self.handling.new, Some(Amounts::Each(_)))
    }

    /// The unit cost, if it is the same at every site.
    pub(super) fn uniform(&self) -> Option<f64> {
        let has_inbound = self.rate > 0.0 && !(self.suppliers.is_empty() && self.trips.is_empty());
        match (&self.handling.new, &self.handling.fixed) {
            _ if has_inbound => None,
            (None, None) => Some(0.0),
            (Some(Amounts::All(cost)), None) => Some(*cost),
            _ => None,
        }
    }
}

/// The suppliers' weights, scaled to add up to 1.
fn proportions(weights: &[f64], suppliers: usize) -> Result<Vec<f64>, Error> {
    Amounts::Each(weights.to_vec()).check(
        "weight of a supplier",
        "list of suppliers' weights",
        Some(suppliers),
        MAX_MAGNITUDE,
    )?;
    let total: f64 = weights.iter().sum();
    Error::require("sum of the suppliers' weights", total, total > 0.0, "positive")?;
    Ok(weights.iter().map(|weight| weight / total).collect())
}
