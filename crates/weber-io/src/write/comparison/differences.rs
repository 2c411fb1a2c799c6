//! Warnings about results whose figures do not mean the same.

use crate::write::figures::Figures;
use crate::write::result::ResultFile;
use crate::write::text::number::{count, percent, rounded};
use crate::write::text::phrase::listed;
use crate::{AmountSpec, Direction, ObjectiveKind, printable};

/// What keeps each of the `files` from being compared with the first.
pub(super) fn differences(names: &[String], files: &[ResultFile]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (name, file) in names.iter().zip(files).skip(1) {
        let pair = [file, &files[0]];
        let kinds = [("demand", demand(pair)), ("distance", distance(pair)), ("objective", objective(pair))];
        let warning = |(what, how): (&str, Option<String>)| {
            Some(format!("{name} and {} differ in their {what}: {}", names[0], how?))
        };
        warnings.extend(kinds.into_iter().filter_map(warning).map(|text| printable(&text)));
    }
    warnings
}

fn against([own, first]: [String; 2]) -> Option<String> {
    (own != first).then(|| format!("{own} against {first}"))
}

fn demand(pair: [&ResultFile; 2]) -> Option<String> {
    let weights = pair.map(|file| Figures::of_file(file).total_weight);
    let points = pair.map(|file| {
        let served = file.facilities.iter().map(|it| it.service.points);
        served.fold(file.unserved.map_or(0, |it| it.points), usize::saturating_add)
    });
    // Results from a table of costs may lack the coordinates that the checksum of another covers.
    let checksums = pair
        .map(|file| file.settings.demand_checksum.as_ref().filter(|_| pair[0].columns.len() == pair[1].columns.len()));
    match checksums {
        _ if (weights[0] - weights[1]).abs() > 1e-7 * weights[0] => {
            against(weights.map(|weight| rounded(weight, 9))).map(|text| format!("a total weight of {text}"))
        }
        _ if points[0] != points[1] => against(points.map(count)).map(|text| format!("{text} points")),
        [Some(own), Some(first)] => (own != first).then(|| "the totals agree, but positions or weights do not".into()),
        _ => against(pair.map(|file| file_name(&file.settings.problem.input).into()))
            .map(|text| format!("the totals agree, but it was read from {text}")),
    }
}

/// A path without its folders, which depend on where a run was started.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn distance(pair: [&ResultFile; 2]) -> Option<String> {
    against(pair.map(|file| {
        let (problem, unit) = (&file.settings.problem, Figures::of_file(file).unit);
        let measure = match (&problem.roads, &problem.costs, problem.unit) {
            (Some(roads), ..) => {
                let mode = roads
                    .options
                    .mode
                    .and_then(|mode| serde_json::to_string(&mode).ok())
                    .map(|it| format!(" for the mode {it}"));
                let way = if roads.options.direction == Direction::ToFacility { "to" } else { "from" };
                format!("trips {way} the facility on {}{}", file_name(&roads.input), mode.unwrap_or_default())
            }
            (_, Some(table), _) => format!("the table {}", file_name(table)),
            (.., Some(_)) => "great circles".into(),
            _ => format!("the gauge {}", problem.gauge),
        };
        let circuity =
            problem.terms.circuity.filter(|&it| it != 1.0).map(|factor| format!(" times {}", rounded(factor, 9)));
        format!(
            "{measure}{}{}",
            circuity.unwrap_or_default(),
            if unit.is_empty() { unit } else { format!(" in {unit}") }
        )
    }))
}

fn objective(pair: [&ResultFile; 2]) -> Option<String> {
    let terms = pair.map(|file| &file.settings.problem.terms);
    let aim = terms.map(|terms| match terms.objective {
        ObjectiveKind::Sum => format!("the cost at a rate of {}", rounded(terms.rate.unwrap_or(1.0), 9)),
        ObjectiveKind::Max => "the longest distance".into(),
        ObjectiveKind::Cover => format!("the demand beyond {}", rounded(terms.within.unwrap_or_default(), 9)),
    });
    against(aim).or_else(|| against(pair.map(costs)))
}

/// The costs that a result counts, with their prices, and what it leaves out.
fn costs(file: &ResultFile) -> String {
    let (problem, terms) = (&file.settings.problem, &file.settings.problem.terms);
    let price = |amount: &AmountSpec| {
        if let AmountSpec::All(number) = amount { format!(" of {}", rounded(*number, 9)) } else { String::new() }
    };
    let fixed = file.facilities.iter().zip(&file.centers).filter(|(it, _)| it.service.fixed);
    let mut fixed =
        Vec::from_iter(fixed.map(|(it, at)| it.name.clone().or(it.site.clone()).unwrap_or_else(|| format!("{at:?}"))));
    fixed.sort();
    let waived = if fixed.is_empty() { String::new() } else { format!(" for all but the fixed {}", listed(&fixed)) };
    let parts = [
        terms.opening_cost.as_ref().map(|cost| format!("opening costs{}{waived}", price(cost))),
        problem.suppliers.as_ref().map(|_| {
            format!("inbound transport at a rate of {}", rounded(terms.inbound_rate.or(terms.rate).unwrap_or(1.0), 9))
        }),
        terms.handling_cost.as_ref().map(|cost| format!("handling costs{}", price(cost))),
        terms.unserved_cost.map(|cost| format!("unserved demand at {}", rounded(cost, 9))),
    ];
    let outliers = terms
        .outliers
        .filter(|&share| share > 0.0)
        .map(|share| format!(" without up to {} of the demand", percent(share)));
    parts.into_iter().flatten().fold("transport".to_owned(), |all, part| all + " + " + &part)
        + &outliers.unwrap_or_default()
}
