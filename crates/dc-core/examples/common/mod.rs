//! Times the methods side by side.

use std::time::Instant;

use dc_core::{DcDecomposition, Error, Method, SolverBuilder, Workspace};

/// Runs each method from every start, prints a table of means, and returns where the runs ended.
pub(crate) fn compare(
    problem: &mut impl DcDecomposition,
    settings: SolverBuilder,
    starts: &[Vec<f64>],
) -> Result<Vec<Vec<f64>>, Error> {
    let mut ends = Vec::new();
    let (mut workspace, mut plain_seconds, runs) = (Workspace::new(), None, starts.len() as f64);
    println!("{:<10}{:>14}{:>10}{:>12}{:>10}", "method", "value", "steps", "ms", "speed-up");
    for method in [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto] {
        let solver = settings.method(method).build()?;
        let (mut value, mut steps, clock) = (0.0, 0.0, Instant::now());
        for start in starts {
            let mut x = start.clone();
            steps += solver.run(problem, &mut x, &mut workspace)?.iterations as f64 / runs;
            value += problem.value(&x) / runs;
            ends.push(x);
        }
        let seconds = clock.elapsed().as_secs_f64() / runs;
        let speed_up = *plain_seconds.get_or_insert(seconds) / seconds;
        println!("{:<10}{value:>14.6}{steps:>10.0}{:>12.2}{speed_up:>10.1}", format!("{method:?}"), seconds * 1e3);
    }
    Ok(ends)
}
