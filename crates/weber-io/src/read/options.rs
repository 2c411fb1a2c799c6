//! Options that override what the reader would detect.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use super::gazetteer::Gazetteer;
use super::join_table::JoinTable;
use crate::Error;

/// How to read a table. Anything that is not set is detected.
///
/// A column is given by its name, ignoring case and spaces, or by its number from 1.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) columns: Vec<String>,
    pub(super) weight: Option<String>,
    pub(super) unweighted: bool,
    pub(super) latitude: Option<String>,
    pub(super) longitude: Option<String>,
    pub(super) names: Option<String>,
    pub(super) planar: bool,
    pub(super) geographic: bool,
    pub(super) skip_invalid: bool,
    pub(super) for_cosine: bool,
    pub(super) is_part: bool,
    pub(super) format: Option<InputFormat>,
    pub(super) sheet: Option<String>,
    pub(super) encoding: Option<Encoding>,
    /// The code page to assume if the file is not valid UTF-8.
    pub(super) fallback_encoding: Option<Encoding>,
    pub(super) separator: Option<Separator>,
    pub(super) decimal: Option<Decimal>,
    /// The decimal mark to assume if the file does not show one.
    pub(super) fallback_decimal: Option<Decimal>,
    pub(super) header: Option<Header>,
    pub(super) keep_rows: bool,
    pub(super) for_costs: bool,
    pub(super) places: Vec<Gazetteer>,
    pub(super) place: Vec<String>,
    pub(crate) joins: Vec<JoinTable>,
    pub(super) id: Option<String>,
    pub(super) site_id: Option<String>,
    pub(super) sum_by: Vec<String>,
    pub(super) assigned: Option<String>,
}

impl ReadOptions {
    /// Detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// The coordinate columns.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// The column of weights (demand).
    pub fn weight(self, column: impl Into<String>) -> Self {
        Self { weight: Some(column.into()), ..self }
    }

    /// Gives every row the weight 1, even if a column is named `weight` or `demand`.
    pub fn unweighted(self, unweighted: bool) -> Self {
        Self { unweighted, ..self }
    }

    /// Counts a row of zeros as invalid, as [cosine distance](super::GaugeSpec::is_cosine) requires.
    pub fn for_cosine(self, for_cosine: bool) -> Self {
        Self { for_cosine, ..self }
    }

    /// The column of latitudes.
    pub fn latitude(self, column: impl Into<String>) -> Self {
        Self { latitude: Some(column.into()), ..self }
    }

    /// The column of longitudes.
    pub fn longitude(self, column: impl Into<String>) -> Self {
        Self { longitude: Some(column.into()), ..self }
    }

    /// The column that names each row.
    pub fn names(self, column: impl Into<String>) -> Self {
        Self { names: Some(column.into()), ..self }
    }

    /// The column that says which facility of the [baseline](crate::Setup::baseline) serves each row today, by its id
    /// or its name. A row with an empty cell goes to its cheapest facility.
    pub fn assigned(self, column: impl Into<String>) -> Self {
        Self { assigned: Some(column.into()), ..self }
    }

    /// Treats longitude and latitude as a plane.
    pub fn planar(self, planar: bool) -> Self {
        Self { planar, ..self }
    }

    /// Interprets two coordinates as longitude and latitude, whatever their names.
    #[doc(hidden)]
    pub fn geographic(self, geographic: bool) -> Self {
        Self { geographic, ..self }
    }

    /// Reads one part of a larger table. The weights of a part may all be zero, and it has no row of totals.
    #[doc(hidden)]
    pub fn part(self, is_part: bool) -> Self {
        Self { is_part, ..self }
    }

    /// Leaves out rows without a usable position or weight, and warns about them.
    /// [`Dataset::skipped`](super::Dataset::skipped) lists these rows.
    pub fn skip_invalid(self, skip_invalid: bool) -> Self {
        Self { skip_invalid, ..self }
    }

