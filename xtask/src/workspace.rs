//! Where the workspace is, and how to run tools in it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{self, Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The folder that holds the workspace's `Cargo.toml`.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}

/// Cargo's build folder.
pub(crate) fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// The cargo that started this task, set to run in the workspace.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

/// Runs a command to its end, and fails if it does.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// Runs a command to its end and returns its standard output. Its standard error is shown.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

/// Runs this task again, with the same arguments, from a release build.
pub(crate) fn rerun_in_release() -> Result<()> {
    // Set for the second run, so that a release profile with debug assertions cannot cause an endless chain.
    const MARK: &str = "XTASK_RERUN";
    ensure!(env::var_os(MARK).is_none(), "this task measures time, but the release profile has debug assertions");
    let mut command = cargo();
    command.args(["run", "--release", "--locked", "--manifest-path"]).arg(root().join("Cargo.toml"));
    command.args(["--package", "xtask", "--"]).args(env::args_os().skip(1));
    // The user's relative paths must keep their meaning.
    command.current_dir(env::current_dir()?).env(MARK, "1");
    process::exit(command.status().context("cannot start cargo")?.code().unwrap_or(1))
}

/// Builds the `weber` program in release mode, and returns its path.
pub(crate) fn program() -> Result<PathBuf> {
    run(cargo().args(["build", "--release", "--locked", "--package", "weber-cli"]))?;
    Ok(target().join("release").join(format!("weber{}", env::consts::EXE_SUFFIX)))
}

/// Where the dev profile puts the `weber` program.
pub(crate) fn dev_program() -> PathBuf {
    target().join("debug").join(format!("weber{}", env::consts::EXE_SUFFIX))
}
