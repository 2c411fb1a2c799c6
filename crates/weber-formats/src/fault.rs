//! The reasons for which an input can be rejected.

use std::fmt;

/// The cause of an input error. Cells and names are quoted from the input, and truncated if they are long.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained by its variant's message")]
pub enum Fault {
    /// There are no data rows.
    #[error("there are no rows of data")]
    NoRows,
    /// The file is in an unsupported format.
    #[error("this is {kind}; {advice}")]
    Unsupported { kind: &'static str, advice: &'static str },
    /// The bytes are not text in the encoding that they declare or that was requested.
    #[error("the text is not valid {encoding}; name its encoding with --encoding")]
    Encoding { encoding: &'static str },
    /// The file breaks the rules of its format.
    #[error("not valid {format}: {cause}")]
    Syntax { format: &'static str, cause: String },
    /// A documented limit is exceeded.
    #[error("the limit of {limit} {what} is exceeded")]
    Limit { what: &'static str, limit: u64 },
    /// A quoted cell is not closed correctly.
    #[error("a cell opens a quote (\") that is never closed at the end of a cell")]
    OpenQuote,
    /// A row has the wrong number of cells.
    #[error(
        "the row has {found} cell{} where {expected} {} expected; \
         quote any cell that holds the separator, or set --separator or --header",
        if *found == 1 { "" } else { "s" },
        if *expected == 1 { "is" } else { "are" }
    )]
    RowWidth { found: usize, expected: usize },
    /// A cell that must hold a number is empty.
    #[error("the cell is empty, but a number is needed; fill it in, remove the row or choose other columns")]
    EmptyCell,
    /// A cell that must hold a number holds something else.
    #[error("{cell:?} is not a finite number")]
    NotANumber { cell: String },
    /// A cell in a column of positions holds something else.
    #[error("{cell:?} is not a position")]
    NotAPosition { cell: String },
    /// A column has two currencies, or geometries in two reference systems.
    #[error("the {what} is {unit} here, but {other} above; convert the column to one")]
    MixedUnits { what: &'static str, unit: String, other: String },
    /// A number is so large that distances would overflow.
    #[error("{cell:?} is larger than the limit of {limit:e}")]
    TooLarge { cell: String, limit: f64 },
    /// A number can be read in two ways, and nothing in the file shows which is meant.
    #[error("{cell:?} is {point} with a decimal point but {comma} with a decimal comma; set --decimal point or comma")]
    Ambiguous { cell: String, point: f64, comma: f64 },
    /// A column uses both decimal marks.
    #[error("{cell:?} uses a different decimal mark from {other:?} above it; write both the same way")]
    MixedDecimals { cell: String, other: String },
    /// A weight is below zero.
    #[error("the weight {cell:?} is negative")]
    NegativeWeight { cell: String },
    /// A cost, a load or a limit is below zero.
    #[error("the {what} {cell:?} is negative ({row})")]
    Negative { what: &'static str, cell: String, row: String },
    /// No row has any demand.
    #[error("every weight is 0")]
    ZeroWeights,
    /// A latitude is beyond a pole, or is marked east or west.
    #[error(
        "{cell:?} is not a latitude from -90 to 90; are the latitude and longitude columns swapped? \
         If these are not degrees, use --planar"
    )]
    Latitude { cell: String },
    /// A longitude is out of range, or is marked north or south.
    #[error(
        "{cell:?} is not a longitude from -360 to 360; are the latitude and longitude columns swapped? \
         If these are not degrees, use --planar"
    )]
    Longitude { cell: String },
    /// A row holds the total of the rows above it.
    #[error("the row {label:?} holds the total of the rows above it; remove it")]
    TotalRow { label: String },
    /// No column can serve as a coordinate.
    #[error(
        "no column holds numbers to use as coordinates; the columns are {}. \
         Choose them with --columns, or --lat and --lon, or set --separator",
        List(columns)
    )]
    NoCoordinates { columns: Vec<String> },
    /// A requested column does not exist.
    #[error("there is no column {wanted:?}; the columns are {}", List(columns))]
    NoColumn { wanted: String, columns: Vec<String> },
    /// Several columns fit one role.
    #[error("the columns {} could each be meant; choose one with {flag}", List(columns))]
    SeveralColumns { columns: Vec<String>, flag: &'static str },
    /// One column was chosen twice.
    #[error("the column is chosen twice")]
    RepeatedColumn,
    /// A requested sheet does not exist.
    #[error("there is no sheet {wanted:?}; the sheets are {}", List(sheets))]
    NoSheet { wanted: String, sheets: Vec<String> },
    /// A requested layer, or a requested table in a file with several, does not exist.
    #[error("there is no {what} {wanted:?}; the {what}s are {}", List(names))]
    NoPart { what: &'static str, wanted: String, names: Vec<String> },
    /// No file in an archive seems to be a table.
    #[error("the zip archive holds no table{}{}", if files.is_empty() { "" } else { "; name one with FILE#NAME among " }, List(files))]
    NoTable { files: Vec<String> },
    /// An archive holds more than one table.
    #[error("the zip archive holds the tables {}; choose one with FILE#NAME", List(names))]
    SeveralTables { names: Vec<String> },
    /// A formula has no value, typically because a script wrote the workbook.
    #[error("the formula in {cell} has never been calculated; open the workbook in a spreadsheet and save it")]
    Uncalculated { cell: String },
    /// The reader of this format was left out of the build.
    #[error("this is {kind}, and this build cannot read one; build it with the cargo feature `{feature}`")]
    Feature { kind: &'static str, feature: &'static str },
    /// A TSPLIB file gives distances only.
    #[error("the file is a distance matrix (EDGE_WEIGHT_TYPE: EXPLICIT), which has no points")]
    DistanceMatrix,
    /// A geometry is of the wrong type.
    #[error("found {found} where {expected} are needed")]
    Geometry { found: &'static str, expected: &'static str },
    /// Centres or a region are in another reference system than the demand, and cannot be converted to it.
    #[error("this is in {from} and the demand in {to}, and {cause}; save both in one reference system")]
    Systems { from: String, to: String, cause: String },
    /// Two things that must have the same length do not.
    #[error("found {found} {what} where {expected} are needed")]
    Count { what: &'static str, found: usize, expected: usize },
    /// A gauge, set or region is well formed but invalid.
    #[error("{part}: {cause}")]
    Invalid { part: String, cause: String },
    /// Centres without a header could be in either of two orders.
    #[error("the order of the columns is not clear; add a header line with the names {}", List(columns))]
    NeedsHeader { columns: Vec<String> },
    /// A model or result file has a newer format version.
    #[error("the file is in format {found}, but this release reads format 1")]
    Version { found: f64 },
    /// Under cosine distance, a point is zero.
    #[error("every coordinate is 0, so the row has no direction and no cosine distance")]
    ZeroRow,
}

impl Fault {
    /// A row has no position.
    #[doc(hidden)]
    pub const NO_GEOMETRY: Self = Self::Geometry { found: "no geometry", expected: "points or polygons" };

    /// An input is well formed, but this `part` of it cannot be used.
    #[doc(hidden)]
    pub fn invalid(part: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Invalid { part: part.into(), cause: cause.into() }
    }

    /// A syntax error. `cause` is truncated, because a parser may quote any amount of the input.
    #[doc(hidden)]
    pub fn syntax(format: &'static str, cause: impl fmt::Display) -> Self {
        Self::Syntax { format, cause: shortened(&cause.to_string(), 240) }
    }
}

/// The first few of `ids`, for a message.
pub fn examples(ids: &[String]) -> String {
    let more = if ids.len() > 4 { format!(" and {} more", ids.len() - 4) } else { String::new() };
    format!("{}{more}", List(&ids[..ids.len().min(4)]))
}

/// Displays names in quotes for a message. A long list is truncated.
pub struct List<'a>(pub &'a [String]);

impl fmt::Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        for (index, name) in self.0.iter().take(SHOWN).enumerate() {
            write!(f, "{}{:?}", if index == 0 { "" } else { ", " }, excerpt(name))?;
        }
        if self.0.len() > SHOWN { write!(f, " and {} more", self.0.len() - SHOWN) } else { Ok(()) }
    }
}

/// `text`, truncated to a length that suits a message.
pub fn excerpt(text: &str) -> String {
    shortened(text, 60)
}

fn shortened(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
