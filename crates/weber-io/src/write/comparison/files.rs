//! Reads result files whole.

use serde::Deserialize;
use serde::de::IgnoredAny;
use weber_formats::json_error;

use crate::write::result::{ResultFile, SweepFile};
use crate::{Error, Fault, Location, Source};

/// The file's name, and its one result or those of its sweep.
pub(super) fn read_results(source: Source) -> Result<(String, Vec<ResultFile>), Error> {
    #[derive(Deserialize)]
    struct Head {
        format: Option<f64>,
        results: Option<IgnoredAny>,
    }
    let (name, bytes) = source.load()?;
    let (file, invalid) = (Location::new(&name), |error| json_error(&name, "as a result file", &error));
    // A shell may have written the file in UTF-16, or with a byte-order mark.
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let results = match serde_json::from_str(&text).map_err(invalid)? {
        Head { format: Some(found), .. } if found != 1.0 => return Err(file.error(Fault::Version { found })),
        Head { results: Some(_), .. } => serde_json::from_str::<SweepFile>(&text).map_err(invalid)?.results,
        _ => vec![serde_json::from_str(&text).map_err(invalid)?],
    };
    if results.is_empty() { Err(file.error(Fault::NoRows)) } else { Ok((name, results)) }
}
