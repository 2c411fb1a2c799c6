//! The columns of ids in the files of demand and of sites, against which a table of costs is matched.

use weber_formats::ids::Ids;

use super::pairs::Pairs;
use crate::read::Attributes;
use crate::{Centers, Dataset, Error, Fault, Location};

/// The maximum number of a file's columns that are searched for ids.
const MAX_COLUMNS: usize = 200;

const ROW: &str = "row ";

/// A column that may hold ids.
pub(super) struct IdColumn {
    pub(super) name: String,
    pub(super) ids: Ids,
}

/// What the other inputs say about the points and the sites that a table should have.
pub(super) struct Expected {
    /// The demand's columns.
    pub(super) points: Vec<IdColumn>,
    /// The candidates' columns.
    pub(super) sites: Vec<IdColumn>,
    /// The number of rows in the demand, if there is any.
    pub(super) point_rows: Option<usize>,
    /// The number of rows in the list of candidates, if there is one.
    pub(super) site_rows: Option<usize>,
}

/// The id under which `weber costs` writes a row, counted from 0, of a file that has no ids.
pub(in crate::setup) fn row_id(row: usize) -> String {
    format!("{ROW}{}", row + 1)
}

impl Expected {
    /// Makes the numbers of the rows the ids of the `demand` or of the `candidates`, if the table has [such
    /// ids](row_id).
    pub(super) fn add_rows(&mut self, table: &Pairs, demand: Option<&Dataset>, candidates: Option<&Centers>) {
        let add = |columns: &mut Vec<IdColumn>, ids: &Ids, rows: &mut dyn Iterator<Item = usize>| {
            let is_row = |id: &String| id.strip_prefix(ROW).is_some_and(|number| number.parse::<usize>().is_ok());
            if ids.distinct.iter().any(is_row) && similarity(ids, columns) == 0.0 {
                columns.push(IdColumn { name: "row number".into(), ids: Ids::of(rows.map(row_id)) });
            }
        };
        if let Some(demand) = demand {
            add(&mut self.points, &table.points, &mut (0..demand.points().len()).map(|point| demand.row_of(point)));
        }
        if let Some(sites) = candidates {
            add(&mut self.sites, &table.sites, &mut (0..sites.rows().len()).map(|site| sites.row_of(site)));
        }
    }

    /// Whether any column of the demand or of the candidates has this id.
    pub(super) fn has(&self, id: &str) -> bool {
        self.points.iter().chain(&self.sites).any(|column| column.ids.place(id).is_some())
    }

    /// How well `ids` match the points or the sites, whichever is better.
    pub(super) fn similarity(&self, ids: &Ids) -> f64 {
        similarity(ids, &self.points).max(similarity(ids, &self.sites))
    }
}

/// The column that was `asked` for, or else every column.
pub(super) fn id_columns(cells: Option<Attributes>, asked: Option<&String>) -> Result<Vec<IdColumn>, Error> {
    let Some(cells) = cells else { return Ok(Vec::new()) };
    let columns = match asked {
        Some(name) => vec![cells.asked(name)?],
        None => Vec::from_iter(0..cells.header().len().min(MAX_COLUMNS)),
    };
    let column = |(&at, ids): (&usize, Ids)| IdColumn { name: cells.header()[at].clone(), ids };
    Ok(columns.iter().zip(cells.ids(&columns)).map(column).collect())
}

/// How well `ids` match the most similar of the `columns`, from 0 to 1.
pub(super) fn similarity(ids: &Ids, columns: &[IdColumn]) -> f64 {
    columns.iter().map(|column| ids.similarity(&column.ids)).fold(0.0, f64::max)
}

pub(super) fn invalid(source: &str, part: &str, cause: String) -> Error {
    Location::new(source).error(Fault::invalid(part, cause))
}
