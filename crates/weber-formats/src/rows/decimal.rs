//! Determines each column's decimal mark from the evidence in the whole file.

use super::column_reader::{CellExample, CellFault, ColumnReader, FirstByMark};
use crate::cell::readings;
use crate::{Decimal, Fault, Separator};

/// The decimal marks of the scanned columns.
pub struct Marks {
    /// One mark for each column reader.
    pub columns: Vec<Decimal>,
    /// Whether a cell such as `1,250` or `1.250` was read as a fraction, but its mark turned out to group thousands.
    pub misread: bool,
    /// A cell such as `1.250` that was read with a decimal point, although nothing in the file confirms that.
    pub assumed: Option<CellFault>,
}

/// The mark that the columns show, if they agree.
pub fn shown_mark(readers: &[ColumnReader]) -> Option<Decimal> {
    let shows_point = readers.iter().any(|reader| reader.evidence.point.is_some());
    let shows_comma = readers.iter().any(|reader| reader.evidence.comma.is_some());
    (shows_point != shows_comma).then_some(if shows_point { Decimal::Point } else { Decimal::Comma })
}

/// Chooses each column's mark from its own cells; else from the other columns, if they agree; else it takes the `usual`
/// mark. Fails at a cell that remains ambiguous or that contradicts another.
pub fn resolve_marks(
    readers: &[ColumnReader],
    separator: Separator,
    usual: Option<Decimal>,
) -> Result<Marks, CellFault> {
    let of_file = shown_mark(readers).or(usual);
    let mut marks = Marks { columns: Vec::new(), misread: false, assumed: None };
    for reader in readers {
        let ColumnReader { column, evidence, ambiguous, .. } = reader;
        let ambiguity = |cell: &CellExample| {
            let [point, comma] =
                readings(&cell.text).map_or([None; 2], |both| [both.point, both.comma]).map(Option::unwrap_or_default);
            CellFault {
                row: cell.row,
                column: *column,
                fault: Fault::Ambiguous { cell: cell.text.clone(), point, comma },
            }
        };
        let mark = match (evidence, of_file, ambiguous) {
            (FirstByMark { point: Some(a), comma: Some(b) }, ..) if !reader.quantity.is_angle() => {
                let (first, second) = (a.min(b), a.max(b));
                let fault = Fault::MixedDecimals { cell: second.text.clone(), other: first.text.clone() };
                return Err(CellFault { row: second.row, column: *column, fault });
            }
            (FirstByMark { point: Some(_), .. }, ..) => Decimal::Point,
            (FirstByMark { comma: Some(_), .. }, ..) => Decimal::Comma,
            // Amounts of money do not have three decimal places, so the ambiguous mark groups thousands.
            (.., FirstByMark { point: None, comma: Some(_) }) if !reader.units.is_empty() => Decimal::Point,
            (.., FirstByMark { point: Some(_), comma: None }) if !reader.units.is_empty() => Decimal::Comma,
            (_, Some(mark), _) => mark,
            (.., FirstByMark { comma: Some(cell), .. }) => return Err(ambiguity(cell)),
            // Semicolon-separated files usually come from locales with a decimal comma.
            (.., FirstByMark { point: Some(cell), .. }) if separator == Separator::Semicolon => {
                return Err(ambiguity(cell));
            }
            (.., FirstByMark { point, .. }) => {
                marks.assumed = marks.assumed.or_else(|| point.as_ref().map(ambiguity));
                Decimal::Point
            }
        };
        marks.misread |= match mark {
            Decimal::Point => ambiguous.comma.is_some(),
            Decimal::Comma => ambiguous.point.is_some(),
        };
        marks.columns.push(mark);
    }
    Ok(marks)
}
