//! The input of every writer: a problem, its solutions, the reporting options, and the figures derived from them.

use std::collections::HashMap;

use weber::{Facility, Problem, Settings, Solution, Unit};

use super::nearest;
use super::result::{Baseline, Coverage, FORMAT, FacilityRecord, ResultFile, RunSettings, SKIPPED, SweepFile, Target};
use crate::{Centers, Dataset, Error, Setup};

pub(super) const NO_COORDINATES: &str = "GeoJSON and SVG need coordinates, for the points and for the sites";

#[derive(Clone, Debug)]
pub(super) struct Run<'a> {
    pub(super) setup: &'a Setup,
    pub(super) problem: &'a Problem,
    pub(super) settings: Settings,
    pub(super) solutions: &'a [Solution],
    pub(super) is_sweep: bool,
    /// The solution that pictures and per-row tables show.
    pub(super) shown: &'a Solution,
    pub(super) total_weight: f64,
    /// Whether the coordinates are degrees. In a planar problem, columns called `lon` and `lat` may hold metres.
    pub(super) is_degrees: bool,
    /// Whether the dataset is only an aggregate of the demand, as after a solve over shards.
    pub(super) is_aggregate: bool,
    pub(super) within: Option<f64>,
    /// For each solution, each facility's load within the distance, if the caller computed it.
    pub(super) external_loads: Option<Vec<Vec<f64>>>,
    pub(super) target: Option<Target>,
    pub(super) baseline: Option<BaselineCost>,
    pub(super) named_centers: Option<&'a Centers>,
    pub(super) warnings: Vec<String>,
}

/// The cost and size of the network that savings are measured against.
#[derive(Clone, Copy, Debug)]
pub(super) struct BaselineCost {
    pub(super) objective: f64,
    pub(super) facilities: usize,
}

impl<'a> Run<'a> {
    /// A sweep with no reporting options set. Fails if the dataset, the problem and the solutions differ in size.
    pub(super) fn new(
        setup: &'a Setup,
        problem: &'a Problem,
        settings: Settings,
        solutions: &'a [Solution],
    ) -> Result<Self, Error> {
        let shown = solutions.last().ok_or_else(|| Error::Conflict("there is no solution to report".into()))?;
        let (dataset, points) = (setup.dataset(), setup.dataset().points());
        let check_shape = |what: &str, count: usize, dimension: usize| {
            if count == points.len() && dimension == points.dimension() {
                return Ok(());
            }
            Err(Error::Conflict(format!(
                "the {what} is for {count} points in {dimension} dimensions, but the data has {} in {}",
                points.len(),
                points.dimension()
            )))
        };
        solutions.iter().try_for_each(|it| check_shape("solution", it.assignment().len(), it.centers()[0].len()))?;
        check_shape("problem", problem.points().len(), problem.points().dimension())?;
        let is_within = |axis, limit| points.column(axis).iter().all(|value: &f64| value.abs() <= limit);
        Ok(Self {
            setup,
            problem,
            settings,
            solutions,
            is_sweep: true,
            shown,
            total_weight: problem.weights().iter().sum(),
            is_degrees: dataset.is_geographic() || dataset.is_degrees() && is_within(0, 360.0) && is_within(1, 90.0),
            is_aggregate: point_count(shown) != points.len(),
            within: match problem.objective() {
                weber::Objective::Cover { within } => Some(within),
                _ => setup.given_terms().min_share.and(setup.given_terms().within),
            },
            external_loads: None,
            target: None,
            baseline: None,
            named_centers: None,
            warnings: Vec::new(),
        })
    }

