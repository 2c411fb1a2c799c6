//! A table of travel costs, before it is joined to the demand and the sites.

use serde::Deserialize;
use weber_formats::limits::FILE;
use weber_formats::table::ScanSettings;
use weber_formats::{Decimal, Notes, Role};

use super::attributes::Attributes;
use super::open::open;
use super::{ReadOptions, Source, SourceRows};
use crate::{Error, Fault, Location};

/// Travel costs between demand points and sites, for [`Setup::with_costs`](crate::Setup::with_costs).
#[derive(Clone, Debug, PartialEq)]
pub struct CostTable {
    pub(crate) source: String,
    pub(crate) content: Content,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) warnings: Vec<String>,
    pub(crate) files: Vec<std::path::PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    /// A table with ids, in long or wide layout.
    Cells(SourceRows),
    /// A row-major matrix with `width` columns, matched by position. `what` describes the costs, if the file does.
    Matrix { width: usize, values: Vec<f64>, what: Option<&'static str> },
}

impl CostTable {
    /// Costs from memory, matched by position: one row of `sites` costs for each row of the demand. NaN or infinity
    /// means that there is no route.
    pub fn from_rows(sites: usize, values: Vec<f64>) -> Self {
        Self::matrix("array".into(), sites, values, None, Vec::new())
    }

    fn matrix(
        source: String,
        width: usize,
        mut values: Vec<f64>,
        what: Option<&'static str>,
        files: Vec<std::path::PathBuf>,
    ) -> Self {
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::INFINITY);
        Self { source, content: Content::Matrix { width, values, what }, decimal: None, warnings: Vec::new(), files }
    }

    pub(crate) fn attributes<'a>(&'a self, rows: &'a SourceRows) -> Attributes<'a> {
        Attributes { source: &self.source, rows, skipped: &[] }
    }
}

/// Reads travel costs from a table in any format, in long or wide layout, or from a response of OSRM's table service.
/// `docs/sites.md` describes both. Of the demand's `options`, only the encoding and the decimal mark apply.
pub fn read_costs(source: impl Into<Source>, options: &ReadOptions) -> Result<CostTable, Error> {
    let mut source = source.into();
    let (name, files) = (source.inner.name().to_owned(), source.files());
    if source.inner.may_be_json() {
        let (_, bytes) = source.inner.load(FILE)?;
        if let Some(table) = osrm(&name, &bytes)? {
            return Ok(CostTable { files, ..table });
        }
        source = Source::bytes(&name, bytes);
    }
    let own = ReadOptions { fallback_encoding: options.encoding, is_headed: true, ..ReadOptions::new() }.for_formats();
    let mut notes = Notes::default();
    let (content, _) = open(source, Role::Costs, &own, &mut notes)?;
    let rows = content.into_rows(Role::Costs, &own, ScanSettings::DEFAULT, &mut notes)?;
    let source = rows.preview().source.clone();
    let cells = rows.finish(true, None)?.ok_or_else(|| Location::new(&name).reject(Fault::NoRows))?;
    Ok(CostTable {
        source,
        content: Content::Cells(SourceRows { inner: cells }),
        decimal: options.decimal_mark(),
        warnings: notes.warnings,
        files,
    })
}

fn osrm(name: &str, bytes: &[u8]) -> Result<Option<CostTable>, Error> {
    #[derive(Deserialize)]
    struct Answer {
        code: Option<String>,
        durations: Option<Vec<Vec<Option<f64>>>>,
        distances: Option<Vec<Vec<Option<f64>>>>,
    }
    let (file, bytes) =
        (Location::new(name), bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start());
    let Some(answer) = serde_json::from_slice::<Answer>(bytes).ok().filter(|_| bytes.starts_with(b"{")) else {
        return Ok(None);
    };
    let (rows, what) = match (answer.durations, answer.distances, answer.code) {
        (Some(rows), ..) => (rows, "OSRM's durations"),
        (_, Some(rows), _) => (rows, "OSRM's distances"),
        (.., Some(code)) => {
            return Err(
                file.error(Fault::syntax("as OSRM's table", format!("it has no durations, and its code is {code:?}")))
            );
        }
        _ => return Ok(None),
    };
    let expected = rows.first().map_or(0, Vec::len);
    if let Some((row, costs)) = rows.iter().enumerate().find(|(_, costs)| costs.len() != expected) {
        return Err(file.at(crate::Place::Row(row + 1)).error(Fault::Count {
            what: "costs",
            found: costs.len(),
            expected,
        }));
    }
    let values = rows.into_iter().flatten().map(|cost| cost.unwrap_or(f64::INFINITY)).collect();
    Ok(Some(CostTable::matrix(name.into(), expected, values, Some(what), Vec::new())))
}
