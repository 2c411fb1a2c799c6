//! A table of travel costs, before it is joined to the demand and the sites.

use std::path::PathBuf;
use std::sync::Arc;

use weber_formats::array::{Array, Values};
use weber_formats::limits::FILE;
use weber_formats::source_rows::SourceRows;
use weber_formats::table::ScanSettings;
use weber_formats::{Decimal, Notes, Options, Role, format};

use super::open::open;
use super::{Instance, ReadOptions, Source, routing};
use crate::Error;

/// Travel costs between demand points and sites, for [`Setup::with_costs`](crate::Setup::with_costs).
#[derive(Clone, Debug, PartialEq)]
pub struct CostTable {
    pub(crate) source: String,
    pub(crate) content: Content,
    pub(crate) decimal: Option<Decimal>,
    /// Whether the user said where the header is, or that there is none.
    pub(crate) is_header_given: bool,
    pub(crate) warnings: Vec<String>,
    pub(crate) files: Vec<PathBuf>,
    /// For a table that is streamed, the options with which its file can be read whole.
    whole: Option<Options>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    /// A table whose layout has yet to be found.
    Cells(SourceRows),
    /// A row-major matrix with `width` columns.
    Matrix { width: usize, values: Arc<Vec<f64>>, origin: Origin },
}

/// Where a matrix comes from, which determines how it is matched to the points and the sites.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// An array, whose rows are the points by position.
    Array,
    /// A routing service, whose sources may be either side, by position. The text describes the costs.
    Service(&'static str),
    /// An instance, whose points and sites have the ids 1, 2, …
    Instance(&'static str),
}

impl CostTable {
    /// Costs from memory, matched by position: one row of `sites` costs for each row of the demand. NaN or infinity
    /// means that there is no route.
    pub fn from_rows(sites: usize, mut values: Vec<f64>) -> Self {
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::INFINITY);
        Self::new("array".into(), Content::Matrix { width: sites, values: Arc::new(values), origin: Origin::Array })
    }

    pub(crate) fn of_instance(instance: &Instance) -> Self {
        let (values, origin) = (instance.costs.clone(), Origin::Instance(instance.description));
        Self::new(instance.source().into(), Content::Matrix { width: instance.sites(), values, origin })
    }

    fn new(source: String, content: Content) -> Self {
        let (decimal, is_header_given, warnings, files, whole) = Default::default();
        Self { source, content, decimal, is_header_given, warnings, files, whole }
    }

    /// A function that reads the table whole, if streaming has failed or left out a line that a message refers to.
    pub(crate) fn second_attempt(&self) -> Option<impl FnOnce() -> Result<Self, Error>> {
        let (Content::Cells(rows), options, path) = (&self.content, self.whole.as_ref()?, self.files.first()?) else {
            return None;
        };
        rows.table().needs_whole_file().then_some(|| read(path.into(), options, self.decimal, false))
    }
}

/// Reads travel costs from a table in any format, in long or wide layout, or from a response of OSRM's or Valhalla's
/// table service. `docs/sites.md` describes them. Of the demand's `options`, only the encoding and the decimal mark
/// apply.
pub fn read_costs(source: impl Into<Source>, options: &ReadOptions) -> Result<CostTable, Error> {
    read(source.into(), &options.for_cost_table(false), options.decimal_mark(), true)
}

/// Like [`read_costs`], but leaves the cells of a large file on disk until
/// [`Setup::with_costs`](crate::Setup::with_costs) reads those that it needs. The memory then follows the number of
/// pairs, and not the size of the text. The file must not change in between.
pub fn stream_costs(source: impl Into<Source>, options: &ReadOptions) -> Result<CostTable, Error> {
    stream(source.into(), options, false)
}

/// If the table `is_alone`, without a file of demand, the options for the header and the separator apply to it.
pub(crate) fn stream(source: Source, options: &ReadOptions, is_alone: bool) -> Result<CostTable, Error> {
    let (own, decimal) = (options.for_cost_table(is_alone), options.decimal_mark());
    if let Some((table, notes)) = format::open_streamed(&source.inner, &own, ScanSettings::DEFAULT)
        && let Ok(table) = from_content(weber_formats::Content::Table(table), &own, decimal, notes, false)
    {
        return Ok(CostTable { whole: Some(own), ..table });
    }
    read(source, &own, decimal, false)
}

/// Unless the table `is_loaded`, the columns of a frame are decoded only when they are scanned.
fn read(mut source: Source, options: &Options, decimal: Option<Decimal>, is_loaded: bool) -> Result<CostTable, Error> {
    let (name, mut notes) = (source.inner.name().to_owned(), Notes::default());
    if source.inner.may_be_json() {
        notes.files = source.files();
        let (_, bytes) = source.inner.load(FILE)?;
        if let Some(routing::Matrix { width, values, what }) = routing::read(&name, &bytes)? {
            let content = Content::Matrix { width, values: Arc::new(values), origin: Origin::Service(what) };
            return Ok(CostTable { files: notes.files, ..CostTable::new(name, content) });
        }
        source = Source::bytes(&name, bytes);
    }
    let (content, _) = open(source, Role::Costs, options, &mut notes)?;
    from_content(content, options, decimal, notes, is_loaded)
}

fn from_content(
    content: weber_formats::Content,
    options: &Options,
    decimal: Option<Decimal>,
    mut notes: Notes,
    is_loaded: bool,
) -> Result<CostTable, Error> {
    let table = match content {
        weber_formats::Content::Array(Array { name, names, values }) => {
            let values = match values {
                Values::Single(values) => values.into_iter().map(f64::from).collect(),
                Values::Double(values) => values,
            };
            CostTable { source: name, ..CostTable::from_rows(names.len(), values) }
        }
        content => {
            let rows = content.into_rows(Role::Costs, options, ScanSettings::DEFAULT, &mut notes)?;
            let source = rows.preview().source.clone();
            let rows = if is_loaded { SourceRows::new(rows, None)? } else { SourceRows::unloaded(rows) };
            CostTable::new(source, Content::Cells(rows))
        }
    };
    let Notes { warnings, files, .. } = notes;
    Ok(CostTable { decimal, is_header_given: options.header.is_some(), warnings, files, ..table })
}
