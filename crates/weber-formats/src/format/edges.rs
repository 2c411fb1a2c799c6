//! Warns about polygons whose edges are declared to be arcs of great circles, since Weber draws them straight.

use crate::frame::NamedFrame;
use crate::system::near;
use crate::{Fault, Location, Notes};

/// An edge that strays from its arc by less than this many metres gets no warning.
const NEGLIGIBLE: f64 = 1.0;

/// The Earth's mean radius in metres.
const RADIUS: f64 = 6_371_008.8;

pub(super) fn check(NamedFrame { name, frame }: &NamedFrame, notes: &mut Notes) -> Result<(), Fault> {
    if !frame.has_spherical_edges() {
        return Ok(());
    }
    let shapes = frame.geometry()?.unwrap_or_default().shapes;
    let rings = shapes.iter().flat_map(|shape| shape.as_polygons()).flatten();
    let worst = rings.flat_map(|ring| ring.windows(2)).map(|edge| gap(edge[0], edge[1])).fold(0.0, f64::max);
    if worst >= NEGLIGIBLE {
        let distance = if worst < 1e3 { format!("{worst:.0} m") } else { format!("{:.0} km", worst / 1e3) };
        let text = format!(
            "its edges are spherical, but are read as straight lines in longitude and latitude, which moves them by up \
             to about {distance}; add vertices along the long edges"
        );
        notes.warn(&Location::new(name), text);
    }
    Ok(())
}

/// The greatest distance in metres from the quarter points of a straight edge to the great circle through its ends.
fn gap(start: [f64; 2], end: [f64; 2]) -> f64 {
    let end = [near(end[0], start[0]), end[1]];
    let at = |part: f64| {
        let [longitude, latitude] = [0, 1].map(|axis| (start[axis] + part * (end[axis] - start[axis])).to_radians());
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    };
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let (a, b) = (at(0.0), at(1.0));
    let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
    let length = dot(normal, normal).sqrt();
    // Rounding dominates the normal of an edge shorter than a metre or so.
    if length < 1e-7 {
        return 0.0;
    }
    [0.25, 0.5, 0.75].map(|part| (dot(at(part), normal) / length).abs().asin() * RADIUS).into_iter().fold(0.0, f64::max)
}
