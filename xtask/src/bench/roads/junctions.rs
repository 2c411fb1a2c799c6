//! Any junction as a site: a city, OR-Library's graphs, and the Bay Area.

use std::fs;

use anyhow::Result;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::bench::program::{Program, Run};
use crate::bench::section::{Bound, Context, Measured, Table, Target, figure, greatest};
use crate::bench::sites::pmed_optima;

pub(super) const METHOD: &str = "In the second table any junction may be a site. Porto Alegre's population is on 1,227 \
    hexagons, from r5r. BAY is the graph of the 9th DIMACS Challenge, with points at 20,000 random nodes. Each of \
    OR-Library's graphs is given to `--roads` with no other option, and its row shows the slowest. The costs of this \
    section are the program's own; its shortest paths are tested against an independent implementation.";

const BAY_NODES: usize = 321_270;

/// The proved gap in percent. It is 100 without a bound.
fn gap(run: &Run) -> f64 {
    run.bound.as_ref().map_or(100.0, |bound| 100.0 * bound.gap())
}

pub(super) fn measure(context: &Context, program: &Program, measured: &mut Measured) -> Result<()> {
    let mut table =
        Table::new("Any junction as a site", &["Case", "Cost", "Proved within, %", "Time, s", "Peak memory, MB"]);
    let mut row = |name: &str, run: &Run| {
        table.push([
            name.into(),
            figure(run.objective),
            figure(gap(run)),
            figure(run.seconds),
            figure(run.megabytes()),
        ]);
    };
    let (people, map) = (context.file("roads/porto_alegre_hexgrid.csv")?, context.file("roads/porto_alegre.osm.pbf")?);
    let city = |flags: &[&str]| {
        program.facilities(&people, 10).option("--weight", "population").option("--roads", &map).flags(flags).run()
    };
    let plain = city(&[])?;
    row("Porto Alegre, k = 10", &plain);
    row("The same, with a capacity of 85,000", &city(&["--capacity", "85000"])?);
    row("The same, for the longest trip", &city(&["--objective", "max"])?);
    row("The same, to cover within 4 minutes", &city(&["--objective", "cover", "--within", "4"])?);

    let (mut runs, mut proved) = (Vec::new(), 0);
    for (file, optimum) in pmed_optima().take(if context.quick { 3 } else { usize::MAX }) {
        let run = program.bare().option("--roads", context.file(file)?).run()?;
        proved += usize::from(run.objective == optimum && gap(&run) == 0.0);
        runs.push(run);
    }
    let slowest = greatest(runs.iter().map(|run| run.seconds));
    runs.iter().filter(|run| run.seconds == slowest).for_each(|run| row("pmed1 to pmed40", run));

    let (points, graph) = (context.scratch.join("nodes.csv"), context.file("roads/USA-road-d.BAY.gr.gz")?);
    let count = if context.quick { 500 } else { 20_000 };
    let nodes = rand::seq::index::sample(&mut Xoshiro256PlusPlus::seed_from_u64(1), BAY_NODES, count);
    fs::write(&points, format!("node\n{}", String::from_iter(nodes.iter().map(|node| format!("{}\n", node + 1)))))?;
    let bay = || program.facilities(&points, 100).option("--roads", &graph);
    let default = bay().run()?;
    let long = bay().option("--time-limit", (10.0 * default.seconds).to_string()).run()?;
    let proof = bay().option("--gap", "1%").run()?;
    row("BAY, k = 100", &default);
    row("The same, with ten times as long a limit", &long);
    row("The same, with `--gap 1%`", &proof);

    let unless_proved = |run: &Run, most: f64| if gap(run) <= most { run.seconds } else { f64::MAX };
    let excess = 100.0 * (default.objective / long.objective - 1.0);
    measured.targets.extend([
        Target::new(
            "Porto Alegre, any junction, proved within 0.1%",
            unless_proved(&plain, 0.1),
            Bound::AtMost(5.0),
            " s",
        ),
        Target::new("pmed graphs as roads, optima proved", proved as f64, Bound::AtLeast(runs.len() as f64), ""),
        Target::new("BAY, any node, by default", default.seconds, Bound::AtMost(20.0), " s"),
        Target::new("BAY, any node, peak memory", default.megabytes(), Bound::AtMost(1000.0), " MB"),
        Target::new("BAY, any node, above a run ten times as long", excess, Bound::AtMost(0.2), "%"),
        Target::new("BAY, any node, proved within 1%", unless_proved(&proof, 1.0), Bound::AtMost(120.0), " s"),
    ]);
    measured.tables.push(table);
    Ok(())
}
