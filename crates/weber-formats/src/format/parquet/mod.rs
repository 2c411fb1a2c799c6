//! Parquet: a single file, or a folder of files as written by Spark and Dask. Columns are decoded on demand.

mod declared;
mod file;
mod folder;
mod geo;
mod lakehouse;
mod pages;
mod schema;
mod thrift;
mod values;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::catch_panic::catch_panic;
use crate::fault::excerpt;
use crate::frame::{Column, Frame, NamedFrame};
use crate::geometry::Geometry;
use crate::input::Input;
use crate::limits::{COLUMNS, Limit, ROWS, decoded};
use crate::{Error, Fault, Location, Notes, Role};
use file::{Chunk, File, Store};
use schema::{Field, Schema};

/// One or more files with the same columns.
struct Parquet {
    names: Vec<String>,
    index_names: Vec<String>,
    /// The number of columns that are stored in the files. Any further columns are partition columns.
    stored: usize,
    pieces: Vec<Piece>,
    rows: usize,
    limit: Limit,
    /// The size in bytes of each column and level when it was last read, followed by the size of the geometry.
    sizes: Vec<AtomicUsize>,
    total: AtomicUsize,
}

struct Piece {
    file: File,
    schema: Schema,
    /// The value of each partition column.
    constants: Vec<String>,
}

/// Reads the file or the folder at `path`, leaving the data on disk.
pub(super) fn open(name: &str, path: &Path, role: Role, notes: &mut Notes) -> Result<NamedFrame, Error> {
    let failed = |cause| Error::Open { file: name.into(), cause };
    let (keys, found) = folder::list(path).map_err(failed)?;
    if lakehouse::is_iceberg_data(path) {
        let text = "these are the files of an Iceberg table, and may hold deleted rows; export it as plain Parquet";
        notes.warn(&Location::new(name), text);
    }
    let mut files = Vec::new();
    for (file, constants) in found {
        let label = if file == path { name.to_owned() } else { file.display().to_string() };
        let size = file.metadata().map_err(failed)?.len();
        files.push((label, Store::Disk { path: file, size }, constants));
    }
    let size = files.iter().map(|file| file.1.size()).sum();
    frame(name, files, keys, decoded(size), role, notes)
}

/// Reads a file that came from an archive, from standard input or from memory.
pub(super) fn read(
    Input { name, bytes, limit, .. }: Input,
    role: Role,
    notes: &mut Notes,
) -> Result<NamedFrame, Error> {
    let limit = Limit { maximum: limit.maximum.max(decoded(0).maximum), ..limit };
    frame(&name, vec![(name.clone(), Store::Memory(bytes.into()), Vec::new())], Vec::new(), limit, role, notes)
}

fn frame(
    name: &str,
    files: Vec<(String, Store, Vec<String>)>,
    keys: Vec<String>,
    limit: Limit,
    role: Role,
    notes: &mut Notes,
) -> Result<NamedFrame, Error> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (label, store, constants) in files {
        let piece = catch_panic("Parquet", || {
            let file = File::open(store, limit)?;
            Ok(Piece { schema: Schema::of(&file, role)?, file, constants })
        });
        let piece = piece.map_err(|fault| Location::new(&label).reject(fault))?;
        // A part without rows may have no types for its columns.
        pieces.pop_if(|last| last.file.rows() == 0);
        if piece.file.rows() > 0 && pieces.first().is_some_and(|first| !first.schema.agrees_with(&piece.schema)) {
            let fault = Fault::syntax("Parquet", "its columns or its reference system differ from the first file's");
            return Err(Location::new(&label).reject(fault));
        }
        pieces.push(piece);
    }
    let refuse = |fault| Location::new(name).reject(fault);
    let not_parquet =
        || Error::Open { file: name.into(), cause: std::io::Error::other("it is a folder without Parquet files") };
    let Schema { fields, index, lists, intervals, .. } = pieces.first().ok_or_else(not_parquet)?.schema.clone();
    let mut names: Vec<String> = fields.iter().map(|field| field.name.clone()).collect();
    // Polars stores the partition columns in the files as well.
    let absent = Vec::from_iter((0..keys.len()).filter(|&at| !names.contains(&keys[at])));
    names.extend(absent.iter().map(|&at| keys[at].clone()));
    for piece in &mut pieces {
        piece.constants = absent.iter().map(|&at| std::mem::take(&mut piece.constants[at])).collect();
    }
    let is_shared = pieces.iter().all(|piece| piece.file.rows() == 0 || piece.schema.index.names == index.names);
    let index_names = if is_shared { index.names } else { Vec::new() };
    if let Some(lost) = index.lost.filter(|lost| pieces.len() > 1 && !names.contains(lost)) {
        let text = format!("its parts do not store pandas' index {:?}; write them with index=True", excerpt(&lost));
        notes.warn(&Location::new(name), text);
    }
    let rows = pieces.iter().map(|piece| piece.file.rows()).fold(0, usize::saturating_add);
    ROWS.check(rows).and(COLUMNS.check(names.len())).and(limit.check(rows.saturating_mul(8))).map_err(refuse)?;
    notes.detected.push(if pieces.len() > 1 { format!("{} Parquet files", pieces.len()) } else { "Parquet".into() });
    for (columns, kind) in [(lists, "lists"), (intervals, "intervals")] {
        notes.detected.extend(columns.first().map(|first| match columns.len() {
            1 => format!("without the column of {kind} {:?}", excerpt(first)),
            count => format!("without {count} columns of {kind}"),
        }));
    }
    let sizes = (0..=names.len() + index_names.len()).map(|_| AtomicUsize::new(0)).collect();
    let parquet =
        Parquet { names, index_names, stored: fields.len(), pieces, rows, limit, sizes, total: AtomicUsize::new(0) };
    Ok(NamedFrame { name: name.into(), frame: Arc::new(parquet) })
}

