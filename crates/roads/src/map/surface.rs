//! Lengths and nearest points, on a plane or on the Earth.

use crate::Error;

/// Coordinates with east first: longitude and latitude in degrees, or x and y.
pub type Position = [f64; 2];

/// A position in space. On the Earth it is a unit vector, so that no meridian or pole is special.
pub(super) type Vector = [f64; 3];

/// The Earth's mean radius in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// What the positions of a network lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Surface {
    /// Lengths are Euclidean, in the unit of the coordinates.
    Plane,
    /// Positions are longitude and latitude, and lengths are along great circles, in kilometres.
    Earth,
}

impl Surface {
    /// The length of the straight line between two positions.
    pub fn distance(self, a: Position, b: Position) -> f64 {
        self.length(self.vector(a), self.vector(b))
    }

    pub(super) fn check(self, position: Position) -> Result<(), Error> {
        let (limits, expected) = match self {
            Self::Plane => ([1e50; 2], "a finite position"),
            Self::Earth => ([360.0, 90.0], "a longitude and a latitude"),
        };
        let is_valid = position[0].abs() <= limits[0] && position[1].abs() <= limits[1];
        if is_valid { Ok(()) } else { Err(Error::Position { position, expected }) }
    }

    pub(super) fn vector(self, [x, y]: Position) -> Vector {
        if self == Self::Plane {
            return [x, y, 0.0];
        }
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
    }

    pub(super) fn position(self, [x, y, z]: Vector) -> Position {
        if self == Self::Plane { [x, y] } else { [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()] }
    }

    pub(super) fn length(self, a: Vector, b: Vector) -> f64 {
        let chord = squared_distance(a, b).sqrt();
        if self == Self::Plane { chord } else { 2.0 * EARTH_RADIUS * (0.5 * chord).min(1.0).asin() }
    }

    /// How far the segment from `a` to `b` can lie from the straight line in space between them.
    pub(super) fn bulge(self, a: Vector, b: Vector) -> f64 {
        if self == Self::Plane { 0.0 } else { squared_distance(a, b) / 4.0 }
    }

    /// The point of the segment from `a` to `b` that is nearest to `point`.
    pub(super) fn nearest_on(self, a: Vector, b: Vector, point: Vector) -> Vector {
        let (along, offset) = (difference(b, a), difference(point, a));
        let (mut part, mut whole) = (dot(offset, along), dot(along, along));
        if self == Self::Earth {
            // The chord meets the ray through the nearest point of the great circle at this fraction of its length.
            let normal = cross(a, along);
            let facing = dot(cross(point, along), normal);
            if facing > 0.0 {
                (part, whole) = (dot(cross(a, offset), normal), facing);
            }
        }
        if part <= 0.0 || part >= whole {
            return if part <= 0.0 { a } else { b };
        }
        let nearest = [0, 1, 2].map(|axis| a[axis] + part / whole * along[axis]);
        match dot(nearest, nearest).sqrt() {
            _ if self == Self::Plane => nearest,
            0.0 => a,
            norm => nearest.map(|value| value / norm),
        }
    }
}

pub(super) fn squared_distance(a: Vector, b: Vector) -> f64 {
    dot(difference(a, b), difference(a, b))
}

fn difference(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
