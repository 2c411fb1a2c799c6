//! Arithmetic on vectors of three numbers.

/// A unit vector, or a point of the plane with a third coordinate of zero.
pub(crate) type Place = [f64; 3];

/// Working coordinates, one to three, as a place.
#[inline]
pub(crate) fn place(x: &[f64]) -> Place {
    [x[0], x.get(1).copied().unwrap_or(0.0), x.get(2).copied().unwrap_or(0.0)]
}

#[inline]
pub(crate) fn add(a: Place, b: Place) -> Place {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline]
pub(crate) fn sub(a: Place, b: Place) -> Place {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline]
pub(crate) fn scale(a: Place, factor: f64) -> Place {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

#[inline]
pub(crate) fn cross(a: Place, b: Place) -> Place {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline]
pub(crate) fn unit(a: Place) -> Place {
    scale(a, crate::space::norm(&a).recip())
}

/// An orthonormal basis of the sphere's tangent plane at the unit vector `x`.
pub(crate) fn tangent_axes(x: Place) -> [Place; 2] {
    let first = unit(cross(if x[2].abs() < 0.9 { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] }, x));
    [first, cross(x, first)]
}
