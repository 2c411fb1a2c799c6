//! Where bytes come from: a file, standard input or memory.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::encoding::{HEAD, refuse_binary};
use super::frame::{Frame, Framed};
use super::limits::Limit;
use crate::{Error, Fault, Location};

/// An input that has not been read yet.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    File(PathBuf),
    StandardInput,
    Bytes(Vec<u8>),
    Frame(Shared),
}

/// A frame is only ever read, so a panic cannot leave it half changed.
#[derive(Clone)]
struct Shared(Arc<dyn Frame>);

impl UnwindSafe for Shared {}
impl RefUnwindSafe for Shared {}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.names()).finish()
    }
}

impl Source {
    /// The file at `path`, or standard input if `path` is `-`.
    pub fn path(path: impl AsRef<Path>) -> Self {
        match path.as_ref() {
            path if path == Path::new("-") => Self { name: "standard input".into(), content: Content::StandardInput },
            path => Self { name: path.display().to_string(), content: Content::File(path.into()) },
        }
    }

    /// Bytes in memory, which messages call `name`.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: Content::Bytes(bytes.into()) }
    }

    /// Named columns in memory, which messages call `name`.
    #[doc(hidden)]
    pub fn frame(name: impl Into<String>, frame: impl Frame + 'static) -> Self {
        Self { name: name.into(), content: Content::Frame(Shared(Arc::new(frame))) }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The frame, if this is one.
    pub(super) fn framed(&self) -> Option<Framed> {
        let Content::Frame(Shared(frame)) = &self.content else { return None };
        Some(Framed { name: self.name.clone(), frame: frame.clone() })
    }

    /// The name and the path, if this is a file.
    pub(super) fn file(&self) -> Option<(&str, &Path)> {
        if let Content::File(path) = &self.content { Some((&self.name, path)) } else { None }
    }

    /// The name and all the bytes.
    pub(super) fn load(self, limit: Limit) -> Result<(String, Vec<u8>), Error> {
        let Self { name, content } = self;
        let bytes = match content {
            Content::Bytes(bytes) => drain(&name, bytes.as_slice(), bytes.len() as u64, limit)?,
            Content::Frame(_) => {
                let fault = Fault::Unsupported { kind: "a data frame", advice: "a file is needed here" };
                return Err(Location::new(&name).error(fault));
            }
            Content::StandardInput => drain(&name, io::stdin().lock(), 0, limit)?,
            Content::File(path) => {
                let file = File::open(path).map_err(|cause| Error::Open { file: name.clone(), cause })?;
                let size = file.metadata().map_or(0, |metadata| metadata.len());
                drain(&name, file, size, limit)?
            }
        };
        Ok((name, bytes))
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self::path(path)
    }
}

/// Reads to the end, unless the size or the first bytes already rule the input out.
fn drain(name: &str, mut reader: impl Read, size: u64, limit: Limit) -> Result<Vec<u8>, Error> {
    let failed = |cause| Error::Open { file: name.to_owned(), cause };
    let refused = |fault| Location::new(name).error(fault);
    if size > limit.most {
        return Err(refused(limit.fault()));
    }
    let mut bytes = Vec::new();
    reader.by_ref().take(HEAD).read_to_end(&mut bytes).map_err(failed)?;
    refuse_binary(&bytes).map_err(refused)?;
    if bytes.len() as u64 == HEAD {
        bytes.try_reserve_exact(size.saturating_sub(HEAD) as usize).map_err(|error| failed(error.into()))?;
        reader.take(limit.most).read_to_end(&mut bytes).map_err(failed)?;
    }
    limit.check(bytes.len()).map_err(refused)?;
    Ok(bytes)
}
