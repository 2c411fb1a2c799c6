//! A common interface to text tables and frames: a preview of the first rows, and a scan of the chosen columns.

mod column_reader;
mod decimal;
mod preview;
mod record;
mod scan;

pub use column_reader::{
    CellExample, CellFault, ColumnReader, Quantity, ROUNDING, first_fault, mixed_units, out_of_range,
};
pub use decimal::{Marks, resolve_marks, shown_mark};
pub use preview::{Preview, SAMPLE};
pub use record::{Records, Typed};
pub(crate) use record::{plain_number, spelled, typed};
pub use scan::{ColumnRoles, Rows, Scan};
