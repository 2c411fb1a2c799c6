//! The table of a `.dbf`, in the layout of dBASE III.

use std::ops::Range;

use encoding_rs::UTF_8;

use super::code_page::CodePage;
use crate::Fault;
use crate::encoding::likeliest;
use crate::fault::excerpt;
use crate::format::features::stored_number;
use crate::frame::{Cell, Column, MemoryFrame};
use crate::lines::trim;

pub(super) struct Attributes<'a> {
    fields: Vec<Field<'a>>,
    records: Vec<&'a [u8]>,
    /// The dBASE language driver id, which identifies a code page.
    driver: u8,
}

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    /// The field's byte range within a record.
    span: Range<usize>,
}

impl<'a> Attributes<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let parse = || {
            let head: &[u8; 32] = bytes.first_chunk()?;
            let count = u32::from_le_bytes(*head[4..].first_chunk()?) as usize;
            let [start, size] = [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
            let (mut fields, mut end) = (Vec::new(), 1);
            for field in bytes.get(32..start)?.chunks_exact(32).take_while(|field| field[0] != b'\r') {
                let span = end..end + usize::from(field[16]);
                end = span.end;
                fields.push(Field { name: field[..11].split(|&byte| byte == 0).next()?, kind: field[11], span });
            }
            let records = bytes.get(start..)?.get(..count.checked_mul(size)?).filter(|_| end <= size)?;
            Some(Self { fields, records: records.chunks_exact(size).collect(), driver: head[29] })
        };
        parse().ok_or_else(|| Fault::syntax("as a shapefile", "its .dbf is cut short, or is not a dBASE table"))
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// The rows that are not marked as deleted.
    pub(super) fn present(&self) -> Vec<usize> {
        (0..self.len()).filter(|&row| self.records[row][0] != b'*').collect()
    }

    /// The code page, and a warning if it is a guess. In order of preference it is the `wanted` one, the one in the
    /// `.cpg`, UTF-8 if the text is valid, and the language driver's.
    pub(super) fn code_page(&self, wanted: Option<crate::Encoding>, cpg: Option<&[u8]>) -> (CodePage, Option<String>) {
        let label = cpg.map(String::from_utf8_lossy).unwrap_or_default();
        let label = trim(label.trim_start_matches('\u{feff}'));
        // A value may be truncated in the middle of its last character.
        let is_utf8 = || {
            self.texts().all(|text| {
                str::from_utf8(text)
                    .map_or_else(|it| it.error_len().is_none() && !text[..it.valid_up_to()].is_ascii(), |_| true)
            })
        };
        let known = wanted.map(CodePage::Standard).or_else(|| CodePage::labelled(label));
        if let Some(page) = known.or_else(|| is_utf8().then_some(CodePage::Standard(UTF_8))) {
            return (page, None);
        }
        // These two labels mean the code page of the computer that wrote the file.
        let is_silent = ["", "system", "ansi"].iter().any(|word| label.eq_ignore_ascii_case(word));
        if let Some(page) = CodePage::of_driver(self.driver).filter(|_| is_silent) {
            return (page, None);
        }
        let guessed =
            likeliest(self.texts().filter(|text| !text.is_ascii()).flat_map(|text| text.iter().chain(b"\n")).copied());
        let cause = match is_silent {
            true => "the attributes are not UTF-8".into(),
            false => format!("its .cpg declares the code page {:?}, which is not supported", excerpt(label)),
        };
        let warning = format!("{cause}, so read as {}; if names look wrong, set --encoding", guessed.name());
        (CodePage::Standard(guessed), Some(warning))
    }

    /// The cells of `rows`.
    pub(super) fn frame(&self, rows: &[usize], page: CodePage) -> MemoryFrame {
        let decode = |bytes| page.decode(bytes);
        let column = |field: &Field| {
            let mut column = Column::default();
            for &row in rows {
                let text = decode(&self.records[row][field.span.clone()]);
                match (field.kind, trim(&text).trim_end_matches('\u{fffd}')) {
                    // Asterisks mark a number that is null or too wide for its field.
                    (b'N' | b'F', text) => {
                        column.push(if text.starts_with('*') { Cell::Empty } else { stored_number(text) })
                    }
                    (b'D', "00000000") | (b'L', "?") => column.push_empty(),
                    (b'D', day) if day.len() == 8 && day.is_ascii() => {
                        column.push_text(&[&day[..4], &day[4..6], &day[6..]].join("-"))
                    }
                    (_, text) => column.push_text(text),
                }
            }
            column
        };
        let names = self.fields.iter().map(|field| decode(field.name).into_owned()).collect();
        MemoryFrame::new(names, self.fields.iter().map(column).collect())
    }

    fn texts(&self) -> impl Iterator<Item = &[u8]> {
        let values = self
            .fields
            .iter()
            .filter(|field| field.kind == b'C')
            .flat_map(|field| self.records.iter().map(|record| record[field.span.clone()].trim_ascii()));
        self.fields.iter().map(|field| field.name).chain(values)
    }
}
