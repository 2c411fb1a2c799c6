//! Recognises table formats that keep deleted rows in their folder of Parquet files, and a log of which files count.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use serde_json::{Deserializer, Value};

use crate::format::percent::unescaped;

const DELTA: &str = "Delta Lake";

/// The files that make up the current version of a Delta Lake table.
pub(super) struct LiveFiles {
    table: PathBuf,
    files: HashSet<PathBuf>,
}

impl LiveFiles {
    /// Fails if `file` is in the table's folder but is not part of the table.
    pub(super) fn check(&self, file: &Path) -> io::Result<()> {
        let file = file.canonicalize()?;
        if file.starts_with(&self.table) && !self.files.contains(&file) { Err(refusal(DELTA)) } else { Ok(()) }
    }
}

/// The live files, if the canonical path `folder` is a Delta Lake table. Fails for a table that cannot be read as a
/// plain folder.
pub(super) fn live_files(folder: &Path) -> io::Result<Option<LiveFiles>> {
    let has = |name: &str| folder.join(name).exists();
    if has("_delta_log") {
        delta(folder).map(Some).ok_or_else(|| refusal(DELTA))
    } else if has(".hoodie") || has(".hoodie_partition_metadata") {
        Err(refusal("Hudi"))
    } else if has("snapshot") && has("manifest") && has("schema") {
        Err(refusal("Paimon"))
    } else if is_iceberg(folder) {
        Err(refusal("Iceberg"))
    } else {
        Ok(None)
    }
}

/// Whether `folder` is within the folder `data` of an Iceberg table.
pub(super) fn is_iceberg_data(folder: &Path) -> bool {
    let is_data = |path: &Path| path.ends_with("data") && path.parent().is_some_and(is_iceberg);
    folder.is_dir() && folder.canonicalize().is_ok_and(|folder| folder.ancestors().any(is_data))
}

fn is_iceberg(folder: &Path) -> bool {
    let mut entries = folder.join("metadata").read_dir().into_iter().flatten().flatten();
    entries.any(|entry| entry.file_name().to_string_lossy().contains(".metadata.json"))
}

/// Replays the log. Returns `None` if it does not start at version 0, or if rows or column names depend on more than
/// the files.
fn delta(table: &Path) -> Option<LiveFiles> {
    let commit = |version: u64| File::open(table.join(format!("_delta_log/{version:020}.json"))).ok();
    commit(0)?;
    let mut files = HashSet::new();
    for file in (0..).map_while(commit) {
        for action in Deserializer::from_reader(BufReader::new(file)).into_iter::<Value>() {
            let action = action.ok()?;
            let mapping = action["metaData"]["configuration"]["delta.columnMapping.mode"].as_str();
            if mapping.is_some_and(|mode| mode != "none") || !action["add"]["deletionVector"].is_null() {
                return None;
            }
            let path = |kind: &str| Some(table.join(unescaped(action[kind]["path"].as_str()?)));
            path("remove").inspect(|path| _ = files.remove(path));
            files.extend(path("add"));
        }
    }
    files.iter().all(|file| file.is_file()).then(|| LiveFiles { table: table.into(), files })
}

fn refusal(format: &str) -> io::Error {
    io::Error::other(format!(
        "it is a table of {format}, whose files may hold deleted rows; export the table as plain Parquet"
    ))
}
