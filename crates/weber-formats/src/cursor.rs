//! Splits text into records and cells.
//!
//! The `csv` crate does not suit this job. It cannot split on runs of spaces, and it reads an unclosed quote as one
//! long cell, which would silently drop rows.

use std::borrow::Cow;

use memchr::{memchr, memchr3};

use crate::limits::{COLUMNS, QUOTED};
use crate::lines::{is_padding, line_end, trim};
use crate::{Fault, Separator};

/// A position in a table's text.
#[derive(Clone, Debug)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    separator: Separator,
    /// The offset of the next byte.
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str, at: usize, separator: Separator) -> Self {
        Self { text, separator, at }
    }

    /// Skips blank lines, starting at the beginning of a line. Returns whether the next record starts before `end`.
    #[inline]
    pub(crate) fn seek_record(&mut self, end: usize) -> bool {
        while self.at < end {
            if self.peek(self.at).is_some_and(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
                return true;
            }
            let line_end = line_end(self.text.as_bytes(), self.at);
            if !self.is_blank(&self.text[self.at..line_end]) {
                return true;
            }
            self.at = (line_end + 1).min(self.text.len());
        }
        false
    }

    /// Whether a line holds no data: only empty cells, a comment or a Markdown code fence.
    pub(crate) fn is_blank(&self, line: &str) -> bool {
        let is_separator = |c: char| self.separator.byte().is_some_and(|byte| c == char::from(byte));
        let mut rest = trim(line);
        // `#12 Main St,1,2` and `#N/A` are data.
        let comment = rest.strip_prefix('#').is_some_and(|after| after.is_empty() || after.starts_with([' ', '#']));
        if (comment || rest.starts_with("```")) && !rest.trim_end_matches(is_separator).contains(is_separator) {
            return true;
        }
        loop {
            rest = rest.trim_start_matches(|c| is_padding(c) || is_separator(c));
            match rest.strip_prefix("\"\"") {
                Some(after) => rest = after,
                None => return rest.is_empty(),
            }
        }
    }

    /// The cells of the record that starts here.
    pub(crate) fn record(&mut self) -> Result<Vec<Cow<'a, str>>, Fault> {
        let mut cells = Vec::new();
        loop {
            let (cell, last) = self.cell()?;
            cells.push(cell);
            COLUMNS.check(cells.len())?;
            if last {
                return Ok(cells);
            }
        }
    }

    /// Whether the next cell starts with a quote.
    pub(crate) fn is_at_quote(&self) -> bool {
        self.peek(self.skip_spaces(self.at)) == Some(b'"')
    }

    /// The next cell, trimmed and unquoted, and whether it is the last of its record.
    pub(crate) fn cell(&mut self) -> Result<(Cow<'a, str>, bool), Fault> {
        let start = self.skip_spaces(self.at);
        if self.peek(start) == Some(b'"')
            && let Some(cell) = self.quoted(start + 1)?
        {
            return Ok(cell);
        }
        let rest = &self.text.as_bytes()[start..];
        let length = match self.separator.byte() {
            Some(byte) => memchr3(byte, b'\n', b'\r', rest),
            None => (0..rest.len()).find(|&at| match rest[at] {
                b' ' => self.separator == Separator::Space || matches!(rest.get(at + 1), Some(b' ' | b'\t')),
                byte => matches!(byte, b'\t' | b'\n' | b'\r'),
            }),
        };
        let end = start + length.unwrap_or(rest.len());
        Ok((trim(&self.text[start..end]).into(), self.finish_cell(end) != Some(false)))
    }

    /// Consumes the next cell if it is a number in plain notation and `accept` returns true for it. Returns the value
    /// and whether the cell ends its record. This is faster than finding the end of the cell first.
    #[inline]
    pub(crate) fn plain_number(&mut self, accept: impl FnOnce(f64, &[u8]) -> bool) -> Option<(f64, bool)> {
        let start = self.skip_spaces(self.at);
        let rest = &self.text.as_bytes()[start..];
        let (value, length) = fast_float2::parse_partial(rest).ok()?;
        if accept(value, &rest[..length]) { Some((value, self.finish_cell(start + length)?)) } else { None }
    }

    /// Reads the cell whose opening quote is just before `start`. Returns `None` if the quotes are part of the text, as
    /// in `"Al" Ltd`.
    fn quoted(&mut self, start: usize) -> Result<Option<(Cow<'a, str>, bool)>, Fault> {
        let bytes = self.text.as_bytes();
        let window = &bytes[..bytes.len().min(start + QUOTED.maximum as usize)];
        let unclosed = || if window.len() < bytes.len() { QUOTED.fault() } else { Fault::OpenQuote };
        let (mut end, mut doubled) = (start, false);
        loop {
            end += window.get(end..).and_then(|rest| memchr(b'"', rest)).ok_or_else(unclosed)?;
            if self.peek(end + 1) != Some(b'"') {
                break;
            }
            (end, doubled) = (end + 2, true);
        }
        let inner = &self.text[start..end];
        match self.finish_cell(end + 1) {
            Some(last) if doubled => Ok(Some((trim(inner).replace("\"\"", "\"").into(), last))),
            Some(last) => Ok(Some((trim(inner).into(), last))),
            None if inner.contains(['\n', '\r']) => Err(Fault::OpenQuote),
            None => Ok(None),
        }
    }

    /// If a cell can end at `end`, moves past its separator or line break, and returns whether the record ends too.
    #[inline]
    fn finish_cell(&mut self, end: usize) -> Option<bool> {
        let next = self.skip_spaces(end);
        let (at, last) = match (self.peek(next), self.separator.byte()) {
            (None, _) => (next, true),
            (Some(b'\n'), _) => (next + 1, true),
            (Some(b'\r'), _) => (next + 1 + usize::from(self.peek(next + 1) == Some(b'\n')), true),
            (found, Some(byte)) if found == Some(byte) => (next + 1, false),
            (_, None) if next > end + 1 || self.peek(end) == Some(b'\t') => (next, false),
            (_, None) if next > end && self.separator == Separator::Space => (next, false),
            _ => return None,
        };
        self.at = at;
        Some(last)
    }

    #[inline]
    fn skip_spaces(&self, mut at: usize) -> usize {
        while self.peek(at).is_some_and(|byte| byte == b' ' || (byte == b'\t' && self.separator != Separator::Tab)) {
            at += 1;
        }
        at
    }

    #[inline]
    fn peek(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }
}
