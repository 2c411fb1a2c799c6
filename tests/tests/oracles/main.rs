//! The solver and the optimality test against proven optima: a conic solver for one centre, enumeration for several.
//!
//! The instances are seeded. `WEBER_ORACLE_ROUNDS=20` runs twenty times as many.

mod bounds;
mod capacities;
mod conic;
mod faults;
mod free;
mod free_gauges;
mod globe;
mod instance;
mod laws;
mod optima;
mod own_gauge;
mod partitions;
mod shortcuts;
mod sites;
mod vectors;
mod verdicts;

/// The seeds of a test that draws `count` instances by default.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("WEBER_ORACLE_ROUNDS").map_or(1, |rounds| rounds.parse().expect("a whole number"))
}
