//! The bytes of one file, extracted from any archives around it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::encoding::{EMPTY_ZIP, GZIP, HEAD, ZIP, refuse_unknown};
use crate::fault::excerpt;
use crate::limits::{ARCHIVES, FILE, Limit, unpacked};
use crate::{Error, Fault, Location, archive};

/// A file that has been read.
pub struct Input {
    /// The name for messages.
    pub name: String,
    /// The file's content.
    pub bytes: Vec<u8>,
    /// The sheet or layer that the user selected.
    pub part: Option<String>,
    /// The limit on the file's unpacked size. It is derived from the size of the outermost archive.
    pub limit: Limit,
    container: Container,
}

/// Where to look for companion files, such as the `.dbf` of a shapefile.
enum Container {
    Nowhere,
    Disk { path: PathBuf, is_packed: bool },
    Zip { archive: Vec<u8>, path: String },
}

impl Input {
    /// Reads `reader` to its end. `size` is the expected length, or 0 if that is unknown.
    pub(crate) fn read(name: String, reader: impl Read, size: u64, limit: Limit) -> Result<Self, Error> {
        let bytes = drain(&name, reader, size, limit, refuse_unknown)?;
        Ok(Self { name, limit: unpacked(bytes.len()), bytes, part: None, container: Container::Nowhere })
    }

    pub(crate) fn open(name: String, path: PathBuf, part: Option<String>, limit: Limit) -> Result<Self, Error> {
        let (file, size) = open(&name, &path)?;
        Ok(Self { part, container: Container::Disk { path, is_packed: false }, ..Self::read(name, file, size, limit)? })
    }

    /// Extracts the file from its archives, and returns their kinds. A workbook is not unpacked. If no `#Part` was
    /// given, `sheet` chooses among an archive's tables. If no archive uses it, it becomes the part.
    pub(crate) fn unpack(&mut self, mut sheet: Option<&str>) -> Result<Vec<String>, Error> {
        let mut kinds = Vec::new();
        while let Some(kind) = self.unpack_once(&mut sheet).map_err(|fault| self.reject(fault))? {
            kinds.push(kind);
            ARCHIVES
                .check(kinds.len())
                .and_then(|()| refuse_unknown(&self.bytes))
                .map_err(|fault| self.reject(fault))?;
        }
        match (&self.part, sheet) {
            (Some(part), Some(sheet)) if part != sheet => {
                return Err(Error::Conflict(format!("#{part} and --sheet {sheet} both choose a sheet; give only one")));
            }
            (None, Some(sheet)) => self.part = Some(sheet.into()),
            _ => {}
        }
        Ok(kinds)
    }

    fn unpack_once(&mut self, sheet: &mut Option<&str>) -> Result<Option<String>, Fault> {
        if self.bytes.starts_with(GZIP) {
            self.bytes = archive::gunzip(&self.bytes, self.limit)?;
            if let Container::Disk { is_packed, .. } = &mut self.container {
                *is_packed = true;
            }
            return Ok(Some("gzip".into()));
        } else if !self.bytes.starts_with(ZIP) && !self.bytes.starts_with(EMPTY_ZIP) {
            return Ok(None);
        }
        let mut zip = archive::open(&self.bytes)?;
        if archive::is_document(&zip) {
            return Ok(None);
        }
        let mut paths = archive::paths(&zip);
        let wanted = self.part.as_deref().or_else(|| sheet.take());
        let (index, rest) = archive::choose(&paths, wanted)?;
        let (bytes, path) = (archive::extract(&mut zip, index, self.limit)?, paths.swap_remove(index));
        self.part = rest.map(Into::into);
        self.name = format!("{}, file {:?}", self.name, excerpt(&path));
        self.container = Container::Zip { archive: std::mem::replace(&mut self.bytes, bytes), path };
        Ok(Some("zip".into()))
    }

    /// The file's path, if `bytes` is exactly the content on disk.
    #[cfg_attr(not(feature = "geopackage"), expect(dead_code))]
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Container::Disk { path, is_packed: false } = &self.container { Some(path) } else { None }
    }

    /// The zip archive that the file came from, and the file's path in it.
    pub(crate) fn archive(&self) -> Option<(&[u8], &str)> {
        if let Container::Zip { archive, path } = &self.container { Some((archive, path)) } else { None }
    }

    /// Reads the file whose name differs from this one only in its `extension`, from the same folder or archive.
    pub fn sibling(&self, extension: &str) -> Result<Option<Vec<u8>>, Error> {
        match &self.container {
            Container::Nowhere => Ok(None),
            Container::Disk { path, is_packed } => {
                let path = if *is_packed { path.with_extension("") } else { path.clone() };
                let spellings = [extension.to_lowercase(), extension.to_uppercase(), format!("{extension}.gz")];
                let found = spellings.iter().map(|end| path.with_extension(end)).find(|path| path.is_file());
                found.map(|path| read_sibling(&path)).transpose()
            }
            Container::Zip { archive, path } => {
                let wanted = format!("{}.{extension}", archive::stem(path)).to_lowercase();
                let extract = |mut zip| {
                    let index = archive::paths(&zip).iter().position(|path| path.to_lowercase() == wanted);
                    index.map(|index| archive::extract(&mut zip, index, self.limit)).transpose()
                };
                archive::open(archive).and_then(extract).map_err(|fault| self.reject(fault))
            }
        }
    }

    /// Fails if a sheet or layer was selected. Formats that have neither call this.
    pub fn refuse_part(&self) -> Result<(), Error> {
        let Some(part) = &self.part else { return Ok(()) };
        let name = &self.name;
        Err(Error::Conflict(format!(
            "--sheet and #{part} are for workbooks and files of layers, and {name} is neither"
        )))
    }

    /// The error for `fault` in this file.
    pub fn reject(&self, fault: Fault) -> Error {
        Location::new(&self.name).reject(fault)
    }
}

fn read_sibling(path: &Path) -> Result<Vec<u8>, Error> {
    let name = path.display().to_string();
    let (file, size) = open(&name, path)?;
    let bytes = drain(&name, file, size, FILE, |_| Ok(()))?;
    match bytes.starts_with(GZIP) {
        true => archive::gunzip(&bytes, unpacked(bytes.len())).map_err(|fault| Location::new(&name).reject(fault)),
        false => Ok(bytes),
    }
}

fn open(name: &str, path: &Path) -> Result<(File, u64), Error> {
    let file = File::open(path).map_err(|cause| Error::Open { file: name.into(), cause })?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    Ok((file, size))
}

/// Reads to the end, unless the size or the first bytes already show that the input is unusable.
fn drain(
    name: &str,
    mut reader: impl Read,
    size: u64,
    limit: Limit,
    check: fn(&[u8]) -> Result<(), Fault>,
) -> Result<Vec<u8>, Error> {
    let failed = |cause: io::Error| Error::Open { file: name.to_owned(), cause };
    let refused = |fault| Location::new(name).reject(fault);
    if size > limit.maximum {
        return Err(refused(limit.fault()));
    }
    let mut bytes = Vec::new();
    reader.by_ref().take(HEAD).read_to_end(&mut bytes).map_err(failed)?;
    check(&bytes).map_err(refused)?;
    if bytes.len() as u64 == HEAD {
        bytes.try_reserve_exact(size.saturating_sub(HEAD) as usize).map_err(|error| failed(error.into()))?;
        reader.take(limit.maximum).read_to_end(&mut bytes).map_err(failed)?;
    }
    limit.check(bytes.len()).map_err(refused)?;
    Ok(bytes)
}
