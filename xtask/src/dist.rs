//! `cargo xtask dist`: an archive of the program, and the Python wheel.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{notices, python, workspace};

/// Each shell, and the name under which it looks for the program's completions.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "weber.bash"),
    ("elvish", "weber.elv"),
    ("fish", "weber.fish"),
    ("powershell", "_weber.ps1"),
    ("zsh", "_weber"),
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Build the archive only, which needs no Python
    #[arg(long)]
    rust: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let folder = workspace::root().join("dist");
    fs::create_dir_all(&folder)?;
    println!("{}", archive(&folder)?.display());
    if !arguments.rust {
        println!("{}", python::wheel(&folder)?.display());
    }
    Ok(())
}

fn archive(folder: &Path) -> Result<PathBuf> {
    let program = workspace::program()?;
    let host = workspace::output(Command::new("rustc").args(["--print", "host-tuple"]))?;
    let name = format!("weber-{}-{}", env!("CARGO_PKG_VERSION"), host.trim());
    let stage = tempfile::tempdir()?;
    let contents = stage.path().join(&name);
    fs::create_dir_all(contents.join("completions"))?;

    fs::copy(&program, contents.join(program.file_name().context("the program has no file name")?))?;
    for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(workspace::root().join(file), contents.join(file)).with_context(|| format!("cannot copy {file}"))?;
    }
    fs::write(contents.join("THIRD-PARTY-LICENSES"), notices::collect("weber-cli", host.trim())?)?;
    for (shell, file) in COMPLETIONS {
        let script = workspace::output(Command::new(&program).args(["completions", shell]))?;
        fs::write(contents.join("completions").join(file), script)?;
    }

    let path = folder.join(format!("{name}.tar.gz"));
    workspace::run(Command::new("tar").arg("-czf").arg(&path).arg("-C").arg(stage.path()).arg(&name))?;
    Ok(path)
}
