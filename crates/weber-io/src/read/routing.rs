//! The tables of costs that routing services return as JSON: those of OSRM and of Valhalla.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{Error, Fault, Location, Place};

/// A row for each source. `None` means that there is no route.
type Grid = Vec<Vec<Option<f64>>>;

/// OSRM's response, or the concise form of Valhalla's matrix.
#[derive(Deserialize)]
struct Response<'a> {
    code: Option<String>,
    durations: Option<Grid>,
    distances: Option<Grid>,
    #[serde(borrow)]
    sources_to_targets: Option<&'a RawValue>,
}

/// A pair in the verbose form of Valhalla's matrix.
#[derive(Deserialize)]
struct Pair {
    from_index: Option<usize>,
    to_index: Option<usize>,
    time: Option<f64>,
    distance: Option<f64>,
}

/// The costs of a response, matched by position.
pub(super) struct Matrix {
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
    pub(super) what: &'static str,
}

/// Reads `bytes` if they are a response of either service. Times are preferred to distances.
pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Option<Matrix>, Error> {
    let (file, bytes) =
        (Location::new(name), bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start());
    let Some(response) = serde_json::from_slice::<Response>(bytes).ok().filter(|_| bytes.starts_with(b"{")) else {
        return Ok(None);
    };
    let (rows, what) = match response {
        Response { sources_to_targets: Some(matrix), .. } => valhalla(matrix.get())
            .map_err(|cause| file.clone().error::<Error>(Fault::syntax("as Valhalla's matrix", cause)))?,
        Response { durations: Some(rows), .. } => (rows, "OSRM's durations"),
        Response { distances: Some(rows), .. } => (rows, "OSRM's distances"),
        Response { code: Some(code), .. } => {
            let cause = format!("it has no durations, and its code is {code:?}");
            return Err(file.error(Fault::syntax("as OSRM's table", cause)));
        }
        _ => return Ok(None),
    };
    let width = rows.first().map_or(0, Vec::len);
    if let Some((row, costs)) = rows.iter().enumerate().find(|(_, costs)| costs.len() != width) {
        let fault = Fault::Count { what: "costs", found: costs.len(), expected: width };
        return Err(file.at(Place::Row(row + 1)).error(fault));
    }
    let values = rows.into_iter().flatten().map(|cost| cost.unwrap_or(f64::INFINITY)).collect();
    Ok(Some(Matrix { width, values, what }))
}

fn valhalla(matrix: &str) -> Result<(Grid, &'static str), String> {
    const TIMES: &str = "Valhalla's times";
    const DISTANCES: &str = "Valhalla's distances";
    if matrix.starts_with('{') {
        let Response { durations, distances, .. } = serde_json::from_str(matrix).map_err(|error| error.to_string())?;
        let found = durations.map(|rows| (rows, TIMES)).or(distances.map(|rows| (rows, DISTANCES)));
        return found.ok_or_else(|| "it has neither durations nor distances".into());
    }
    let rows: Vec<Vec<Pair>> = serde_json::from_str(matrix).map_err(|error| error.to_string())?;
    let has_times = rows.iter().flatten().any(|pair| pair.time.is_some());
    let cost = |from: usize, (to, pair): (usize, &Pair)| match (pair.from_index, pair.to_index) {
        (source, target) if source.is_some_and(|it| it != from) || target.is_some_and(|it| it != to) => {
            Err(format!("pair {to} of row {from} has other indices, so the pairs are not in the order of the service"))
        }
        _ => Ok(if has_times { pair.time } else { pair.distance }),
    };
    let grid = rows.iter().enumerate().map(|(from, row)| row.iter().enumerate().map(|pair| cost(from, pair)).collect());
    Ok((grid.collect::<Result<_, _>>()?, if has_times { TIMES } else { DISTANCES }))
}
