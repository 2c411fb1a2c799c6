//! Warnings about longitudes and latitudes: geocoding failures, outliers, radians and swapped axes.

use std::f64::consts::{FRAC_PI_2, TAU};

use weber_formats::cell::Form;
use weber_formats::fault::excerpt;
use weber_formats::rows::Rows;
use weber_formats::vocabulary::is_north_first;

use super::statistics::{quantile, sample, swapped, usual_decimals};
use crate::basemap::fraction_on_land;
use crate::read::ReadOptions;
use crate::read::extract::Selection;
use crate::read::extract::origin::{KILOMETERS_PER_DEGREE, arc, at_origin};
use crate::read::extract::points::Extracted;

/// The distance from the median position beyond which a row is an outlier. Both conditions must hold.
struct Threshold {
    degrees: f64,
    /// A multiple of the radius that contains most rows.
    radii: f64,
}

/// The threshold for any row. 22.5° is about 2,500 km.
const FAR: Threshold = Threshold { degrees: 22.5, radii: 3.5 };
/// The threshold for a row that would lie among the others if a sign were flipped or its coordinates were swapped.
const MIRRORED: Threshold = Threshold { degrees: 4.5, radii: 4.0 };

pub(super) fn review(rows: &dyn Rows, selection: &Selection, found: &Extracted, options: &ReadOptions) -> Vec<String> {
    let (east, north) = (&found.columns[0], &found.columns[1]);
    let (lost, points) = (at_origin(east, north), sample(east, north));
    let mut warnings = Vec::new();
    if !lost.is_empty() {
        let (places, is) = (found.list(rows, &lost), if lost.len() == 1 { "is" } else { "are" });
        warnings.push(format!(
            "{places} {is} at 0, 0, in the Atlantic and far from the rest, as when geocoding fails; \
             --skip-invalid leaves out such rows"
        ));
    }
    if points.is_empty() {
        return warnings;
    }
    warnings.extend(outliers(east, north, &points).map(|(outliers, distance)| {
        let name = found.names.get(outliers[0]).map(|name| format!(" ({:?})", excerpt(name))).unwrap_or_default();
        let (places, rounded) =
            (found.list(rows, &outliers), (distance * KILOMETERS_PER_DEGREE / 100.0).floor() * 100.0);
        let subject = if outliers.len() == 1 { format!("{places}{name} is") } else { format!("{places} are") };
        format!("{subject} over {rounded} km from the middle of the rest; check for a lost sign or a wrong address")
    }));

    let preview = rows.preview();
    let [longitude, latitude] = [0, 1].map(|axis| preview.argument(found.positions[axis]));
    let is_flagged = options.latitude.is_some() || options.longitude.is_some();
    let names = preview.labels([found.positions[1], found.positions[0]]);
    let is_confirmed = is_flagged && (selection.packed.is_some() || is_north_first(&names));
    let is_small = || north.iter().all(|it| it.abs() <= FRAC_PI_2) && east.iter().all(|it| it.abs() <= TAU);
    if is_small() && usual_decimals(&points) >= 3.0 {
        let text = "every position is within a few degrees of 0, 0, in the Atlantic; if these are radians, multiply \
                    them by 57.29578";
        let is_on_land =
            fraction_on_land(&Vec::from_iter(points.iter().map(|point| point.map(f64::to_degrees)))) >= 0.5;
        warnings.extend((is_on_land || !is_flagged).then(|| text.into()));
    } else if !is_confirmed && seem_swapped(&points) {
        let advice = match selection.packed {
            None => {
                format!("set --lat {longitude} --lon {latitude}, or confirm with --lat {latitude} --lon {longitude}")
            }
            Some(packed) if packed.form == Form::Labelled => "exchange them".into(),
            Some(_) => format!("set --lat {latitude} if the latitude comes first, or --lon {latitude} if not"),
        };
        warnings.push(format!(
            "latitude and longitude may be swapped: as read the rows are at sea or on polar ice, and swapped they \
             are on land; {advice}"
        ));
    }
    warnings
}

fn seem_swapped(points: &[[f64; 2]]) -> bool {
    points.iter().all(|point| point[0].abs() <= 90.0)
        && points.len() >= 3
        && usual_decimals(points) >= 1.0
        && fraction_on_land(points) <= 0.5
        && fraction_on_land(&swapped(points)) >= 0.85
}

/// The few rows that are far from all others, and the smallest of their distances from the median position.
fn outliers(east: &[f64], north: &[f64], points: &[[f64; 2]]) -> Option<(Vec<usize>, f64)> {
    let count = east.len();
    let few = (count / 4).min(3).max(count / 20).min(10 + count / 1000);
    if count < 5 || points.len() < 4 {
        return None;
    }
    // Longitudes are measured relative to one of them, so that the antimeridian does not split the points.
    let turned = |lon: f64, about: f64| (lon - about + 180.0).rem_euclid(360.0) - 180.0;
    let rough = quantile(points.iter().map(|point| point[0]), 0.5);
    let middle = [
        rough + quantile(points.iter().map(|it| turned(it[0], rough)), 0.5),
        quantile(points.iter().map(|it| it[1]), 0.5),
    ];
    let radius = quantile(points.iter().map(|&point| arc(point, middle)), if count < 20 { 0.7 } else { 0.85 });
    let [far, mirrored] = [FAR, MIRRORED].map(|Threshold { degrees, radii }| degrees.max(radii * radius));
    // Rows nearer than this cannot bridge the gap to an outlier. Most are excluded without any trigonometry.
    let near = far.min(mirrored) / 1.5;
    let (mut remote, mut flipped, mut farthest) = (Vec::new(), Vec::new(), 0.0);
    for (row, (&x, &y)) in east.iter().zip(north).enumerate() {
        if (x - middle[0]).abs() + (y - middle[1]).abs() <= near || [x, y] == [0.0; 2] {
            continue;
        }
        let distance = arc([x, y], middle);
        if distance > mirrored && [[-x, y], [x, -y], [y, x]].into_iter().any(|it| arc(it, middle) <= 1.5 * radius) {
            flipped.push((row, distance));
        } else if distance > far {
            remote.push((row, distance));
        } else {
            farthest = distance.max(farthest);
        }
        if remote.len() > few.max(1000) {
            return None;
        }
    }
    let least = |rows: &[(usize, f64)]| rows.iter().map(|it| it.1).fold(f64::INFINITY, f64::min);
    // Many distant rows, or a chain of rows leading to them, indicate real demand on several continents.
    if remote.len() + flipped.len() <= few && least(&remote) >= 1.5 * farthest {
        flipped.append(&mut remote);
    } else if remote.len() > flipped.len() || flipped.len() > count / 4 || least(&flipped) < 1.5 * farthest {
        return None;
    }
    flipped.sort_unstable_by_key(|it| it.0);
    (!flipped.is_empty()).then(|| (flipped.iter().map(|it| it.0).collect(), least(&flipped)))
}
