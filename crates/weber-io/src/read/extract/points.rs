//! Turns scanned columns into points: splits packed positions, normalises the reference system and drops invalid rows.

use weber_formats::cell::Form;
use weber_formats::frame::Names;
use weber_formats::rows::{CellFault, Quantity, Rows, Scan, first_fault, out_of_range};
use weber_formats::system::{Normalized, normalize};
use weber_formats::{Crs, Error, Notes, Role};

use super::Selection;
use super::errors::cell_error;
use super::origin::at_origin;
use crate::read::ReadOptions;
use crate::read::dataset::row_of;
use crate::{Fault, Place};

/// The maximum number of rows that a warning lists.
const LISTED: usize = 20;

/// The points and weights that go into the dataset.
pub(super) struct Extracted {
    pub columns: Vec<Vec<f64>>,
    /// The table's column of each coordinate.
    pub positions: Vec<usize>,
    pub weights: Option<Vec<f64>>,
    pub names: Names,
    pub degrees: bool,
    pub system: Option<Crs>,
    /// The table rows that did not become points.
    pub skipped: Vec<usize>,
}

impl Extracted {
    pub(super) fn new(
        rows: &dyn Rows,
        mut scan: Scan,
        selection: &Selection,
        role: Role,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (preview, mut fault) = (rows.preview(), first_fault(&scan.readers));
        let weights = scan.readers.pop_if(|reader| reader.quantity == Quantity::Weight).map(|reader| reader.values);
        let srid = scan.readers[0].units.first().and_then(|srid| srid.text.parse().ok());
        let (positions, columns): (Vec<_>, _) = scan.readers.into_iter().map(|it| (it.column, it.values)).unzip();
        let is_geometry = positions.iter().all(|column| preview.geometry.contains(column)) || preview.is_fixed;
        // `--lat` and `--lon` overrule a file that wrongly declares a projected system.
        let is_overruled = |system: &Crs| options.latitude.is_some() && !options.planar && !system.is_in_degrees();
        let system = preview.system.clone().filter(|it| is_geometry && positions.len() == 2 && !is_overruled(it));
        let (names, degrees) = (scan.names, selection.degrees);
        let mut found = Self { columns, positions, weights, names, degrees, system, skipped: Vec::new() };

        if let Some(packed) = selection.packed {
            let mut places = found.columns.swap_remove(0).as_chunks::<2>().0.to_vec();
            found.system = srid.map(Crs::from_epsg);
            if packed.is_open {
                let normalized = normalize(&mut places, found.system.take());
                let Normalized { system, degrees, warning } = normalized.map_err(|fault| rows.whole().reject(fault))?;
                warning.iter().filter(|_| role == Role::Demand).for_each(|warning| notes.warn(&rows.whole(), warning));
                (found.system, found.degrees) = (system, degrees);
                // The range could not be checked during the scan, when it was still unknown that these are degrees.
                for (row, place) in places.iter_mut().enumerate().filter(|_| degrees && !options.planar) {
                    let Some(cause) = out_of_range(*place, true).filter(|_| !place[0].is_nan()) else { continue };
                    let cause = CellFault { row, column: found.positions[0], fault: cause };
                    if !options.skip_invalid {
                        return Err(cell_error(rows, cause));
                    }
                    *place = [f64::NAN; 2];
                    fault.get_or_insert(cause);
                }
            }
            if packed.form == Form::Area {
                notes.detected.push("centroids of polygons".into());
            }
            notes.detected.push(format!("positions in {}", preview.argument(found.positions[0])));
            found.columns = [0, 1].map(|axis| places.iter().map(|place| place[axis]).collect()).into();
            found.positions.push(found.positions[0]);
        }
        let is_geographic = found.degrees && !options.planar;
        if is_geographic {
            found.columns[0].iter_mut().filter(|lon| lon.abs() > 180.0).for_each(|lon| *lon -= 360f64.copysign(*lon));
        }
        if options.for_cosine && role == Role::Demand && !is_geographic {
            for row in 0..found.len() {
                if found.columns.iter().all(|column| column[row] == 0.0) {
                    if !options.skip_invalid {
                        return Err(rows
                            .location(row)
                            .reject(Fault::ZeroRow)
                            .advising("--skip-invalid leaves out such rows"));
                    }
                    found.columns[0][row] = f64::NAN;
                    fault.get_or_insert(CellFault { row, column: found.positions[0], fault: Fault::ZeroRow });
                }
            }
        }
        if options.skip_invalid {
            found.skip(is_geographic);
            if let Some(fault) = fault.clone().filter(|_| found.len() == 0) {
                return Err(cell_error(rows, fault).advising("No row is left to use"));
            }
            found.warn_skipped(rows, fault.map(|cell| cell.fault.to_string()), notes);
        }
        found.columns.iter_mut().chain(&mut found.weights).for_each(Vec::shrink_to_fit);
        Ok(found)
    }

    pub(super) fn len(&self) -> usize {
        self.columns[0].len()
    }

    /// Describes where some points are in the user's file: `lines 4, 7 and 10`.
    pub(super) fn list(&self, rows: &dyn Rows, points: &[usize]) -> String {
        let first: Vec<usize> = points.iter().take(LISTED).map(|&point| row_of(&self.skipped, point)).collect();
        listed(&rows.places(&first), points.len())
    }

    /// Drops the rows that have a NaN, and those that a geocoder placed at (0, 0).
    fn skip(&mut self, is_geographic: bool) {
        let mut is_used = vec![true; self.len()];
        for column in self.columns.iter().chain(&self.weights) {
            is_used.iter_mut().zip(column).for_each(|(is_used, value)| *is_used &= !value.is_nan());
        }
        if is_geographic {
            at_origin(&self.columns[0], &self.columns[1]).into_iter().for_each(|row| is_used[row] = false);
        }
        self.skipped = (0..is_used.len()).filter(|&row| !is_used[row]).collect();
        for column in self.columns.iter_mut().chain(&mut self.weights) {
            let mut is_used = is_used.iter();
            column.retain(|_| is_used.next() == Some(&true));
        }
        if !self.names.is_empty() && !self.skipped.is_empty() {
            let all = std::mem::take(&mut self.names);
            (0..is_used.len()).filter(|&row| is_used[row]).for_each(|row| self.names.push(all.get(row).unwrap_or("")));
        }
    }

    fn warn_skipped(&self, rows: &dyn Rows, cause: Option<String>, notes: &mut Notes) {
        let count = self.skipped.len();
        if count == 0 {
            return;
        }
        let places = listed(&rows.places(&self.skipped[..count.min(LISTED)]), count);
        let mut text =
            format!("left out {count} of {} rows without a usable position or weight: {places}", count + self.len());
        // If most rows were skipped, a column was probably misread, so give the cause.
        if let Some(cause) = cause.filter(|_| count > self.len()) {
            text += &format!(". In the first, {cause}");
        }
        notes.warn(&rows.whole(), text);
    }
}

/// Lists `places`, which are the first of `count` locations.
fn listed(places: &[Place], count: usize) -> String {
    let texts: Vec<String> = places.iter().map(Place::to_string).collect();
    let mut parts: Vec<String> = texts.iter().filter_map(|text| Some(text.split_once(' ')?.1.into())).collect();
    parts.extend((count > places.len()).then(|| format!("{} more", count - places.len())));
    match (texts.first().and_then(|text| text.split_once(' ')), &parts[..]) {
        (Some((noun, _)), [most @ .., last]) if !most.is_empty() => format!("{noun}s {} and {last}", most.join(", ")),
        _ => texts.concat(),
    }
}