    /// The file format.
    pub fn format(self, format: InputFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The sheet of a workbook, by name or by number from 1.
    pub fn sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// The encoding of a text file that has no byte-order mark.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The separator between the cells of a text table.
    pub fn separator(self, separator: Separator) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// The decimal mark. The other mark may then group thousands.
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// The position of the header.
    pub fn header(self, header: Header) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Keeps every cell of the source for [`Dataset::rows`](super::Dataset::rows). This takes about as much memory as
    /// the file's size.
    pub fn keep_rows(self, keep_rows: bool) -> Self {
        Self { keep_rows: keep_rows || self.for_costs, ..self }
    }

    /// Reads demand whose distances come from a [table of costs](crate::Setup::with_costs). The file must have a
    /// header, but coordinates are optional: they are read only if they are recognised or requested. The rows are
    /// always kept.
    pub fn for_costs(self, for_costs: bool) -> Self {
        Self { for_costs, keep_rows: self.keep_rows || for_costs, ..self }
    }

    /// Adds a gazetteer, which locates the rows without coordinates in the demand and in every file of sites.
    pub fn places(mut self, gazetteer: Gazetteer) -> Self {
        self.places.push(gazetteer);
        self
    }

    /// The key to look up in the gazetteers: a postcode or a town, then a state or a country. In a file of sites that
    /// lacks these columns, the key is found by the columns' names.
    pub fn place(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { place: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a table whose columns are added to the demand, and to each file of sites, if their ids match its ids.
    pub fn join(mut self, table: JoinTable) -> Self {
        self.joins.push(table);
        self
    }

    /// The demand's column of ids, where a [join](Self::join) would otherwise be unclear.
    pub fn id(self, column: impl Into<String>) -> Self {
        Self { id: Some(column.into()), ..self }
    }

    /// The sites' column of ids, where a [join](Self::join) would otherwise be unclear.
    pub fn site_id(self, column: impl Into<String>) -> Self {
        Self { site_id: Some(column.into()), ..self }
    }

    /// Makes one point of the rows that have the same values in these columns, and adds up their weights and loads.
    /// [`Dataset::by_row`](super::Dataset::by_row) gives each row's point.
    pub fn sum_by(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { sum_by: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether rows are joined, located or summed, which needs all their cells.
    pub(super) fn extends(&self) -> bool {
        !(self.joins.is_empty() && self.places.is_empty() && self.sum_by.is_empty())
    }

    /// The options for a file other than the demand. It detects its own layout, and has no weights.
    pub(super) fn for_other_file(&self) -> Self {
        Self { fallback_encoding: self.encoding, fallback_decimal: self.decimal, unweighted: true, ..Self::new() }
    }

    /// The options for opening a table of costs. If it `is_alone`, without a file of demand, the options for the
    /// header and the separator are meant for it.
    pub(super) fn for_cost_table(&self, is_alone: bool) -> weber_formats::Options {
        let (header, separator) = if is_alone { (self.header, self.separator) } else { (None, None) };
        weber_formats::Options { is_costs: true, ..Self { header, separator, ..self.for_other_file() }.for_formats() }
    }

    /// Rejects options that contradict each other.
    pub(super) fn check(&self) -> Result<(), Error> {
        if !self.columns.is_empty() && (self.latitude.is_some() || self.longitude.is_some()) {
            Err(Error::Conflict("--columns and --lat/--lon both choose the coordinates; give only one".into()))
        } else if self.unweighted && self.weight.is_some() {
            Err(Error::Conflict("--weight and --unweighted contradict each other".into()))
        } else if !self.place.is_empty() && self.places.is_empty() {
            Err(Error::Conflict("--place names the key for a gazetteer; give one with --places".into()))
        } else {
            Ok(())
        }
    }

    /// The options that apply to opening a file and finding its table.
    pub(super) fn for_formats(&self) -> weber_formats::Options {
        let expected_columns = self.columns.iter().chain(&self.latitude).chain(&self.longitude).chain(&self.weight);
        weber_formats::Options {
            format: self.format.map(InputFormat::internal),
            sheet: self.sheet.clone(),
            encoding: self.encoding.map(|encoding| encoding.0),
            fallback_encoding: self.fallback_encoding.map(|encoding| encoding.0),
            separator: self.separator.map(Separator::internal),
            header: self.header.map(|header| match header {
                Header::None => weber_formats::Header::None,
                Header::Line(line) => weber_formats::Header::Line(line),
            }),
            is_costs: false,
            needs_header: self.for_costs,
            expected_columns: expected_columns.cloned().collect(),
            skip_invalid: self.skip_invalid,
            is_part: self.is_part,
        }
    }

    /// The decimal mark that was set, if any.
    pub(super) fn decimal_mark(&self) -> Option<weber_formats::Decimal> {
        self.decimal.map(Decimal::internal)
    }

    /// The options that are set, keyed by their command-line flags.
    pub(super) fn flags(&self) -> BTreeMap<String, String> {
        fn text(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        fn list(values: impl Iterator<Item = impl Into<String>>) -> Option<String> {
            values.map(Into::into).reduce(|all, value| all + "," + &value)
        }
        let flags = [
            ("columns", list(self.columns.iter())),
            ("places", list(self.places.iter().map(Gazetteer::source))),
            ("place", list(self.place.iter())),
            ("join", list(self.joins.iter().map(JoinTable::source))),
            ("sum-by", list(self.sum_by.iter())),
            ("weight", self.weight.clone()),
            ("unweighted", text(self.unweighted.then_some(true))),
            ("lat", self.latitude.clone()),
            ("lon", self.longitude.clone()),
            ("name", self.names.clone()),
            ("assigned", self.assigned.clone()),
            ("planar", text(self.planar.then_some(true))),
            ("skip-invalid", text(self.skip_invalid.then_some(true))),
            ("format", text(self.format)),
            ("sheet", self.sheet.clone()),
            ("encoding", text(self.encoding)),
            ("separator", text(self.separator)),
            ("decimal", text(self.decimal)),
            ("header", text(self.header)),
        ];
        flags.into_iter().filter_map(|(flag, value)| Some((flag.to_owned(), value?))).collect()
    }
}

/// Implements `FromStr` and `Display` for an enum from a list of spellings, of which `Display` uses the first. Also
/// converts the enum to its counterpart in `weber-formats`.
macro_rules! spellings {
    ($type:ident, $expected:literal, $($variant:ident => $name:literal $(| $alias:literal)*),+) => {
        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                match text.to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err(Error::Option { value: text.into(), expected: $expected }),
                }
            }
        }

        impl $type {
            /// The same value in `weber-formats`.
            pub(super) fn internal(self) -> weber_formats::$type {
                match self { $(Self::$variant => weber_formats::$type::$variant),+ }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $name),+ })
            }
        }
    };
}

