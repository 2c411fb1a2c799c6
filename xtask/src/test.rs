//! `cargo xtask test`.

use anyhow::Result;

use crate::{python, workspace};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run the Rust tests only, which need no Python
    #[arg(long)]
    rust: bool,
    /// Leave out the tests that plain `cargo test` runs
    #[arg(long)]
    extra_only: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let test = |arguments: &[&str]| {
        let mut cargo = workspace::cargo();
        cargo.args(["test", "--locked", "--no-fail-fast"]).args(arguments);
        cargo
    };
    if !arguments.extra_only {
        workspace::run(&mut test(&[]))?;
    }
    // The tests that are slow or need a browser, and those of these tasks.
    workspace::run(&mut test(&["--quiet", "--tests", "--", "--ignored"]))?;
    workspace::run(&mut test(&["--test", "oracles"]))?;
    workspace::run(&mut test(&["--package", "xtask"]))?;
    // Those runs used the host's best instruction set. Run the same binaries again with narrower ones.
    for cap in ["scalar", "avx2"].into_iter().take(if cfg!(target_arch = "x86_64") { 2 } else { 1 }) {
        let kernels = ["--quiet", "--lib", "--", "--include-ignored", "method::", "space::assignment"];
        workspace::run(test(&kernels).env("WEBER_SIMD", cap))?;
        workspace::run(test(&["--quiet", "--test", "paper", "--test", "quality"]).env("WEBER_SIMD", cap))?;
    }
    if !arguments.rust {
        python::test()?;
    }
    Ok(())
}
