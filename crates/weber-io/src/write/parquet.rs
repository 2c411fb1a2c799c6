//! A table of costs as Parquet, with a row group for each batch of points.

use std::fs::File;
use std::io;
use std::sync::Arc;

use parquet::data_type::{ByteArray, ByteArrayType, DoubleType};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

/// The ids of some points, and a row of costs for each.
type Batch<'a> = (&'a [String], Vec<f64>);

const SCHEMA: &str =
    "message costs { required binary site (UTF8); required binary demand (UTF8); optional double cost; }";

/// The `unit` of the costs goes into the file's metadata, under the key `unit`.
pub(super) fn write<'a>(
    sites: &[String],
    batches: impl Iterator<Item = Batch<'a>>,
    unit: Option<&str>,
    file: &File,
) -> io::Result<()> {
    try_write(sites, batches, unit, file).map_err(|error| match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |cause| *cause),
        error => io::Error::other(error),
    })
}

fn try_write<'a>(
    sites: &[String],
    batches: impl Iterator<Item = Batch<'a>>,
    unit: Option<&str>,
    file: &File,
) -> Result<(), ParquetError> {
    let metadata = unit.map(|unit| vec![KeyValue::new("unit".into(), unit.to_owned())]);
    let properties = WriterProperties::builder().set_key_value_metadata(metadata).build();
    let mut writer = SerializedFileWriter::new(file, Arc::new(parse_message_type(SCHEMA)?), Arc::new(properties))?;
    let sites = Vec::from_iter(sites.iter().map(|site| ByteArray::from(&site[..])));
    for (points, mut costs) in batches {
        let mut group = writer.next_row_group()?;
        for index in 0.. {
            let Some(mut column) = group.next_column()? else { break };
            if index < 2 {
                for point in points {
                    let ids = if index == 0 { &sites } else { &vec![ByteArray::from(&point[..]); sites.len()] };
                    column.typed::<ByteArrayType>().write_batch(ids, None, None)?;
                }
            } else {
                let levels = Vec::from_iter(costs.iter().map(|cost| i16::from(cost.is_finite())));
                costs.retain(|cost| cost.is_finite());
                column.typed::<DoubleType>().write_batch(&costs, Some(&levels), None)?;
            }
            column.close()?;
        }
        group.close()?;
    }
    writer.close().map(drop)
}
