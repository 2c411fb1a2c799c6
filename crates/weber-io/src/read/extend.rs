//! Adds to a table what other files know about its rows: joined columns, and positions from gazetteers.

use weber_formats::rows::{Preview, Rows};
use weber_formats::{Error, Notes, Role};

use super::ReadOptions;
use super::extract::Selection;
use super::join::join;
use super::places::{Spellings, locate};

/// Joins first, because a joined table may supply the postcode or the position. `own_position` gives the columns in
/// which the table has a position, if it has one.
pub(super) fn extend(
    mut rows: Box<dyn Rows>,
    role: Role,
    options: &ReadOptions,
    notes: &mut Notes,
    own_position: impl FnOnce(&Preview) -> Option<Selection>,
) -> Result<(Box<dyn Rows>, Spellings), Error> {
    if !options.extends() || rows.preview().is_fixed && role == Role::Facility {
        return Ok((rows, Spellings::new()));
    }
    rows.load()?;
    for table in &options.joins {
        rows = join(rows, table, role, options, notes)?;
    }
    for other in options.joins.iter().map(|it| &it.0.notes).chain(options.places.iter().map(|it| &it.0.notes)) {
        notes.files.extend_from_slice(&other.files);
        notes.warnings.extend_from_slice(&other.warnings);
    }
    if options.places.is_empty() {
        return Ok((rows, Spellings::new()));
    }
    let own = own_position(rows.preview());
    locate(rows, own, role, options, notes)
}
