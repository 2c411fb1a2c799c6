//! A table whose columns are added to another.

use std::fmt;
use std::sync::Arc;

use weber_formats::Notes;
use weber_formats::extended::AddedColumn;
use weber_formats::fault::examples;
use weber_formats::ids::Ids;
use weber_formats::vocabulary::key;

use crate::{Error, Fault, Location};

/// Further columns for the demand or the sites, for [`ReadOptions::join`](crate::ReadOptions::join). A clone shares
/// the cells.
#[derive(Clone)]
pub struct JoinTable(pub(super) Arc<Columns>);

pub(super) struct Columns {
    pub(super) source: String,
    pub(super) notes: Notes,
    pub(super) columns: Vec<AddedColumn>,
    /// Whether each column holds numbers.
    pub(super) is_numeric: Vec<bool>,
    /// The columns that may hold the ids.
    pub(super) keys: Vec<(usize, Ids)>,
}

impl JoinTable {
    /// The name of the file.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// Whether `fault` is about a missing column that this table has.
    pub(super) fn has_column_of(&self, fault: &Fault) -> bool {
        matches!(fault, Fault::NoColumn { wanted, .. } if self.0.columns.iter().any(|it| key(&it.name) == key(wanted)))
    }

    /// The error for a table that fits none of the inputs.
    pub(crate) fn unmatched(&self) -> Error {
        let Columns { source, columns, keys, .. } = &*self.0;
        let cause = match keys.first() {
            Some((column, ids)) if ids.has_repeats() => {
                format!("its column {:?} has {} more than once", columns[*column].name, examples(&ids.repeated()))
            }
            Some((column, ids)) => format!(
                "its column {:?} has {}, which match neither the demand nor a file of sites. Ids are compared as text; \
                 for plain numbers, give the columns one name, or choose the other with --id or --site-id",
                columns[*column].name,
                examples(&ids.distinct)
            ),
            None => "it has no column of ids".into(),
        };
        Location::new(source).error(Fault::invalid("the table cannot be joined", cause))
    }
}

impl fmt::Debug for JoinTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JoinTable").field("source", &self.0.source).finish_non_exhaustive()
    }
}
