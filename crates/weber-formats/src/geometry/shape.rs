//! The geometry of one feature: points, polygons or lines.

use std::sync::Arc;

use super::centroid;
use super::rings::Polygon;
use crate::Fault;

/// The geometry of one feature, with east first and without altitudes. The default shape is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape(Form);

#[derive(Clone, Debug, Default, PartialEq)]
enum Form {
    #[default]
    Empty,
    Point([f64; 2]),
    Parts(Arc<Parts>),
}

/// The flattened members of a geometry.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parts {
    pub points: Vec<[f64; 2]>,
    pub polygons: Vec<Polygon>,
    pub lines: Vec<Vec<[f64; 2]>>,
    /// Whether a line is made of circular arcs, of which only the given points are kept.
    pub has_arcs: bool,
}

impl Parts {
    /// Builds the shape, dropping empty members.
    pub(crate) fn finish(mut self) -> Shape {
        self.points.retain(|point| !point.iter().any(|value| value.is_nan()));
        self.polygons.retain(|rings| rings.first().is_some_and(|outline| !outline.is_empty()));
        self.polygons.iter_mut().for_each(|rings| rings.retain(|ring| !ring.is_empty()));
        Shape(match (&self.points[..], self.polygons.is_empty() && self.lines.is_empty()) {
            ([], true) => Form::Empty,
            ([point], true) => Form::Point(*point),
            _ => Form::Parts(Arc::new(self)),
        })
    }
}

impl Shape {
    /// A point. It is empty if a coordinate is NaN.
    pub fn point(x: f64, y: f64) -> Self {
        Self(if x.is_nan() || y.is_nan() { Form::Empty } else { Form::Point([x, y]) })
    }

    /// Several points.
    pub fn points(points: Vec<[f64; 2]>) -> Self {
        Parts { points, ..Parts::default() }.finish()
    }

    /// Polygons, each given as an outer ring followed by its holes.
    pub fn polygons(polygons: Vec<Vec<Vec<[f64; 2]>>>) -> Self {
        Parts { polygons, ..Parts::default() }.finish()
    }

    /// Lines, each given by its vertices.
    pub fn lines(mut lines: Vec<Vec<[f64; 2]>>) -> Self {
        lines.retain(|line| !line.is_empty());
        Parts { lines, ..Parts::default() }.finish()
    }

    /// The point itself, the area centroid, or the mean of several points. Returns `None` if the shape is empty.
    ///
    /// If `degrees` is set, the shape may cross the antimeridian.
    pub fn position(&self, degrees: bool) -> Result<Option<[f64; 2]>, Fault> {
        let position = match &self.0 {
            Form::Empty => return Ok(None),
            Form::Point(point) => return Ok(Some(*point)),
            Form::Parts(parts) if !parts.polygons.is_empty() => centroid::of_area(&parts.polygons, degrees),
            Form::Parts(parts) if !parts.lines.is_empty() => {
                return Err(Fault::Geometry { found: "a line", expected: "points or polygons" });
            }
            Form::Parts(parts) => centroid::of_points(&parts.points, degrees),
        };
        if position.iter().all(|value| value.is_finite()) {
            Ok(Some(position))
        } else {
            Err(Fault::Geometry { found: "a vertex that is not a finite number", expected: "positions" })
        }
    }

    /// The shape's points, if it consists only of points.
    pub(crate) fn as_points(&self) -> Option<&[[f64; 2]]> {
        match &self.0 {
            Form::Point(point) => Some(std::slice::from_ref(point)),
            Form::Parts(parts) if parts.polygons.is_empty() && parts.lines.is_empty() => Some(&parts.points),
            _ => None,
        }
    }

    /// The shape's polygons, if it has any.
    pub fn as_polygons(&self) -> &[Polygon] {
        if let Form::Parts(parts) = &self.0 { &parts.polygons } else { &[] }
    }

    /// The shape's lines, if it has any.
    pub fn as_lines(&self) -> &[Vec<[f64; 2]>] {
        if let Form::Parts(parts) = &self.0 { &parts.lines } else { &[] }
    }

    /// Whether any of its lines is made of circular arcs.
    pub fn has_arcs(&self) -> bool {
        matches!(&self.0, Form::Parts(parts) if parts.has_arcs)
    }

    /// Whether the shape has no members.
    pub fn is_empty(&self) -> bool {
        self.0 == Form::Empty
    }

    /// The shape's points, or the vertices of its polygons.
    pub fn vertices(&self) -> impl Iterator<Item = &[f64; 2]> {
        self.as_points().into_iter().flatten().chain(self.as_polygons().iter().flatten().flatten())
    }

    /// The shape's polygons, for use in a region. Points and lines beside them, such as a label position, are ignored.
    pub fn into_polygons(self) -> Result<Vec<Polygon>, Fault> {
        let found = match self.0 {
            Form::Empty => return Ok(Vec::new()),
            Form::Parts(parts) if !parts.polygons.is_empty() => return Ok(Arc::unwrap_or_clone(parts).polygons),
            Form::Parts(parts) if !parts.lines.is_empty() => "a line",
            _ => "a point",
        };
        Err(Fault::Geometry { found, expected: "polygons" })
    }
}

/// The error for a polygon whose edges are arcs.
pub(super) fn curved() -> Fault {
    Fault::Unsupported { kind: "a geometry with circular arcs", advice: "convert them to straight edges" }
}
