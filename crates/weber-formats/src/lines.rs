//! Lines of text, which end in LF, CRLF or CR.

use memchr::{memchr2, memchr2_iter, memrchr2};

use crate::limits::LINE;
use crate::{Error, Location, Place};

/// The offset at which each line starts.
pub(crate) fn line_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let ends = memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    std::iter::once(0).chain(ends.map(|at| at + 1))
}

/// Each line, without its line break.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    line_starts(text.as_bytes()).map(|start| &text[start..line_end(text.as_bytes(), start)])
}

/// The line that holds the byte at `offset`.
pub fn line_at(bytes: &[u8], offset: usize) -> Place {
    Place::Line(line_starts(bytes).take_while(|&start| start <= offset).count())
}

/// The offset of the first line break at or after `offset`, or the length.
pub(crate) fn line_end(bytes: &[u8], offset: usize) -> usize {
    memchr2(b'\n', b'\r', &bytes[offset..]).map_or(bytes.len(), |length| offset + length)
}

/// The offset just after the last line break before `offset`, or 0.
pub(crate) fn line_start(bytes: &[u8], offset: usize) -> usize {
    memrchr2(b'\n', b'\r', &bytes[..offset]).map_or(0, |at| at + 1)
}

/// Rejects text with a line that is too long. Only a few line breaks have to be examined.
pub(crate) fn check_line_lengths(name: &str, bytes: &[u8]) -> Result<(), Error> {
    let mut start = 0;
    while let Some(window) = bytes.get(start..=start + LINE.maximum as usize) {
        match line_start(window, window.len()) {
            0 => return Err(Location::new(name).at(line_at(bytes, start)).reject(LINE.fault())),
            next => start += next,
        }
    }
    Ok(())
}

/// `text` without the spaces and invisible padding around it.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
        text
    } else {
        text.trim_matches(is_padding)
    }
}

/// Whether `c` is whitespace, NUL, the DOS end-of-file mark, a stray byte-order mark, a zero-width space or a text
/// direction mark.
pub fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
}

/// Strips a Markdown code fence from around `text`, without changing its line numbers.
pub fn unfenced(text: &str) -> &str {
    match text.trim_end().strip_suffix("```") {
        Some(inner) if inner.starts_with("```") => &inner[line_end(inner.as_bytes(), 0)..],
        _ => text,
    }
}
