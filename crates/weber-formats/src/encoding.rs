//! Decodes bytes to text, and recognises binary files by their signatures.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::lines::line_at;
use crate::{Encoding, Error, Fault, Location, Notes};

// The signatures of the binary formats.
pub(crate) const ZIP: &[u8] = b"PK\x03\x04";
pub(crate) const EMPTY_ZIP: &[u8] = b"PK\x05\x06";
pub(crate) const GZIP: &[u8] = b"\x1f\x8b";
/// The OLE compound file: the container of an xls workbook, and of any password-protected Excel workbook.
pub(crate) const OLE: &[u8] = b"\xd0\xcf\x11\xe0";
pub(crate) const NUMPY: &[u8] = b"\x93NUMPY";
pub(crate) const PARQUET: &[u8] = b"PAR1\x15";
pub(crate) const SHAPEFILE: &[u8] = b"\0\0\x27\x0a";
pub(crate) const SQLITE: &[u8] = b"SQLite format 3\0";

/// The number of leading bytes that `refuse_unknown` examines.
pub(crate) const HEAD: u64 = 4096;

/// A description of the file, if it is in a supported binary format.
fn known_binary(head: &[u8]) -> Option<&'static str> {
    const KINDS: [(&[u8], &str); 8] = [
        (ZIP, "a workbook or a zip archive"),
        (EMPTY_ZIP, "a zip archive"),
        (GZIP, "a gzip archive"),
        (OLE, "an xls workbook"),
        (NUMPY, "a NumPy array"),
        (PARQUET, "a Parquet file"),
        (SHAPEFILE, "a shapefile"),
        (SQLITE, "a GeoPackage or another database"),
    ];
    let known = KINDS.into_iter().find_map(|(mark, kind)| head.starts_with(mark).then_some(kind));
    known.or(is_osm_pbf(head).then_some("an OpenStreetMap file"))
}

/// Whether a file starts with the length of a block's header, and then the type `OSMHeader`.
pub(crate) fn is_osm_pbf(head: &[u8]) -> bool {
    head.starts_with(&[0, 0]) && head.get(4..).is_some_and(|rest| rest.starts_with(b"\x0a\x09OSMHeader"))
}

/// Whether `path` is a Parquet file. A pipe is not examined, because reading would consume its bytes.
#[cfg(feature = "parquet")]
pub(crate) fn is_parquet(path: &std::path::Path) -> bool {
    let mut head = [0; PARQUET.len()];
    let read = |mut file: std::fs::File| std::io::Read::read_exact(&mut file, &mut head);
    path.is_file() && std::fs::File::open(path).and_then(read).is_ok() && head == PARQUET
}

