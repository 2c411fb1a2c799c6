//! A single pass over the data rows, in parallel chunks.

use std::ops::Range;

use rayon::prelude::*;

use super::layout::Layout;
use super::settings::ScanSettings;
use super::streamed::{NOT_STREAMED, StreamedLines};
use super::text::Table;
use crate::Fault;
use crate::cursor::Cursor;
use crate::frame::Names;
use crate::ids::Ids;
use crate::limits::{COLUMNS, ROWS};
use crate::lines::line_end;
use crate::rows::{ColumnReader, ColumnRoles, Scan};

/// With `--skip-invalid`, a row may lack at most this many of the cells in use. Each missing cell takes memory but no
/// space in the file.
const MOST_ABSENT: usize = 64;
/// Where blank cells are allowed, the rows of a chunk may lack this many cells, and [`MOST_ABSENT`] more for each that
/// they have. That admits a triangle of costs.
const ABSENT_ALLOWANCE: usize = 1 << 22;

/// Ends a scan whose values do not fit in memory. The user sees the operating system's wording instead.
pub(super) const NO_MEMORY: Fault = Fault::Unsupported { kind: "a table that is too large", advice: "" };

/// What a scan records besides the values.
#[derive(Clone, Default)]
pub(super) struct ScanNotes {
    pub rows: usize,
    /// The first row of an unusual width.
    pub ragged: Option<RaggedRow>,
    /// The offset of the first row with a quoted cell that seems to hold a whole other row.
    pub multiline_cell: Option<usize>,
    pub starts: Vec<ChunkStart>,
}

#[derive(Clone, Copy)]
pub(super) struct RaggedRow {
    pub offset: usize,
    pub width: usize,
}

/// The first row of a chunk: its index among the data rows, and its offset in the text.
#[derive(Clone, Copy)]
pub(super) struct ChunkStart {
    pub row: usize,
    pub offset: usize,
}

#[derive(Clone, Copy)]
struct ShortRow {
    row: usize,
    width: usize,
}

/// The results of scanning consecutive rows.
#[derive(Clone, Default)]
struct Run {
    rows: usize,
    readers: Vec<ColumnReader>,
    names: Names,
    /// The text of each key column. Only a chunk has it.
    texts: Vec<Names>,
    /// Each key column, once chunks have been appended.
    keys: Vec<Ids>,
    /// The numbers of cells that short rows have and lack.
    present: usize,
    absent: usize,
    /// Each row that is shorter than the header and than every earlier row.
    short: Vec<ShortRow>,
    seen: ScanNotes,
    /// The offset of the last row.
    last: usize,
    /// The offset after the last row.
    end: usize,
    /// A row that could not be split, which ended the scan.
    broken: Option<(usize, Fault)>,
}

