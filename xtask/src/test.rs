//! `cargo xtask test`.

use anyhow::Result;

use crate::{python, workspace};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run the Rust tests only, which need no Python
    #[arg(long)]
    rust: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    // With no target named, cargo runs the unit tests, the integration tests and the doctests.
    workspace::run(workspace::cargo().args(["test", "--locked", "--no-fail-fast"]))?;
    // That run used the host's best instruction set. Run the same binaries again with narrower ones.
    for cap in ["scalar", "avx2"].into_iter().take(if cfg!(target_arch = "x86_64") { 2 } else { 1 }) {
        let capped = || {
            let mut cargo = workspace::cargo();
            cargo.env("WEBER_SIMD", cap).args(["test", "--locked", "--no-fail-fast", "--quiet"]);
            cargo
        };
        workspace::run(capped().args(["--lib", "--", "method::", "space::assignment"]))?;
        workspace::run(capped().args(["--test", "paper", "--test", "quality"]))?;
    }
    if !arguments.rust {
        python::test()?;
    }
    Ok(())
}
