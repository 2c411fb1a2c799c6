//! The figures by which networks are compared, and the rows of a table that sets them side by side.

use weber::{CostParts, Solution, Unit};

use super::result::{Coverage, ResultFile};
use super::run::{Run, system_unit};
use crate::ObjectiveKind;

/// Two figures that differ by less than this fraction are equal.
const ROUNDING: f64 = 1e-9;

/// What a network costs, and how well it serves.
#[derive(Clone, Debug)]
pub(super) struct Figures {
    pub(super) facilities: usize,
    pub(super) kind: ObjectiveKind,
    pub(super) objective: f64,
    pub(super) costs: CostParts,
    /// The weighted mean distance of the demand that is served.
    pub(super) mean: f64,
    pub(super) longest: f64,
    pub(super) bands: Vec<Coverage>,
    pub(super) unserved: f64,
    pub(super) total_weight: f64,
    /// The symbol of the unit of distance, or nothing.
    pub(super) unit: String,
}

/// What a row of figures measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    Facilities,
    Cost,
    /// A part of the cost, by its name.
    Part(&'static str),
    Uncovered,
    Mean,
    Longest,
    /// The share within this distance.
    Within(f64),
    Unserved,
}

/// One figure of several networks.
pub(super) struct Row {
    pub(super) measure: Measure,
    /// `None` for a network of which it is not known.
    pub(super) values: Vec<Option<f64>>,
}

impl Measure {
    pub(super) fn is_share(self) -> bool {
        matches!(self, Self::Uncovered | Self::Within(_) | Self::Unserved)
    }

    /// Whether a change from `before` to `after` is for the better, if it is a change and has a direction.
    pub(super) fn is_better(self, before: f64, after: f64) -> Option<bool> {
        let has_direction = !matches!(self, Self::Facilities | Self::Part(_)) && difference(before, after) != 0.0;
        has_direction.then_some((after > before) == matches!(self, Self::Within(_)))
    }
}

/// `after - before`, or 0 if only rounding separates them.
pub(super) fn difference(before: f64, after: f64) -> f64 {
    if (after - before).abs() <= ROUNDING * before.abs().max(after.abs()) { 0.0 } else { after - before }
}

impl Figures {
    pub(super) fn new(run: &Run, solution: &Solution) -> Self {
        let [mean, longest] = distances(solution.facilities().iter());
        Self {
            facilities: solution.centers().len(),
            kind: run.setup.given_terms().objective,
            objective: solution.objective(),
            costs: solution.costs(),
            mean,
            longest,
            bands: run.bands(solution),
            unserved: solution.unserved().weight,
            total_weight: run.total_weight,
            unit: run.unit().into(),
        }
    }

    pub(super) fn of_file(file: &ResultFile) -> Self {
        let (problem, facilities) = (&file.settings.problem, file.facilities.iter().map(|it| &it.service));
        let ([mean, longest], mut plain) = (distances(facilities.clone()), CostParts::default());
        let unserved = file.unserved.map_or(0.0, |it| it.weight);
        plain.transport = file.objective;
        let unit = match (file.unit.as_deref(), problem.unit) {
            (Some("cost"), _) => "",
            (Some(unit), _) => unit,
            (None, Some(unit)) => {
                if unit == Unit::Miles {
                    "mi"
                } else {
                    "km"
                }
            }
            _ if problem.costs.is_some() || problem.gauge != crate::GaugeSpec::default() => "",
            _ => system_unit(file.crs.as_ref().and_then(|text| text.parse().ok()).as_ref()),
        };
        Self {
            facilities: file.facilities.len(),
            kind: problem.terms.objective,
            objective: file.objective,
            costs: file.costs.unwrap_or(plain),
            mean,
            longest,
            bands: if file.bands.is_empty() { file.within.into_iter().collect() } else { file.bands.clone() },
            unserved,
            total_weight: facilities.map(|it| it.load).sum::<f64>() + unserved,
            unit: unit.into(),
        }
    }

    /// The measure that was minimised.
    pub(super) fn aim(&self) -> Measure {
        match self.kind {
            ObjectiveKind::Sum => Measure::Cost,
            ObjectiveKind::Max => Measure::Longest,
            ObjectiveKind::Cover => Measure::Uncovered,
        }
    }

    /// Each part of the cost, with its name.
    pub(super) fn parts(&self) -> [(&'static str, f64); 5] {
        let CostParts { transport, opening, inbound, handling, unserved, .. } = self.costs;
        [
            ("Transport", transport),
            ("Opening", opening),
            ("Inbound", inbound),
            ("Handling", handling),
            ("Unserved", unserved),
        ]
    }

    pub(super) fn get(&self, measure: Measure) -> Option<f64> {
        match measure {
            Measure::Facilities => Some(self.facilities as f64),
            Measure::Cost => Some(if self.kind == ObjectiveKind::Sum { self.objective } else { self.costs.total() }),
            Measure::Part(name) => self.parts().into_iter().find(|part| part.0 == name).map(|part| part.1),
            Measure::Uncovered => (self.kind == ObjectiveKind::Cover).then(|| self.objective / self.total_weight),
            Measure::Mean => Some(self.mean),
            Measure::Longest => Some(self.longest),
            Measure::Within(distance) => self.bands.iter().find(|it| it.distance == distance).map(|it| it.share),
            Measure::Unserved => Some(self.unserved / self.total_weight),
        }
    }
}

/// The weighted mean distance, and the longest.
fn distances<'a>(facilities: impl Iterator<Item = &'a weber::Facility>) -> [f64; 2] {
    let add = |[cost, load, longest]: [f64; 3], it: &weber::Facility| {
        [cost + it.cost, load + it.load, it.max_distance.max(longest)]
    };
    let [cost, load, longest] = facilities.fold([0.0; 3], add);
    [if load > 0.0 { cost / load } else { 0.0 }, longest]
}

/// The rows that apply to any of these networks. The cost has parts if more than one of them is ever above 0.
pub(super) fn rows(all: &[&Figures]) -> Vec<Row> {
    let has = |test: &dyn Fn(&Figures) -> bool| all.iter().any(|figures| test(figures));
    let has_cost = has(&|it| it.kind == ObjectiveKind::Sum);
    let parts = all.iter().take(1).flat_map(|it| it.parts()).map(|part| Measure::Part(part.0));
    let parts = Vec::from_iter(parts.filter(|&part| has_cost && has(&|it| it.get(part) > Some(0.0))));
    let mut distances = Vec::from_iter(all.iter().flat_map(|it| &it.bands).map(|band| band.distance));
    distances.sort_by(f64::total_cmp);
    distances.dedup();

    let mut measures = vec![Measure::Facilities];
    measures.extend(has_cost.then_some(Measure::Cost));
    measures.extend(parts.iter().filter(|_| parts.len() > 1));
    measures.extend(has(&|it| it.kind == ObjectiveKind::Cover).then_some(Measure::Uncovered));
    measures.extend([Measure::Mean, Measure::Longest].into_iter().chain(distances.into_iter().map(Measure::Within)));
    measures.extend(has(&|it| it.unserved > 0.0).then_some(Measure::Unserved));
    measures
        .into_iter()
        .map(|measure| Row { measure, values: all.iter().map(|it| it.get(measure)).collect() })
        .collect()
}

/// How far apart two free centres may be, in their coordinates, and still count as the same site: a thousandth of the
/// `mean` distance. Two runs that find the same optimum agree more closely than that.
pub(super) fn same_site_tolerance(mean: f64, unit: Option<Unit>) -> f64 {
    1e-3 * unit.map_or(mean, |unit| (mean / unit.earth_radius()).to_degrees())
}
