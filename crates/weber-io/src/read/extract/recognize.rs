//! Recognises the columns that hold a position, from both their names and their values.

use weber_formats::Crs;
use weber_formats::cell::{Form, Kind, Packed, Position};
use weber_formats::rows::Preview;
use weber_formats::system::in_degrees;
use weber_formats::vocabulary::{Axes, LATITUDE, LONGITUDE, Pair, PlaceKind, Topic, is, pairs};

use super::Finder;
use crate::Fault;

/// Columns that give a position.
#[derive(Clone, Default)]
pub(in crate::read) struct Recognized {
    /// For degrees, the longitude comes first.
    pub coordinates: Vec<usize>,
    pub degrees: bool,
    pub packed: Option<Packed>,
    /// False for requested columns that may be arbitrary features.
    pub is_position: bool,
}

/// Returns the table's position if it has exactly one, and otherwise the possible alternatives.
pub(super) fn recognize(
    preview: &Preview,
    finder: &Finder,
    is_free: impl Fn(usize) -> bool,
) -> Result<(Option<Recognized>, Vec<Recognized>), Fault> {
    let only = |found| Ok((Some(found), Vec::new()));
    if !preview.geometry.is_empty() {
        let named = |column: usize, words| is(&preview.names[column], words);
        return only(match preview.geometry[..] {
            [east, north] | [north, east] if named(east, LONGITUDE) && named(north, LATITUDE) => {
                Recognized::degrees(east, north)
            }
            _ => Recognized::plane(preview.geometry.clone()),
        });
    } else if finder.has(LATITUDE)
        && finder.has(LONGITUDE)
        && let (Some(east), Some(north)) = (finder.known(LONGITUDE, "--lon")?, finder.known(LATITUDE, "--lat")?)
    {
        return only(Recognized::degrees(east, north));
    }
    let mut named = pairs(&preview.names);
    named.retain(|pair| is_free(pair.east) && is_free(pair.north));
    let angular = named.iter().filter(|pair| holds_degrees(preview, pair.east, pair.north, pair.axes));
    let mut found: Vec<_> = angular.map(|pair| Recognized::degrees(pair.east, pair.north)).collect();
    let mut axes = None;
    if finder.has(&["x"]) && finder.has(&["y"]) {
        let [x, y, z] = ["x", "y", "z"].map(|axis| finder.known(&[axis], "--columns"));
        let plain = Recognized::plane([x?, y?, z?.filter(|&z| is_free(z))].into_iter().flatten().collect());
        // GIS programs export the geometry as `X` and `Y`, often beside better-named columns with the same position.
        if !plain.coordinates[..2].iter().all(|&axis| preview.is_angular(axis, 180.0, 3)) {
            return only(plain);
        }
        axes = Some(plain);
    }
    if found.is_empty() {
        // The postcode sector `W1 1` has the form of a position.
        let is_postcode = |at: usize| PlaceKind::of(&preview.names[at]) == Some(PlaceKind::Postcode);
        let texts = (0..preview.names.len()).filter(|&at| is_free(at) && !is_postcode(at));
        found.extend(texts.filter_map(|column| Recognized::in_one(preview, column, false)));
        // A polygon column often has a column of centre points beside it. Prefer the points.
        if found.iter().any(|it| it.form() != Some(Form::Area)) {
            found.retain(|it| it.form() != Some(Form::Area));
        }
    }
    let is_one = found.iter().skip(1).all(|other| found[0].agrees_with(other, preview));
    match (found.first(), axes) {
        (Some(first), None) if is_one => only(first.clone()),
        (Some(first), Some(axes)) if is_one && first.degrees && first.agrees_with(&axes, preview) => {
            only(first.clone())
        }
        (_, Some(axes)) => only(axes),
        (Some(_), None) if preview.numeric_candidates().next().is_none() => Err(Fault::SeveralColumns {
            columns: preview.labels(found.iter().map(|it| it.coordinates[0])),
            flag: "--columns",
        }),
        (Some(_), None) => Ok((None, found)),
        (None, None) => Ok(on_a_plane(preview, &named, is_free)),
    }
}

