//! Parses the text of one cell as a number, an angle, an amount of money or a whole position.

mod angle;
mod measure;
mod money;
mod number;
mod position;

pub(crate) use angle::angle;
pub use measure::split_measure;
pub use money::split_currency;
pub use number::decimals;
pub(crate) use number::{LONGEST_NUMBER, Readings, readings};
pub use position::{Form, Packed, Position};

/// The kind of content in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No text.
    Empty,
    /// A placeholder for a missing number, such as `n/a` or `#DIV/0!`.
    Missing,
    /// A number, or an angle with a degree sign or a hemisphere.
    Number,
    /// Anything else.
    Text,
}

impl Kind {
    /// Classifies a trimmed cell.
    pub fn of(cell: &str) -> Self {
        const MISSING: [&str; 15] = [
            "#n/a",
            "na",
            "n/a",
            "n.a.",
            "<na>",
            "nan",
            "-nan",
            "null",
            "none",
            "?",
            "-",
            "inf",
            "-inf",
            "infinity",
            "-infinity",
        ];
        let marked_angle = || cell.contains(['°', 'º']) || cell.ends_with(['N', 'S', 'E', 'W']);
        if cell.is_empty() {
            Self::Empty
        } else if cell.len() > LONGEST_NUMBER {
            Self::Text
        } else if fast_float2::parse(cell).is_ok_and(f64::is_finite)
            || readings(cell).is_some()
            || (marked_angle() && angle(cell).is_some())
        {
            Self::Number
        } else if is_broken_formula(cell) || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell)) {
            Self::Missing
        } else {
            Self::Text
        }
    }
}

/// Whether the cell is a spreadsheet's formula error, such as `#REF!`. `#N/A` is not one: it marks a missing value.
pub fn is_broken_formula(cell: &str) -> bool {
    cell.starts_with('#') && cell.ends_with(['!', '?'])
}

/// The counts of numeric cells and text cells in a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KindCounts {
    /// The number of numeric cells.
    pub numbers: usize,
    /// The number of text cells.
    pub texts: usize,
}

impl KindCounts {
    pub(crate) fn count(&mut self, kind: Kind) {
        self.numbers += usize::from(kind == Kind::Number);
        self.texts += usize::from(kind == Kind::Text);
    }

    /// Whether there are numbers, and at least as many as text cells.
    #[inline]
    pub fn is_numeric(self) -> bool {
        self.numbers > 0 && !self.is_text()
    }

    /// Whether there are more text cells than numbers.
    #[inline]
    pub fn is_text(self) -> bool {
        self.texts > self.numbers
    }
}

/// Whether the reader would parse this cell as a number, an angle, an amount or a position.
pub fn is_value(cell: &str) -> bool {
    cell.len() <= LONGEST_NUMBER
        && (readings(cell).is_some()
            || angle(cell).is_some()
            || split_currency(cell).is_some()
            || position::is_bare_pair(cell))
}

/// Whether a cell looks like a date, a time or a telephone number: groups of digits, with no words except months, time
/// zones and similar marks.
pub fn is_date(cell: &str) -> bool {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    const MARKS: [&str; 16] =
        ["t", "z", "am", "pm", "utc", "gmt", "st", "nd", "rd", "th", "年", "月", "日", "년", "월", "일"];
    let lower = cell.to_lowercase();
    let runs = |is_part: fn(char) -> bool| lower.split(move |c| !is_part(c)).filter(|run| !run.is_empty());
    let is_month = |word: &str| word.len() <= 9 && MONTHS.iter().any(|month| word.starts_with(month));
    let groups = runs(|c| c.is_ascii_digit()).count();
    (groups >= 2 || (groups == 1 && runs(char::is_alphabetic).any(|word| word.len() == 3 && is_month(word))))
        && runs(char::is_alphabetic).all(|word| is_month(word) || MARKS.contains(&word))
}