impl Parquet {
    /// The row groups that hold the first `rows`, each with as many of its rows as are needed.
    fn chunks(&self, mut rows: usize) -> Vec<(&Piece, Chunk<'_>)> {
        let all = self.pieces.iter().flat_map(|piece| piece.file.chunks().map(move |chunk| (piece, chunk)));
        let cut = all.map(|(piece, mut chunk)| {
            chunk.rows = chunk.rows.min(rows);
            rows -= chunk.rows;
            (piece, chunk)
        });
        cut.filter(|(_, chunk)| chunk.rows > 0).collect()
    }

    /// Where a piece stores a column or a level of the index.
    fn field<'a>(&self, piece: &'a Piece, index: usize) -> Option<&'a Field> {
        match index.checked_sub(self.names.len()) {
            Some(level) => piece.schema.index.stored.get(level),
            None => piece.schema.fields.get(index),
        }
    }

    /// Returns a counter for the bytes of a column. All columns share one limit, and reading a column again replaces
    /// its earlier count.
    fn account(&self, index: usize) -> impl Fn(usize) -> Result<(), Fault> + Sync {
        self.total.fetch_sub(self.sizes[index].swap(0, Ordering::Relaxed), Ordering::Relaxed);
        move |size| {
            self.limit.check(size)?;
            let total = self.total.fetch_add(size, Ordering::Relaxed) + size;
            self.sizes[index].fetch_add(size, Ordering::Relaxed);
            self.limit.check(total)
        }
    }
}

/// Decodes the row groups in parallel. If several fail, the error of the first in file order is returned.
fn in_parallel<I: Send, T: Send>(items: Vec<I>, read: impl Fn(I) -> Result<T, Fault> + Sync) -> Result<Vec<T>, Fault> {
    let outcomes: Vec<_> = items.into_par_iter().map(|item| catch_panic("Parquet", || read(item))).collect();
    outcomes.into_iter().collect()
}

impl Frame for Parquet {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn index_names(&self) -> &[String] {
        &self.index_names
    }

    fn has_spherical_edges(&self) -> bool {
        self.pieces.iter().any(|piece| piece.schema.geometry.as_ref().is_some_and(|column| column.is_spherical))
    }

    fn rows(&self) -> usize {
        self.rows
    }

    fn geometry(&self) -> Result<Option<Geometry>, Fault> {
        let Some(first) = self.pieces.first().and_then(|piece| piece.schema.geometry.as_ref()) else { return Ok(None) };
        let count_bytes = self.account(self.sizes.len() - 1);
        let read = |(piece, chunk): (&Piece, Chunk)| {
            piece.schema.geometry.as_ref().unwrap_or(first).shapes(&chunk, &count_bytes)
        };
        let shapes = in_parallel(self.chunks(self.rows), read)?.into_iter().flatten().collect();
        Ok(Some(Geometry { shapes, system: first.crs.as_ref().and_then(|text| text.parse().ok()) }))
    }

    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault> {
        let (chunks, count_bytes) = (self.chunks(rows), self.account(index));
        let rows = rows.min(self.rows);
        count_bytes(8 * rows)?;
        let is_numeric = |piece: &Piece| self.field(piece, index).is_some_and(|field| field.kind.is_numeric());
        if chunks.iter().all(|(piece, _)| is_numeric(piece)) {
            let mut numbers = vec![0.0; rows];
            let mut rest = &mut numbers[..];
            let slices = chunks.iter().map(|item| (item, rest.split_off_mut(..item.1.rows).unwrap_or_default()));
            let read = |((piece, chunk), slice): (&(&Piece, Chunk), &mut [f64])| {
                self.field(piece, index).map_or(Ok(false), |field| values::numbers(chunk, field, slice))
            };
            if !in_parallel(slices.collect(), read)?.contains(&false) {
                return Ok(numbers.into());
            }
        }
        let parts = in_parallel(chunks, |(piece, chunk)| match self.field(piece, index) {
            Some(field) => values::cells(&chunk, field, &count_bytes),
            None if index >= self.names.len() => {
                let [start, step] = piece.schema.index.range.unwrap_or([f64::NAN; 2]);
                Ok(Vec::from_iter((chunk.start..chunk.start + chunk.rows).map(|row| start + step * row as f64)).into())
            }
            None => {
                let (text, mut column) = (&piece.constants[index - self.stored], Column::default());
                count_bytes(text.len() * chunk.rows)?;
                (0..chunk.rows).for_each(|_| column.push_text(text));
                Ok(column)
            }
        })?;
        let mut column = Column::default();
        parts.into_iter().for_each(|part| column.append(part));
        Ok(column)
    }
}
