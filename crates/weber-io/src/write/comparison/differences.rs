//! Warnings about results whose figures do not mean the same.

use crate::write::figures::Figures;
use crate::write::result::ResultFile;
use crate::write::text::number::{count, rounded};
use crate::{ObjectiveKind, printable};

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
        _ => {
            let name = |file: &ResultFile| {
                file.settings.problem.input.rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
            };
            against(pair.map(name)).map(|text| format!("the totals agree, but it was read from {text}"))
        }
    }
}

fn distance(pair: [&ResultFile; 2]) -> Option<String> {
    against(pair.map(|file| {
        let (problem, unit) = (&file.settings.problem, Figures::of_file(file).unit);
        let measure = match (&problem.roads, &problem.costs, problem.unit) {
            (Some(roads), ..) => {
                let mode = roads.options.mode.and_then(|mode| serde_json::to_string(&mode).ok());
                format!(
                    "the roads of {}{}",
                    roads.input,
                    mode.map(|it| format!(" for the mode {it}")).unwrap_or_default()
                )
            }
            (_, Some(table), _) => format!("the table {table}"),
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
    let counted = pair.map(|file| {
        let (problem, terms) = (&file.settings.problem, &file.settings.problem.terms);
        let fixed = file.facilities.iter().filter(|it| it.service.fixed).count();
        let opening =
            if fixed > 0 { format!("opening costs for all but {fixed} fixed") } else { "opening costs".into() };
        let parts = [
            terms.opening_cost.as_ref().map(|_| opening),
            problem.suppliers.as_ref().map(|_| "inbound transport".into()),
            terms.handling_cost.as_ref().map(|_| "handling".into()),
        ];
        parts.into_iter().flatten().fold("transport".to_owned(), |all, part| all + " + " + &part)
    });
    against(aim).or_else(|| against(counted))
}
