//! Development tasks, run as `cargo xtask TASK`.

mod bench;
mod data;
mod dist;
mod kernels;
mod notices;
mod promises;
mod python;
mod reproduce;
mod test;
mod venv;
mod workspace;

use clap::Parser;

/// Development tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test: Rust, doctests and Python
    Test(test::Arguments),
    /// Run ruff on all Python, and mypy on the package
    LintPython,
    /// Compare the Rust API, the flags and the Python API with those that were released
    Promises(promises::Arguments),
    /// Check that the kernels of the release build have their vector instructions
    Kernels,
    /// Measure quality, speed and memory, and write docs/performance.md
    Bench(bench::Arguments),
    /// Run the paper's experiments, and write docs/reproduction.md
    Reproduce(reproduce::Arguments),
    /// Download the files that the project may not redistribute
    Data(data::Arguments),
    /// Build an archive of the program, and the Python wheel, in dist/
    Dist(dist::Arguments),
    /// Write the licences of the crates that the wheel links
    Notices,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        // The tasks that time things need an optimised build. The others share the build of the tests.
        Task::Bench(_) | Task::Reproduce(_) if cfg!(debug_assertions) => workspace::rerun_in_release(),
        Task::Test(arguments) => test::run(&arguments),
        Task::LintPython => python::lint(),
        Task::Promises(arguments) => promises::run(&arguments),
        Task::Kernels => kernels::run(),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Reproduce(arguments) => reproduce::run(&arguments),
        Task::Data(arguments) => data::run(&arguments),
        Task::Dist(arguments) => dist::run(&arguments),
        Task::Notices => notices::run(),
    }
}
