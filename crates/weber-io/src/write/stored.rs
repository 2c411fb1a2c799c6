//! Makes the result file of a run.

use weber::{Points, Solution};

use super::plan::Plan;
use super::records;
use super::result::{Changes, FORMAT, ResultFile, RunSettings, SKIPPED, SweepFile};
use super::run::Run;
use super::text::violations::violations;

/// Of points in more than three dimensions, the checksum reads the coordinates of about this many.
const CHECKED_VECTORS: usize = 1000;

/// The file of the solution that is shown.
pub(super) fn result_file(run: &Run) -> ResultFile {
    of_solution(run, run.shown, Plan::today(run).as_ref(), demand_checksum(run))
}

pub(super) fn sweep_file(run: &Run) -> SweepFile {
    let (today, checksum) = (Plan::today(run), demand_checksum(run));
    SweepFile {
        format: FORMAT,
        warnings: run.warnings.clone(),
        results: run.solutions.iter().map(|it| of_solution(run, it, today.as_ref(), checksum.clone())).collect(),
        target: run.target,
        cheapest_k: Some(run.cheapest().centers().len()),
    }
}

fn of_solution(run: &Run, solution: &Solution, today: Option<&Plan>, demand_checksum: Option<String>) -> ResultFile {
    let (setup, dataset, bands) = (run.setup, run.dataset(), run.bands(solution));
    let assignment = dataset.by_row().map(|point| point.map_or(SKIPPED, |it| solution.assignment()[it]));
    let by_row = |prices: &[f64]| dataset.by_first_row().map(|point| point.map_or(0.0, |it| prices[it])).collect();
    ResultFile {
        format: FORMAT,
        warnings: run.warnings.clone(),
        objective: solution.objective(),
        unit: setup.travel_unit().map(Into::into),
        costs: setup.has_terms().then(|| solution.costs()),
        unserved: Some(solution.unserved()).filter(|it| it.points > 0 || setup.given_terms().may_leave_demand()),
        splits: setup.given_terms().split.then(|| dataset.splits_by_row(solution)),
        bound: solution.bound().map(|bound| bound.map_prices(by_row)),
        columns: dataset.columns().to_vec(),
        crs: dataset.crs().map(crate::Crs::identifier),
        centers: solution.centers().to_vec(),
        assignment: if run.is_aggregate { Vec::new() } else { assignment.collect() },
        status: solution.status(),
        iterations: solution.iterations(),
        optimality: solution.optimality().clone(),
        facilities: records::of_solution(run, solution),
        within: bands.first().copied(),
        bands,
        baseline: run.saving(solution),
        changes: today.and_then(|today| changes(run, today, solution)),
        settings: RunSettings {
            version: env!("CARGO_PKG_VERSION").into(),
            k: solution.centers().len(),
            sweep_from: run.is_sweep.then(|| run.solutions[0].centers().len()),
            demand_checksum,
            solver: run.settings.clone(),
            problem: setup.settings(),
        },
    }
}

pub(super) fn changes<'a>(run: &Run<'a>, today: &Plan<'a>, solution: &'a Solution) -> Option<Changes> {
    let plan = Plan::new(run, solution, Some(today));
    Some(Changes {
        costs: today.figures.costs,
        mean_distance: today.figures.mean,
        max_distance: today.figures.longest,
        bands: today.figures.bands.clone(),
        unserved: Some(today.solution.unserved()).filter(|it| it.points > 0),
        kept: plan.kept().map(|site| today.labels[site].text()).collect(),
        opened: plan.opened().map(|facility| plan.labels[facility].text()).collect(),
        closed: plan.closed().map(|site| today.labels[site].text()).collect(),
        moved: plan.transition.as_ref()?.moved,
        violations: violations(run, today),
    })
}

/// The sum of a hash of each point and its weight, so that the order of the rows does not matter. The numbers are
/// rounded to single precision, so that neither does the order in which they were summed.
fn demand_checksum(run: &Run) -> Option<String> {
    let (points, weights): (&Points, _) = (run.problem.points(), run.problem.weights());
    let step = if points.dimension() <= 3 { 1 } else { points.len().div_ceil(CHECKED_VECTORS) };
    let bits = |value: f64| u64::from((value as f32 + 0.0).to_bits());
    let of_point = |row: usize| {
        let mut hash = mix(bits(weights[row]));
        if row.is_multiple_of(step) {
            points.for_each_entry(row, |axis, value| {
                hash = if value == 0.0 { hash } else { mix(hash ^ ((axis as u64) << 32) ^ bits(value)) };
            });
        }
        hash
    };
    (!run.is_aggregate).then(|| format!("{:016x}", (0..points.len()).map(of_point).fold(0, u64::wrapping_add)))
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). Unlike the standard library's hash, it never changes.
fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
