//! Notices that a sheet holds several tables, separated by empty rows or columns.

use std::collections::BTreeSet;

use super::sample::Row;
use super::text::Table;
use crate::cell::Kind;
use crate::range::CellRange;
use crate::vocabulary::trips::names_ids;
use crate::vocabulary::{PlaceKind, Topic};
use crate::{Notes, Place};

/// Larger files are data exports, not sheets that someone has laid out.
const MOST_BYTES: usize = 1 << 20;
/// How often the sheet is cut by rows and then by columns.
const ROUNDS: usize = 2;

/// A cell that is not empty.
#[derive(Clone)]
struct Filled<'a> {
    row: usize,
    column: usize,
    kind: Kind,
    text: std::borrow::Cow<'a, str>,
}

/// Cells in reading order.
type Block<'a> = Vec<Filled<'a>>;

impl Table {
    /// If there are several tables, warns about them, and adds the same advice to any later error.
    pub(crate) fn note_blocks(&mut self, notes: &mut Notes) {
        let (Some(address), ranges @ [first, _, ..]) = (&self.address, &self.blocks()[..]) else { return };
        let listed = Vec::from_iter(ranges.iter().take(12).map(CellRange::to_string)).join(", ");
        let example = crate::range::Address { first_row: *first.rows.start(), ..address.clone() };
        let example = example.of(*first.rows.end(), first.columns.clone(), false);
        let what = if matches!(self.places.first(), Some((_, Place::Row(_)))) { "sheet" } else { "file" };
        let text = format!("{what} holds several tables, in {listed}; choose one by its range, as in {example}");
        notes.warn(&self.whole(), format_args!("the {text}"));
        self.advice = format!("The {text}");
    }

    /// The range of each table, found by recursive X-Y cuts.
    fn blocks(&self) -> Vec<CellRange> {
        if self.text.len() > MOST_BYTES || !self.has_gap() {
            return Vec::new();
        }
        let (mut cursor, mut cells, mut numbers) = (self.cursor(self.start), Block::new(), self.row_numbers());
        while cursor.seek_record(self.text.len()) {
            let Ok(Row { start, cells: texts, kinds, .. }) = Row::read(&mut cursor) else { break };
            let (row, all) = (numbers(start), texts.into_iter().zip(kinds).enumerate());
            let all = all.map(|(column, (text, kind))| Filled { row, column, kind, text });
            cells.extend(all.filter(|cell| cell.kind != Kind::Empty));
        }
        let mut blocks = vec![cells];
        for _ in 0..ROUNDS {
            let bands = blocks.into_iter().flat_map(|block| cut(block, |cell| cell.row));
            blocks = bands.flat_map(side_by_side).collect();
        }
        blocks.iter().map(|block| without_titles(block)).filter(|block| is_table(block)).map(extent).collect()
    }

    /// Whether there may be an empty row or column. This spares most files a second pass.
    fn has_gap(&self) -> bool {
        let text = self.text.trim_end();
        let doubled = String::from_iter(self.separator.byte().map(|byte| [char::from(byte); 2]).into_iter().flatten());
        let last_row = self.row_numbers()(self.text.len());
        (self.is_typed() && last_row > self.places.len())
            || ["\n\n", "\n\r\n"].iter().any(|gap| text.contains(gap))
            || (!doubled.is_empty() && text.contains(&doubled))
    }
}

/// Splits `block` wherever no cell has some `position`.
fn cut<'a>(block: Block<'a>, position: fn(&Filled) -> usize) -> Vec<Block<'a>> {
    let used = BTreeSet::from_iter(block.iter().map(position));
    let starts = Vec::from_iter(used.iter().filter(|&&at| at == 0 || !used.contains(&(at - 1))).copied());
    let mut parts = vec![Block::new(); starts.len()];
    block.into_iter().for_each(|cell| parts[starts.partition_point(|&start| start <= position(&cell)) - 1].push(cell));
    parts
}

/// Splits a band of rows at its empty columns, except where such a column is only a spacer within one table.
fn side_by_side(band: Block<'_>) -> Vec<Block<'_>> {
    let mut blocks = Vec::<Block>::new();
    for right in cut(band, |cell| cell.column) {
        match blocks.last_mut() {
            Some(left) if continues(without_titles(left), without_titles(&right)) => {
                left.extend(right);
                left.sort_by_key(|cell| (cell.row, cell.column));
            }
            _ => blocks.push(right),
        }
    }
    blocks
}

/// Whether `right` holds further columns of the table `left`: it has no other rows, no heading that `left` has too,
/// and no column of names at its start.
fn continues(left: &[Filled], right: &[Filled]) -> bool {
    let (CellRange { rows, .. }, CellRange { rows: own_rows, columns, .. }) = (extent(left), extent(right));
    let is_repeated = |cell: &Filled| first_row(left).iter().any(|other| other.text == cell.text);
    let mut first_column = right.iter().filter(|cell| cell.column == *columns.start());
    let is_named =
        |heading: &str| names_ids(heading) || Topic::of(heading).is_label() || PlaceKind::of(heading).is_some();
    rows.start() == own_rows.start()
        && rows.end() >= own_rows.end()
        && !first_row(right).iter().any(|cell| cell.kind == Kind::Text && is_repeated(cell))
        && !(is_named(&right[0].text) && first_column.all(|cell| cell.kind == Kind::Text))
}

fn first_row<'a, 'b>(block: &'a [Filled<'b>]) -> &'a [Filled<'b>] {
    &block[..block.partition_point(|cell| cell.row == block[0].row)]
}

/// The block without the single cells above its first wider row.
fn without_titles<'a, 'b>(block: &'a [Filled<'b>]) -> &'a [Filled<'b>] {
    &block[block.windows(2).position(|pair| pair[0].row == pair[1].row).unwrap_or(0)..]
}

fn extent(block: &[Filled]) -> CellRange {
    let span = |position: fn(&Filled) -> usize| {
        let all = || block.iter().map(position);
        all().min().unwrap_or(0)..=all().max().unwrap_or(0)
    };
    CellRange::new(span(|cell| cell.row), span(|cell| cell.column))
}

/// Whether the block has a header: a row of words, or one with an empty corner, above a column of numbers.
fn is_table(block: &[Filled]) -> bool {
    let (header, body) = block.split_at(first_row(block).len());
    let with = |kind| body.iter().filter(move |cell| cell.kind == kind).map(|cell| cell.column);
    let (texts, mut numbers) = (BTreeSet::from_iter(with(Kind::Text)), Vec::from_iter(with(Kind::Number)));
    numbers.sort_unstable();
    let has_two_numbers = |column| numbers.get(numbers.partition_point(|&it| it < column) + 1) == Some(&column);
    let has_corner = header[0].column > *extent(block).columns.start();
    let heads_numbers = |cell: &Filled| has_two_numbers(cell.column) && !texts.contains(&cell.column);
    let has_words = header.iter().all(|cell| cell.kind == Kind::Text);
    header.len() >= 2 && (has_words || has_corner) && header.iter().any(heads_numbers)
}