/// Scans the chosen columns of a table.
pub(super) struct Scanner<'a> {
    table: &'a Table,
    layout: &'a Layout,
    /// For each column, the index of its reader, if it has one.
    slots: Vec<Option<usize>>,
    /// For each column, its index among the keys, if it is one.
    key_slots: Vec<Option<usize>>,
    name: Option<usize>,
    empty: Run,
    settings: ScanSettings,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(
        table: &'a Table,
        layout: &'a Layout,
        width: usize,
        readers: Vec<ColumnReader>,
        roles: &ColumnRoles,
        settings: ScanSettings,
    ) -> Self {
        let mut slots = vec![None; width];
        for (slot, reader) in readers.iter().enumerate() {
            slots[reader.column] = Some(slot);
        }
        let mut key_slots = vec![None; width];
        roles.keys.iter().enumerate().for_each(|(slot, &column)| key_slots[column] = Some(slot));
        let texts = vec![Names::default(); roles.keys.len()];
        let empty = Run { readers, texts, end: layout.data.start, ..Run::default() };
        Self { table, layout, slots, key_slots, name: roles.name, empty, settings }
    }

    /// Reads all rows. Chunks are merged a batch at a time, so that only the finished columns take much memory.
    pub(super) fn run(&self) -> Result<(Scan, ScanNotes), (usize, Fault)> {
        let (text, data) = (self.table.text.as_str(), self.layout.data.clone());
        let mut total = Run { keys: vec![Ids::default(); self.empty.texts.len()], ..self.empty.clone() };
        match &self.table.streamed {
            None => self.run_text(text, data, &mut total)?,
            Some(streamed) if streamed.is_invalid() => return Err((streamed.cut, NOT_STREAMED)),
            Some(streamed) => {
                self.run_text(&text[..streamed.cut], data.start..streamed.cut, &mut total)?;
                self.run_streamed(streamed, &mut total)?;
                self.run_text(text, streamed.cut..data.end, &mut total)?;
            }
        }
        let Run { rows, mut readers, names, keys, short, seen, .. } = total;
        for reader in readers.iter_mut().filter(|reader| reader.blank.is_none()) {
            if let Some(&ShortRow { row, .. }) = short.get(short.partition_point(|short| short.width > reader.column)) {
                reader.note_missing(row);
            }
        }
        Ok((Scan { rows, readers, names, keys, has_total: false }, ScanNotes { rows, ..seen }))
    }

    /// Adds the rows that start in `range`.
    fn run_text(&self, text: &str, mut range: Range<usize>, total: &mut Run) -> Result<(), (usize, Fault)> {
        let scan = |chunk: &Range<usize>| self.scan(text, chunk.clone(), |offset| offset);
        while !range.is_empty() {
            let chunks: Vec<_> = self.chunks(text, range.clone()).collect();
            let mut scans: Vec<Run> = match &chunks[..] {
                [only] => vec![scan(only)],
                _ => chunks.par_iter().map(scan).collect(),
            };
            for (chunk, found) in chunks.iter().zip(&mut scans) {
                // If a chunk started inside a quoted cell, read it again from the end of that cell's row.
                if chunk.start != range.start {
                    *found = scan(&(range.start..chunk.end));
                }
                found.broken.take().map_or(Ok(()), Err)?;
                range.start = found.end;
            }
            total.append(&scans)?;
        }
        Ok(())
    }

    /// Adds the streamed rows. All of them are given the offset of the cut.
    fn run_streamed(&self, streamed: &StreamedLines, total: &mut Run) -> Result<(), (usize, Fault)> {
        let (bytes, size) = (&streamed.bytes, self.settings.chunk);
        let starts: Vec<u64> = bytes.clone().step_by(size).collect();
        for batch in starts.chunks(batch_size()) {
            let scan = |buffer: &mut Vec<u8>, &start: &u64| {
                let text = streamed.lines(start..bytes.end.min(start + size as u64), buffer)?;
                // A chunk that ends inside a quoted cell fails to parse. If none fails, every chunk started at a row.
                Some(self.scan(text, 0..text.len(), |_| streamed.cut)).filter(|scan| scan.broken.is_none())
            };
            let scans: Option<Vec<Run>> = batch.par_iter().map_init(Vec::new, scan).collect();
            total.append(&scans.ok_or((streamed.cut, NOT_STREAMED))?)?;
        }
        Ok(())
    }

    /// Splits the start of `range` into one batch of chunks, each of whole lines.
    fn chunks(&self, text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (bytes, mut start) = (&text.as_bytes()[..range.end], range.start);
        let chunks = std::iter::from_fn(move || {
            let line_end = line_end(bytes, start.saturating_add(self.settings.chunk).min(bytes.len()));
            let end = line_end + if bytes[line_end..].starts_with(b"\r\n") { 2 } else { 1 };
            let chunk = start..end.min(bytes.len());
            start = chunk.end;
            (!chunk.is_empty()).then_some(chunk)
        });
        // A small file starts no threads.
        chunks.take(if range.len() <= self.settings.chunk { 1 } else { batch_size() })
    }

    /// Reads the rows that start in `chunk`. `locate` turns an offset in `text` into one in the table.
    fn scan(&self, text: &str, chunk: Range<usize>, locate: impl Fn(usize) -> usize) -> Run {
        let mut scan = self.empty.clone();
        let lines = memchr::memchr_iter(b'\n', text.as_bytes().get(chunk.clone()).unwrap_or_default()).count();
        let rows = lines.min(chunk.len() / self.slots.len().max(1)) + 1;
        scan.readers.iter_mut().for_each(|reader| reader.values.reserve_exact(rows));
        let mut cursor = Cursor::new(text, chunk.start, self.table.separator);
        scan.seen.starts.push(ChunkStart { row: 0, offset: locate(chunk.start) });
        while cursor.seek_record(chunk.end) {
            let offset = locate(cursor.at);
            if let Err(fault) = self.row(text, &mut cursor, offset, &mut scan) {
                scan.broken = Some((offset, fault));
                break;
            }
        }
        scan.end = cursor.at;
        scan
    }

    #[inline]
    fn row(&self, text: &str, cursor: &mut Cursor, offset: usize, scan: &mut Run) -> Result<(), Fault> {
        let (expected, typed) = (self.slots.len(), self.table.is_typed());
        let (mut found, mut filled, mut last) = (0, 0, false);
        while !last {
            let mut reader = self.slots.get(found).copied().flatten().map(|slot| &mut scan.readers[slot]);
            let (start, fast_path) = (cursor.at, self.settings.fast_path || typed);
            let key = self.key_slots.get(found).copied().flatten();
            if let Some(ended) =
                reader.as_mut().filter(|_| fast_path).and_then(|reader| reader.take_plain(cursor, typed, scan.rows))
            {
                if self.name != Some(found) && key.is_none() {
                    (found, filled, last) = (found + 1, found + 1, ended);
                    continue;
                }
                (cursor.at, reader) = (start, None);
            }
            let cell;
            (cell, last) = cursor.cell()?;
            if let Some(reader) = reader {
                reader.take(&cell, scan.rows);
            }
            if self.name == Some(found) {
                scan.names.push(&cell);
            }
            if let Some(key) = key {
                scan.texts[key].push(&cell);
            }
            if text.as_bytes().get(start) == Some(&b'"') && self.holds_a_row(&text[start..cursor.at]) {
                scan.seen.multiline_cell.get_or_insert(offset);
            }
            found += 1;
            filled = if cell.is_empty() { filled } else { found };
            COLUMNS.check(found)?;
        }
        // Space-separated rows have no empty cells, so it is impossible to tell which cell a short row lacks.
        if filled > expected || (found < expected && self.table.separator.byte().is_none()) {
            return Err(Fault::RowWidth { found: if found > expected { filled } else { found }, expected });
        }
        if found < expected {
            self.pad(found, scan)?;
        }
        if found != self.layout.usual_width {
            scan.seen.ragged.get_or_insert(RaggedRow { offset, width: found });
        }
        (scan.rows, scan.last) = (scan.rows + 1, offset);
        Ok(())
    }

    /// Gives empty cells to a row that has only `found`.
    fn pad(&self, found: usize, scan: &mut Run) -> Result<(), Fault> {
        scan.note_short(ShortRow { row: scan.rows, width: found });
        scan.present += found;
        if scan.readers.iter().take(MOST_ABSENT).any(|reader| reader.is_lenient || reader.blank.is_some()) {
            for (count, reader) in scan.readers.iter_mut().filter(|reader| reader.column >= found).enumerate() {
                scan.absent += 1;
                let is_allowed = reader.blank.is_some() && scan.absent < ABSENT_ALLOWANCE + MOST_ABSENT * scan.present;
                if !is_allowed && count >= MOST_ABSENT {
                    return Err(Fault::RowWidth { found, expected: self.slots.len() });
                }
                reader.take("", scan.rows);
            }
        }
        if self.name.is_some_and(|name| name >= found) {
            scan.names.push("");
        }
        scan.texts.iter_mut().filter(|texts| texts.len() == scan.rows).for_each(|texts| texts.push(""));
        Ok(())
    }

    /// Whether a quoted cell spans lines and has enough separators for a whole row, as happens between two ditto marks.
    fn holds_a_row(&self, quoted: &str) -> bool {
        let separators = |byte| quoted.bytes().filter(|&other| other == byte).count();
        quoted.trim_end().contains(['\n', '\r'])
            && self.table.separator.byte().is_none_or(|byte| separators(byte) >= self.slots.len())
    }
}

