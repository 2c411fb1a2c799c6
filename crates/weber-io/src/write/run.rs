//! The input of every writer: a problem, its solutions, the reporting options, and the figures derived from them.

use weber::{Problem, Settings, Solution, Unit};

use super::result::{Baseline, Coverage, Target};
use crate::read::length_unit;
use crate::{Centers, Dataset, Error, GaugeSpec, ScoredBaseline, Setup};

pub(super) const NO_COORDINATES: &str = "GeoJSON and SVG need coordinates, for the points and for the sites";

#[derive(Clone, Debug)]
pub(super) struct Run<'a> {
    pub(super) setup: &'a Setup,
    pub(super) problem: &'a Problem,
    pub(super) settings: Settings,
    pub(super) solutions: &'a [Solution],
    pub(super) is_sweep: bool,
    /// The solution that the tables and layers of data hold.
    pub(super) shown: &'a Solution,
    pub(super) total_weight: f64,
    /// Whether the coordinates are degrees. In a planar problem, columns called `lon` and `lat` may hold metres.
    pub(super) is_degrees: bool,
    /// Whether the dataset is only an aggregate of the demand, as after a solve over shards.
    pub(super) is_aggregate: bool,
    /// The service distances.
    pub(super) distances: Vec<f64>,
    /// For each of those and each solution, each facility's load within the distance, if the caller computed it.
    pub(super) external_loads: Option<Vec<Vec<Vec<f64>>>>,
    pub(super) target: Option<Target>,
    pub(super) baseline: Option<BaselineCost>,
    /// Today's facilities, if the `baseline` is their cost.
    pub(super) existing: Option<&'a ScoredBaseline>,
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
            distances: Vec::from_iter(match problem.objective() {
                weber::Objective::Cover { within } => Some(within),
                _ => setup.given_terms().min_share.and(setup.given_terms().within),
            }),
            external_loads: None,
            target: None,
            baseline: None,
            existing: None,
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

    /// The symbol of the unit of distance. It is empty for tables of costs, and on a plane that declares none.
    pub(super) fn unit(&self) -> &'static str {
        match unit(self.setup, self.problem) {
            "" if !self.setup.has_travel_costs() && self.setup.effective_gauge() == GaugeSpec::default() => {
                system_unit(self.dataset().system().as_ref())
            }
            unit => unit,
        }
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

    /// The same run, with `solution` as the one that is shown.
    pub(super) fn showing(&self, solution: &'a Solution) -> Self {
        Self { shown: solution, ..self.clone() }
    }

    /// The solution with the least objective, and of those the smallest.
    pub(super) fn cheapest(&self) -> &'a Solution {
        least(self.solutions.iter()).unwrap_or(self.shown)
    }

    /// Whether `solution` serves the target share within the distance.
    pub(super) fn reaches(&self, solution: &Solution, share: f64) -> bool {
        // The tolerance lets nine weights of 0.1 reach 90%, however their sum is rounded.
        self.coverage(solution).is_some_and(|it| it.share >= share * (1.0 - 1e-12))
    }

    /// The solution that the summary and the pictures lead with: the cheapest. If some reach a target, it is the first
    /// of those, or with opening costs the cheapest of those.
    pub(super) fn lead(&self) -> &'a Solution {
        let mut enough =
            self.solutions.iter().filter(|it| self.target.is_some_and(|goal| self.reaches(it, goal.share)));
        let chosen = if self.setup.given_terms().opening_cost.is_some() { least(enough) } else { enough.next() };
        chosen.unwrap_or_else(|| self.cheapest())
    }

    /// The first service distance, which aims and limits use.
    pub(super) fn within(&self) -> Option<f64> {
        self.distances.first().copied()
    }

    /// The demand within the first service distance.
    pub(super) fn coverage(&self, solution: &Solution) -> Option<Coverage> {
        self.within().map(|_| self.band(solution, 0))
    }

    /// The demand within each service distance.
    pub(super) fn bands(&self, solution: &Solution) -> Vec<Coverage> {
        (0..self.distances.len()).map(|band| self.band(solution, band)).collect()
    }

    fn band(&self, solution: &Solution, band: usize) -> Coverage {
        let distance = self.distances[band];
        let share = match self.external_loads_of(solution, band) {
            Some(loads) => loads.iter().sum::<f64>() / self.total_weight,
            None => solution.share_within(self.problem, distance),
        };
        Coverage { distance, share: share.min(1.0) }
    }

    fn external_loads_of(&self, solution: &Solution, band: usize) -> Option<&Vec<f64>> {
        self.external_loads.as_ref()?[band].get(self.solutions.iter().position(|it| std::ptr::eq(it, solution))?)
    }

    /// Each facility's load within the first service distance.
    pub(super) fn loads_within(&self, solution: &Solution) -> Option<Vec<f64>> {
        let limit = self.problem.tolerant(self.within()?);
        self.external_loads_of(solution, 0).cloned().or_else(|| {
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
}

/// The first of the solutions with the least objective, ignoring differences that rounding explains.
fn least<'a>(solutions: impl Iterator<Item = &'a Solution>) -> Option<&'a Solution> {
    solutions.reduce(|best, next| if next.objective() < best.objective() * (1.0 - 1e-12) { next } else { best })
}

/// The symbol of the unit of a projected reference system, if it has a common one.
pub(super) fn system_unit(system: Option<&weber_formats::Crs>) -> &'static str {
    length_unit(system.filter(|it| !it.is_geographic()).and_then(weber_formats::Crs::meters_per_unit), false).0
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