/// Returns the pair that is named as a planar position if there is exactly one, and otherwise the ambiguous pairs.
fn on_a_plane(
    preview: &Preview,
    named: &[Pair],
    is_free: impl Fn(usize) -> bool,
) -> (Option<Recognized>, Vec<Recognized>) {
    let is_numeric = |column: usize| preview.counts[column].is_numeric();
    let named: Vec<&Pair> = named
        .iter()
        .filter(|it| it.axes != Axes::PerhapsDegrees && is_numeric(it.east) && is_numeric(it.north))
        .collect();
    let recognized = |pair: &Pair| {
        let mut columns = Vec::from_iter(
            [pair.east, pair.north].into_iter().chain(pair.up.filter(|&up| is_numeric(up) && is_free(up))),
        );
        columns.sort_unstable();
        if pair.axes == Axes::Degrees { Recognized::degrees(pair.east, pair.north) } else { Recognized::plane(columns) }
    };
    let planar: Vec<&Pair> = named.iter().copied().filter(|pair| pair.axes != Axes::Degrees).collect();
    if let [pair] = planar[..] {
        let found = recognized(pair);
        let mut others = preview.numeric_candidates().filter(|&at| is_free(at) && !found.coordinates.contains(&at));
        let is_no_feature = |topic: Topic| topic.is_code() || topic.is_demand();
        if pair.axes == Axes::Plane || others.all(|at| is_no_feature(Topic::of(&preview.names[at]))) {
            return (Some(found), Vec::new());
        }
    }
    // Beside other features, or as one of many landmarks, `pos_x` is just another feature.
    (None, named.into_iter().filter(|pair| pair.axes != Axes::PerhapsPlane).map(recognized).collect())
}

impl Recognized {
    pub(super) fn degrees(east: usize, north: usize) -> Self {
        Self { coordinates: vec![east, north], degrees: true, packed: None, is_position: true }
    }

    fn plane(coordinates: Vec<usize>) -> Self {
        Self { coordinates, degrees: false, packed: None, is_position: true }
    }

    /// Recognises a column whose cells are whole positions. Unless the user requested it (`is_asked`), it must be
    /// unambiguous.
    pub(super) fn in_one(preview: &Preview, column: usize, is_asked: bool) -> Option<Self> {
        let parse = |text| position(text).filter(|it| it.form != Form::Pair || Kind::of(text) == Kind::Text);
        // Most columns are ruled out by their first few cells.
        preview.texts(column).take(12).find_map(parse)?;
        let found: Vec<Position> = preview.texts(column).filter_map(parse).collect();
        let is_most = |count: usize| 2 * count > found.len();
        let topic = Topic::of(&preview.names[column]);
        let is_distinct = is_most(found.iter().filter(|it| it.is_distinct()).count());
        if 2 * found.len() <= preview.filled(column).count() || !(is_distinct || is_asked || topic.is_position()) {
            return None;
        }
        let (form, is_open) = (found[0].form, found[0].form >= Form::Point);
        let fits = |east: usize| {
            is_most(found.iter().filter(|it| it.at[east].abs() <= 360.0 && it.at[1 - east].abs() <= 90.0).count())
        };
        let (degrees, is_reversed) = match (form, found[0].srid) {
            (Form::Labelled, _) => (true, false),
            (Form::Pair, _) if fits(0) && !topic.is_east_first() => (true, false),
            (Form::Pair, _) => (fits(1), true),
            (_, Some(srid)) => (Crs::from_epsg(srid).is_in_degrees(), false),
            (_, None) => (found.iter().all(|it| in_degrees(&it.at)), false),
        };
        // A pair of numbers that are not degrees could be any range or size.
        let packed = Some(Packed { form, is_reversed, is_open });
        (degrees || is_open || is_asked || topic.is_position()).then(|| Self {
            coordinates: vec![column],
            degrees,
            packed,
            is_position: true,
        })
    }

    fn form(&self) -> Option<Form> {
        self.packed.map(|packed| packed.form)
    }

    /// Whether both give the same positions in the first rows, to within about a kilometre.
    fn agrees_with(&self, other: &Self, preview: &Preview) -> bool {
        let places = self.places(preview).into_iter().zip(other.places(preview));
        let gaps: Vec<f64> =
            places.map(|(a, b)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs()).filter(|gap| !gap.is_nan()).collect();
        !gaps.is_empty() && gaps.iter().all(|&gap| gap < 0.01)
    }

    fn places(&self, preview: &Preview) -> Vec<[f64; 2]> {
        let first = self.coordinates[0];
        let Some(packed) = self.packed else {
            return preview
                .angles(first)
                .into_iter()
                .zip(preview.angles(self.coordinates[1]))
                .map(Into::into)
                .collect();
        };
        let cells = &preview.sample[first];
        let place = |row| cells.cell(row).text().and_then(position).map_or([f64::NAN; 2], |it| packed.order(it));
        (0..cells.len()).map(place).collect()
    }
}

fn position(text: &str) -> Option<Position> {
    Position::parse(text.trim(), false)?.ok()
}

/// Whether the values of two columns confirm that they are degrees. Less certain names require more decimal places.
pub(super) fn holds_degrees(preview: &Preview, east: usize, north: usize, axes: Axes) -> bool {
    let digits = if axes == Axes::Degrees { 0 } else { 3 };
    axes <= Axes::PerhapsDegrees && preview.is_angular(east, 360.0, digits) && preview.is_angular(north, 90.0, digits)
}