impl Run {
    fn note_short(&mut self, row: ShortRow) {
        if self.short.last().is_none_or(|shortest| row.width < shortest.width) {
            self.short.push(row);
        }
    }

    /// Appends the following runs. If there are several, the columns are merged in parallel.
    fn append(&mut self, later: &[Self]) -> Result<(), (usize, Fault)> {
        let join = |(slot, reader): (usize, &mut ColumnReader)| {
            reserve(&mut reader.values, later.iter().map(|run| run.readers[slot].values.len()).sum())?;
            later.iter().fold(self.rows, |rows, run| {
                reader.append(&run.readers[slot], rows);
                rows + run.rows
            });
            Some(())
        };
        let encode = |(slot, ids): (usize, &mut Ids)| {
            reserve(&mut ids.rows, later.iter().map(|run| run.rows).sum())?;
            later.iter().flat_map(|run| run.texts[slot].iter()).for_each(|id| ids.push(id));
            Some(())
        };
        let (readers, keys) = (&mut self.readers, &mut self.keys);
        let merged = match later {
            [_] => {
                (readers.iter_mut().enumerate().try_for_each(join), keys.iter_mut().enumerate().try_for_each(encode))
            }
            _ => rayon::join(
                || readers.par_iter_mut().enumerate().try_for_each(join),
                || keys.par_iter_mut().enumerate().try_for_each(encode),
            ),
        };
        merged.0.and(merged.1).ok_or((0, NO_MEMORY))?;
        for later in later {
            self.names.append(&later.names);
            later.short.iter().for_each(|&short| self.note_short(ShortRow { row: self.rows + short.row, ..short }));
            self.seen.ragged = self.seen.ragged.or(later.seen.ragged);
            self.seen.multiline_cell = self.seen.multiline_cell.or(later.seen.multiline_cell);
            self.seen
                .starts
                .extend(later.seen.starts.iter().map(|&start| ChunkStart { row: self.rows + start.row, ..start }));
            self.rows += later.rows;
            self.last = self.last.max(later.last);
        }
        ROWS.check(self.rows).map_err(|fault| (self.last, fault))
    }
}

/// Makes room for `more` values. Growing by an eighth, and not by doubling, keeps a column close to its final size.
fn reserve<T>(values: &mut Vec<T>, more: usize) -> Option<()> {
    let is_full = values.capacity() - values.len() < more;
    values.try_reserve_exact(if is_full { more.max(values.len() / 8) } else { 0 }).ok()
}

/// The number of chunks that are read before they are merged.
fn batch_size() -> usize {
    8 * rayon::current_num_threads()
}
