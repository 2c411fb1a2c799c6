//! The one sentence that says how good a solution is proved to be, and among what.

use weber::{Bound, Objective, Solution};

use super::bound::{gap, is_closed, reportable};
use super::number::{round_directed, rounded};
use super::phrase::{facilities, scope};
use crate::write::run::Run;

/// A known improvement is mentioned from this fraction of the objective.
const NOTABLE: f64 = 1e-3;

pub(in crate::write) fn claim(run: &Run, solution: &Solution) -> String {
    let k = solution.centers().len();
    let (scope, is_cost) = (scope(run, solution), run.problem.objective() == Objective::Sum);
    let (is_better, gains) = match run.problem.objective() {
        Objective::Max => ("has a shorter longest distance", "shortens the longest distance by"),
        Objective::Cover { .. } => ("covers more", "reduces the uncovered demand by"),
        _ => ("costs less", "saves"),
    };
    let known = solution.optimality().better_objective().map(|better| 1.0 - better / solution.objective());
    let known = known.filter(|&it| it >= NOTABLE).map(|it| rounded(round_directed(100.0 * it, 2, f64::floor), 2));
    let quality = match (reportable(run, solution), known) {
        (Some(bound), _) if is_closed(bound) => format!("it is proved that no {scope}, {is_better}"),
        (Some(bound), None) => {
            // The sentences before this one compare with today.
            let against = if run.existing.is_some() { " against this plan" } else { "" };
            format!("it is proved that no {scope}, {gains} more than {}{against}", gap(bound))
        }
        (Some(bound), Some(known)) => {
            format!("the best {scope}, {gains} at least {known}%, and it is proved to gain no more than {}", gap(bound))
        }
        (None, Some(known)) => format!("the best {scope}, {gains} at least {known}%, and how much more is not proved"),
        (None, None) => {
            let better = if is_cost { "cheaper" } else { "better" };
            format!("this plan is not proved to be the best: there may be a {better} {scope}")
        }
    };
    let fewest = solution.bound().and_then(Bound::least_k).map(|least| match least < k {
        true => format!("the limits need {} or more, and fewer than {k} may be enough; ", facilities(least)),
        false => "fewer facilities cannot meet the limits, and ".into(),
    });
    let sentence = fewest.unwrap_or_default() + &quality;
    format!("{}{}.", sentence[..1].to_uppercase(), &sentence[1..])
}
