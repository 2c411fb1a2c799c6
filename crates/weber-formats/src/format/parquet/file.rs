//! One Parquet file: its footer, and the values of a column in a row group.

use std::fmt::Display;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::PageReader;
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy, RowGroupMetaData,
};
use parquet::file::serialized_reader::SerializedPageReader;

use super::pages::Pages;
use super::thrift::check_nesting;
use crate::Fault;
use crate::limits::{FOOTER, Limit};

/// The number of rows decoded in one batch.
const BATCH: usize = 2048;

pub(super) enum Store {
    Disk { path: PathBuf, size: u64 },
    Memory(Bytes),
}

impl Store {
    pub(super) fn size(&self) -> u64 {
        match self {
            Self::Disk { size, .. } => *size,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }

    /// The last `length` bytes.
    fn tail(&self, length: u64) -> Result<Bytes, Fault> {
        let start = self.size().checked_sub(length).ok_or_else(|| syntax("the file is cut short"))?;
        match self {
            Self::Memory(bytes) => Ok(bytes.slice(start as usize..)),
            Self::Disk { path, .. } => {
                let (mut file, mut bytes) = (std::fs::File::open(path).map_err(syntax)?, vec![0; length as usize]);
                file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes)).map_err(syntax)?;
                Ok(bytes.into())
            }
        }
    }
}

pub(super) struct File {
    store: Store,
    pub metadata: ParquetMetaData,
    limit: Limit,
}

impl File {
    pub(super) fn open(store: Store, limit: Limit) -> Result<Self, Fault> {
        let [a, b, c, d, b'P', b'A', b'R', b'1'] = store.tail(8)?[..] else {
            return Err(syntax("its end is missing, so the file is cut short or is still being written"));
        };
        let length = u32::from_le_bytes([a, b, c, d]) as usize;
        let footer = store.tail(length.min(FOOTER.maximum as usize) as u64 + 8)?;
        FOOTER.check(length)?;
        check_nesting(&footer)?;
        let options = ParquetMetaDataOptions::new()
            .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
        let metadata =
            ParquetMetaDataReader::decode_metadata_with_options(&footer[..length], Some(&options)).map_err(fault)?;
        let file = Self { store, metadata, limit };
        match usize::try_from(file.metadata.file_metadata().num_rows()) {
            Ok(rows) if rows == file.rows() => Ok(file),
            _ => Err(syntax("its row groups do not add up to its rows")),
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.chunks().map(|chunk| chunk.rows).fold(0, usize::saturating_add)
    }

    pub(super) fn chunks(&self) -> impl Iterator<Item = Chunk<'_>> {
        let rows = |group: &RowGroupMetaData| usize::try_from(group.num_rows()).unwrap_or(usize::MAX);
        self.metadata.row_groups().iter().scan(0usize, move |next, group| {
            let start = std::mem::replace(next, next.saturating_add(rows(group)));
            Some(Chunk { file: self, group, start, rows: rows(group) })
        })
    }

    /// A value from the footer's key-value metadata.
    pub(super) fn note(&self, key: &str) -> Option<&str> {
        self.metadata.file_metadata().key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
    }
}

/// The first rows of a row group.
pub(super) struct Chunk<'a> {
    file: &'a File,
    group: &'a RowGroupMetaData,
    /// The number of rows before it in the file.
    pub start: usize,
    pub rows: usize,
}

/// A batch of decoded rows of one column.
pub(super) struct Batch<T> {
    values: Vec<T>,
    /// The definition level of each entry. Empty if the column is required.
    pub depths: Vec<i16>,
    /// The repetition level of each entry, where 0 starts a row. Empty if the column is not in a list.
    pub repeats: Vec<i16>,
    full_depth: i16,
    pub rows: usize,
}

impl<T> Batch<T> {
    /// The values, if none is missing.
    pub(super) fn whole(&self) -> Option<&[T]> {
        (self.values.len() >= self.depths.len()).then_some(&self.values)
    }

    /// Each entry's value, if it has one.
    pub(super) fn entries(&self) -> impl Iterator<Item = Option<&T>> {
        let (mut values, count) = (self.values.iter(), self.depths.len().max(self.values.len()));
        let is_there = |at: usize| self.depths.get(at).is_none_or(|&depth| depth == self.full_depth);
        (0..count).map(move |at| if is_there(at) { values.next() } else { None })
    }
}

impl Chunk<'_> {
    /// Decodes the column `leaf`, and passes its rows to `take` in batches.
    pub(super) fn read<T: DataType>(
        &self,
        leaf: usize,
        mut take: impl FnMut(&Batch<T::T>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let column = self.group.column(leaf).column_descr_ptr();
        if column.physical_type() != T::get_physical_type() {
            return Err(syntax(format_args!("the column {} is not of the type that it should be", column.path())));
        }
        let full_depth = column.max_def_level();
        let mut batch = Batch { values: Vec::new(), depths: Vec::new(), repeats: Vec::new(), full_depth, rows: 0 };
        let (mut reader, mut left) = (ColumnReaderImpl::<T>::new(column, self.pages(leaf)?), self.rows);
        while left > 0 {
            let Batch { values, depths, repeats, rows, .. } = &mut batch;
            values.clear();
            depths.clear();
            repeats.clear();
            *rows = reader.read_records(left.min(BATCH), Some(depths), Some(repeats), values).map_err(fault)?.0;
            if *rows == 0 {
                return Err(syntax("a column has fewer rows than the file"));
            }
            left -= *rows;
            take(&batch)?;
        }
        Ok(())
    }

    fn pages(&self, leaf: usize) -> Result<Box<dyn PageReader>, Fault> {
        let (column, store) = (self.group.column(leaf), &self.file.store);
        let start = column.dictionary_page_offset().unwrap_or(column.data_page_offset());
        let end =
            u64::try_from(start).ok().zip(u64::try_from(column.compressed_size()).ok()).map(|(at, size)| at + size);
        if column.file_path().is_some() || end.is_none_or(|end| end > store.size()) {
            return Err(syntax("a column lies outside the file"));
        }
        // Request the pages still compressed, so that `Pages` can decompress them within the limit.
        let stored = column.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build().map_err(fault)?;
        let pages: Box<dyn PageReader> = match store {
            Store::Memory(bytes) => {
                Box::new(SerializedPageReader::new(Arc::new(bytes.clone()), &stored, self.rows, None).map_err(fault)?)
            }
            Store::Disk { path, .. } => {
                let file = Arc::new(std::fs::File::open(path).map_err(syntax)?);
                Box::new(SerializedPageReader::new(file, &stored, self.rows, None).map_err(fault)?)
            }
        };
        Ok(Box::new(Pages::new(pages, column, self.group.num_rows() as u64, self.file.limit)))
    }
}

fn fault(error: ParquetError) -> Fault {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(syntax, |fault| *fault),
        ParquetError::General(cause) | ParquetError::EOF(cause) => syntax(cause),
        other => syntax(other),
    }
}

pub(super) fn syntax(cause: impl Display) -> Fault {
    Fault::syntax("Parquet", cause)
}

/// Adds bytes to a running total, and fails if that exceeds the limit.
pub(super) type ByteCounter<'a> = &'a (dyn Fn(usize) -> Result<(), Fault> + Sync);
