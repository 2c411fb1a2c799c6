//! From an OpenStreetMap extract to a table by car, beside OSRM: the time that it takes, and how far the two agree.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use roads::osm::{self, Mode, Unit};
use serde::Deserialize;

use crate::bench::peers::python_with;
use crate::bench::program::Program;
use crate::bench::section::{Bound, Context, Measured, Table, Target, figure, greatest};
use crate::workspace;

pub(super) const METHOD: &str = "The tables are by car, between 200 sites and 1,000 points at random junctions. The maps are \
    © OpenStreetMap contributors, under the ODbL. `weber costs` is timed as a process that reads the map and writes CSV. \
    OSRM runs its stock profile through both its pipelines, from the map to the table in memory, and the faster counts. \
    Each time is the best of three. For lengths, both programs minimise length. OSRM's package needs Python 3.12, which the \
    variable `PYTHON` can name.";

const MAPS: [(&str, &str); 4] = [
    ("Liechtenstein", "liechtenstein"),
    ("Porto Alegre", "porto_alegre"),
    ("Malta", "malta"),
    ("Rhein-Neckar", "rhein_neckar"),
];

#[derive(Deserialize)]
struct Peer {
    version: String,
    seconds: f64,
    /// A row for each site.
    table: Vec<Vec<Option<f64>>>,
}

/// A map with its sites and points.
struct Case<'a> {
    context: &'a Context,
    map: PathBuf,
    sites: PathBuf,
    points: PathBuf,
}

impl<'a> Case<'a> {
    fn new(context: &'a Context, map: PathBuf) -> Result<Self> {
        let network = osm::read(std::io::Cursor::new(fs::read(&map)?), Mode::Car, Unit::Minutes)?.network;
        let (junctions, mut random) = (Vec::from_iter(network.junctions()), Xoshiro256PlusPlus::seed_from_u64(1));
        let mut write = |name: &str, count: usize| -> Result<PathBuf> {
            let row = |(id, &node): (usize, &u32)| {
                let [longitude, latitude] = network.positions()[node as usize];
                format!("{id},{longitude},{latitude}\n")
            };
            let (path, rows) = (context.scratch.join(name), junctions.sample(&mut random, count).enumerate().map(row));
            fs::write(&path, format!("id,lon,lat\n{}", String::from_iter(rows)))?;
            Ok(path)
        };
        Ok(Self { context, sites: write("sites.csv", 200)?, points: write("points.csv", 1000)?, map })
    }

    fn osrm(&self, pipeline: &str) -> Result<Peer> {
        let (mut peer, folder) =
            (python_with("osrm", &["osrm-bindings"])?, tempfile::tempdir_in(&self.context.scratch)?);
        peer.arg(workspace::root().join("xtask/src/bench/roads/peer.py")).arg(pipeline);
        Ok(serde_json::from_str(&workspace::output(
            peer.args([&self.map, &self.sites, &self.points]).arg(folder.path()),
        )?)?)
    }

    /// Writes the table, and returns the seconds that it took.
    fn weber(&self, program: &Program, travel: &str, output: &Path) -> Result<f64> {
        let call = program.costs(&self.points).option("--candidates", &self.sites).option("--roads", &self.map);
        call.option("--travel", travel).option("-o", output).time()
    }
}

/// The median and the 90th percentile, in percent, of how far the costs in the file `ours`, times `factor`, are from
/// the peer's.
fn differences(ours: &Path, factor: f64, peer: &Peer) -> Result<[f64; 2]> {
    let mut all = Vec::new();
    for line in fs::read_to_string(ours)?.lines().skip(1) {
        let [site, point, cost] =
            <[&str; 3]>::try_from(Vec::from_iter(line.split(','))).ok().context("a row of costs")?;
        let (cost, theirs) = (cost.parse::<f64>()?, peer.table[site.parse::<usize>()?][point.parse::<usize>()?]);
        all.extend(theirs.filter(|&theirs| theirs > 0.0).map(|theirs| 100.0 * (factor * cost / theirs - 1.0).abs()));
    }
    all.sort_by(f64::total_cmp);
    Ok([all[all.len() / 2], all[all.len() * 9 / 10]])
}

pub(super) fn measure(context: &Context, program: &Program, measured: &mut Measured) -> Result<()> {
    let header = ["Map", "Weber, s", "OSRM CH, s", "OSRM MLD, s", "Ratio", "Lengths differ, %", "Times differ, %"];
    let (mut table, output) = (Table::new("", &header), context.scratch.join("table.csv"));
    let (mut ratios, mut lengths, mut times) = (Vec::new(), Vec::new(), Vec::new());
    for (title, name) in &MAPS[..if context.quick { 1 } else { MAPS.len() }] {
        let case = Case::new(context, context.file(&format!("roads/{name}.osm.pbf"))?)?;
        let mut best = [f64::INFINITY; 3];
        for _ in 0..if context.quick { 1 } else { 3 } {
            let run = [case.weber(program, "time", &output)?, case.osrm("ch")?.seconds, case.osrm("mld")?.seconds];
            best = [0, 1, 2].map(|at| best[at].min(run[at]));
        }
        let peer = case.osrm("ch")?;
        let time = differences(&output, 60.0, &peer)?;
        case.weber(program, "distance", &output)?;
        let length = differences(&output, 1000.0, &case.osrm("shortest")?)?;
        let (ratio, pair) = (best[1].min(best[2]) / best[0], |both: [f64; 2]| both.map(figure).join(" / "));
        table.push(
            [[(*title).into()].as_slice(), &best.map(figure), &[figure(ratio), pair(length), pair(time)]].concat(),
        );
        table.caption = format!(
            "From the map to a 1,000 × 200 table, beside OSRM {}. Differences are the median and the 90th percentile",
            peer.version
        );
        ratios.push(ratio);
        lengths.push(length);
        times.push(time[0]);
    }
    let worst = |at: usize| greatest(lengths.iter().map(|length| length[at]));
    let least_ratio = ratios.into_iter().fold(f64::INFINITY, f64::min);
    measured.targets.extend([
        Target::new(
            "From a map to a table, speed against OSRM, on the worst map",
            least_ratio,
            Bound::AtLeast(10.0),
            "×",
        ),
        Target::new("Shortest lengths against OSRM, median, on the worst map", worst(0), Bound::AtMost(0.5), "%"),
        Target::new(
            "Shortest lengths against OSRM, 90th percentile, on the worst map",
            worst(1),
            Bound::AtMost(3.0),
            "%",
        ),
        Target::new("Car times against OSRM, median, on the worst map", greatest(times), Bound::AtMost(20.0), "%"),
    ]);
    measured.tables.push(table);
    Ok(())
}