/// Rejects a file whose first bytes show that it is neither text nor in a supported format.
pub(crate) fn refuse_unknown(bytes: &[u8]) -> Result<(), Fault> {
    const UNPACK: &str = "unpack it first";
    const EXPORT: &str = "export the table as CSV";
    const KNOWN: [(usize, &[u8], &str, &str); 11] = [
        (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
        (0, b"\xfd7zXZ", "an xz archive", UNPACK),
        (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
        (0, b"Rar!\x1a", "a RAR archive", UNPACK),
        (4, b"1AY&SY", "a bzip2 archive", UNPACK),
        (257, b"ustar", "a tar archive", UNPACK),
        (0, b"ARROW1\0", "an Arrow or Feather file", "write the table as Parquet"),
        (0, b"%PDF-", "a PDF document", EXPORT),
        (0, b"\x89HDF", "an HDF5 file", EXPORT),
        (0, b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
        (0, b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
    ];
    let head = &bytes[..bytes.len().min(HEAD as usize)];
    if known_binary(head).is_some() {
        return Ok(());
    }
    // A signature after the start could be a word in a text table, so a NUL byte is required as well.
    let has =
        |at: usize, mark| head.get(at..).is_some_and(|rest| rest.starts_with(mark)) && (at == 0 || head.contains(&0));
    if let Some((.., kind, advice)) = KNOWN.into_iter().find(|&(at, mark, ..)| has(at, mark)) {
        return Err(Fault::Unsupported { kind, advice });
    }
    // A dBASE header: a version byte, then a year, a month and a day.
    if matches!(head, [3, _, 1..=12, 1..=31, ..]) {
        return Err(Fault::Unsupported { kind: "the attributes of a shapefile", advice: "name its .shp" });
    }
    // Fixed-width exports pad text with NUL, so NUL bytes indicate a binary file only if there are no other bytes.
    let controls = head.iter().filter(|&&byte| matches!(byte, 1..=8 | 14..=25)).count();
    let binary = controls > 1 + head.len() / 32 || (!head.is_empty() && head.iter().all(|&byte| byte == 0));
    if binary && marked_encoding(head).is_none() {
        return Err(Fault::Unsupported { kind: "binary data, not text", advice: EXPORT });
    }
    Ok(())
}

/// Whether a file that starts with this valid UTF-8 would be decoded as UTF-8.
pub(crate) fn is_plain_text(head: &str, wanted: Option<Encoding>) -> bool {
    let head = &head.as_bytes()[..head.len().min(HEAD as usize)];
    let encoding = marked_encoding(head).or(wanted);
    known_binary(head).is_none() && refuse_unknown(head).is_ok() && encoding.is_none_or(|encoding| encoding == UTF_8)
}

/// Decodes `bytes` in the `wanted` encoding, or else in the detected one. Valid UTF-8 is not copied.
pub fn decode(name: &str, mut bytes: Vec<u8>, wanted: Option<Encoding>, notes: &mut Notes) -> Result<String, Error> {
    if let Some(kind) = known_binary(&bytes) {
        return Err(Location::new(name).reject(Fault::Unsupported { kind, advice: "text is needed here" }));
    }
    // A byte-order mark is reliable, so it overrides the option.
    let mark = encoding_rs::Encoding::for_bom(&bytes);

    let encoding = mark.map(|mark| mark.0).or(wanted).or_else(|| marked_encoding(&bytes));
    if let Some((_, length)) = mark {
        bytes.drain(..length);
        notes.marked = true;
    }
    if encoding.is_none_or(|encoding| encoding == UTF_8) {
        let error = match String::from_utf8(bytes) {
            Ok(text) => {
                notes.detected.push("UTF-8".into());
                return Ok(text);
            }
            Err(error) => error,
        };
        let location = Location::new(name).at(line_at(error.as_bytes(), error.utf8_error().valid_up_to()));
        if wanted == Some(UTF_8) {
            return Err(location.reject(Fault::Encoding { encoding: UTF_8.name() }));
        }
        let (text, label) = guess(error.as_bytes());
        notes.warn(&location, format_args!("not valid UTF-8, so read as {label}; if names look wrong, set --encoding"));
        notes.detected.push(label.into());
        return Ok(text);
    }
    let encoding = encoding.unwrap_or(UTF_8);
    notes.detected.push(encoding.name().into());
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    text.map(Into::into).ok_or_else(|| Location::new(name).reject(Fault::Encoding { encoding: encoding.name() }))
}

/// The encoding that a byte-order mark declares, or UTF-16 where every other byte is NUL.
fn marked_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let pairs = bytes[..bytes.len().min(512)].chunks_exact(2);
    let mostly_nul = |half: usize| {
        2 * pairs.clone().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count() > pairs.len().max(1)
    };
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find_map(|(half, encoding)| mostly_nul(half).then_some(encoding))
}

/// Decodes text that is not valid UTF-8. Also returns the name of the encoding that was assumed.
fn guess(bytes: &[u8]) -> (String, &'static str) {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if valid >= stray {
        let pieces = bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
        return (pieces.collect(), "UTF-8 with stray windows-1252 bytes");
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let encoding = likeliest(lines.flatten().copied());
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding.name())
}

/// The most likely code page of text that is not UTF-8.
pub(crate) fn likeliest(text: impl Iterator<Item = u8>) -> &'static encoding_rs::Encoding {
    let sample: Vec<u8> = text.take(1 << 16).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    // Isolated high bytes are accents or degree signs. An East Asian encoding would consume the next character too.
    let has_pairs = sample.windows(2).any(|pair| pair[0] >= 0x80 && pair[1] >= 0x80);
    if encoding.is_single_byte() || has_pairs { encoding } else { WINDOWS_1252 }
}
