//! Options that override what the readers would detect.
//!
//! `weber-io` has public counterparts of these enums. They are separate types because the error of their `FromStr` is
//! `weber_io::Error`, which this crate cannot name.

/// How to read an input. Anything that is not set is detected.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// The file format.
    pub format: Option<InputFormat>,
    /// The sheet of a workbook or the table in an archive, by name or by number from 1.
    pub sheet: Option<String>,
    /// The encoding of text that has no byte-order mark.
    pub encoding: Option<Encoding>,
    /// The code page to assume if the text is not valid UTF-8.
    pub fallback_encoding: Option<Encoding>,
    /// The separator of a text table.
    pub separator: Option<Separator>,
    /// The position of the header.
    pub header: Option<Header>,
    /// Whether the table holds costs, so that its header may consist of numbers.
    pub is_costs: bool,
    /// Whether the first line is the header if detection finds none.
    pub needs_header: bool,
    /// The columns that the user asked for. A line that has all these names is likely to be the header.
    pub expected_columns: Vec<String>,
    /// Whether a feature without a usable position gives empty cells instead of an error.
    pub skip_invalid: bool,
    /// Whether the input is one part of a larger table, and so has no row of totals.
    pub is_part: bool,
}

/// A text encoding.
pub type Encoding = &'static encoding_rs::Encoding;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant is the name of its format")]
pub enum InputFormat {
    Text,
    Xlsx,
    Xlsb,
    Xls,
    Ods,
    Parquet,
    Json,
    GeoJson,
    Shapefile,
    GeoPackage,
    Kml,
    Tsplib,
    Npy,
    OrlibCap,
    OrlibPmedcap,
    OrlibPmed,
}

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the first four variants are named after their character")]
pub enum Separator {
    Comma,
    Semicolon,
    Tab,
    Pipe,
    /// Any run of spaces and tabs.
    Space,
    /// A run that has two or more spaces, or a tab.
    Aligned,
}

impl Separator {
    /// The separator byte, or `None` if cells are separated by runs of spaces.
    #[inline]
    pub(crate) fn byte(self) -> Option<u8> {
        match self {
            Self::Comma => Some(b','),
            Self::Semicolon => Some(b';'),
            Self::Tab => Some(b'\t'),
            Self::Pipe => Some(b'|'),
            Self::Space | Self::Aligned => None,
        }
    }
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// As in `0.5`.
    Point,
    /// As in `0,5`.
    Comma,
}

/// The position of a table's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// The table has no header.
    None,
    /// The header is on this line or row, counted from 1.
    Line(usize),
}
