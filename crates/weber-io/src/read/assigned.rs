//! The facility that serves each row today, as the input names it.

use weber_formats::frame::Names;

use super::ReadOptions;
use super::attributes::Attributes;
use super::dataset::{Assigned, Dataset};
use crate::Error;

/// Reads the column of [`ReadOptions::assigned`], if there is one.
pub(super) fn read(mut dataset: Dataset, options: &ReadOptions) -> Result<Dataset, Error> {
    let Some((wanted, rows)) = options.assigned.as_ref().zip(dataset.rows.as_ref()) else { return Ok(dataset) };
    let (cells, mut labels) = (Attributes { rows, skipped: &[] }, Names::default());
    let at = cells.asked(wanted)?;
    cells.ids(&[at])[0].iter().for_each(|label| labels.push(label));
    let column = cells.header()[at].clone();
    dataset.left_out.retain(|name| *name != column);
    Ok(Dataset { assigned: Some(Assigned { column: Some(column), labels }), ..dataset })
}
