//! Warns if coordinates that are treated as planar look like degrees.
//!
//! Almost any small numbers could be degrees. Real ones have several decimal places, lie away from (0, 0) and fall on
//! land.

use weber_formats::rows::Preview;
use weber_formats::vocabulary::{Topic, is};

use super::statistics::{quantile, sample, swapped, usual_decimals};
use crate::basemap::fraction_on_land;
use crate::read::ReadOptions;
use crate::read::extract::points::Extracted;

/// With more coordinates than this, a pair that looks like degrees is a coincidence.
const MOST_COLUMNS: usize = 12;

/// The warning for the first two adjacent coordinates that look like degrees.
pub(super) fn review(preview: &Preview, found: &Extracted) -> Option<String> {
    let (columns, name) = (&found.columns, |axis: usize| &preview.names[found.positions[axis]]);
    if columns.len() > MOST_COLUMNS {
        return None;
    }
    let points = |axis: usize| sample(&columns[axis], &columns[axis + 1]);
    // Among many high-precision features, some pair will fall on land by chance.
    let is_precise = |axis: usize| {
        Some(sample(&columns[axis], &columns[axis])).is_some_and(|it| !it.is_empty() && usual_decimals(&it) >= 3.0)
    };
    if (0..columns.len()).filter(|&axis| is_precise(axis)).count() > 4 {
        return None;
    }
    let is_named = |axis| is(name(axis), &["x"]) && is(name(axis + 1), &["y"]);
    let (axis, east) = (0..columns.len() - 1)
        .filter(|&axis| !Topic::of(name(axis)).is_measured() && !Topic::of(name(axis + 1)).is_measured())
        .find_map(|axis| {
            Some((axis, longitude(&points(axis), columns.len() == 2 || is_named(axis), is_named(axis))?))
        })?;
    let [first, second] = [axis, axis + 1].map(|axis| found.positions[axis]);
    if first == second {
        let column = preview.argument(first);
        return Some(format!(
            "most of {column} looks like degrees, but all is taken as a plane; for distances on the Earth set --lon \
             {column} if the longitude comes first or --lat {column} if not, or confirm with --planar"
        ));
    }
    let [east, north] = [axis + east, axis + 1 - east].map(|axis| preview.argument(found.positions[axis]));
    Some(format!(
        "the columns {} and {} look like degrees, but are taken as a plane; for distances on the Earth set \
         --lat {north} --lon {east}, or confirm with --planar",
        preview.argument(first),
        preview.argument(second)
    ))
}

/// The warning for a layer that declares a projected system, but whose numbers are all in the range of degrees. Real
/// demand is hardly ever within 180 metres of a projection's origin.
pub(super) fn review_declared(preview: &Preview, found: &Extracted, options: &ReadOptions) -> Option<String> {
    let ([east, north], Some(system)) = (&found.columns[..], &found.system) else { return None };
    let points = sample(east, north);
    let is_in_range = east.iter().zip(north).all(|(x, y)| x.abs() <= 180.0 && y.abs() <= 90.0);
    if found.degrees || options.planar || !is_in_range || points.is_empty() || usual_decimals(&points) < 2.0 {
        return None;
    }
    let [east, north] = [0, 1].map(|axis| preview.argument(found.positions[axis]));
    (fraction_on_land(&points) >= 0.5 || longitude(&points, true, true).is_some()).then(|| {
        format!(
            "the file declares {system}, but its numbers look like degrees; for distances on the Earth set \
             --lat {north} --lon {east}, or confirm with --planar"
        )
    })
}

/// The axis that holds the longitude, if the points look like degrees. `is_alone` means that the two axes are the whole
/// position.
fn longitude(points: &[[f64; 2]], is_alone: bool, is_east_first: bool) -> Option<usize> {
    if points.len() < 3 {
        return None;
    }
    let decimals = usual_decimals(points);
    let [low, high] =
        [0.1, 0.9].map(|fraction| [0, 1].map(|axis| quantile(points.iter().map(|it| it[axis]), fraction)));
    let spread = [0, 1].map(|axis| high[axis] - low[axis]);
    let clearance = [0, 1].map(|axis| low[axis].max(-high[axis]).max(0.0));
    // The distance of the points from (0, 0), in degrees and as a multiple of their spread.
    let (distance, width) = (clearance[0].max(clearance[1]), spread[0].max(spread[1]));
    let offset = distance / width;
    let is_fine = decimals >= if is_alone { 3.0 } else { 4.0 };
    // Full-precision values may be computed features, or degrees that were converted from a projection.
    let needed_on_land = match decimals.is_finite() {
        _ if spread[0].min(spread[1]) < width / 25.0 => return None,
        true if is_fine && decimals >= 4.0 && distance >= 20.0 && offset >= 8.0 => 0.0,
        true if is_fine && distance >= 4.0 && offset >= 0.7 => 0.8,
        true if is_alone && decimals >= 2.0 && distance >= 20.0 && offset >= 4.0 => 0.9,
        false if distance >= 20.0 && offset >= 0.7 && (is_alone || offset >= 4.0) => 0.9,
        // Most of the world is sea, so worldwide points rarely fall on land by chance.
        _ if decimals >= 2.0 && width >= 100.0 && points.len() >= 10 => 0.9,
        _ => return None,
    };
    let on_land = |points: &[[f64; 2]]| {
        let outliers = points.iter().filter(|[east, north]| east.abs() > 180.0 || north.abs() > 85.0).count();
        (outliers <= (points.len() + 20) / 30)
            .then(|| fraction_on_land(points))
            .filter(|&fraction| fraction >= needed_on_land)
    };
    match (on_land(points), on_land(&swapped(points))) {
        (None, None) => None,
        // Without names, latitude usually comes first.
        (Some(a), Some(b)) if (a - b).abs() < 0.1 => Some(usize::from(!is_east_first)),
        (a, b) => Some(usize::from(b > a)),
    }
}
