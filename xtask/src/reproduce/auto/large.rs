//! `Auto` against the adaptive BDCA on many points, and in many dimensions.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use anyhow::Result;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weber::{Method, Problem, Solver, Status};
use weber_tests::paper::Data;

use super::{per_cent, verdict};
use crate::bench::{Table, figure};
use crate::reproduce::Context;
use crate::reproduce::page::Section;
use crate::{venv, workspace};

const SEEDS: u64 = 3;
const PLANAR_POINTS: usize = 1_000_000;
/// The time that the adaptive BDCA gets, and the target for `Auto`.
const MINUTE: Duration = Duration::from_secs(60);
const MAX_SECONDS: f64 = 3.0;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    section.paragraph("### Large problems");
    if !context.has_large {
        section.leave_out("The large problems need a full run that may install scikit-learn.".into());
        return Ok(());
    }
    section.paragraph(
        "`--method auto` and `--method abdca --time-limit 60` run with their defaults on all cores, from the same seeded \
         centres. A time covers seeding, the descent and the optimality test, but not reading. `auto` also tries a few \
         [relocations](dc.md#the-weber-function), which usually lower its cost. The patches are 8 × 8 pixels of \
         scikit-learn's two photographs. The towns' points lie within 0.3° of the 1000 US cities that the project ships, \
         with more at the larger ones.",
    );
    let header = ["Data", "m × n, k", "Seed", "abdca: steps", "Seconds", "Cost", "auto: steps", "Seconds", "Cost"];
    let (mut table, mut slowest, mut excesses) = (Table::new("", &header), 0.0_f64, Vec::new());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let uniform = Vec::from_iter((0..PLANAR_POINTS).map(|_| vec![random.random(), random.random()]));
    for (name, rows, k) in [("Image patches", patches()?, 16), ("Towns", towns(context)?, 20), ("Uniform", uniform, 20)]
    {
        let problem = Problem::builder(&rows, k).build()?;
        for seed in 0..SEEDS {
            eprintln!("  {name}, seed {seed}");
            let timed = |solver: Solver| {
                let begun = Instant::now();
                solver.seed(seed).solve(&problem).map(|solution| (solution, begun.elapsed().as_secs_f64()))
            };
            let (rival, rival_seconds) = timed(Solver::new().method(Method::Abdca).time_limit(MINUTE))?;
            let (auto, seconds) = timed(Solver::new().method(Method::Auto))?;
            table.push([
                name.into(),
                format!("{} × {}, {k}", rows.len(), rows[0].len()),
                seed.to_string(),
                rival.iterations().to_string(),
                if rival.status() == Status::Converged { figure(rival_seconds) } else { "over 60".into() },
                format!("{:.1}", rival.objective()),
                auto.iterations().to_string(),
                figure(seconds),
                per_cent(auto.objective(), rival.objective()),
            ]);
            slowest = slowest.max(if auto.status() == Status::Converged { seconds } else { f64::INFINITY });
            excesses.push(auto.objective() / rival.objective() - 1.0);
        }
    }
    section.table(&table);
    let (runs, no_higher) = (excesses.len(), excesses.iter().filter(|&&excess| excess <= 0.0).count());
    let worst = excesses.into_iter().fold(0.0, f64::max);
    let miss = if worst > 0.0 { format!(" It is higher by at most a relative {worst:.0e}.") } else { String::new() };
    section.headlines.push(format!(
        "On 20,000 image patches and on 10⁶ planar points, `auto` converges in at most {} s (target {MAX_SECONDS} s, {}). \
         In {no_higher} of {runs} runs its cost is no higher than `abdca` reaches in a minute (target all, {}).{miss}",
        figure(slowest),
        verdict(slowest <= MAX_SECONDS),
        verdict(no_higher == runs),
    ));
    Ok(())
}

fn patches() -> Result<Vec<Vec<f64>>> {
    let mut command = std::process::Command::new(venv::python("patches", &["pillow", "scikit-learn"])?);
    command.arg(workspace::root().join("xtask/src/reproduce/auto/patches.py"));
    Ok(serde_json::from_str(&workspace::output(&mut command)?)?)
}

/// The cities are listed by falling population, so a draw that favours early rows follows Zipf's law.
fn towns(context: &Context) -> Result<Vec<Vec<f64>>> {
    let (cities, mut random) = (Data::ShippedCities.load(context.locate)?, Xoshiro256PlusPlus::seed_from_u64(0));
    let mut point = || {
        let rank = (cities.len() as f64 + 1.0).powf(random.random()) as usize;
        let (city, radius, angle) = (cities.row(rank - 1), 0.3 * random.random::<f64>(), TAU * random.random::<f64>());
        vec![city[0] + radius * angle.cos(), city[1] + radius * angle.sin()]
    };
    Ok((0..PLANAR_POINTS).map(|_| point()).collect())
}
