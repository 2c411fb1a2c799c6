//! `cargo xtask data`: external files, checked by SHA-256.

mod sources;
#[cfg(test)]
mod tests;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use self::sources::{SOURCES, Source};
use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Only check the files that are there
    #[arg(long)]
    offline: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let store = Store::from_environment(arguments.offline);
    let mut failures = 0;
    for source in SOURCES.iter() {
        if let Err(error) = store.require(source) {
            eprintln!("{error:#}");
            failures += 1;
        }
    }
    ensure!(failures == 0, "{failures} of {} files are not available", SOURCES.len());
    println!("All {} files are in {}", SOURCES.len(), store.folder.display());
    println!("Set WEBER_DATA to that folder to run the tests that need them.");
    Ok(())
}

/// The path of an external file whose content has been checked; an error says why it is not available.
///
/// The file is taken from `WEBER_DATA` if that is set. Otherwise it is taken from the cache, and unless `offline` is
/// set it is downloaded there first if need be.
pub(crate) fn file(name: &str, offline: bool) -> Result<PathBuf> {
    let source = SOURCES.iter().find(|source| source.name == name);
    Store::from_environment(offline).require(source.with_context(|| format!("{name} is not a known external file"))?)
}

/// A folder of external files.
struct Store {
    folder: PathBuf,
    /// Why nothing may be downloaded, if that is so.
    closed: Option<&'static str>,
}

impl Store {
    fn from_environment(offline: bool) -> Self {
        match env::var_os("WEBER_DATA").filter(|folder| !folder.is_empty()) {
            Some(folder) => Self { folder: folder.into(), closed: Some("WEBER_DATA is set") },
            None => Self { folder: workspace::target().join("data"), closed: offline.then_some("--offline is given") },
        }
    }

    fn require(&self, source: &Source) -> Result<PathBuf> {
        let path = self.folder.join(source.name);
        let fault = match fs::read(&path) {
            Ok(bytes) if sha256(&bytes) == source.sha256 => return Ok(path),
            Ok(_) => "has the wrong SHA-256",
            Err(error) if error.kind() == ErrorKind::NotFound => "is missing",
            Err(error) => return Err(error).with_context(|| format!("cannot read {}", path.display())),
        };
        if let Some(reason) = self.closed {
            bail!("{} {fault}, and is not downloaded because {reason}", path.display());
        }
        let bytes = download(source)?;
        let save = || -> Result<()> {
            fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
            let mut partial = NamedTempFile::new_in(&self.folder)?;
            partial.write_all(&bytes)?;
            partial.persist(&path)?;
            Ok(())
        };
        save().with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the files are public and pinned by SHA-256")]
fn download(source: &Source) -> Result<Vec<u8>> {
    let name = source.remote_name.or(source.name.rsplit('/').next()).unwrap_or(source.name);
    let url = format!("{}/{name}", source.folder);
    eprintln!("Downloading {url}");
    // ring compiles much faster than the default provider. A second installation fails, and changes nothing.
    _ = rustls::crypto::ring::default_provider().install_default();
    let limits = ureq::get(&url).config().timeout_connect(Some(Duration::from_secs(15)));
    let bytes = (limits.timeout_global(Some(Duration::from_secs(300))).build().call())
        .and_then(|response| response.into_body().read_to_vec())
        .with_context(|| format!("cannot download {url}"))?;
    let found = sha256(&bytes);
    ensure!(found == source.sha256, "{url} has SHA-256 {found}, where {} is expected", source.sha256);
    Ok(bytes)
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
