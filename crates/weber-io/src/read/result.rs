//! A result file as a table of its centres.

use serde::Deserialize;
use serde::de::IgnoredAny;
use weber_formats::limits::unpacked;
use weber_formats::lines::trim;
use weber_formats::table::{Grid, Table};
use weber_formats::{Error, Notes, json_error};

use crate::{Fault, Location, Place};

/// The dual prices in a result file, and the lower bound `priced` that they are claimed to prove. Neither is trusted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Claim {
    pub priced: f64,
    /// One for each row of the demand.
    pub prices: Vec<f64>,
}

/// A table of a result file's centres under its column names, with site labels if the centres are candidates. Also
/// returns the file's dual prices, if it has any.
pub(super) fn to_table(name: &str, text: &str, notes: &mut Notes) -> Result<(Table, Option<Claim>), Error> {
    #[derive(Deserialize)]
    struct Head {
        format: Option<f64>,
        results: Option<IgnoredAny>,
        bound: Option<IgnoredAny>,
    }
    #[derive(Deserialize)]
    struct Proved {
        bound: Prices,
    }
    #[derive(Deserialize)]
    struct Prices {
        priced: Option<f64>,
        prices: Option<Vec<f64>>,
    }
    #[derive(Deserialize)]
    struct Body {
        #[serde(default)]
        columns: Vec<String>,
        centers: Vec<Vec<f64>>,
        crs: Option<String>,
    }
    #[derive(Deserialize)]
    struct Sited {
        facilities: Vec<Site>,
    }
    #[derive(Deserialize)]
    struct Site {
        site: Option<String>,
        candidate: Option<u64>,
    }
    let file = Location::new(name);
    let invalid = |error| json_error(name, "as a result file", &error);
    let head: Head = serde_json::from_str(text).map_err(invalid)?;
    if let Some(found) = head.format.filter(|&format| format != 1.0) {
        return Err(file.reject(Fault::Version { found }));
    } else if head.results.is_some() {
        return Err(
            file.reject(Fault::Unsupported { kind: "the result of a sweep", advice: "give the result for a single k" })
        );
    }
    let Body { columns, centers, crs } = serde_json::from_str(text).map_err(invalid)?;
    let mut claim = None;
    match head.bound.map(|_| serde_json::from_str(text)) {
        Some(Ok(Proved { bound: Prices { priced, prices } })) => {
            claim = prices.map(|prices| Claim { priced: priced.unwrap_or(0.0), prices });
        }
        Some(Err(error)) => notes.warn(&file, format!("its bound cannot be read, and is left out: {error}")),
        None => {}
    }
    let system = crs.and_then(|text| text.parse().ok());
    let expected = if columns.is_empty() { centers.first().map_or(0, Vec::len) } else { columns.len() };
    let given = |axis: usize| columns.get(axis).filter(|name| !trim(name).is_empty()).cloned();
    let mut grid = Grid::new(unpacked(text.len()));
    let sites = serde_json::from_str::<Sited>(text).map_or(Vec::new(), |it| it.facilities);
    let is_sited = sites.iter().any(|it| it.site.is_some() || it.candidate.is_some());
    let names = (0..expected).map(|axis| given(axis).unwrap_or_else(|| format!("column{}", axis + 1)));
    let header = grid.header(names.chain(["site", "candidate"].into_iter().filter(|_| is_sited).map(Into::into)));
    let mut sites = sites.iter().filter(|_| is_sited);
    header.map_err(|fault| file.clone().reject(fault))?;
    for (place, center) in (1..).map(Place::Row).zip(centers) {
        grid.row(place);
        let added = match center.len() {
            found if found != expected => Err(Fault::Count { what: "coordinates", found, expected }),
            _ => center.into_iter().enumerate().try_for_each(|(column, value)| grid.number(column, value)),
        };
        let added = added.and_then(|()| {
            let Some(Site { site, candidate }) = sites.next() else { return Ok(()) };
            site.iter().try_for_each(|site| grid.text(expected, site))?;
            candidate.iter().try_for_each(|row| grid.text(expected + 1, &row.to_string()))
        });
        added.map_err(|fault| file.clone().at(place).reject(fault))?;
    }
    let mut table = grid.finish(name, Some(Vec::new())).map_err(|fault| file.reject(fault))?;
    table.system = system;
    Ok((table, claim))
}
