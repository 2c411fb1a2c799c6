//! How time and memory grow with the size of the map.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::bench::program::Program;
use crate::bench::section::{Bound, Context, Measured, Table, Target, figure, power_of_ten};

pub(super) const METHOD: &str = "The generated maps are square grids in DIMACS files with coordinates. Every 16th road is \
    2.5 times as fast as the others, of which a quarter of the edges are missing. They have 2,000 points at random \
    positions, and k = 20.";

/// The distance between neighbouring nodes, in millionths of a degree.
const SPACING: usize = 1000;

/// Writes a graph of `side` × `side` nodes to `path`, and its coordinates beside it.
fn write_map(path: &Path, side: usize, random: &mut Xoshiro256PlusPlus) -> Result<()> {
    let (mut edges, mut file) = (Vec::new(), BufWriter::new(File::create(path.with_extension("co"))?));
    writeln!(file, "p aux sp co {}", side * side)?;
    for (row, column) in (0..side).flat_map(|row| (0..side).map(move |column| (row, column))) {
        let (node, [x, y]) =
            (1 + row * side + column, [column, row].map(|at| SPACING * at + random.random_range(0..300)));
        writeln!(file, "v {node} {x} {y}")?;
        for (next, along, road) in [(node + 1, column, row), (node + side, row, column)] {
            let (is_fast, cost) = (road % 16 == 0, random.random_range(700_u32..1300));
            if along + 1 < side && (is_fast || random.random_bool(0.75)) {
                edges.push((node as u32, next as u32, if is_fast { 2 * cost / 5 } else { cost }));
            }
        }
    }
    file.flush()?;
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "p sp {} {}", side * side, 2 * edges.len())?;
    edges.iter().try_for_each(|(a, b, cost)| writeln!(file, "a {a} {b} {cost}\na {b} {a} {cost}"))?;
    Ok(file.flush()?)
}

fn write_positions(path: &Path, count: usize, side: usize, random: &mut Xoshiro256PlusPlus) -> Result<()> {
    let degrees = ((side - 1) * SPACING) as f64 / 1e6;
    let row = |_| format!("{:.6},{:.6}\n", random.random_range(0.0..degrees), random.random_range(0.0..degrees));
    Ok(fs::write(path, format!("lon,lat\n{}", String::from_iter((0..count).map(row))))?)
}

pub(super) fn measure(context: &Context, program: &Program, measured: &mut Measured) -> Result<()> {
    let mut table = Table::new("Generated maps", &["Nodes", "Sites", "Time, s", "Peak memory, MB", "Proved within, %"]);
    let [map, points, sites] = ["map.gr", "points.csv", "sites.csv"].map(|name| context.scratch.join(name));
    let (mut runs, kinds) = (Vec::new(), ["200 candidates", "any junction"]);
    for exponent in if context.quick { [3, 4] } else { [6, 7] } {
        let (side, random) =
            (10_f64.powf(f64::from(exponent) / 2.0).round() as usize, &mut Xoshiro256PlusPlus::seed_from_u64(1));
        write_map(&map, side, random)?;
        write_positions(&points, 2000, side, random)?;
        write_positions(&sites, 200, side, random)?;
        let call = || program.facilities(&points, 20).option("--roads", &map);
        let both = [call().option("--candidates", &sites).run()?, call().run()?];
        for (kind, run) in kinds.iter().zip(&both) {
            let gap = run.bound.as_ref().map_or("no bound".into(), |bound| figure(100.0 * bound.gap()));
            table.push([power_of_ten(exponent), (*kind).into(), figure(run.seconds), figure(run.megabytes()), gap]);
        }
        runs.push(both);
    }
    for ((kind, small), large) in kinds.iter().zip(&runs[0]).zip(&runs[1]) {
        let name = |what: &str| format!("A map ten times as large, {kind}: {what}");
        measured.targets.extend([
            Target::new(name("time"), large.seconds / small.seconds, Bound::AtMost(15.0), "×"),
            Target::new(name("memory"), large.megabytes() / small.megabytes(), Bound::AtMost(10.0), "×"),
        ]);
    }
    measured.tables.push(table);
    Ok(())
}
