//! Well-known binary (WKB), including ISO dimension codes and the flags of PostGIS's EWKB.

use super::shape::{Parts, Shape, curved};
use crate::Fault;
use crate::limits::NESTING;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const ARCS: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const TRIANGLE: u32 = 17;

/// The shape and its SRID.
pub(super) fn parse(bytes: &[u8]) -> Result<(Shape, Option<u32>), Fault> {
    let mut reader = Reader { bytes, big_endian: false, width: 2, srid: None };
    let mut parts = Parts::default();
    reader.geometry(&mut parts, 1)?;
    if reader.bytes.iter().any(|&byte| byte != 0) {
        return Err(Fault::syntax("WKB", "there are bytes after the geometry"));
    }
    Ok((parts.finish(), reader.srid))
}

/// Parses hexadecimal WKB. Returns `None` unless the cell is hexadecimal and starts with a valid header.
pub(super) fn parse_hex(cell: &str) -> Option<Result<(Shape, Option<u32>), Fault>> {
    const POINT_DIGITS: usize = 42;
    let digits = ["0x", "\\x"].into_iter().find_map(|prefix| cell.strip_prefix(prefix)).unwrap_or(cell).as_bytes();
    if digits.len() < 18 || !digits.iter().all(u8::is_ascii_hexdigit) {
        return None;
    }
    let value = |digit: u8| char::from(digit).to_digit(16).unwrap_or(0) as u8;
    let bytes: Vec<u8> = digits.chunks_exact(2).map(|pair| value(pair[0]) << 4 | value(pair[1])).collect();
    Reader { bytes: &bytes, big_endian: false, width: 2, srid: None }.header().ok()?;
    let parsed = parse(&bytes);
    // A short run of digits that is not a valid geometry is an identifier, not an error.
    (digits.len() >= POINT_DIGITS || (parsed.is_ok() && bytes[0] == 1)).then_some(parsed)
}

struct Reader<'a> {
    bytes: &'a [u8],
    big_endian: bool,
    /// The number of values in each position.
    width: usize,
    srid: Option<u32>,
}

impl Reader<'_> {
    fn geometry(&mut self, parts: &mut Parts, depth: usize) -> Result<(), Fault> {
        NESTING.check(depth)?;
        match self.header()? {
            POINT => parts.points.push(self.position()?),
            kind @ (LINE | ARCS) => {
                parts.lines.extend(Some(self.positions()?).filter(|line| !line.is_empty()));
                parts.has_arcs |= kind == ARCS;
            }
            POLYGON | TRIANGLE => parts.polygons.push(self.list(Self::positions)?),
            CURVE_POLYGON => parts.polygons.push(self.list(|reader| reader.curve(depth + 1))?),
            _ => _ = self.list(|reader| reader.geometry(parts, depth + 1))?,
        }
        Ok(())
    }

    /// A ring of a curve polygon. Databases use that type for polygons with straight edges too.
    fn curve(&mut self, depth: usize) -> Result<Vec<[f64; 2]>, Fault> {
        NESTING.check(depth)?;
        match self.header()? {
            LINE => self.positions(),
            COMPOUND_CURVE => Ok(self.list(|reader| reader.curve(depth + 1))?.concat()),
            _ => Err(curved()),
        }
    }

    /// Reads the byte order, the dimensions and any SRID, and returns the type.
    fn header(&mut self) -> Result<u32, Fault> {
        self.big_endian = match self.take()? {
            [order @ (0 | 1)] => order == 0,
            _ => return Err(Fault::syntax("WKB", "it does not start with a byte order")),
        };
        let word = self.word()?;
        let [z, m, srid] = [31, 30, 29].map(|bit| word >> bit & 1 == 1);
        let (dimensions, kind) = ((word & 0x1fff_ffff) / 1000, (word & 0x1fff_ffff) % 1000);
        if dimensions > 3 || !matches!(kind, 1..=12 | 15..=TRIANGLE) {
            return Err(Fault::syntax("WKB", format_args!("the geometry type {word} is not known")));
        }
        self.width = 2 + usize::from(z || dimensions & 1 == 1) + usize::from(m || dimensions & 2 == 2);
        if srid {
            self.srid = Some(self.word()?).filter(|&srid| srid as i32 > 0);
        }
        Ok(kind)
    }

    /// Reads a count and that many items. Memory grows with the items actually read, not with the claimed count.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..self.word()?).map(|_| item(self)).collect()
    }

    fn positions(&mut self) -> Result<Vec<[f64; 2]>, Fault> {
        self.list(Self::position)
    }

    fn position(&mut self) -> Result<[f64; 2], Fault> {
        let mut values = [0.0; 4];
        for value in &mut values[..self.width] {
            *value = f64::from_le_bytes(self.take()?);
        }
        Ok([values[0], values[1]])
    }

    fn word(&mut self) -> Result<u32, Fault> {
        self.take().map(u32::from_le_bytes)
    }

    /// The next `N` bytes, in little-endian order.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (head, rest) = self.bytes.split_first_chunk().ok_or_else(|| Fault::syntax("WKB", "it is cut short"))?;
        let mut head = *head;
        self.bytes = rest;
        if self.big_endian {
            head.reverse();
        }
        Ok(head)
    }
}
