//! The public name of an input: a file, standard input or memory.

use std::path::{Path, PathBuf};

use weber_formats::frame::Frame;

/// An input that has not been read yet.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) inner: weber_formats::Source,
}

impl Source {
    /// The file at `path`, or standard input if `path` is `-`.
    ///
    /// `book.xlsx#Depots` selects the sheet `Depots` of `book.xlsx`, unless a file with the whole name exists. The same
    /// syntax selects a layer, or a file in a zip archive.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self { inner: weber_formats::Source::path(path) }
    }

    /// Bytes in memory. Messages refer to them as `name`.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { inner: weber_formats::Source::bytes(name, bytes) }
    }

    /// Named columns in memory. Messages refer to them as `name`.
    #[doc(hidden)]
    pub fn frame(name: impl Into<String>, frame: impl Frame + 'static) -> Self {
        Self { inner: weber_formats::Source::frame(name, frame) }
    }

    /// The name and the unpacked bytes of a file that has no parts.
    pub(crate) fn load(self) -> Result<(String, Vec<u8>), weber_formats::Error> {
        self.inner.load(weber_formats::limits::FILE)
    }

    /// The files that reading will open, without any `#Part` suffix.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<PathBuf> {
        self.inner.files()
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self::path(path)
    }
}