/// The format of an input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// CSV, TSV or text in columns.
    Text,
    /// An Excel workbook. The four workbook variants are interchangeable, because the content determines the actual
    /// format.
    Xlsx,
    /// GeoJSON.
    GeoJson,
    /// TSPLIB or CVRPLIB.
    Tsplib,
    /// A binary Excel workbook.
    Xlsb,
    /// A workbook of Excel 97 to 2003.
    Xls,
    /// An OpenDocument spreadsheet.
    Ods,
    /// Parquet or GeoParquet.
    Parquet,
    /// A table in JSON.
    Json,
    /// An ESRI shapefile.
    Shapefile,
    /// A GeoPackage.
    GeoPackage,
    /// KML, or KMZ.
    Kml,
    /// A NumPy array.
    Npy,
    /// A capacitated warehouse location instance of OR-Library.
    OrlibCap,
    /// A file of capacitated p-median instances of OR-Library.
    OrlibPmedcap,
    /// A p-median instance of OR-Library, which is a graph.
    OrlibPmed,
}

spellings!(InputFormat, "a format: text, xlsx, xlsb, xls, ods, parquet, json, geojson, shapefile, geopackage, kml, npy, \
    tsplib, orlib-cap, orlib-pmedcap or orlib-pmed",
    Text => "text" | "csv" | "tsv", Xlsx => "xlsx" | "xlsm", Xlsb => "xlsb", Xls => "xls", Ods => "ods",
    Parquet => "parquet" | "geoparquet", Json => "json" | "jsonl" | "ndjson", GeoJson => "geojson",
    Shapefile => "shapefile" | "shp", GeoPackage => "geopackage" | "gpkg", Kml => "kml" | "kmz",
    Tsplib => "tsplib" | "cvrplib", Npy => "npy", OrlibCap => "orlib-cap", OrlibPmedcap => "orlib-pmedcap",
    OrlibPmed => "orlib-pmed");

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// One tab.
    Tab,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Space,
    /// A run of two or more spaces, or one with a tab, so that cells may hold single spaces.
    Aligned,
}

spellings!(Separator, "a separator: comma, semicolon, tab, pipe, space or aligned",
    Comma => "comma" | ",", Semicolon => "semicolon" | ";", Tab => "tab" | "\t" | "\\t", Pipe => "pipe" | "|",
    Space => "space" | " ", Aligned => "aligned");

/// The mark between a number's whole and fractional parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

spellings!(Decimal, "a decimal mark: point or comma", Point => "point" | "." | "dot", Comma => "comma" | ",");

/// The position of a table's header. It parses from `none` or a line number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Header {
    /// There is no header: every line is data.
    None,
    /// The header is on this line or row, counted from 1. Everything above it is skipped.
    Line(usize),
}

impl FromStr for Header {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse() {
            Ok(line @ 1..) => Ok(Self::Line(line)),
            _ if text.eq_ignore_ascii_case("none") => Ok(Self::None),
            _ => Err(Error::Option { value: text.into(), expected: "a header: none, or its line number from 1" }),
        }
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Line(line) => line.fmt(f),
        }
    }
}

/// A text encoding. It parses from any WHATWG label, such as `utf-8`, `latin1`, `cp1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let expected = "an encoding, such as utf-8, utf-16le, windows-1252 or shift_jis";
        let encoding = encoding_rs::Encoding::for_label_no_replacement(text.as_bytes());
        encoding.map(Self).ok_or_else(|| Error::Option { value: text.into(), expected })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}
