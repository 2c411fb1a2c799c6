//! The records of a `.shp`, as specified in the ESRI Shapefile Technical Description (1998).

use crate::geometry::Shape;
use crate::geometry::rings::nest;
use crate::limits::Limit;
use crate::{Fault, Place};

const HEADER: usize = 100;

/// Reads every shape. The `.shx` `index` is used if there is one, because editing can leave gaps between records.
pub(super) fn read(bytes: &[u8], index: Option<&[u8]>, limit: Limit) -> Result<Vec<Shape>, (Option<Place>, Fault)> {
    let end = length(bytes, 24).filter(|&end| end >= HEADER).ok_or((None, cut_short()))?;
    let mut listed = index.and_then(|index| index.get(HEADER..)).map(|entries| entries.chunks_exact(8));
    let (mut shapes, mut next, mut size) = (Vec::new(), HEADER, 0);
    loop {
        let start = match &mut listed {
            Some(entries) => entries.next().and_then(|entry| length(entry, 0)),
            None => (next < end.max(bytes.len().saturating_sub(8))).then_some(next),
        };
        let Some(start) = start else { return Ok(shapes) };
        let record = length(bytes, start + 4).and_then(|length| bytes.get(start + 8..start + 8 + length));
        // An index may list one large record many times.
        size += record.map_or(0, <[u8]>::len);
        let found = limit.check(size).and_then(|()| shape(record.ok_or_else(cut_short)?));
        shapes.push(found.map_err(|fault| (Some(Place::Feature(shapes.len() + 1)), fault))?);
        next = start + 8 + record.map_or(0, <[u8]>::len);
    }
}

fn shape(record: &[u8]) -> Result<Shape, Fault> {
    let count = |at: usize| Some(u32::from_le_bytes(*record.get(at..)?.first_chunk()?) as usize);
    let points = |at: usize, count: usize| {
        let numbers = record.get(at..)?.get(..count.checked_mul(16)?)?.as_chunks::<8>().0;
        // Values below -1e38 mean "no data".
        let number = |bytes| Some(f64::from_le_bytes(bytes)).filter(|&value| value > -1e38).unwrap_or(f64::NAN);
        Some(numbers.as_chunks::<2>().0.iter().map(|pair| pair.map(number)).collect::<Vec<_>>())
    };
    let rings = || {
        let (parts, total) = (count(36)?, count(40)?);
        let vertices = points(parts.checked_mul(4)?.checked_add(44)?, total)?;
        let start = |part: usize| if part == parts { Some(total) } else { count(44 + 4 * part) };
        (0..parts).map(|part| Some(vertices.get(start(part)?..start(part + 1)?)?.to_vec())).collect::<Option<Vec<_>>>()
    };
    // The Z and M shape types are numbered 10 and 20 higher, and start with the same fields as the plain types.
    match count(0).ok_or_else(cut_short)? {
        0 => Ok(Shape::default()),
        1 | 11 | 21 => points(4, 1).map(Shape::points).ok_or_else(cut_short),
        8 | 18 | 28 => count(36).and_then(|count| points(40, count)).map(Shape::points).ok_or_else(cut_short),
        3 | 13 | 23 => rings().map(Shape::lines).ok_or_else(cut_short),
        5 | 15 | 25 => nest(rings().ok_or_else(cut_short)?).map(Shape::polygons),
        31 => Err(Fault::Geometry { found: "a 3D surface", expected: "points or polygons" }),
        kind => Err(Fault::syntax("as a shapefile", format_args!("the shape type {kind} is not known"))),
    }
}

/// Reads a length or an offset in bytes. The file stores them in 16-bit words.
fn length(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

fn cut_short() -> Fault {
    Fault::syntax("as a shapefile", "it is cut short, or its counts are wrong")
}
