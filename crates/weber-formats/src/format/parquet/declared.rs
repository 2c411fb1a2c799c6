//! The types that Parquet cannot express, and that writers therefore declare in a file's metadata.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

use super::file::File;
use crate::limits::PARQUET_NESTING;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Declared {
    /// A length of time, with the number of ticks in a second.
    Duration(i64),
    /// The number of a day, counted from 1970.
    Day,
    /// The number of a month, counted from 1970.
    Month,
    /// Any other count of calendar periods.
    Period,
    /// A struct with the two ends of an interval.
    Interval,
    Boolean,
}

/// The declared type of each column that has one, by its dotted path. Damaged metadata is ignored.
pub(super) fn types(file: &File, pandas: &Value) -> HashMap<String, Declared> {
    let spark = file.note("org.apache.spark.sql.parquet.row.metadata").and_then(|text| text.parse::<Value>().ok());
    let spark = spark.unwrap_or_default();
    let mut types = HashMap::new();
    for column in pandas["columns"].as_array().into_iter().flatten() {
        let kind = column["numpy_type"].as_str().and_then(of_pandas);
        types.extend(column["field_name"].as_str().map(String::from).zip(kind));
    }
    for column in spark["fields"].as_array().into_iter().flatten() {
        let kind = column["type"].as_str().and_then(|kind| kind.strip_prefix("interval ")).map(|units| {
            if units.starts_with("year") || units == "month" { Declared::Period } else { Declared::Duration(1_000_000) }
        });
        types.extend(column["name"].as_str().map(String::from).zip(kind));
    }
    let arrow = file.note("ARROW:schema").and_then(|text| STANDARD.decode(text).ok()).unwrap_or_default();
    // An IPC message: an optional marker, its length, and a FlatBuffer whose field 2 is the schema.
    let bytes = arrow.strip_prefix(&[0xff; 4]).unwrap_or(&arrow).get(4..).unwrap_or_default();
    if let Some(schema) = (Flat { bytes, at: 0 }).follow().and_then(|message| message.field(2)?.follow()) {
        let mut budget = 8 * bytes.len();
        schema.list(1).try_for_each(|field| add_arrow(field, "", 0, &mut budget, &mut types));
    }
    types
}

fn of_pandas(kind: &str) -> Option<Declared> {
    match kind.split_once('[')? {
        ("timedelta64" | "duration", unit) => {
            let power = ["s]", "ms]", "us]", "ns]"].iter().position(|known| unit.starts_with(known))?;
            Some(Declared::Duration(1000i64.pow(power as u32)))
        }
        ("period", frequency) => Some(period(frequency.trim_end_matches(']'))),
        ("interval", _) => Some(Declared::Interval),
        _ => None,
    }
}

fn period(frequency: &str) -> Declared {
    match frequency {
        "D" => Declared::Day,
        "M" => Declared::Month,
        _ => Declared::Period,
    }
}

/// Adds the types of a field of Arrow's `Schema.fbs` and of its children. Offsets may lead to one field many times, so
/// the work is charged to `budget`.
fn add_arrow(
    field: Flat,
    parent: &str,
    depth: usize,
    budget: &mut usize,
    types: &mut HashMap<String, Declared>,
) -> Option<()> {
    const DURATION: u8 = 18;
    PARQUET_NESTING.check(depth).ok()?;
    let mut text = |table: Flat<'_>, id| {
        let bytes = table.bytes_of(id).unwrap_or_default();
        *budget = budget.checked_sub(1 + bytes.len())?;
        Some(String::from_utf8_lossy(bytes).into_owned())
    };
    let path = format!("{parent}{}", text(field, 0)?);
    let metadata: HashMap<_, _> =
        field.list(6).map(|entry| text(entry, 0).zip(text(entry, 1))).collect::<Option<_>>()?;
    *budget = budget.checked_sub(parent.len())?;
    let kind = match metadata.get("ARROW:extension:name").map(String::as_str) {
        Some("pandas.period") => {
            let about = metadata.get("ARROW:extension:metadata").and_then(|text| text.parse::<Value>().ok());
            Some(period(about.unwrap_or_default()["freq"].as_str().unwrap_or_default()))
        }
        Some("pandas.interval") => Some(Declared::Interval),
        Some("arrow.bool8") => Some(Declared::Boolean),
        _ if field.field(2).and_then(Flat::read) == Some([DURATION]) => {
            // The unit is 0 for seconds and 3 for nanoseconds, and is left out if it is milliseconds.
            let unit = field.field(3)?.follow()?.field(0).and_then(Flat::read).map_or(1, u16::from_le_bytes);
            Some(Declared::Duration(1000i64.pow(unit.min(3).into())))
        }
        _ => None,
    };
    let prefix = format!("{path}.");
    types.extend(kind.map(|kind| (path, kind)));
    field.list(5).try_for_each(|child| add_arrow(child, &prefix, depth + 1, budget, types))
}

/// A position in a FlatBuffer. Arrow's own crates are too large a dependency for these few fields.
#[derive(Clone, Copy)]
struct Flat<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Flat<'a> {
    fn read<const N: usize>(self) -> Option<[u8; N]> {
        self.bytes.get(self.at..)?.first_chunk().copied()
    }

    fn ahead(self, distance: usize) -> Option<Self> {
        Some(Self { at: self.at.checked_add(distance)?, ..self })
    }

    fn number(self) -> Option<usize> {
        Some(u32::from_le_bytes(self.read()?) as usize)
    }

    /// The target of the offset at this position.
    fn follow(self) -> Option<Self> {
        self.ahead(self.number()?)
    }

    /// A field of the table at this position, if it is present.
    fn field(self, id: usize) -> Option<Self> {
        let back = i32::from_le_bytes(self.read()?) as isize;
        let layout = Self { at: self.at.checked_add_signed(back.checked_neg()?)?, ..self };
        let entry = |at: usize| Some(usize::from(u16::from_le_bytes(layout.ahead(at)?.read()?)));
        let offset = if 4 + 2 * id < entry(0)? { entry(4 + 2 * id)? } else { 0 };
        self.ahead(offset).filter(|_| offset > 0)
    }

    /// The content of a field that is a string.
    fn bytes_of(self, id: usize) -> Option<&'a [u8]> {
        let string = self.field(id)?.follow()?;
        self.bytes.get(string.ahead(4)?.at..)?.get(..string.number()?)
    }

    /// The tables in a field that is a vector.
    fn list(self, id: usize) -> impl Iterator<Item = Self> {
        let vector = self.field(id).and_then(Self::follow);
        (1..=vector.and_then(Self::number).unwrap_or(0)).map_while(move |item| vector?.ahead(4 * item)?.follow())
    }
}
