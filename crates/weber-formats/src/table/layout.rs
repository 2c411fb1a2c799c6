//! Finds the header and the rows of data among titles, units and totals.

use std::collections::HashSet;
use std::ops::Range;

use super::matrix_header;
use super::sample::{Row, numeric_columns, sample, usual_width};
use super::streamed::StreamedLines;
use super::text::Table;
use crate::cell::Kind;
use crate::cursor::Cursor;
use crate::fault::excerpt;
use crate::frame::Column;
use crate::lines::{line_start, trim};
use crate::range::Address;
use crate::rows::{Preview, SAMPLE};
use crate::vocabulary::trips::names_only_ids;
use crate::vocabulary::{INDEX, NAME, column_name, is, is_total, is_unit, key, names_coordinates};
use crate::{Error, Fault, Header, Notes, Options, Separator};

/// The extent and width of a table's data.
pub(super) struct Layout {
    /// The range of the data rows in the text.
    pub data: Range<usize>,
    /// The most common number of cells in a row, including trailing empty ones.
    pub usual_width: usize,
    /// If the table has no header and its first row may be counts, the number of further rows that they would state.
    pub stated_rows: Option<usize>,
    /// If that row is also shorter than the next, as a line of counts is, the width of the next.
    pub counts: Option<usize>,
}

impl Layout {
    pub(super) fn detect(table: &Table, options: &Options, notes: &mut Notes) -> Result<(Self, Preview), Error> {
        let is_headed = table.fixed_header || (options.is_costs && options.header.is_none());
        let wanted = if is_headed { Some(Header::Line(1)) } else { options.header };
        let start = match wanted {
            Some(Header::Line(line)) if !is_headed => table.offset_of(line),
            _ => table.start,
        };
        let (rows, broken) = sample(&mut table.cursor(start), table.text.len(), 500);
        if let Some((offset, fault)) = broken {
            return Err(table.location(offset).reject(fault));
        }
        table.rely_on(rows.last().map_or(start, |row| row.end));
        let header_index = match wanted {
            Some(Header::None) => None,
            Some(Header::Line(_)) if is_headed && !table.fixed_header => matrix_header::find(&rows),
            Some(Header::Line(_)) => Some(0),
            None => find_header(&rows, options).or(options.needs_header.then_some(0)),
        };
        let mut first = match header_index {
            Some(index) => index + 1,
            None if is_headed => matrix_header::count_captions(&rows),
            None if wanted.is_some() => 0,
            None => count_titles(&rows),
        };
        let titles = header_index.unwrap_or(first);
        let no_rows = || table.whole().reject(Fault::NoRows);
        let header = match header_index {
            Some(index) => Some(rows.get(index).ok_or_else(no_rows)?.clone()),
            None if wanted.is_none() => rows.get(first).and_then(|row| commented_header(table, row)),
            None => None,
        };
        if titles > 0 {
            let advice = if is_headed { "" } else { "; if that is wrong, set --header" };
            notes.warn(&table.location(rows[0].start), format!("skipped {titles} line(s) above the table{advice}"));
        }
        if let Some(header) = header.as_ref().filter(|row| wanted.is_none() && !row.kinds.contains(&Kind::Text)) {
            notes.warn(&table.location(header.start), "read as column names; if these are data, set --header none");
        }
        if header.is_none() && wanted.is_none() && may_count_columns(rows.get(first..).unwrap_or_default()) {
            let text =
                "read as data; if these are the numbers that pandas gives columns, remove the line or set --header";
            notes.warn(&table.location(rows[first].start), text);
        }
        if header.is_some() && !table.fixed_header && is_units_row(rows.get(first..).unwrap_or_default()) {
            notes.warn(&table.location(rows[first].start), "skipped as a line of units under the header");
            first += 1;
        }
        // pandas writes the name of the index on a line of its own below a header of several levels.
        let is_index_name = |row: &Row| row.filled_width() == 1 && row.cells.len() > 2 && names_only_ids(&row.cells[0]);
        first += usize::from(options.is_costs && header.is_some() && rows.get(first).is_some_and(is_index_name));
        if !table.fixed_header {
            let place = header.as_ref().map(|row| table.place(row.start));
            notes.detected.push(place.map_or("no header".into(), |place| format!("header on {place}")));
        }

        let rows = rows.get(first..).filter(|rows| !rows.is_empty()).ok_or_else(no_rows)?;
        let end = if table.fixed_header { table.text.len() } else { end_of_data(table, rows, notes) };
        let rows = &rows[..rows.partition_point(|row| row.start < end)];
        let usual_width = usual_width(rows.iter());
        let has_row_names = header.as_ref().is_some_and(|header| has_row_names(table, header, rows, options, notes));
        let names = match header {
            Some(ref header) if has_row_names => {
                [""].into_iter().chain(header.cells.iter().map(|it| &**it)).map(Into::into).collect()
            }
            // The cells of a sheet cannot have been split wrongly.
            _ if table.is_typed() && header.is_none() => vec![String::new(); usual_width],
            Some(ref header) if table.is_typed() => header.cells.iter().map(|cell| cell.to_string()).collect(),
            // The rows of a triangle differ in length.
            None if options.is_costs => vec![String::new(); rows.iter().map(Row::filled_width).max().unwrap_or(0)],
            _ => column_names(header.as_ref(), rows, usual_width),
        };
        let mut cells = vec![Column::default(); names.len()];
        for row in rows.iter().take(SAMPLE) {
            cells.iter_mut().enumerate().for_each(|(at, column)| match row.cells.get(at) {
                Some(cell) => column.push_text(cell),
                None => column.push_empty(),
            });
        }
        let first_row = table.place(header.as_ref().unwrap_or(&rows[0]).start).number();
        let whole_numbers: Option<Vec<usize>> =
            rows[0].cells[..rows[0].filled_width()].iter().map(|cell| cell.parse().ok()).collect();
        let whole_numbers = whole_numbers.filter(|_| header.is_none() && !options.is_costs);
        let stated_rows = whole_numbers.as_ref().and_then(|numbers| stated_rows(numbers, &rows[1..]));
        let widest = rows.iter().skip(1).take(2).map(Row::filled_width).max();
        let counts = widest.filter(|&width| whole_numbers.is_some() && width > rows[0].filled_width());
        let preview = Preview {
            address: table.address.clone().map(|address| Address { first_row, ..address }),
            advice: table.advice.clone(),
            has_header: header.is_some(),
            geometry: table.geometry.clone(),
            is_fixed: table.fixed_header,
            has_row_names,
            ..Preview::new(&table.name, names, cells)
        };
        Ok((Self { data: rows[0].start..end, usual_width, stated_rows, counts }, preview))
    }
}

