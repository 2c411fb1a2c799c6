//! Solves a published instance for `cargo xtask bench`, and prints its figures.
//!
//! Usage: `published FAMILY AIM FILE DISTANCE KEY SECONDS TARGET GAP`. It stops once the objective is at most TARGET
//! and proved within GAP. It prints the objective, the bound, the seconds at which each of the two was reached, and k.

mod instances;
mod plane;

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use discrete::{Progress, Solver};
use instances::Instance;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let [_, family, aim, file, distance, key, seconds, target, gap] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: published FAMILY AIM FILE DISTANCE KEY SECONDS TARGET GAP".into());
    };
    let (target, gap): (f64, f64) = (target.parse()?, gap.parse()?);
    let instance = Instance::read(file, family, aim, distance, key.parse().ok())?;
    let (begun, times) = (Instant::now(), [OnceLock::new(), OnceLock::new()]);
    let note = |objective: f64, lower: Option<f64>| {
        let is_met = [objective <= target, lower.unwrap_or(0.0) >= objective * (1.0 - gap)];
        times.iter().zip(is_met).filter(|it| it.1).for_each(|(time, _)| _ = time.set(begun.elapsed().as_secs_f64()));
        if is_met == [true; 2] { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let observer =
        |progress: &Progress| progress.objective.map_or(ControlFlow::Continue(()), |it| note(it, progress.lower));
    let solver = Solver::new().observer(&observer).time_limit(Duration::try_from_secs_f64(seconds.parse()?)?);
    let solution = solver.solve(&instance.problem())?;
    _ = note(solution.objective(), solution.lower());
    let objective = instance.value(&solution).ok_or("the solution breaks a limit")?;
    if (objective - solution.objective()).abs() > 1e-9 * objective {
        return Err(format!("the solution costs {objective}, not {}", solution.objective()).into());
    }
    let [reached, proved] = times.map(|time| time.into_inner().unwrap_or(f64::INFINITY));
    println!("{objective} {} {reached} {proved} {}", solution.lower().unwrap_or(0.0), solution.sites().len());
    Ok(())
}
