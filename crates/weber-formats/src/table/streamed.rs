//! The bulk of a large file, which is streamed in chunks and never held in memory at once.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::settings::ScanSettings;
use crate::encoding::is_plain_text;
use crate::limits::FILE;
use crate::{Encoding, Fault};

/// Aborts streaming. The file is then read whole, so the user never sees this error.
pub const NOT_STREAMED: Fault = Fault::Unsupported { kind: "an irregular file", advice: "it is read whole" };

/// The lines of a file between the first and last ones, which a [`Table`](super::Table) holds.
pub(crate) struct StreamedLines {
    path: PathBuf,
    /// The streamed lines are those that start in this byte range of the file.
    pub(super) bytes: Range<u64>,
    /// The offset in the table's text at which the lines were left out.
    pub(super) cut: usize,
    invalid: AtomicBool,
}

impl StreamedLines {
    /// Returns the first and last lines of a large UTF-8 file, concatenated, and a handle to the lines between them.
    pub(crate) fn split(path: &Path, encoding: Option<Encoding>, settings: ScanSettings) -> Option<(String, Self)> {
        let (size, edge) = (path.metadata().ok().filter(|file| file.is_file())?.len(), settings.chunk as u64);
        if !(4 * edge..=FILE.maximum).contains(&size) {
            return None;
        }
        let mut streamed = Self { path: path.into(), bytes: edge..size - edge / 4, cut: 0, invalid: false.into() };
        let mut buffer = Vec::new();
        let head = streamed.lines(0..edge, &mut buffer).filter(|head| is_plain_text(head, encoding))?;
        let mut text = head.strip_prefix('\u{feff}').unwrap_or(head).to_owned();
        streamed.cut = text.len();
        text.push_str(streamed.lines(streamed.bytes.end..size, &mut buffer)?);
        Some((text, streamed))
    }

    /// Reads the lines that start in `range`. Returns `None` if reading fails, they are not UTF-8 or the last one is
    /// very long.
    pub(super) fn lines<'a>(&self, range: Range<u64>, buffer: &'a mut Vec<u8>) -> Option<&'a str> {
        const OVERHANG: u64 = 1 << 20;
        let from = range.start.saturating_sub(1);
        let mut file = File::open(&self.path).ok()?;
        file.seek(SeekFrom::Start(from)).ok()?;
        buffer.resize((range.end - from) as usize, 0);
        file.read_exact(buffer).ok()?;
        if !buffer.ends_with(b"\n") {
            let added = BufReader::new(file.take(OVERHANG)).read_until(b'\n', buffer).ok()?;
            ((added as u64) < OVERHANG).then_some(())?;
        }
        let start =
            if range.start == 0 { 0 } else { memchr::memchr(b'\n', buffer).map_or(buffer.len(), |end| end + 1) };
        str::from_utf8(&buffer[start..]).ok()
    }

    /// Records that a decision or a message depended on the lines left out, so that the file must be read whole.
    pub(super) fn invalidate(&self) {
        self.invalid.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_invalid(&self) -> bool {
        self.invalid.load(Ordering::Relaxed)
    }
}
