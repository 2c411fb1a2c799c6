//! The licences of the crates that are compiled into the program and the wheel.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use serde::Deserialize;

use crate::workspace;

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    manifest_path: PathBuf,
}

/// The wheel's notices. They are kept in the repository, so that a wheel has them however it is built.
const IN_WHEEL: &str = "crates/weber-py/LICENSE-THIRD-PARTY";

/// `cargo xtask notices`.
pub(crate) fn run() -> Result<()> {
    Ok(fs::write(workspace::root().join(IN_WHEEL), collect("weber-py", "all")?)?)
}

/// The name and version of each crate that `package` links on `target`.
fn linked(package: &str, target: &str) -> Result<BTreeSet<String>> {
    let tree = ["tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none", "--package", package];
    let tree = workspace::output(workspace::cargo().args(tree).args(["--target", target]))?;
    // The workspace's own crates are followed by their paths.
    Ok(tree.lines().filter(|line| !line.ends_with(')')).map(String::from).collect())
}

/// A list of the crates with their terms, then each distinct licence file once, under the crates that ship it, and
/// last the credits of the base map.
pub(crate) fn collect(package: &str, target: &str) -> Result<String> {
    let (linked, mut metadata) = (linked(package, target)?, vec!["metadata", "--locked", "--format-version", "1"]);
    if target != "all" {
        metadata.extend(["--filter-platform", target]);
    }
    let Metadata { packages } = serde_json::from_str(&workspace::output(workspace::cargo().args(metadata))?)?;

    let mut notices = String::from("Weber links the Rust standard library (MIT OR Apache-2.0) and these crates.\n\n");
    let mut texts = BTreeMap::<String, (String, Vec<String>)>::new();
    for package in &packages {
        let label = format!("{} v{}", package.name, package.version);
        if !linked.contains(&label) {
            continue;
        }
        notices += &format!("{label}: {}\n", package.license.as_deref().unwrap_or("see its licence below"));
        for entry in fs::read_dir(package.manifest_path.with_file_name(""))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().to_uppercase();
            if entry.path().is_file() && ["LICEN", "COPY", "NOTICE"].iter().any(|start| name.starts_with(start)) {
                let text = String::from_utf8_lossy(&fs::read(entry.path())?).trim().replace('\r', "");
                let words = text.split_whitespace().collect();
                texts.entry(words).or_insert((text, Vec::new())).1.push(label.clone());
            }
        }
    }
    for (text, crates) in texts.into_values() {
        notices += &format!("\n{}\n{}\n\n{text}\n", "=".repeat(80), crates.join(", "));
    }
    let map = fs::read_to_string(workspace::root().join("crates/weber-io/assets/README.md"))?;
    Ok(format!("{notices}\n{}\n{map}", "=".repeat(80)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wheel_names_every_crate_that_it_links() {
        let notices = fs::read_to_string(workspace::root().join(IN_WHEEL)).unwrap();
        let linked = linked("weber-py", "host-tuple").unwrap();
        assert!(linked.iter().any(|label| label.starts_with("pyo3 v")));
        for label in linked {
            assert!(notices.contains(&format!("\n{label}: ")), "{label} is missing; run `cargo xtask notices`");
        }
    }
}
