//! The figures of several networks in one table: today and a plan, or the result files of a comparison.

use super::number::{Precision, percent, rounded};
use super::table::{Column, Table, Tone};
use crate::write::figures::{Figures, Measure, Row, difference, rows};

/// The heading of a row, with the unit of distance if all the networks have the same.
pub(in crate::write) fn heading(measure: Measure, all: &[&Figures]) -> String {
    let unit = if all.iter().all(|it| it.unit == all[0].unit) { crate::printable(&all[0].unit) } else { String::new() };
    let measured = |name: &str| if unit.is_empty() { name.into() } else { format!("{name}, {unit}") };
    match measure {
        Measure::Facilities => "Facilities".into(),
        Measure::Cost => "Cost".into(),
        Measure::Part(name) => format!("  {name}"),
        Measure::Uncovered => "Uncovered demand".into(),
        Measure::Mean => measured("Mean distance"),
        Measure::Longest => measured("Longest distance"),
        Measure::Within(limit) => format!("Within {} {unit}", rounded(limit, 9)).trim_end().into(),
        Measure::Unserved => "Unserved demand".into(),
    }
}

/// A column for each network under its name, and one for the change from the first to each other.
pub(in crate::write) fn table(names: &[String], all: &[&Figures]) -> Table {
    let rows = rows(all);
    let is_cost = |row: &&Row| matches!(row.measure, Measure::Cost | Measure::Part(_));
    let known = |row: &Row| Vec::from_iter(row.values.iter().flatten().copied());
    let costs = Precision::of(&Vec::from_iter(rows.iter().filter(is_cost).flat_map(known)), 4);
    // The smallest value keeps three digits, as it has in a sentence.
    let precision = |row: &Row| match known(row).into_iter().filter(|it| it.fract() != 0.0).reduce(f64::min) {
        _ if is_cost(&row) => costs,
        Some(least) => Precision::new(least.max(1e-3 * known(row).into_iter().fold(0.0, f64::max)), 3),
        None => Precision::of(&known(row), 3),
    };

    let mut columns = vec![Column::text("", rows.iter().map(|row| heading(row.measure, all)))];
    for (index, name) in names.iter().enumerate() {
        let text =
            |row: &Row, value: f64| if row.measure.is_share() { percent(value) } else { precision(row).grouped(value) };
        columns.push(Column::new(
            name,
            rows.iter().map(|row| row.values[index].map(|it| text(row, it)).unwrap_or_default()),
        ));
        if index > 0 {
            let pair = |row: &Row| row.values[0].zip(row.values[index]);
            let cells =
                rows.iter().map(|row| pair(row).map(|it| change(row.measure, it, precision(row))).unwrap_or_default());
            let tone = |row: &Row| pair(row).and_then(|(old, new)| row.measure.is_better(old, new)).map(Tone::of);
            columns.push(Column { tones: rows.iter().map(tone).collect(), ..Column::new("Change", cells) });
        }
    }
    Table::new(columns, Vec::new())
}

fn change(measure: Measure, (old, new): (f64, f64), precision: Precision) -> String {
    let (change, sign) = (difference(old, new).abs(), if new < old { '-' } else { '+' });
    match measure {
        _ if change == 0.0 => "none".into(),
        _ if measure.is_share() && change < 0.0005 => "almost none".into(),
        _ if measure.is_share() => format!("{sign}{} points", percent(change).trim_end_matches('%')),
        _ if precision.plain(change) == precision.plain(0.0) => "almost none".into(),
        _ if measure == Measure::Facilities || old == 0.0 => format!("{sign}{}", precision.grouped(change)),
        _ if change < 0.0005 * old => format!("{sign}{} (<0.1%)", precision.grouped(change)),
        _ => format!("{sign}{} ({sign}{})", precision.grouped(change), percent(change / old)),
    }
}
