//! A rectangle of cells, written as spreadsheets write it: `B2:D9`.

use std::fmt;
use std::ops::RangeInclusive;

use crate::limits::COLUMNS;

/// The cells in some rows and columns. In a text file, a row is a line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CellRange {
    /// Counted from 1. `B2:D` has no last row, and `B:D` has all rows.
    pub rows: RangeInclusive<usize>,
    /// Counted from 0.
    pub columns: RangeInclusive<usize>,
    /// Whether rows become columns, which `B2:D9:T` asks for.
    pub is_transposed: bool,
}

impl CellRange {
    /// A range that is not transposed.
    pub(crate) fn new(rows: RangeInclusive<usize>, columns: RangeInclusive<usize>) -> Self {
        Self { rows, columns, is_transposed: false }
    }

    /// Removes the range from the end of a part such as `Plan!B2:D9`. What remains names the sheet, if anything does.
    pub(crate) fn take(part: &mut Option<String>) -> Option<Self> {
        let text = part.as_deref()?;
        let (sheet, cells) = text.rsplit_once(['!', '#']).unwrap_or(("", text));
        let range = Self::parse(cells)?;
        // A spreadsheet quotes a name that has spaces.
        let unquoted = sheet.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).map(|it| it.replace("''", "'"));
        *part = Some(unquoted.unwrap_or_else(|| sheet.into())).filter(|sheet| !sheet.is_empty());
        Some(range)
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().replace('$', "").to_ascii_uppercase();
        let (first, last, is_transposed) = match Vec::from_iter(text.split(':'))[..] {
            [first, last] => (cell(first)?, cell(last)?, false),
            [first, last, "T"] => (cell(first)?, cell(last)?, true),
            _ => return None,
        };
        let ordered = |a: usize, b: usize| a.min(b)..=a.max(b);
        let rows = ordered(first.0.unwrap_or(1), last.0.unwrap_or(usize::MAX));
        Some(Self { rows, columns: ordered(first.1, last.1), is_transposed })
    }
}

/// The row, if there is one, and the column of a cell such as `C4`.
fn cell(name: &str) -> Option<(Option<usize>, usize)> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(name.len()));
    (1..=4).contains(&letters.len()).then_some(())?;
    let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
    let row = if digits.is_empty() { None } else { Some(digits.parse().ok().filter(|&row| row > 0)?) };
    COLUMNS.check(column).ok().map(|()| (row, column - 1))
}

/// The letters of a column that counts from 0.
pub(crate) fn column_letters(column: usize) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    String::from_iter(letters.iter().rev())
}

impl fmt::Display for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, last] = [self.columns.start(), self.columns.end()].map(|&column| column_letters(column));
        let end = if *self.rows.end() == usize::MAX { String::new() } else { self.rows.end().to_string() };
        write!(f, "{first}{}:{last}{end}{}", self.rows.start(), if self.is_transposed { ":T" } else { "" })
    }
}

/// How to write a range of the cells of a table that is in a sheet or a text file.
#[derive(Clone, Debug, Default)]
pub struct Address {
    /// What precedes the range: `book.xlsx#Plan!` or `costs.csv#`.
    pub prefix: String,
    /// The column of the sheet in which the table starts.
    pub first_column: usize,
    /// The row of the header, or else of the first data, once the layout is known.
    pub first_row: usize,
}

impl Address {
    /// The argument that selects the table down to `last_row` of the sheet, with these of its `columns`.
    pub fn of(&self, last_row: usize, columns: RangeInclusive<usize>, is_transposed: bool) -> String {
        let columns = self.first_column + columns.start()..=self.first_column + columns.end();
        let text = format!("{}{}", self.prefix, CellRange { rows: self.first_row..=last_row, columns, is_transposed });
        // A shell gives `!` and spaces a meaning of their own.
        if text.contains(['!', ' ']) { format!("'{text}'") } else { text }
    }
}
