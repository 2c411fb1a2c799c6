//! Makes one point of the rows that share a key, such as the order lines of a customer.

use weber::{MAX_MAGNITUDE, Points};
use weber_formats::fault::excerpt;
use weber_formats::frame::Names;
use weber_formats::ids::{Groups, Ids};

use super::dataset::{NO_POINT, Summed};
use super::places::Spellings;
use super::{Dataset, ReadOptions};
use crate::{Error, Fault};

/// Sums the rows of `dataset` by the columns of `--sum-by`. `spellings` replace the text of their columns.
pub(super) fn sum(mut dataset: Dataset, options: &ReadOptions, spellings: &Spellings) -> Result<Dataset, Error> {
    let Some(cells) = dataset.attributes().filter(|_| !options.sum_by.is_empty()) else { return Ok(dataset) };
    let (mut columns, rows) = (Vec::new(), cells.table());
    for name in &options.sum_by {
        columns.extend(Some(cells.asked(name)?).filter(|column| !columns.contains(column)));
    }
    let respelled = |column: &usize| spellings.iter().find(|it| it.0 == *column).map(|it| &it.1);
    let others = Vec::from_iter(columns.iter().copied().filter(|column| respelled(column).is_none()));
    let scanned = if others.is_empty() { Vec::new() } else { rows.keys(&others)? };
    let mut scanned = scanned.iter();
    let keys = Vec::from_iter(columns.iter().filter_map(|column| respelled(column).or_else(|| scanned.next())));
    let groups = Groups::of(keys.iter().map(|ids| &ids.rows[..]));
    let key = |row: usize| Vec::from_iter(keys.iter().map(|ids| ids.get(row)).filter(|it| !it.is_empty())).join(", ");

    // Each sum is represented by its first point and the row of that point.
    let (mut sum_of_group, mut firsts) = (vec![NO_POINT; groups.first_rows.len()], Vec::<(usize, usize)>::new());
    let (mut point_of_row, mut weights, mut keyless) = (Vec::new(), Vec::new(), Vec::new());
    let axes = Vec::from_iter((0..dataset.points.dimension()).map(|axis| dataset.points.column(axis)));
    let mut names_agree = !dataset.names.is_empty();
    for (row, point) in dataset.by_row().enumerate() {
        let has_key = |ids: &&Ids| row < ids.rows.len() && !ids.get(row).is_empty();
        let Some(point) = point.filter(|_| keys.iter().any(has_key)) else {
            keyless.extend(point.map(|_| row));
            point_of_row.push(NO_POINT);
            continue;
        };
        let sum = &mut sum_of_group[groups.of_row[row] as usize];
        if *sum == NO_POINT {
            *sum = firsts.len() as u32;
            firsts.push((point, row));
            weights.push(0.0);
        }
        let (first, first_row) = firsts[*sum as usize];
        if axes.iter().any(|axis| axis[point] != axis[first]) {
            let (key, earlier) = (excerpt(&key(row)), rows.places(&[first_row])[0]);
            let cause = format!("{key:?} is elsewhere on {earlier}; add a column to --sum-by that tells them apart");
            return Err(rows.location(row).error(Fault::invalid("one key has two positions", cause)));
        }
        names_agree = names_agree && dataset.name(point) == dataset.name(first);
        weights[*sum as usize] += dataset.weights().map_or(1.0, |weights| weights[point]);
        point_of_row.push(*sum);
    }

    let by = Vec::from_iter(columns.iter().map(|&column| &cells.header()[column][..])).join(", ");
    let mut warning = None;
    if let Some(&row) = keyless.first() {
        let fault = Fault::invalid(format!("{} row(s) have no {by}", keyless.len()), "they cannot be summed");
        if !options.skip_invalid || firsts.is_empty() {
            return Err(rows.location(row).advising("--skip-invalid leaves out such rows").error(fault));
        }
        warning = Some(rows.location(row).warning(format_args!("{fault}, and are left out")));
    }
    if let Some(at) = weights.iter().position(|&weight| weight > MAX_MAGNITUDE) {
        return Err(weber::Error::Weight { row: firsts[at].1, value: weights[at] }.into());
    }
    let weight = |point: usize| dataset.weights().map_or(1.0, |weights| weights[point]);
    let weight_of_row = dataset.by_row().map(|point| point.map_or(0.0, weight)).collect();
    let (keeps_names, mut names) = (names_agree || options.names.is_some(), Names::default());
    for &(point, row) in &firsts {
        if keeps_names { names.push(dataset.name(point).unwrap_or("")) } else { names.push(&key(row)) }
    }
    let points = match axes.len() {
        0 => Points::without_coordinates(firsts.len())?,
        _ => Points::from_columns(axes.iter().map(|axis| firsts.iter().map(|it| axis[it.0]).collect()).collect())?,
    };
    let used = Vec::from_iter(columns.iter().map(|&column| cells.header()[column].clone()));
    let summed_rows = point_of_row.iter().filter(|&&point| point != NO_POINT).count();
    dataset.notes.steps.push(("Summed", format!("{summed_rows} rows into {} points, by {by}", firsts.len())));
    dataset.notes.warnings.extend(warning);
    dataset.left_out.retain(|name| !used.contains(name));
    let skipped = (0..point_of_row.len()).filter(|&row| point_of_row[row] == NO_POINT).collect();
    let is_first = |row: &usize| firsts.get(point_of_row[*row] as usize).is_some_and(|first| first.1 == *row);
    let other_rows = (0..point_of_row.len()).filter(|row| !is_first(row)).collect();
    Ok(Dataset {
        points,
        weights: Some(weights),
        names,
        name_column: if keeps_names { dataset.name_column } else { Some(by) },
        skipped,
        summed: Some(Summed { point_of_row, weight_of_row, other_rows, by: used }),
        ..dataset
    })
}