/// The number of `rows` that a line of these `counts` above them would state: that of the edges, if the rows could be
/// the edges of a graph, and otherwise the first. In a table of a few rows, that matches too often by chance.
fn stated_rows(counts: &[usize], rows: &[Row]) -> Option<usize> {
    let is_node = |cell: &str, nodes: usize| cell.parse().is_ok_and(|node: usize| node <= nodes);
    let is_edge =
        |row: &Row, nodes| matches!(&row.cells[..], [a, b, _] if a != b && is_node(a, nodes) && is_node(b, nodes));
    match *counts {
        [nodes, edges, _] if edges >= 3 && rows.iter().all(|row| is_edge(row, nodes)) => Some(edges),
        _ => counts.first().copied().filter(|&count| count >= 5),
    }
}

/// Whether each row starts with a name that has no header cell, as R's `write.table` produces.
fn has_row_names(table: &Table, header: &Row, rows: &[Row], options: &Options, notes: &mut Notes) -> bool {
    let mut seen = HashSet::new();
    let is_longer = |row: &Row| row.cells.len() == header.cells.len() + 1;
    if table.is_typed()
        || header.kinds.contains(&Kind::Empty)
        || !rows.iter().all(|row| is_longer(row) && seen.insert(&row.cells[0]))
        || rows.iter().all(|row| row.filled_width() < row.cells.len())
    {
        return false;
    } else if rows.iter().chain([header]).all(|row| table.text[row.start..].starts_with('"')) {
        return true;
    }
    // Without quotes, the extra cell could equally come from a decimal comma or a name that contains a space.
    let counts = rows.len() > 1 && rows.iter().zip(1..).all(|(row, number)| row.cells[0] == number.to_string());
    let are_words = (table.separator == Separator::Tab || options.is_costs)
        && rows.iter().all(|row| row.kind(0) == Kind::Text && !(options.is_costs && row.kind(1) == Kind::Text));
    let is_likely = (counts && table.separator != Separator::Comma) || are_words;
    if is_likely {
        notes.warn(&table.location(header.start), "the header is one cell short, so the first column names the rows");
    }
    is_likely
}

