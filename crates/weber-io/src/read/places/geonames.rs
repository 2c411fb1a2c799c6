//! GeoNames' dumps: tab-separated text without a header, in which a quote is an ordinary character.

use weber_formats::ids::Ids;
use weber_formats::lines::{lines, trim};
use weber_formats::rows::out_of_range;
use weber_formats::vocabulary::PlaceKind::{self, Area, Country, Postcode, State, Town};
use weber_formats::{Error, Fault, Location, Place};

use crate::read::gazetteer::{Entries, PlaceColumn};

/// The columns of a file of places, counted from 0.
struct Layout {
    width: usize,
    /// The longitude follows it.
    latitude: usize,
    keys: &'static [(usize, PlaceKind)],
}

const POSTAL: Layout = Layout {
    width: 12,
    latitude: 9,
    keys: &[(0, Country), (1, Postcode), (2, Town), (3, State), (4, State), (5, Area), (6, Area), (7, Area), (8, Area)],
};
const MAIN: Layout = Layout { width: 19, latitude: 4, keys: &[(1, Town), (2, Town), (8, Country), (10, State)] };

const ALIASES: usize = 3;
const FEATURE_CLASS: usize = 6;
const POPULATION: usize = 14;

/// Reads `text` if its first row is that of one of GeoNames' files.
pub(super) fn read(name: &str, text: &str) -> Result<Option<Entries>, Error> {
    let is_data = |(line, _): &(&str, usize)| !trim(line).is_empty() && !line.starts_with('#');
    let rows =
        || lines(text).zip(1..).filter(is_data).map(|(line, at)| (Vec::from_iter(line.split('\t').map(trim)), at));
    let is_country = |cell: &str| cell.len() == 2 && cell.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_number = |cell: &str| cell.parse::<f64>().is_ok();
    let mut entries = Entries { source: name.into(), is_geonames: true, degrees: true, ..Entries::default() };
    let layout = match rows().next().unwrap_or_default().0[..] {
        [country, _, _, _, _, _, _, _, _, north, east, ref rest @ ..]
            if is_country(country) && is_number(north) && is_number(east) && rest.len() <= 1 =>
        {
            POSTAL
        }
        [id, _, _, _, north, east, _, _, country, ref rest @ ..]
            if [id, north, east].into_iter().all(is_number) && is_country(country) && rest.len() == 10 =>
        {
            MAIN
        }
        [code, _, _, id] if code.split_once('.').is_some_and(|it| is_country(it.0)) && is_number(id) => {
            for (cells, _) in rows() {
                entries.state_names.extend(cells.iter().skip(1).take(2).map(|&name| (cells[0].into(), name.into())));
            }
            return Ok(Some(entries));
        }
        // `countryInfo.txt` adds nothing to the built-in names of countries.
        [country, code, number, ref rest @ ..]
            if is_country(country) && code.len() == 3 && is_number(number) && rest.len() == 16 =>
        {
            return Ok(Some(entries));
        }
        _ => return Ok(None),
    };
    let column =
        |&(_, kind): &(usize, PlaceKind)| PlaceColumn { name: String::new(), kind: Some(kind), ids: Ids::default() };
    entries.columns = layout.keys.iter().map(column).collect();
    for (cells, line) in rows() {
        add(&mut entries, &layout, &cells).map_err(|fault| Location::new(name).at(Place::Line(line)).reject(fault))?;
    }
    Ok(Some(entries))
}

fn add(entries: &mut Entries, layout: &Layout, cells: &[&str]) -> Result<(), Fault> {
    // The last cell may be empty, and editors remove the tab before it.
    if !(layout.width - 1..=layout.width).contains(&cells.len()) {
        return Err(Fault::Count { what: "cells", found: cells.len(), expected: layout.width });
    }
    let (is_main, [north, east]) = (layout.width == MAIN.width, [0, 1].map(|axis| cells[layout.latitude + axis]));
    // A country's full dump also has its rivers, hills and hotels. The class of populated places is P.
    if (north, east) == ("", "") || (is_main && cells[FEATURE_CLASS] != "P") {
        return Ok(());
    }
    let number = |cell: &str| cell.parse::<f64>().map_err(|_| Fault::NotANumber { cell: cell.into() });
    let position = [number(east)?, number(north)?];
    out_of_range(position, true).map_or(Ok(()), Err)?;
    entries.positions.push(position);
    entries.columns.iter_mut().zip(layout.keys).for_each(|(column, &(at, _))| column.ids.push(cells[at]));
    if is_main {
        entries.aliases.push(cells[ALIASES].into());
        entries.population.push(number(cells[POPULATION]).unwrap_or(0.0));
    }
    Ok(())
}
