//! The writers. Most cases score given centres, so that every figure can be worked out by hand.

mod book;
#[cfg(unix)]
mod browser;
mod csv;
mod geojson;
#[cfg(unix)]
mod page;
mod paths;
mod pictures;
#[cfg(unix)]
mod print;
mod result;
mod setup;
mod study;
mod summary;
mod tables;

use std::path::PathBuf;

use weber::{Problem, Solution, Solver};
use weber_io::{Centers, Dataset, OutputFormat, ReadOptions, Report, Setup, Source, read_demand};

/// With facilities at (0, 0) and (10, 0) the distances are 0, 5, 0, 2 and 1, and the cost is 11.
const SHOPS: &str = "name,x,y,weight,floor\nAsh,0,0,5,1\nBirch,3,4,1,2\nCedar,10,0,8,1\nDale,10,2,2,3\nElm,11,0,2,1\n";
const DEPOTS: [[f64; 2]; 2] = [[0.0, 0.0], [10.0, 0.0]];

fn sample(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../tests/data", name].iter().collect()
}

fn read_with(text: &str, options: ReadOptions) -> Dataset {
    read_demand(Source::bytes("shops.csv", text), &options.keep_rows(true)).unwrap()
}

fn read(text: &str) -> Dataset {
    read_with(text, ReadOptions::new())
}

fn cities() -> Dataset {
    read_demand(sample("us_cities.csv"), &ReadOptions::new().weight("population")).unwrap()
}

/// Owns the values that a report borrows.
struct Run {
    setup: Setup,
    problem: Problem,
    solver: Solver,
    solutions: Vec<Solution>,
}

impl Run {
    fn check<C: AsRef<[f64]>>(setup: Setup, centers: &[C]) -> Self {
        let (problem, solver) = (setup.problem(centers.len()).unwrap(), Solver::new());
        Self { solutions: vec![solver.check(&problem, centers).unwrap()], setup, problem, solver }
    }

    /// Scores the centres as fixed ones, which leaves nothing to optimise or to test.
    fn fixed<C: AsRef<[f64]>>(dataset: Dataset, centers: &[C]) -> Self {
        let fixed = Centers::new(centers.iter().map(|center| center.as_ref().to_vec()).collect());
        Self::check(Setup::new(dataset).fixed(fixed), centers)
    }

    fn shops() -> Self {
        Self::check(Setup::new(read(SHOPS)), &DEPOTS)
    }

    fn sweep(setup: Setup, facilities: std::ops::RangeInclusive<usize>) -> Self {
        let (problem, solver) = (setup.problem(*facilities.end()).unwrap(), Solver::new().effort(0.02));
        Self { solutions: solver.sweep(&problem, facilities).unwrap(), setup, problem, solver }
    }

    fn report(&self) -> Report<'_> {
        match &self.solutions[..] {
            [solution] => Report::new(&self.setup, &self.problem, &self.solver, solution),
            solutions => Report::sweep(&self.setup, &self.problem, &self.solver, solutions),
        }
        .unwrap()
    }
}

fn render(report: &Report, format: OutputFormat) -> String {
    let mut bytes = Vec::new();
    report.render(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The `index`-th of a sequence of points that fills the unit square evenly.
fn spread(index: usize) -> [f64; 2] {
    [0.754_877_666_246_692_7, 0.569_840_290_998_053_2].map(|step| (index as f64 * step).fract())
}

/// The great-circle distance in kilometres, by the haversine formula.
fn kilometers(a: &[f64], b: &[f64]) -> f64 {
    let half = |i: usize| ((a[i] - b[i]).to_radians() / 2.0).sin().powi(2);
    2.0 * 6371.0088 * (half(1) + a[1].to_radians().cos() * b[1].to_radians().cos() * half(0)).sqrt().asin()
}