/// The index of the row of column names.
fn find_header(rows: &[Row], options: &Options) -> Option<usize> {
    let numeric = numeric_columns(rows);
    let all_numbers = |row: &Row| !numeric.is_empty() && numeric.iter().all(|&at| row.kind(at) == Kind::Number);
    let asked = options.expected_columns.iter();
    let asked: HashSet<String> = asked.filter(|name| Kind::of(name) == Kind::Text).map(|name| key(name)).collect();
    let is_known = |row: &Row| {
        let named = || row.cells.iter().map(|cell| key(cell)).collect::<HashSet<_>>().is_superset(&asked);
        names_coordinates(&row.cells) || (!asked.is_empty() && named())
    };
    let data = rows.iter().position(all_numbers).or_else(|| rows.iter().position(Row::has_number));
    let Some(data) = data else { return Some(rows.iter().position(is_known).unwrap_or(0)) };
    if let Some(known) = rows.iter().position(|row| !all_numbers(row) && is_known(row)) {
        // A second header further down, as in concatenated files, must not hide the rows above it.
        if known < data || rows[..known].iter().all(|row| row.filled_width() < rows[known].filled_width()) {
            return Some(known);
        }
    }

    // Take the last block of adjacent lines with words above the numeric columns, and in it the first line that names
    // all of those columns.
    let wordy = |row: &Row| {
        let words = numeric.iter().filter(|&&at| row.kind(at) == Kind::Text).count();
        let numbers = numeric.iter().filter(|&&at| row.kind(at) == Kind::Number).count();
        let labelled = row.cells.iter().any(|cell| is(cell, INDEX) || is(cell, NAME));
        words > 0 && (numbers == 0 || labelled) && !is_title(row, &rows[data])
    };
    let complete = |row: &Row| {
        let mut seen = HashSet::new();
        numeric.iter().all(|&at| at == 0 || row.kind(at) != Kind::Empty)
            && numeric.iter().all(|&at| seen.insert(row.cells.get(at)))
    };
    let Some(last) = rows[..data].iter().rposition(wordy) else {
        return rows.iter().position(Row::has_number).filter(|&first| has_numeric_names(&rows[first..]));
    };
    let joined = |at: &usize| wordy(&rows[at - 1]) && rows[at - 1].end == rows[*at].start;
    let block = (1..=last).rev().take_while(joined).last().map_or(last, |at| at - 1);
    let first = (block..=last).find(|&at| complete(&rows[at])).unwrap_or(last);
    // A line that only groups the columns leaves more of them without a name than the line below it.
    let is_fuller =
        |&at: &usize| rows[at].filled() > rows[first].filled() && complete(&rows[at]) && !is_units_row(&rows[at..]);
    Some((first + 1..=last).find(is_fuller).unwrap_or(first))
}

/// Whether the first row names columns with numbers: `name,2019,2020`, or the `0,1,2` that pandas writes.
fn has_numeric_names(rows: &[Row]) -> bool {
    let [first, others @ ..] = rows else { return false };
    let unnamed = first.kind(0) == Kind::Empty;
    let cells = &first.cells[usize::from(unnamed)..];
    let counts_up = cells.len() > 1 && cells.iter().enumerate().all(|(at, cell)| *cell == at.to_string());
    let fractions = others.len() >= 4 && others.iter().flat_map(|row| &row.cells).all(|cell| cell.contains('.'));
    let labelled = is(&first.cells[0], NAME) && others.iter().all(|row| row.cells[0] != first.cells[0]);
    labelled || (counts_up && (unnamed || fractions))
}

/// Whether the first row is `0,1,…` and looks unlike the other rows, although that is not enough to treat it as a
/// header.
fn may_count_columns(rows: &[Row]) -> bool {
    let [first, others @ ..] = rows else { return false };
    let cells = || others.iter().flat_map(|row| &row.cells);
    first.cells.len() > 1
        && first.cells.iter().enumerate().all(|(at, cell)| *cell == at.to_string())
        && !others.is_empty()
        && (cells().all(|cell| cell.contains('.'))
            || cells().all(|cell| cell.parse().is_ok_and(|it: f64| it.abs() >= 20.0)))
}

