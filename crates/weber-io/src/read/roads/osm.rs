//! OpenStreetMap files, which the crate `roads` reads.

use std::io::{BufRead, Seek};

use weber_formats::Notes;

use super::{RoadFile, RoadOptions};
use crate::{Error, Fault, Location};

#[cfg(not(feature = "osm"))]
pub(super) fn read(name: &str, _: impl BufRead + Seek + Send, _: &RoadOptions, _: Notes) -> Result<RoadFile, Error> {
    Err(Location::new(name).error(Fault::Feature { kind: "an OpenStreetMap file", feature: "osm" }))
}

#[cfg(feature = "osm")]
pub(super) fn read(
    name: &str,
    file: impl BufRead + Seek + Send,
    options: &RoadOptions,
    mut notes: Notes,
) -> Result<RoadFile, Error> {
    use roads::osm::{self, Unit};

    use super::options::Kind;
    use super::{Mode, RoadMap, Roads, Travel};
    use crate::read::road_error;

    options.check(name, Kind::OpenStreetMap)?;
    let (mode, travel) = (options.mode.unwrap_or_default(), options.travel.unwrap_or(Travel::Time));
    let (measure, unit) = match travel {
        Travel::Time => (Unit::Minutes, "min"),
        Travel::Distance if options.miles => (Unit::Miles, "mi"),
        Travel::Distance => (Unit::Kilometers, "km"),
    };
    let profile = match mode {
        Mode::Car => osm::Mode::Car,
        Mode::Bike => osm::Mode::Bike,
        Mode::Foot => osm::Mode::Foot,
    };
    let damaged = || Location::new(name).reject(Fault::syntax("OpenStreetMap data", "the file is damaged"));
    let map = weber_formats::format::catch_silently(|| osm::read(file, profile, measure)).ok_or_else(damaged)?;
    let map = map.map_err(|error| road_error(name, error))?;
    notes.detected.push("OpenStreetMap".into());
    notes.detected.extend((map.absent_nodes > 0).then(|| format!("roads cut at {} absent node(s)", map.absent_nodes)));
    if map.untimed_ferries > 0 && travel == Travel::Time {
        notes.detected.push(format!("{} ferry route(s) at an assumed speed", map.untimed_ferries));
    }
    let roads = Roads::Map(RoadMap {
        network: map.network.into(),
        system: Some(weber_formats::Crs::from_epsg(4326)),
        meters: Some(1000.0),
        credit: Some("Roads © OpenStreetMap contributors, under the ODbL."),
    });
    let options = RoadOptions { mode: Some(mode), travel: Some(travel), ..options.clone() };
    Ok(RoadFile::new(name.into(), options, roads, unit, notes))
}
