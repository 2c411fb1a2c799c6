//! Resolves an output path, and rejects it if writing there would fail or destroy data.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::replace::{check_writable, folder, replace};
use crate::Error;

/// The extensions of the files that are read along with a `.shp`.
const COMPANIONS: [&str; 4] = ["dbf", "shx", "prj", "cpg"];

#[derive(Clone, Debug)]
pub(super) struct Destination {
    pub(super) given: PathBuf,
    /// The absolute path, with symbolic links resolved.
    pub(super) target: PathBuf,
}

impl Destination {
    /// Rejects a path that cannot be written, or that refers to the same file as an input or another output.
    pub(super) fn check<'a>(
        path: &Path,
        inputs: &[PathBuf],
        mut others: impl Iterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        let target = resolve(path).map_err(|cause| output_error(path, cause))?;
        let existing = identity(&target);
        let is_target = |file: &Path| existing.is_some() && identity(file) == existing;
        if let Some(input) = inputs.iter().flat_map(|input| files(input)).find(|file| is_target(file)) {
            let name = if input == Path::new("-") { "on standard input".into() } else { input.display().to_string() };
            return Err(output_error(path, format!("it is the input {name}")));
        }
        if others.any(|other| other.target == target || is_target(&other.target)) {
            return Err(output_error(path, "it is named twice"));
        }
        check_writable(&target).map_err(|cause| output_error(path, cause))?;
        Ok(Self { given: path.into(), target })
    }

    /// Writes the file completely or not at all.
    pub(super) fn save(&self, fill: impl FnOnce(&std::fs::File) -> io::Result<()>) -> Result<(), Error> {
        let failed = |cause| Error::Write { file: self.given.display().to_string(), cause };
        replace(&self.target, fill).map_err(|cause| cause.downcast().unwrap_or_else(failed))
    }
}

pub(super) fn output_error(path: &Path, reason: impl ToString) -> Error {
    Error::Output { file: path.display().to_string(), reason: reason.to_string() }
}

/// The files that reading `input` opens.
fn files(input: &Path) -> Vec<PathBuf> {
    let text = input.to_string_lossy();
    let mut whole = text.rmatch_indices('#').map(|(end, _)| PathBuf::from(&text[..end])).filter(|_| !input.exists());
    let file = whole.find(|file| file.is_file() || file == Path::new("-")).unwrap_or_else(|| input.into());
    let is_shapefile = file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shp"));
    let spellings = COMPANIONS.iter().filter(|_| is_shapefile).flat_map(|it| [it.to_string(), it.to_uppercase()]);
    spellings.map(|extension| file.with_extension(extension)).chain([file.clone()]).collect()
}

/// The file that writing to `path` would change, which need not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::other("it names a folder"));
    }
    match path.canonicalize() {
        Err(error) if error.kind() == ErrorKind::NotFound => match (path.read_link(), folder(path).canonicalize()) {
            (Ok(link), _) => resolve(&folder(path).join(link)),
            (_, Ok(folder)) => Ok(folder.join(path.file_name().unwrap_or_default())),
            _ => Err(io::Error::other(format!("the folder {} does not exist", folder(path).display()))),
        },
        found => found,
    }
}

#[cfg(unix)]
#[derive(PartialEq)]
struct FileId {
    device: u64,
    inode: u64,
}

/// Identifies an existing file, whichever of its names is given. `-` is the file on standard input.
#[cfg(unix)]
fn identity(path: &Path) -> Option<FileId> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let standard_input = || std::fs::File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata();
    let found = if path == Path::new("-") { standard_input() } else { path.metadata() }.ok()?;
    Some(FileId { device: found.dev(), inode: found.ino() })
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
