//! Well-known text (WKT) as databases write it: in any letter case, with an optional SRID, and with altitudes even
//! without `Z`.

use super::rings::Polygon;
use super::shape::{Parts, Shape, curved};
use crate::Fault;
use crate::fault::excerpt;
use crate::limits::NESTING;

#[derive(Clone, Copy)]
enum Kind {
    Point,
    Points,
    Line,
    Polygon,
    Polygons,
    Collection,
    Curved,
}

const KINDS: [(&str, Kind); 15] = [
    ("POINT", Kind::Point),
    ("MULTIPOINT", Kind::Points),
    ("POLYGON", Kind::Polygon),
    ("TRIANGLE", Kind::Polygon),
    ("CURVEPOLYGON", Kind::Polygon),
    ("MULTIPOLYGON", Kind::Polygons),
    ("MULTISURFACE", Kind::Polygons),
    ("GEOMETRYCOLLECTION", Kind::Collection),
    ("GEOMCOLLECTION", Kind::Collection),
    ("LINESTRING", Kind::Line),
    ("LINEARRING", Kind::Line),
    ("MULTILINESTRING", Kind::Line),
    ("MULTICURVE", Kind::Line),
    ("COMPOUNDCURVE", Kind::Line),
    ("CIRCULARSTRING", Kind::Curved),
];

/// Parses a shape and its SRID. Returns `None` unless the text starts like a geometry.
pub(super) fn parse(text: &str) -> Option<Result<(Shape, Option<u32>), Fault>> {
    let mut reader = Reader(text);
    let mut srid = None;
    if reader.accept("SRID=") {
        let (number, rest) = reader.0.split_once(';')?;
        srid = u32::try_from(number.trim().parse::<i64>().ok()?).ok().filter(|&srid| srid > 0);
        reader.0 = rest;
    }
    Reader(reader.0).kind()?;
    let mut parts = Parts::default();
    Some(reader.geometry(&mut parts, 1).and_then(|()| match reader.0.trim() {
        "" => Ok((parts.finish(), srid)),
        _ => Err(reader.unexpected("the end")),
    }))
}

/// The unread text.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn geometry(&mut self, parts: &mut Parts, depth: usize) -> Result<(), Fault> {
        NESTING.check(depth)?;
        match self.kind().ok_or_else(|| self.unexpected("a geometry"))? {
            Kind::Point => parts.points.extend(self.point()?),
            Kind::Points => parts.points.extend(self.list(Self::point)?.into_iter().flatten()),
            kind @ (Kind::Line | Kind::Curved) => self.lines(Some(kind), parts, depth)?,
            Kind::Polygon => parts.polygons.push(self.polygon()?),
            Kind::Polygons => parts.polygons.extend(self.list(Self::polygon)?),
            Kind::Collection => _ = self.list(|reader| reader.geometry(parts, depth + 1))?,
        }
        Ok(())
    }

    /// Consumes a geometry keyword and its dimensions, if a bracket or `EMPTY` follows.
    fn kind(&mut self) -> Option<Kind> {
        let mut ahead = Reader(self.0);
        let &(_, kind) = KINDS.iter().find(|(keyword, _)| ahead.accept(keyword))?;
        ahead.accept("Z");
        ahead.accept("M");
        (ahead.sees("(") || ahead.sees("EMPTY")).then(|| {
            self.0 = ahead.0;
            kind
        })
    }

    /// A position with or without its brackets. Some programs put a comma between the numbers in them.
    fn point(&mut self) -> Result<Option<[f64; 2]>, Fault> {
        if self.accept("EMPTY") {
            return Ok(None);
        } else if !self.accept("(") {
            return self.position().map(Some);
        }
        let x = self.number()?;
        self.accept(",");
        let position = self.rest_of_position(x)?;
        self.expect(")").map(|()| Some(position))
    }

    fn polygon(&mut self) -> Result<Polygon, Fault> {
        self.kind();
        self.list(|reader| match reader.kind() {
            None => reader.straight(),
            Some(Kind::Line) => Ok(reader.list(Self::straight)?.concat()),
            Some(_) => Err(curved()),
        })
    }

    fn straight(&mut self) -> Result<Vec<[f64; 2]>, Fault> {
        if self.kind().is_some() { Err(curved()) } else { self.list(Self::position) }
    }

    /// Reads one or more lines, after their keyword of this `kind`.
    fn lines(&mut self, kind: Option<Kind>, parts: &mut Parts, depth: usize) -> Result<(), Fault> {
        NESTING.check(depth)?;
        parts.has_arcs |= matches!(kind, Some(Kind::Curved));
        let members = self.list(|reader| match reader.kind() {
            None if !reader.sees("(") && !reader.sees("EMPTY") => reader.position().map(Some),
            kind => reader.lines(kind, parts, depth + 1).map(|()| None),
        })?;
        parts.lines.extend(Some(Vec::from_iter(members.into_iter().flatten())).filter(|line| !line.is_empty()));
        Ok(())
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        if self.accept("EMPTY") {
            return Ok(Vec::new());
        }
        self.expect("(")?;
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        self.expect(")").map(|()| items)
    }

    fn position(&mut self) -> Result<[f64; 2], Fault> {
        self.number().and_then(|x| self.rest_of_position(x))
    }

    fn rest_of_position(&mut self, x: f64) -> Result<[f64; 2], Fault> {
        let y = self.number()?;
        for _altitude_and_measure in 0..2 {
            if !self.sees(",") && !self.sees(")") && !self.accept("NULL") {
                self.number()?;
            }
        }
        Ok([x, y])
    }

    fn number(&mut self) -> Result<f64, Fault> {
        let text = self.0.trim_start();
        let end = text.find(|c: char| c.is_whitespace() || matches!(c, ',' | '(' | ')')).unwrap_or(text.len());
        let value = fast_float2::parse(&text[..end]).map_err(|_| self.unexpected("a number"))?;
        self.0 = &text[end..];
        Ok(value)
    }

    fn sees(&self, word: &str) -> bool {
        Reader(self.0).accept(word)
    }

    fn accept(&mut self, word: &str) -> bool {
        let found =
            self.0.trim_start().split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.inspect(|(_, rest)| self.0 = rest).is_some()
    }

    fn expect(&mut self, word: &str) -> Result<(), Fault> {
        if self.accept(word) { Ok(()) } else { Err(self.unexpected(&format!("{word:?}"))) }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        match self.0.trim() {
            "" => Fault::syntax("WKT", "it is cut short"),
            rest => Fault::syntax("WKT", format_args!("expected {wanted} at {:?}", excerpt(rest))),
        }
    }
}
