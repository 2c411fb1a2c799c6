//! Sentences about the lower bound. Bounds are rounded down and gaps up, so that the rounded claims remain true.

use weber::{Bound, Gap, Method, Solution, Status};

use super::number::{count, round_directed, rounded};
use super::phrase::scope;
use super::terms;
use crate::Centers;
use crate::write::run::Run;

/// The gap below which a solution is called optimal.
const CLOSED_GAP: f64 = 1e-7;

/// The largest gap that is reported for a solved problem, unless a gap was requested.
const MAX_REPORTED_GAP: f64 = 0.25;

/// The same for centres that were only checked, which may really be that far from optimal.
const MAX_REPORTED_GAP_CHECKED: f64 = 0.5;

/// The solution's bound, if it is tight enough to report.
pub(in crate::write) fn reportable<'a>(run: &Run, solution: &'a Solution) -> Option<&'a Bound> {
    let max_gap = if solution.status() == Status::Checked { MAX_REPORTED_GAP_CHECKED } else { MAX_REPORTED_GAP };
    solution.bound().filter(|it| it.gap() <= max_gap || it.gap() < 1.0 && matches!(run.settings.gap, Gap::Within(_)))
}

pub(in crate::write) fn is_closed(bound: &Bound) -> bool {
    bound.gap() <= CLOSED_GAP
}

pub(in crate::write) fn gap(bound: &Bound) -> String {
    let percentage =
        if is_closed(bound) { 100.0 * CLOSED_GAP } else { round_directed(100.0 * bound.gap(), 2, f64::ceil) };
    if percentage < 1e-4 {
        format!("{percentage:.6}").trim_end_matches('0').to_owned() + "%"
    } else {
        rounded(percentage, 2) + "%"
    }
}

/// The lower bound as text. For a closed gap it is stated at [`CLOSED_GAP`], since further digits would only show where
/// the proof happened to stop.
pub(in crate::write) fn lower(solution: &Solution, bound: &Bound) -> String {
    let lower =
        if is_closed(bound) && bound.gap() > 0.0 { solution.objective() * (1.0 - CLOSED_GAP) } else { bound.lower() };
    rounded(round_directed(lower, 7, f64::floor), 7)
}

/// The summary's sentence about the bound.
pub(in crate::write) fn fact(run: &Run) -> Option<String> {
    let Some(bound) = reportable(run, run.shown) else {
        let is_expected = match run.settings.gap {
            Gap::Auto => run.settings.method == Method::Search && !run.is_aggregate,
            gap => gap != Gap::None,
        };
        return is_expected.then(|| match () {
            _ if let Some(reason) = without_bound(run) => format!("there is none {reason}"),
            _ if run.settings.gap == Gap::Auto => {
                "none was proved within the default budget; --gap 1% requests one".into()
            }
            _ => "none was proved".into(),
        });
    };
    let (lower, gap) = (lower(run.shown, bound), gap(bound));
    let text = format!("no {}, {} {lower}", scope(run, run.shown), terms::better_than_phrase(run));
    Some(match is_closed(bound) {
        true => format!("{text}: among those this is a global optimum, to {gap}"),
        false => format!("{text}, so at most {gap} can be saved"),
    })
}

/// What keeps free centres from having a bound, if anything does.
fn without_bound(run: &Run) -> Option<String> {
    match run.problem.points() {
        _ if run.problem.candidates().is_some() => None,
        points if points.dimension() >= 7 => Some(format!("in {} dimensions", count(points.dimension()))),
        _ if run.problem.is_cosine() => Some("under cosine distance".into()),
        points => points.is_sparse().then(|| "for a sparse matrix".into()),
    }
}

/// A warning if the requested gap was not reached, and the status does not already explain why.
pub(in crate::write) fn unproved_gap_warning(run: &Run) -> Option<String> {
    let Gap::Within(tolerance) = run.settings.gap else { return None };
    let is_open = |it: &&Solution| it.bound().is_none_or(|bound| bound.gap() > tolerance);
    let is_cut_short =
        |it: &Solution| it.bound().is_some() && matches!(it.status(), Status::TimeLimit | Status::Cancelled);
    let open = Vec::from_iter(run.solutions.iter().filter(is_open).filter(|it| !is_cut_short(it)));
    let widest =
        open.iter().max_by(|a, b| a.bound().map_or(2.0, Bound::gap).total_cmp(&b.bound().map_or(2.0, Bound::gap)))?;
    let which = match open.len() {
        _ if !run.is_sweep => String::new(),
        1 => format!(" for k = {}", widest.centers().len()),
        many => format!(" for {many} values of k"),
    };
    let may_be_suboptimal =
        widest.status() == Status::Checked || run.settings.method != Method::Search || run.settings.effort == 0.0;
    let reason = match widest.bound() {
        Some(bound) if may_be_suboptimal => {
            format!("the bound ended at {}, and the centres may be that far from optimal", gap(bound))
        }
        Some(bound) => format!("the bound stalled at {}", gap(bound)),
        None if run.setup.has_terms() => "no bound was proved".into(),
        None if let Some(reason) = without_bound(run) => format!("there is no bound {reason}"),
        None => "the gauge or a set breaks its laws, so there is no bound".into(),
    };
    Some(format!("the gap of {}% was not proved{which}: {reason}", rounded(100.0 * tolerance, 6)))
}

/// A warning if checked centres came with prices that do not prove the bound that their file claims.
pub(in crate::write) fn unconfirmed_bound_warning(run: &Run, centers: &Centers) -> Option<String> {
    let is_checked = run.shown.status() == Status::Checked && run.settings.gap != Gap::None && !run.is_aggregate;
    let (claim, rows) = (centers.claim().filter(|_| is_checked)?, run.dataset().input_rows());
    let proved = run.shown.bound().map_or(0.0, Bound::priced);
    let text = if claim.prices.len() != rows {
        format!(
            "its prices are for {} rows, and the demand has {}, so they are not used",
            count(claim.prices.len()),
            count(rows)
        )
    } else if proved < claim.priced * (1.0 - 1e-6) {
        let [claimed, proved] = [claim.priced, round_directed(proved, 7, f64::floor)].map(|value| rounded(value, 7));
        format!("it states that its prices prove a bound of {claimed}, but on this problem they proved only {proved}")
    } else {
        return None;
    };
    Some(format!("{}: {text}", centers.source()))
}
