//! The table of costs that a problem uses, with a row for each pair of a site and a point.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use weber::Problem;

use super::csv::{csv_text, unambiguous};
use super::destination::{Destination, output_error};
use crate::{Error, Setup};

/// The most pairs in a table.
const MAX_PAIRS: usize = 2_000_000_000;

/// About this many pairs are computed and written at a time.
const BATCH: usize = 1 << 20;

/// The cost of serving one unit of each point's weight from each site, as a solve would use it.
///
/// Its file has the columns `site`, `demand` and `cost`, and [`read_costs`](crate::read_costs) reads it back.
#[derive(Debug)]
pub struct CostPairs {
    problem: Problem,
    sites: Vec<String>,
    points: Vec<String>,
    unit: &'static str,
    inputs: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
enum Format {
    Csv,
    #[cfg(feature = "parquet")]
    Parquet,
}

impl CostPairs {
    /// The costs of the fixed facilities, and of the candidates that the regions allow. The demand's ids come from its
    /// [kept rows](crate::ReadOptions::keep_rows).
    pub fn new(setup: &Setup) -> Result<Self, Error> {
        let (problem, sites, points) = setup.pairs()?;
        if sites.len().saturating_mul(points.len()) > MAX_PAIRS {
            let (sites, points) = (sites.len(), points.len());
            return Err(Error::Conflict(format!(
                "{sites} sites and {points} points exceed the limit of {MAX_PAIRS} pairs"
            )));
        }
        Ok(Self { unit: super::run::unit(setup, &problem), problem, sites, points, inputs: setup.files().collect() })
    }

    /// Rejects a path that has an unknown extension, cannot be written, or is one of `inputs`. No file is changed.
    #[doc(hidden)]
    pub fn check_path(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
        Format::of(path).and_then(|_| Destination::check(path, inputs, [].iter())).map(drop)
    }

    /// The id of each site.
    pub fn sites(&self) -> &[String] {
        &self.sites
    }

    /// The id of each point.
    pub fn points(&self) -> &[String] {
        &self.points
    }

    /// The symbol of the unit of the costs, such as `min` or `km`, if it is known.
    pub fn unit(&self) -> Option<&'static str> {
        Some(self.unit).filter(|unit| !unit.is_empty())
    }

    /// The costs, with a row for each point. They are infinite where there is no route.
    pub fn costs(&self) -> Result<Vec<f64>, Error> {
        Ok(self.problem.site_costs()?.1.table())
    }

    /// Writes CSV or Parquet, by the extension of `path`, completely or not at all. A pair without a route has no cost.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (format, costs) = (Format::of(path.as_ref())?, self.problem.site_costs()?.1);
        let step = BATCH.div_ceil(self.sites.len());
        let batches = self.points.chunks(step).zip((0..).step_by(step));
        let mut batches = batches.map(|(points, first)| (points, costs.rows(first..first + points.len())));
        Destination::check(path.as_ref(), &self.inputs, [].iter())?.save(|file| match format {
            Format::Csv => self.write_csv(&mut batches, file),
            #[cfg(feature = "parquet")]
            Format::Parquet => super::parquet::write(&self.sites, &mut batches, self.unit(), file),
        })
    }

    fn write_csv(&self, batches: Batches, mut file: impl Write) -> io::Result<()> {
        file.write_all(b"site,demand,cost\n")?;
        let sites = Vec::from_iter(self.sites.iter().map(|site| quoted(site)));
        let lines = |(point, costs): (&String, &[f64])| {
            let (point, mut lines) = (quoted(point), String::with_capacity(48 * costs.len()));
            for (site, &cost) in sites.iter().zip(costs) {
                let cost = if cost.is_finite() { unambiguous(cost) } else { String::new() };
                lines.extend([site, ",", &point, ",", &cost, "\n"]);
            }
            lines
        };
        let mut file = BufWriter::with_capacity(1 << 18, file);
        for (points, costs) in batches {
            let all: Vec<String> = points.par_iter().zip(costs.par_chunks(sites.len())).map(lines).collect();
            all.iter().try_for_each(|lines| file.write_all(lines.as_bytes()))?;
        }
        file.flush()
    }
}

/// An id as a cell of CSV. Each is quoted once here, and not again for every pair.
fn quoted(id: &str) -> String {
    let text = csv_text(id);
    if text.contains([',', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.into() }
}

/// The ids of some points, and a row of costs for each.
type Batches<'a, 'b> = &'a mut dyn Iterator<Item = (&'b [String], Vec<f64>)>;

impl Format {
    fn of(path: &Path) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Csv),
            #[cfg(feature = "parquet")]
            Some("parquet") => Ok(Self::Parquet),
            #[cfg(not(feature = "parquet"))]
            Some("parquet") => Err(output_error(path, "this build lacks the cargo feature parquet")),
            _ => Err(output_error(path, "the name of a table of costs must end in .csv or .parquet")),
        }
    }
}
