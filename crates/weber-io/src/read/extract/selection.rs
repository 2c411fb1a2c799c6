//! Decides what each column is used for.

use weber_formats::cell::Packed;
use weber_formats::rows::{ColumnRoles, Preview};
use weber_formats::vocabulary::{Axes, LATITUDE, LONGITUDE, WEIGHT, is, pairs};

use super::recognize::{Recognized, holds_degrees, recognize};
use super::{Finder, label};
use crate::Fault;
use crate::read::ReadOptions;

/// The columns to read, by their index.
#[derive(Default)]
pub(in crate::read) struct Selection {
    pub coordinates: Vec<usize>,
    /// Whether the coordinates are only candidates, of which those that prove numeric are used.
    pub tentative: bool,
    /// How the one column holds both coordinates, if it does.
    pub packed: Option<Packed>,
    /// Whether the coordinates are a longitude and a latitude.
    pub degrees: bool,
    pub weight: Option<usize>,
    pub name: Option<usize>,
    /// The column that names each row's facility today.
    pub assigned: Option<usize>,
    /// The groups of columns that are named like a position but were not chosen.
    pub alternatives: Vec<Recognized>,
}

impl Selection {
    /// Applies the options, then the rules of `docs/input.md`.
    pub(in crate::read) fn choose(preview: &Preview, options: &ReadOptions) -> Result<Self, Fault> {
        let finder = Finder::new(preview);
        let asked = |wanted: &Option<String>, flag| wanted.as_ref().map(|name| finder.asked(name, flag)).transpose();
        let (mut weight, name) = (asked(&options.weight, "--weight")?, asked(&options.names, "--name")?);
        let assigned = asked(&options.assigned, "--assigned")?;
        let is_free = |column: usize| ![weight, name, assigned].contains(&Some(column));
        let (found, alternatives) = if !options.columns.is_empty() {
            (Some(listed(preview, &finder, options)?), Vec::new())
        } else if options.latitude.is_some() || options.longitude.is_some() {
            (Some(flagged(preview, &finder, options)?), Vec::new())
        } else {
            recognize(preview, &finder, is_free)?
        };
        let tentative = found.is_none();
        let Recognized { mut coordinates, mut degrees, packed, is_position } = found.unwrap_or_default();
        if tentative {
            coordinates = preview.candidates().filter(|&at| is_free(at)).collect();
        }
        // Among a data set's features, `weight` is just another feature. Beside a position, it is the demand.
        if weight.is_none() && !options.unweighted && is_position {
            weight = finder.known(WEIGHT, "--weight")?.filter(|column| !coordinates.contains(column));
        }
        let numeric = Vec::from_iter(coordinates.iter().copied().filter(|&at| preview.counts[at].is_numeric()));
        let is_told = options.geographic && !degrees && numeric.len() == 2;
        if is_told {
            (coordinates, degrees) = (numeric, true);
        }
        let selection = Self {
            coordinates,
            tentative: tentative && !is_told,
            packed,
            degrees,
            weight,
            name,
            assigned,
            alternatives,
        };
        Ok(selection.with_default_name(preview))
    }

    /// The part of the selection that scanning needs.
    pub(super) fn roles(&self) -> ColumnRoles<'_> {
        let &Self { ref coordinates, tentative, weight, name, .. } = self;
        ColumnRoles { coordinates, tentative, weight, name, keys: &[] }
    }

    /// A selection of only the table's recognised position, if it has one.
    pub(in crate::read) fn recognized(preview: &Preview) -> Option<Self> {
        let Recognized { coordinates, degrees, packed, .. } =
            recognize(preview, &Finder::new(preview), |_| true).ok()?.0?;
        Some(Self { coordinates, degrees, packed, ..Self::default() })
    }

    /// Chooses a likely name column, unless one is already set.
    pub(in crate::read) fn with_default_name(mut self, preview: &Preview) -> Self {
        let mut is_free = vec![true; preview.names.len()];
        let coordinates = self.coordinates.iter().filter(|&&at| !self.tentative || !preview.counts[at].is_text());
        coordinates.chain(&self.weight).chain(&self.assigned).for_each(|&at| is_free[at] = false);
        let (free, position) = ((0..is_free.len()).filter(|&at| is_free[at]), &self.coordinates);
        self.name = self.name.or_else(|| label::choose(preview, free, if self.tentative { &[] } else { position }));
        self
    }
}

/// The columns of `--columns`. They are degrees if their names say so.
fn listed(preview: &Preview, finder: &Finder, options: &ReadOptions) -> Result<Recognized, Fault> {
    let mut coordinates: Vec<usize> =
        options.columns.iter().map(|wanted| finder.asked(wanted, "--columns")).collect::<Result<_, _>>()?;
    if let [column] = coordinates[..]
        && let Some(found) = Recognized::in_one(preview, column, true)
    {
        return Ok(found);
    }
    let named = |column: usize, words| is(&preview.names[column], words);
    let pair = pairs(&preview.labels(coordinates.iter().copied().take(3))).pop();
    let degrees = match (&coordinates[..], pair) {
        ([_, _], Some(pair)) => {
            let [east, north] = [coordinates[pair.east], coordinates[pair.north]];
            let is_exact = named(east, LONGITUDE) && named(north, LATITUDE);
            // With `--planar`, the columns keep the requested order.
            let is_angular =
                (is_exact || holds_degrees(preview, east, north, pair.axes)) && (!options.planar || pair.east == 0);
            if is_angular {
                coordinates = vec![east, north];
            }
            is_angular
        }
        _ => false,
    };
    let is_axis =
        |&column: &usize| named(column, &["x", "y", "z"]) || named(column, LATITUDE) || named(column, LONGITUDE);
    let is_planar_pair = pair.is_some_and(|it| it.axes == Axes::Plane && coordinates.len() == 2 + it.up.iter().count());
    let is_position = degrees || is_planar_pair || coordinates.iter().all(is_axis);
    Ok(Recognized { coordinates, degrees, packed: None, is_position })
}

/// The columns of `--lat` and `--lon`. For a column of whole positions, the flag says which axis comes first.
fn flagged(preview: &Preview, finder: &Finder, options: &ReadOptions) -> Result<Recognized, Fault> {
    let asked = |wanted: &Option<String>, flag| wanted.as_ref().map(|name| finder.asked(name, flag)).transpose();
    let (east, north) = (asked(&options.longitude, "--lon")?, asked(&options.latitude, "--lat")?);
    if let Some(column) = east.xor(north).or(east.filter(|_| east == north))
        && let Some(found) = Recognized::in_one(preview, column, true)
    {
        let packed = found.packed.map(|packed| packed.in_degrees((east != north).then_some(north.is_some())));
        return Ok(Recognized { packed, degrees: true, ..found });
    }
    // One flag is enough if another column's name pairs with that column.
    let partner = pairs(&preview.names).into_iter().find(|it| Some(it.east) == east || Some(it.north) == north);
    let or_known = |column: Option<usize>, words: &[&str], flag, partner: Option<usize>| match column.or(partner) {
        Some(column) => Ok(column),
        None => finder.known(words, flag)?.ok_or_else(|| finder.absent(words[0])),
    };
    let east = or_known(east, LONGITUDE, "--lon", partner.map(|pair| pair.east))?;
    Ok(Recognized::degrees(east, or_known(north, LATITUDE, "--lat", partner.map(|pair| pair.north))?))
}
