//! From a table to a checked [`Dataset`].

use std::collections::HashSet;

use weber::Points;

use super::decimal::settle;
use super::scan::{Scan, Scanner};
use super::tally::{Quantity, Tally};
use super::{Layout, Middle, Pace, Selection, Table, doubts};
use crate::Error;
use crate::read::dataset::{Origin, SourceRows};
use crate::read::{Dataset, Decimal, Fault, Notes, ReadOptions};

impl Table {
    /// Reads the columns that `choose` selects.
    pub(in crate::read) fn extract(
        self,
        options: &ReadOptions,
        pace: Pace,
        mut notes: Notes,
        choose: impl FnOnce(&Layout, &[usize]) -> Result<Selection, Fault>,
    ) -> Result<Dataset, Error> {
        let layout = Layout::detect(&self, options, &mut notes).map_err(|error| self.blame_formulas(error))?;
        let selection =
            choose(&layout, &self.geometry).map_err(|fault| self.blame_formulas(self.whole().error(fault)))?;
        self.check_flaws(&layout.data, &selection.coordinates, selection.weight, &mut notes)?;
        let (mut scan, decimal) = self.scan(&layout, &selection, options, pace, &mut notes)?;
        let used: HashSet<usize> = scan.tallies.iter().map(|tally| tally.column).collect();
        let left_out = (0..layout.names.len()).filter(|at| !used.contains(at) && layout.census[*at].is_numeric());
        let left_out = layout.labels(left_out);
        doubts::review(&self, &layout, &selection, &scan, options, &mut notes)?;

        scan.tallies.iter_mut().for_each(|tally| tally.values.shrink_to_fit());
        let weights = scan.tallies.pop_if(|tally| tally.quantity == Quantity::Weight);
        if let Some(tally) = weights.as_ref().filter(|tally| tally.values.iter().all(|&weight| weight == 0.0)) {
            return Err(self.cell_error(&layout, (layout.data.start, tally.column, Fault::ZeroWeights)));
        }
        if self.middle.as_ref().is_some_and(Middle::is_missed) {
            return Err(self.whole().error(Middle::FAULT));
        }
        let positions: Vec<usize> = scan.tallies.iter().map(|tally| tally.column).collect();
        let mut columns: Vec<Vec<f64>> = scan.tallies.into_iter().map(|tally| tally.values).collect();
        if selection.geographic {
            columns[0].iter_mut().filter(|lon| lon.abs() > 180.0).for_each(|lon| *lon -= 360f64.copysign(*lon));
        }
        let Self { name, text, separator, .. } = self;
        let rows = options.keep_rows.then(|| {
            let header = layout.labels(0..layout.names.len());
            SourceRows { header, text, data: layout.data.clone(), separator, decimal }
        });
        Ok(Dataset {
            source: name,
            points: Points::from_columns(columns)?,
            weights: weights.map(|tally| tally.values),
            columns: layout.labels(positions.iter().copied()),
            weight_column: selection.weight.map(|column| layout.label(column)),
            degrees: selection.degrees,
            geographic: selection.geographic,
            names: scan.names,
            left_out,
            notes,
            reading: options.flags(),
            origin: Origin { named: layout.has_header, width: layout.names.len(), positions },
            rows,
        })
    }

    /// Scans the rows, twice if a mark proves to group thousands. Returns the coordinates, then any weights, all
    /// without a fault, and the table's decimal mark.
    fn scan(
        &self,
        layout: &Layout,
        selection: &Selection,
        options: &ReadOptions,
        pace: Pace,
        notes: &mut Notes,
    ) -> Result<(Scan, Decimal), Error> {
        let run = |tallies| {
            let scanner = Scanner::new(self, layout, tallies, selection.name, pace);
            scanner.run().map_err(|(offset, fault)| self.location(offset).error(fault))
        };
        let mut scan = run(self.tallies(layout, selection, options.decimal)?)?;
        if selection.tentative {
            doubts::review_left_out(self, layout, &scan, notes);
            scan.tallies.retain(|tally| tally.quantity == Quantity::Weight || tally.census.is_numeric());
        }
        if scan.tallies.iter().all(|tally| tally.quantity == Quantity::Weight) {
            return Err(self.whole().error(Fault::NoCoordinates { columns: layout.labels(0..layout.names.len()) }));
        }
        let faults = scan
            .tallies
            .iter()
            .filter_map(|tally| scan.first_fault(tally).map(|(at, fault)| (at, tally.column, fault)));
        if let Some(fault) = faults.min_by_key(|fault| (fault.0, fault.1)) {
            return Err(self.cell_error(layout, fault));
        }

        let marks = settle(&scan.tallies, self.separator, options.usual_decimal)
            .map_err(|fault| self.cell_error(layout, fault))?;
        if let Some((offset, column, fault)) = marks.assumed {
            let location = self.location(offset).column(layout.describe(column));
            notes.warn(&location, format_args!("assumed a decimal point: {fault}"));
        }
        let comma = marks.columns.contains(&Decimal::Comma);
        if comma || !self.is_typed() {
            notes.detected.push(if comma { "decimal comma" } else { "decimal point" }.into());
        }
        if marks.misread {
            notes.detected.push("grouped thousands".into());
            let tallies = std::mem::take(&mut scan.tallies).into_iter().zip(marks.columns);
            scan = run(tallies.map(|(tally, mark)| Tally::new(tally.column, tally.quantity, Some(mark))).collect())?;
        }
        Ok((scan, if comma { Decimal::Comma } else { Decimal::Point }))
    }

    /// An empty tally for each selected column, the weights last.
    fn tallies(&self, layout: &Layout, selection: &Selection, mark: Option<Decimal>) -> Result<Vec<Tally>, Error> {
        let bounded = selection.geographic;
        let quantity = |axis| match axis {
            _ if !selection.degrees => Quantity::Coordinate,
            0 => Quantity::Longitude { bounded },
            _ => Quantity::Latitude { bounded },
        };
        let coordinates = selection.coordinates.iter().enumerate().map(|(axis, &column)| (column, quantity(axis)));
        let mut seen = HashSet::new();
        let tally = |(column, quantity)| match seen.insert(column) {
            true => Ok(Tally::new(column, quantity, mark)),
            false => Err(self.whole().column(layout.describe(column)).error(Fault::RepeatedColumn)),
        };
        coordinates.chain(selection.weight.map(|column| (column, Quantity::Weight))).map(tally).collect()
    }

    fn cell_error(&self, layout: &Layout, (offset, column, fault): (usize, usize, Fault)) -> Error {
        self.location(offset).column(layout.describe(column)).error(fault)
    }
}
