//! Where bytes come from: a file, standard input or memory.

use std::fs::File;
use std::io::Read;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use crate::frame::{Frame, NamedFrame};
use crate::input::Input;
use crate::limits::Limit;
use crate::{Error, Fault, Location};

/// An input that has not been read yet.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    /// A path, and the sheet, layer or table selected in the file.
    File(PathBuf, Option<String>),
    StandardInput,
    Bytes(Vec<u8>),
    Frame(Shared),
}

/// A shared frame. It is only ever read, so a panic cannot leave it inconsistent.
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
    ///
    /// `book.xlsx#Depots` selects the sheet `Depots` of `book.xlsx`, unless a file with the whole name exists. The same
    /// syntax selects a layer, or a file in a zip archive.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self { name: "standard input".into(), content: Content::StandardInput };
        }
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        let split = path.to_str().filter(|text| text.contains('#') && !exists(path)).and_then(|text| {
            let mut splits = text.rmatch_indices('#').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
            splits.find(|(file, _)| exists(file) && !file.is_dir())
        });
        let (path, part) = split.map_or((path, None), |(file, part)| (file, Some(part.into())));
        Self { name: path.display().to_string(), content: Content::File(path.into(), part) }
    }

    /// Bytes in memory. Messages refer to them as `name`.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: Content::Bytes(bytes.into()) }
    }

    /// Named columns in memory. Messages refer to them as `name`.
    pub fn frame(name: impl Into<String>, frame: impl Frame + 'static) -> Self {
        Self { name: name.into(), content: Content::Frame(Shared(Arc::new(frame))) }
    }

    /// The name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The frame, if this is one.
    pub(crate) fn named_frame(&self) -> Option<NamedFrame> {
        let Content::Frame(Shared(frame)) = &self.content else { return None };
        Some(NamedFrame { name: self.name.clone(), frame: frame.clone() })
    }

    /// The files that reading will open. For `book.xlsx#Depots` that is `book.xlsx`.
    pub fn files(&self) -> Vec<PathBuf> {
        if let Content::File(path, _) = &self.content { vec![path.clone()] } else { Vec::new() }
    }

    /// Whether the input starts like JSON, or has to be read in full to find out.
    pub fn may_be_json(&self) -> bool {
        let starts = |path: &Path| {
            let mut start = Vec::new();
            _ = File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
            start.contains(&b'{') && str::from_utf8(&start[..start.len().min(4)]).is_ok_and(|it| !it.starts_with("PK"))
                || start.starts_with(&[0x1f, 0x8b])
        };
        match &self.content {
            Content::File(path, part) => part.is_none() && !path.is_dir() && (!path.is_file() || starts(path)),
            Content::Frame(_) => false,
            _ => true,
        }
    }

    /// The name and the path, if this is a file with no part selected.
    pub(crate) fn file(&self) -> Option<(&str, &Path)> {
        if let Content::File(path, None) = &self.content { Some((&self.name, path)) } else { None }
    }

    /// Reads all bytes, without unpacking them.
    pub(crate) fn read(self, limit: Limit) -> Result<Input, Error> {
        let Self { name, content } = self;
        match content {
            Content::File(path, part) => Input::open(name, path, part, limit),
            Content::StandardInput => Input::read(name, io::stdin().lock(), 0, limit),
            Content::Bytes(bytes) => Input::read(name, bytes.as_slice(), bytes.len() as u64, limit),
            Content::Frame(_) => {
                let fault = Fault::Unsupported { kind: "a data frame", advice: "a file is needed here" };
                Err(Location::new(&name).reject(fault))
            }
        }
    }

    /// Reads and unpacks a file that has no parts. Returns its name and its bytes.
    pub fn load(self, limit: Limit) -> Result<(String, Vec<u8>), Error> {
        let mut input = self.read(limit)?;
        input.limit = if limit.maximum < input.limit.maximum { limit } else { input.limit };
        input.unpack(None)?;
        input.refuse_part().map(|()| (input.name, input.bytes))
    }
}
