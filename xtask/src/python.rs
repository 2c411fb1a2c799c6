//! The Python package: its wheels, its tests and its lints.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{venv, workspace};

/// The linters are pinned, since a new release brings new rules.
const PACKAGES: [&str; 12] = [
    "dask[array,dataframe,distributed]",
    "geopandas",
    "hypothesis",
    "maturin",
    "mypy==2.5.*",
    "numpy",
    "openpyxl",
    "polars",
    "pytest",
    "ruff==0.17.*",
    "scikit-learn",
    "wheel",
];

/// The interpreter of the package's virtual environment, configured to run in the package's folder.
pub(crate) fn interpreter() -> Result<Command> {
    let mut command = Command::new(venv::python("python", &PACKAGES)?);
    command.current_dir(package());
    Ok(command)
}

/// Builds a wheel in the dev profile, installs it and runs pytest.
pub(crate) fn test() -> Result<()> {
    install(dev_wheel)?;
    workspace::run(module("pytest")?.arg("-ra").env("WEBER_PROGRAM", workspace::dev_program()))
}

/// Runs ruff on all Python in the repository, and mypy on the package's source.
pub(crate) fn lint() -> Result<()> {
    workspace::run(module("ruff")?.arg("check").arg(workspace::root()))?;
    workspace::run(module("ruff")?.args(["format", "--check", "--exclude", "*.md"]).arg(workspace::root()))?;
    workspace::run(&mut module("mypy")?)
}

/// Builds a wheel with `build`, and puts it into the environment in place of any earlier one.
pub(crate) fn install(build: fn(&Path) -> Result<PathBuf>) -> Result<()> {
    install_with(interpreter()?, build)
}

/// The same, for the environment of another `interpreter`.
pub(crate) fn install_with(mut interpreter: Command, build: fn(&Path) -> Result<PathBuf>) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let options = ["install", "--quiet", "--disable-pip-version-check", "--no-index", "--no-deps", "--force-reinstall"];
    workspace::run(interpreter.args(["-m", "pip"]).args(options).arg(build(folder.path())?))
}

/// Builds the release wheel into `folder`, and returns its path.
pub(crate) fn wheel(folder: &Path) -> Result<PathBuf> {
    let stage = tempfile::tempdir()?;
    workspace::run(module("maturin")?.args(["build", "--release", "--out"]).arg(stage.path()))?;
    let built = only_entry(stage.path())?;
    let path = folder.join(built.file_name().context("the wheel has no name")?);
    fs::copy(built, &path)?;
    Ok(path)
}

/// Builds a wheel from the dependencies that `cargo test` has compiled.
///
/// Maturin builds its package alone, for which cargo picks other features and so compiles everything again. Here
/// cargo builds the library with the rest of the workspace, and maturin supplies the metadata.
pub(crate) fn dev_wheel(folder: &Path) -> Result<PathBuf> {
    // An example brings in the features of the dev-dependencies, as a test does.
    let build = ["build", "--locked", "--workspace", "--lib", "--examples", "--bin", "weber"];
    workspace::run(workspace::cargo().args(build))?;

    let stage = tempfile::tempdir()?;
    workspace::output(
        module("maturin")?.args(["pep517", "write-dist-info", "--metadata-directory"]).arg(stage.path()),
    )?;
    let sources = stage.path().join("weber");
    fs::create_dir(&sources)?;
    for entry in fs::read_dir(package().join("python/weber"))? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), sources.join(entry.file_name()))?;
        }
    }
    let library = workspace::target().join("debug").join(format!("{DLL_PREFIX}weber_py{DLL_SUFFIX}"));
    fs::copy(library, sources.join(if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" }))?;
    workspace::output(module("wheel")?.args(["pack", "--dest-dir"]).args([folder, stage.path()]))?;
    only_entry(folder)
}

fn package() -> PathBuf {
    workspace::root().join("crates/weber-py")
}

fn module(name: &str) -> Result<Command> {
    let mut command = interpreter()?;
    command.args(["-m", name]);
    Ok(command)
}

fn only_entry(folder: &Path) -> Result<PathBuf> {
    Ok(fs::read_dir(folder)?.next().context("no wheel was written")??.path())
}
