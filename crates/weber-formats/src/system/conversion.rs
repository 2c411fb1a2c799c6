//! Converts positions between systems: inverse projection, a Helmert shift through WGS 84 if the datums differ, and
//! forward projection.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::definition::Datum;
use super::longitude::near;
use super::projector::Projector;
use super::registry::{self, Area, Shift};

const WGS84_DATUM: u32 = 6326;

/// A location is outside a projection's domain if a round trip misses it by this many metres.
const ROUND_TRIP: f64 = 5.0;

/// The accuracy of the shift between two datums.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Accuracy {
    /// Accurate to this many metres. It is 0 if the datum is the same.
    Metres(f64),
    /// No shift is known, so none is applied.
    Unknown,
}

pub(super) struct Conversion {
    pub from: Projector,
    pub to: Projector,
    pub accuracy: Accuracy,
    /// The geographic system of each datum, with its shift to WGS 84. `None` if both shifts are zero.
    shift: Option<(Proj, Proj)>,
}

impl Conversion {
    /// The same datum shift is used for all positions, so that shapes stay connected. It is chosen for the
    /// representative positions `start` and `end`, one in each system.
    pub(super) fn new(from: Projector, to: Projector, [start, end]: [[f64; 2]; 2]) -> Self {
        let mut conversion = Self { from, to, accuracy: Accuracy::Metres(0.0), shift: None };
        let (from, to) = (&conversion.from, &conversion.to);
        if from.datum.is(&to.datum) {
            return conversion;
        }
        let shifts = to_wgs84(&from.datum, from.degrees(start)).zip(to_wgs84(&to.datum, to.degrees(end)));
        let Some((first, second)) = shifts else { return Self { accuracy: Accuracy::Unknown, ..conversion } };
        conversion.accuracy = Accuracy::Metres(first.accuracy + second.accuracy);
        if [&first.values, &second.values].iter().any(|values| values.split(',').any(|value| value != "0")) {
            let angles = |projector: &Projector, values: &str| {
                Proj::from_proj_string(&format!("+proj=longlat {} +towgs84={values}", projector.datum.ellipsoid())).ok()
            };
            conversion.shift = angles(from, &first.values).zip(angles(to, &second.values));
            if conversion.shift.is_none() {
                conversion.accuracy = Accuracy::Unknown;
            }
        }
        conversion
    }

    /// Converts a position. Returns `None` if it is outside the domain of either system.
    pub(super) fn apply(&self, position: [f64; 2]) -> Option<[f64; 2]> {
        let mut place = self.from.degrees(position)?;
        if !self.from.is_geographic() && !round_trips(&self.from, place, position) {
            return None;
        }
        if let Some((from, to)) = &self.shift {
            let (longitude, latitude) = transform_xy(from, to, place[0].to_radians(), place[1].to_radians()).ok()?;
            place = [near(longitude.to_degrees(), place[0]), latitude.to_degrees()];
        }
        let converted = self.to.position(place)?;
        (self.to.is_geographic() || self.to.ground_distance(self.to.degrees(converted)?, place) < ROUND_TRIP)
            .then_some(converted)
    }
}

/// Whether `place` projects back to `position`. Only northings are compared, because the easting may wrap at the
/// antimeridian.
fn round_trips(projector: &Projector, place: [f64; 2], position: [f64; 2]) -> bool {
    let again = projector.position(place);
    again.is_some_and(|again| projector.distance([0.0, again[1]], [0.0, position[1]]) < ROUND_TRIP)
}

/// A datum's shift to WGS 84 at one location.
struct ChosenShift {
    /// The parameters, in PROJ's `towgs84` syntax.
    values: String,
    /// In metres.
    accuracy: f64,
}

/// The most accurate shift to WGS 84 at a location.
fn to_wgs84(datum: &Datum, place: Option<[f64; 2]>) -> Option<ChosenShift> {
    /// The assumed accuracy of a shift in a definition, which does not state one.
    const DECLARED: f64 = 10.0;
    /// Datums on the GRS 80 or WGS 84 ellipsoid are geocentric, and differ only by continental drift.
    const CENTRED: f64 = 2.0;
    /// The assumed accuracy of a shift outside its area of use.
    const OUTSIDE: f64 = 100.0;
    if datum.code == Some(WGS84_DATUM) {
        return Some(ChosenShift { values: "0,0,0".into(), accuracy: 0.0 });
    }
    let width = |shift: &Shift| (shift.area.east - shift.area.west - 1e-9).rem_euclid(360.0);
    let size = |shift: &Shift| width(shift) * (shift.area.north - shift.area.south);
    let accuracy = |shift: &Shift| {
        let Area { west, south, north, .. } = shift.area;
        let holds = |[x, y]: [f64; 2]| (x - west).rem_euclid(360.0) <= width(shift) && (south..=north).contains(&y);
        if shift.values == "0,0,0" && datum.radius == 6_378_137.0 || place.is_some_and(holds) {
            shift.accuracy
        } else {
            OUTSIDE.max(shift.accuracy)
        }
    };
    let shifts = || datum.code.into_iter().flat_map(registry::shifts);
    let best = shifts().min_by(|a, b| accuracy(a).total_cmp(&accuracy(b)).then(size(b).total_cmp(&size(a))));
    let best = best.map(|shift| ChosenShift { values: shift.values.into(), accuracy: accuracy(&shift) });
    let declared = datum.shift.clone().map(|values| {
        let accuracy = shifts().find(|shift| shift.values == values).map_or(DECLARED, |shift| accuracy(&shift));
        ChosenShift { values, accuracy }
    });
    if datum.is_bound {
        return declared.or(best);
    }
    // Old software wrote some `TOWGS84` into every definition, so the registry's choice for the location is better.
    let centred = || (datum.radius == 6_378_137.0).then(|| ChosenShift { values: "0,0,0".into(), accuracy: CENTRED });
    best.or(declared).or_else(centred)
}