/// Whether `row` is a title above `data`. A single word above `1,5` is not: it may name a column with decimal commas.
fn is_title(row: &Row, data: &Row) -> bool {
    let one_number = data.cells.len() == 2 && Kind::of(&data.cells.join(",")) == Kind::Number;
    row.filled_width() == 1 && row.kind(0) == Kind::Text && data.filled_width() > 1 && !one_number
}

/// The number of title lines before the rows of a table without a header.
fn count_titles(rows: &[Row]) -> usize {
    let Some(data) = rows.iter().find(|row| row.has_number()) else { return 0 };
    rows.iter().take_while(|row| is_title(row, data)).count()
}

/// The names in a comment just above the first row: `# x y`.
fn commented_header<'a>(table: &'a Table, first: &Row) -> Option<Row<'a>> {
    let above = table.text[..first.start].trim_end();
    let start = line_start(above.as_bytes(), above.len());
    above[start..].starts_with('#').then_some(())?;
    [start + 1, start].into_iter().find_map(|at| {
        let row = Row::read(&mut Cursor::new(above, at, table.separator)).ok()?;
        (row.cells.len() == first.cells.len() && row.kinds.iter().all(|&kind| kind == Kind::Text)).then_some(row)
    })
}

/// Whether the first of `rows` has only units and blanks above the numeric columns of the other rows.
fn is_units_row(rows: &[Row]) -> bool {
    let Some(first) = rows.first().filter(|row| !row.has_number()) else { return false };
    let cells: Vec<_> = numeric_columns(rows).into_iter().filter_map(|at| first.cells.get(at)).collect();
    let dashes = !cells.is_empty() && first.cells.iter().all(|cell| matches!(&**cell, "" | "-"));
    (dashes || cells.iter().any(|cell| is_unit(cell)))
        && cells.iter().all(|cell| matches!(&***cell, "" | "-") || is_unit(cell))
}

/// The end of the text, or the start of its last row if that is labelled as a total.
fn end_of_data(table: &Table, rows: &[Row], notes: &mut Notes) -> usize {
    let text = table.text.as_str();
    let mut end = text.len();
    let start = loop {
        let start = line_start(text.as_bytes(), end);
        if start <= rows[0].start {
            return text.len();
        } else if !table.cursor(start).is_blank(&text[start..end]) {
            break start;
        }
        end = start - 1;
    };
    table.streamed.iter().filter(|streamed| start < streamed.cut).for_each(StreamedLines::invalidate);
    // An odd number of quotes means that the line is the end of a longer record.
    let whole = text[start..end].matches('"').count().is_multiple_of(2);
    let cells = table.cursor(start).record().ok().filter(|_| whole).unwrap_or_default();
    // If other rows have the same word in this column, it is a category or a brand.
    let unique =
        |at: usize| rows.iter().all(|row| row.start >= start || !row.cells.get(at).is_some_and(|c| is_total(c)));
    if !cells.iter().enumerate().any(|(at, cell)| is_total(cell) && unique(at)) {
        return text.len();
    }
    notes.warn(
        &table.location(start),
        format_args!("left out {:?} as a row of totals", excerpt(trim(&cells.join(" ")))),
    );
    start
}

/// One name for each column. Unnamed columns at the end count only if they hold something.
fn column_names(header: Option<&Row>, rows: &[Row], usual_width: usize) -> Vec<String> {
    let filled = |width| rows.iter().filter(|row| row.cells.len() == width).map(Row::filled_width).max().unwrap_or(0);
    let Some(header) = header else { return vec![String::new(); filled(usual_width)] };
    // Rows with exactly as many cells as the header were not split wrongly, so their unnamed cells are annotations.
    let width = header.filled_width().max(filled(header.cells.len()));
    let name = |(at, cell): (usize, &str)| if at == 0 { column_name(cell) } else { cell }.to_owned();
    header.cells[..width].iter().map(AsRef::as_ref).enumerate().map(name).collect()
}
