//! Reading a planner's large tables: an order history with postcodes, and a long table of costs.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context as _, Result};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::peers::python_with;
use super::program::{Call, Program, Run};
use super::section::{Bound, Context, Measured, Section, Table, Target, figure};
use crate::workspace;

pub(super) const SECTION: Section = Section { name: "tables", title: "Order lines and long tables of costs", measure };

/// The postcodes of each of the two countries. About half of them are also codes of the other.
const CODES: usize = 25_000;

fn postcode(country: usize, index: usize) -> usize {
    500 + index * (2 + 2 * country) % 99_000 + country * (index % 2)
}

/// A gazetteer in the layout of GeoNames' postal files, and order lines whose postcodes are spoiled.
fn write_orders(gazetteer: &Path, orders: &Path, lines: usize) -> Result<()> {
    let (mut random, mut file) = (Xoshiro256PlusPlus::seed_from_u64(1), BufWriter::new(File::create(gazetteer)?));
    for (country, (name, north, east)) in [("US", 35.0, -100.0), ("DE", 48.0, 7.0)].into_iter().enumerate() {
        for index in 0..CODES - 1000 * country {
            let [north, east] = [north, east].map(|start| start + random.random_range(0.0..5.0));
            let code = postcode(country, index);
            writeln!(file, "{name}\t{code:05}\tTown {index}\tState\tST\t\t\t\t\t{north:.4}\t{east:.4}\t4")?;
        }
    }
    file.flush()?;
    let mut file = BufWriter::new(File::create(orders)?);
    writeln!(file, "order,date,product,zip,country,quantity")?;
    for order in 0..lines {
        let country = usize::from(random.random_bool(0.3));
        let code = postcode(country, random.random_range(0..CODES - 1000));
        let zip = match random.random_range(0..3) {
            0 => code.to_string(),
            1 if country == 0 => format!("{code:05}-{:04}", random.random_range(0..10_000)),
            _ => format!("{code:05}"),
        };
        let (product, quantity) = (random.random_range(0..200), random.random_range(1..20));
        writeln!(file, "{order},2026-03-04,Product {product},{zip},{},{quantity}", ["US", "DE"][country])?;
    }
    Ok(file.flush()?)
}

/// Writes the distances from 1,000 sites to `points` points. Returns the cost of the best single site.
fn write_costs(path: &Path, points: usize) -> Result<f64> {
    let (mut random, mut file) = (Xoshiro256PlusPlus::seed_from_u64(2), BufWriter::new(File::create(path)?));
    let mut places = |count| Vec::from_iter((0..count).map(|_| [0; 2].map(|_| random.random_range(0.0..100.0_f64))));
    let (points, sites, mut best) = (places(points), places(1000), f64::INFINITY);
    writeln!(file, "site,customer,distance")?;
    for (site, from) in sites.iter().enumerate() {
        let mut sum = 0.0;
        for (point, to) in points.iter().enumerate() {
            let distance = (100.0 * (from[0] - to[0]).hypot(from[1] - to[1])).round() / 100.0;
            writeln!(file, "S{site},C{point},{distance}")?;
            sum += distance;
        }
        best = best.min(sum);
    }
    file.flush()?;
    Ok(best)
}

/// The fastest of three runs.
fn fastest(call: impl Fn() -> Call) -> Result<Run> {
    let runs = (0..3).map(|_| call().run()).collect::<Result<Vec<_>>>()?;
    runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("there is no run")
}

fn measure(context: &Context) -> Result<Measured> {
    let (program, scale) = (Program::build(context)?, if context.quick { 100 } else { 1 });
    let [gazetteer, orders, summed, costs] =
        ["places.txt", "orders.csv", "summed.csv", "costs.csv"].map(|name| context.scratch.join(name));
    write_orders(&gazetteer, &orders, 1_000_000 / scale)?;
    let solve = |file: &Path| program.facilities(file, 1).flags(&["--weight", "quantity"]);
    let ours = fastest(|| solve(&orders).option("--places", &gazetteer).flags(&["--sum-by", "zip,country"]))?;
    let mut table = Table::new("A million order lines", &["Program", "Time, s", "Relative to Weber"]);
    table.push(["Weber, with the solve and the result file".into(), figure(ours.seconds), "1".into()]);
    for library in ["polars", "pandas"] {
        let (mut seconds, mut version) = (f64::INFINITY, String::new());
        for _ in 0..3 {
            let mut peer = python_with("tables", &["pandas", "polars", "pyarrow"])?;
            peer.arg(workspace::root().join("xtask/src/bench/tables.py")).arg(library);
            let output = workspace::output(peer.args([&orders, &gazetteer, &summed]))?;
            let (own, time) = output.trim().split_once(' ').context("a version and a time were expected")?;
            (seconds, version) = (seconds.min(time.parse()?), own.into());
        }
        ours.confirm(solve(&summed).run()?.objective)?;
        table.push([format!("{library} {version}"), figure(seconds), figure(seconds / ours.seconds)]);
    }

    let best = write_costs(&costs, 10_000 / scale)?;
    let read = |k| fastest(|| program.bare().option("--costs", &costs).option("-k", k));
    let (single, several) = (read("1")?, read("10")?);
    single.confirm(best)?;

    let caption = format!("A long table of 10⁷ costs, of {} MB", figure(costs.metadata()?.len() as f64 / 1e6));
    let mut memory = Table::new(caption, &["k", "Time, s", "Peak memory, MB"]);
    for (k, run) in [("1", &single), ("10", &several)] {
        memory.push([k.into(), figure(run.seconds), figure(run.megabytes())]);
    }
    Ok(Measured {
        method: "The order lines are generated, over 48,000 postcodes of two countries. A third of the codes are written \
                 without leading zeros, and a third of the American ones are ZIP+4. Weber runs with `--places`, `--sum-by` \
                 and k = 1, and is timed as a process. The libraries run a script that is written for this file, and only \
                 their reading, cleaning, grouping and joining are timed. Weber's cost must equal its cost on the table that \
                 each of them makes. The table of costs has 1,000 sites and 10,000 points. Each time is the best of three."
            .into(),
        targets: vec![
            Target::new("A million order lines, located and summed", ours.seconds, Bound::AtMost(2.0), " s"),
            Target::new(
                "Peak memory for a long table of 10⁷ costs",
                single.megabytes().max(several.megabytes()),
                Bound::Below(400.0),
                " MB",
            ),
        ],
        tables: vec![table, memory],
        ..Measured::default()
    })
}
