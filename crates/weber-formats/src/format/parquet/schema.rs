//! Selects the columns of a Parquet file that form the table, and interprets their types.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use super::declared::{self, Declared};
use super::file::File;
use super::geo::{self, GeometryColumn};
use crate::frame::unnamed_level;
use crate::{Fault, Role};

#[derive(Clone)]
pub(super) struct Schema {
    pub fields: Vec<Field>,
    pub index: Index,
    pub geometry: Option<GeometryColumn>,
    /// The list columns, which have several values in each row and are left out.
    pub lists: Vec<String>,
    /// The columns of pandas' intervals, which are left out too.
    pub intervals: Vec<String>,
}

/// The levels of pandas' index, other than named ones that are stored as columns.
#[derive(Clone, Default)]
pub(super) struct Index {
    pub names: Vec<String>,
    /// The levels, unless the index is a range.
    pub stored: Vec<Field>,
    /// The start and the step of a range, which pandas keeps only in the metadata.
    pub range: Option<[f64; 2]>,
    /// The name of a range that has another length than the file, as in a part of a partitioned table.
    pub lost: Option<String>,
}

impl Index {
    /// `described` is the list `index_columns` of pandas' metadata.
    fn of(described: &[Value], stored: Vec<Field>, fields: &[Field], rows: usize) -> Self {
        let is_taken = |name: &str| fields.iter().any(|field| field.name == name);
        let unnamed =
            |level, count| unnamed_level(level, if is_taken("index") && described != ["index"] { 2 } else { count });
        let ([range @ Value::Object(_)], []) = (described, &stored[..]) else {
            let names = (0..stored.len()).map(|level| unnamed(level, stored.len())).collect();
            return Self { names, stored, ..Self::default() };
        };
        let [start, stop, step] = ["start", "stop", "step"].map(|key| range[key].as_f64().unwrap_or(f64::NAN));
        let name = range["name"].as_str().filter(|name| !is_taken(name)).map(String::from);
        if ((stop - start) / step).ceil() != rows as f64 {
            return Self { lost: name, ..Self::default() };
        }
        Self { names: vec![name.unwrap_or_else(|| unnamed(0, 1))], range: Some([start, step]), ..Self::default() }
    }
}

/// A column with one value in each row. A member of a struct has a dotted name, such as `position.lat`.
#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    /// The index among the file's leaf columns.
    pub leaf: usize,
    pub stored: Type,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Float,
    Integer {
        is_signed: bool,
    },
    /// An integer to be divided by 10 to this power.
    Decimal(i32),
    Date,
    /// A time of day, with the number of ticks in a second.
    Time(i64),
    Timestamp(i64),
    /// A length of time, with the number of ticks in a second.
    Duration(i64),
    /// The number of a month, counted from 1970.
    Month,
    /// Any other count of calendar periods.
    Period,
    /// Parquet's own interval: months, days and milliseconds.
    Span,
    /// A boolean that is stored as an integer.
    Boolean,
    Uuid,
    /// Text, bytes or a boolean.
    Other,
}

impl Kind {
    pub(super) fn is_numeric(self) -> bool {
        matches!(self, Self::Float | Self::Integer { .. } | Self::Decimal(_))
    }

    /// The kind of a column for which the metadata declares another type. As a cost, a duration is its number of ticks.
    fn refined(self, declared: Option<Declared>, role: Role) -> Self {
        match declared.filter(|_| matches!(self, Self::Integer { .. })) {
            Some(Declared::Duration(ticks)) if role != Role::Costs => Self::Duration(ticks),
            Some(Declared::Day) => Self::Date,
            Some(Declared::Month) => Self::Month,
            Some(Declared::Period) => Self::Period,
            Some(Declared::Boolean) => Self::Boolean,
            _ => self,
        }
    }

    fn of(column: &ColumnDescriptor) -> Self {
        let ticks = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        use ConvertedType as Old;
        match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
            (Some(LogicalType::Timestamp(time)), ..) => Self::Timestamp(ticks(&time.unit)),
            (Some(LogicalType::Time(time)), ..) => Self::Time(ticks(&time.unit)),
            (Some(LogicalType::Uuid), ..) => Self::Uuid,
            (Some(LogicalType::Float16), ..) | (.., Type::FLOAT | Type::DOUBLE) => Self::Float,
            (_, Old::DECIMAL, _) => Self::Decimal(column.type_scale()),
            (_, Old::INTERVAL, _) => Self::Span,
            (_, Old::DATE, _) => Self::Date,
            (_, Old::TIMESTAMP_MILLIS, _) => Self::Timestamp(ticks(&TimeUnit::MILLIS)),
            (_, Old::TIMESTAMP_MICROS, _) => Self::Timestamp(ticks(&TimeUnit::MICROS)),
            (_, Old::TIME_MILLIS, _) => Self::Time(ticks(&TimeUnit::MILLIS)),
            (_, Old::TIME_MICROS, _) => Self::Time(ticks(&TimeUnit::MICROS)),
            (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64, _) => Self::Integer { is_signed: false },
            (.., Type::INT32 | Type::INT64) => Self::Integer { is_signed: true },
            _ => Self::Other,
        }
    }
}

impl Schema {
    pub(super) fn of(file: &File, role: Role) -> Result<Self, Fault> {
        let (geometry, spatial) = geo::find(file)?;
        let pandas: Value = file.note("pandas").and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let described = pandas["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
        let types = declared::types(file, &pandas);
        let (mut fields, mut levels, mut lists, mut intervals) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (leaf, column) in file.metadata.file_metadata().schema_descr().columns().iter().enumerate() {
            let (name, root) = (column.path().string(), column.path().parts().first().cloned().unwrap_or_default());
            let parent = name.rsplit_once('.').map_or("", |(parent, _)| parent);
            if spatial.contains(&root) {
                continue;
            } else if column.max_rep_level() > 0 {
                lists.push(root);
                continue;
            } else if types.get(parent) == Some(&Declared::Interval) {
                intervals.push(parent.to_owned());
                continue;
            }
            let kind = Kind::of(column).refined(types.get(&name).copied(), role);
            let field = Field { name, leaf, stored: column.physical_type(), kind };
            if root.starts_with("__index_level_") || root == "__null_dask_index__" {
                levels.push(field);
                continue;
            } else if field.name == "index" && described == ["index"] {
                // fastparquet's name for an unnamed index.
                levels.push(field.clone());
            }
            fields.push(field);
        }
        lists.dedup();
        intervals.dedup();
        // pandas stores the index last. Move a named index to the front, where it is in pandas' CSV output.
        fields.sort_by_key(|field| !described.iter().any(|name| *name == *field.name));
        let index = Index::of(described, levels, &fields, file.rows());
        Ok(Self { fields, index, geometry, lists, intervals })
    }

    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.fields.iter().map(|field| &field.name).eq(other.fields.iter().map(|field| &field.name))
            && self.geometry.as_ref().map(|column| &column.crs) == other.geometry.as_ref().map(|column| &column.crs)
    }
}