    pub(super) fn dataset(&self) -> &'a Dataset {
        self.setup.dataset()
    }

    /// The number of demand points that were solved for.
    pub(super) fn points(&self) -> usize {
        point_count(self.shown)
    }

    pub(super) fn require_every_point(&self, what: &str) -> Result<(), Error> {
        let error = || Error::Conflict(format!("{what} needs every point, and this result holds only an aggregate"));
        if self.is_aggregate { Err(error()) } else { Ok(()) }
    }

    /// Fails if the demand has no coordinates.
    pub(super) fn require_coordinates(&self) -> Result<(), Error> {
        if self.dataset().columns().is_empty() { Err(Error::Conflict(NO_COORDINATES.into())) } else { Ok(()) }
    }

    /// The symbol of the unit of distance. It is empty for planar problems and cost tables.
    pub(super) fn unit(&self) -> &'static str {
        unit(self.setup, self.problem)
    }

    /// The symbol of the unit of length on a map, whatever distances are measured in.
    pub(super) fn map_unit(&self) -> &'static str {
        map_unit(self.problem)
    }

    /// Whether the objective is a sum with a rate or with other costs than transport, so that outputs itemise it.
    pub(super) fn has_cost_parts(&self) -> bool {
        let terms = self.setup.given_terms();
        let has_prices = terms.rate.or(terms.unserved_cost).is_some() || terms.opening_cost.is_some();
        self.problem.objective() == weber::Objective::Sum && (has_prices || self.setup.has_unit_costs())
    }

    pub(super) fn result_file(&self, solution: &Solution) -> ResultFile {
        let assignment = self.dataset().by_row().map(|point| point.map_or(SKIPPED, |it| solution.assignment()[it]));
        let by_row =
            |prices: &[f64]| self.dataset().by_first_row().map(|point| point.map_or(0.0, |it| prices[it])).collect();
        ResultFile {
            format: FORMAT,
            warnings: self.warnings.clone(),
            objective: solution.objective(),
            unit: self.setup.travel_unit().map(Into::into),
            costs: self.setup.has_terms().then(|| solution.costs()),
            unserved: Some(solution.unserved())
                .filter(|it| it.points > 0 || self.setup.given_terms().may_leave_demand()),
            splits: self.setup.given_terms().split.then(|| self.dataset().splits_by_row(solution)),
            bound: solution.bound().map(|bound| bound.map_prices(by_row)),
            columns: self.dataset().columns().to_vec(),
            crs: self.dataset().crs().map(crate::Crs::identifier),
            centers: solution.centers().to_vec(),
            assignment: if self.is_aggregate { Vec::new() } else { assignment.collect() },
            status: solution.status(),
            iterations: solution.iterations(),
            optimality: solution.optimality().clone(),
            facilities: self.facilities(solution),
            within: self.coverage(solution),
            baseline: self.saving(solution),
            settings: RunSettings {
                version: env!("CARGO_PKG_VERSION").into(),
                k: solution.centers().len(),
                sweep_from: self.is_sweep.then(|| self.solutions[0].centers().len()),
                solver: self.settings.clone(),
                problem: self.setup.settings(),
            },
        }
    }

    pub(super) fn sweep_file(&self) -> SweepFile {
        let results = self.solutions.iter().map(|solution| self.result_file(solution)).collect();
        SweepFile { format: FORMAT, warnings: self.warnings.clone(), results, target: self.target }
    }

    pub(super) fn coverage(&self, solution: &Solution) -> Option<Coverage> {
        let distance = self.within?;
        let share = match self.external_loads_of(solution) {
            Some(loads) => (loads.iter().sum::<f64>() / self.total_weight).min(1.0),
            None => solution.share_within(self.problem, distance),
        };
        Some(Coverage { distance, share })
    }

    fn external_loads_of(&self, solution: &Solution) -> Option<&Vec<f64>> {
        self.external_loads.as_ref()?.get(self.solutions.iter().position(|it| std::ptr::eq(it, solution))?)
    }

    /// Each facility's load within the distance.
    fn loads_within(&self, solution: &Solution) -> Option<Vec<f64>> {
        let limit = self.problem.tolerant(self.within?);
        self.external_loads_of(solution).cloned().or_else(|| {
            let mut loads = vec![0.0; solution.centers().len()];
            for (point, facility, part, _) in solution.shares().filter(|&(.., distance)| distance <= limit) {
                loads[facility] += part * self.problem.weights()[point];
            }
            Some(loads)
        })
    }

    pub(super) fn saving(&self, solution: &Solution) -> Option<Baseline> {
        let BaselineCost { objective, facilities } = self.baseline?;
        Some(Baseline { objective, k: facilities, saving: objective - solution.objective() })
    }

    pub(super) fn facilities(&self, solution: &Solution) -> Vec<FacilityRecord> {
        let nearest = nearest::named_points(self.setup, self.problem, solution);
        let ids = self.setup.candidate_ids();
        let listing =
            |service: &Facility| service.candidate.map(|it| self.setup.listing(it, ids.as_deref())).unwrap_or_default();
        let loads_within = self.loads_within(solution);
        let (fixed, suppliers) = (self.setup.fixed_centers(), self.setup.supplier_list());
        let named = self.named_centers.iter().filter(|_| self.setup.named_sites().is_none()).flat_map(|centers| {
            centers.rows().iter().enumerate().filter_map(|(index, row)| Some((bits(row), centers.name(index)?)))
        });
        let named: HashMap<_, _> = named.collect();
        let name = |index: usize| {
            let own = fixed.filter(|fixed| index < fixed.rows().len()).and_then(|fixed| fixed.name(index));
            own.or_else(|| named.get(&bits(&solution.centers()[index])).copied())
        };
        let record = |(index, &service): (usize, &Facility)| FacilityRecord {
            name: name(index).or(listing(&service).name).map(Into::into),
            site: listing(&service).id.map(Into::into),
            nearest: nearest[index].map(|it| it.name.into()),
            nearest_distance: nearest[index].map(|it| it.distance),
            supplier_name: suppliers
                .zip(service.supplier)
                .and_then(|(all, it)| all.name(it))
                .filter(|it| !it.is_empty())
                .map(Into::into),
            service: with_rows(service, listing(&service).row, suppliers),
            costs: self.setup.has_terms().then(|| solution.facility_costs()[index]),
            share: service.load / self.total_weight,
            share_within: loads_within
                .as_ref()
                .filter(|_| service.load > 0.0)
                .map(|loads| (loads[index] / service.load).min(1.0)),
        };
        solution.facilities().iter().enumerate().map(record).collect()
    }
}

pub(super) fn unit(setup: &Setup, problem: &Problem) -> &'static str {
    if setup.has_travel_costs() { setup.routes().map_or("", |routes| routes.unit) } else { map_unit(problem) }
}

fn map_unit(problem: &Problem) -> &'static str {
    match problem.unit() {
        None => "",
        Some(Unit::Miles) => "mi",
        Some(_) => "km",
    }
}

fn point_count(solution: &Solution) -> usize {
    solution.unserved().points + solution.facilities().iter().map(|facility| facility.points).sum::<usize>()
}

/// Replaces the solver's indices by the rows of the user's files.
fn with_rows(mut facility: Facility, candidate: Option<usize>, suppliers: Option<&Centers>) -> Facility {
    facility.candidate = candidate;
    facility.supplier = suppliers.zip(facility.supplier).map(|(all, index)| all.row_of(index));
    facility
}

fn bits(position: &[f64]) -> Vec<u64> {
    position.iter().map(|value| value.to_bits()).collect()
}
