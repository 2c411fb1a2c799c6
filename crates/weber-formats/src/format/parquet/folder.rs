//! Lists the files of a partitioned table.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::lakehouse;
use crate::encoding::is_parquet;
use crate::format::percent::unescaped;

/// A file, and the value of each partition column in its path.
type Part = (PathBuf, Vec<String>);

/// Returns the partition columns, from folders such as `region=north`, and the Parquet files at any depth under `path`
/// in natural order.
pub(super) fn list(path: &Path) -> io::Result<(Vec<String>, Vec<Part>)> {
    let (mut keys, mut parts, mut folders) = (None, Vec::new(), HashSet::new());
    let mut pending = vec![(path.to_owned(), Vec::<(String, String)>::new())];
    // A partition may have been named instead of its table.
    let real = if path.is_dir() { path.canonicalize()? } else { PathBuf::new() };
    let is_partition = |folder: &&Path| folder.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b'='));
    let mut live = Vec::new();
    for table in real.ancestors().take_while(is_partition).filter_map(Path::parent) {
        live.extend(lakehouse::live_files(table)?);
    }
    while let Some((path, pairs)) = pending.pop() {
        if !path.is_dir() {
            let (own, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
            if *keys.get_or_insert_with(|| own.clone()) != own {
                return Err(io::Error::other(format!("{} is not in folders like the other parts", path.display())));
            }
            live.iter().try_for_each(|live| live.check(&path))?;
            parts.push((path, values));
            continue;
        }
        // A symbolic link may lead to a folder that has been listed already.
        let real = path.canonicalize()?;
        if !folders.insert(real.clone()) {
            continue;
        }
        live.extend(lakehouse::live_files(&real)?);
        let mut entries = Vec::new();
        for entry in path.read_dir()? {
            let entry = entry?;
            let (name, path, mut pairs) =
                (entry.file_name().to_string_lossy().into_owned(), entry.path(), pairs.clone());
            // `_SUCCESS`, `_metadata`, `_temporary` and `.crc` files hold no rows of the table.
            let is_part = match name.split_once('=') {
                Some((key, value)) if path.is_dir() => {
                    pairs.push((unescaped(key), unescaped(&value.replace("__HIVE_DEFAULT_PARTITION__", ""))));
                    true
                }
                _ if name.starts_with(['_', '.']) => false,
                _ => path.is_dir() || (path.is_file() && (name.ends_with(".parquet") || is_parquet(&path))),
            };
            entries.extend(is_part.then(|| (in_order(&name), path, pairs)));
        }
        entries.sort();
        pending.extend(entries.into_iter().rev().map(|(_, path, pairs)| (path, pairs)));
    }
    Ok((keys.unwrap_or_default(), parts))
}

/// A natural sort key, so that `part.2` comes before `part.10`.
fn in_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}
