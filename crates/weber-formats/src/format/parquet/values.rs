//! Converts Parquet's stored values to numbers and text.

use std::borrow::Cow;

use chrono::DateTime;
use parquet::basic::Type;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type, Int96Type,
};

use super::file::{ByteCounter, Chunk};
use super::schema::{Field, Kind};
use crate::Fault;
use crate::frame::Column;

/// Integers of this magnitude or more are treated as identifiers, because a float would lose digits.
const LONG: u128 = 1 << 53;

enum Value<'a> {
    Number(f64),
    Text(Cow<'a, str>),
}

/// Where the values of a column go.
trait Sink {
    fn take<T: DataType>(self, chunk: &Chunk, leaf: usize, value: impl Fn(&T::T) -> Value) -> Result<(), Fault>;
}

/// Fills `numbers` with a column, using NaN for nulls. Returns false if the column also has text.
pub(super) fn numbers(chunk: &Chunk, field: &Field, numbers: &mut [f64]) -> Result<bool, Fault> {
    struct Numbers<'a>(&'a mut [f64], &'a mut bool);
    impl Sink for Numbers<'_> {
        fn take<T: DataType>(self, chunk: &Chunk, leaf: usize, value: impl Fn(&T::T) -> Value) -> Result<(), Fault> {
            let Self(mut rest, is_all) = self;
            let mut number = |stored: &T::T| match value(stored) {
                Value::Number(number) => number,
                Value::Text(_) => {
                    *is_all = false;
                    f64::NAN
                }
            };
            chunk.read::<T>(leaf, |batch| {
                let slots = rest.split_off_mut(..batch.rows).unwrap_or_default().iter_mut();
                match batch.whole() {
                    Some(values) => slots.zip(values).for_each(|(slot, stored)| *slot = number(stored)),
                    None => slots.zip(batch.entries()).for_each(|(slot, it)| *slot = it.map_or(f64::NAN, &mut number)),
                }
                Ok(())
            })
        }
    }
    let mut is_all = true;
    decode(chunk, field, Numbers(numbers, &mut is_all)).map(|()| is_all)
}

/// Decodes a column of any type.
pub(super) fn cells(chunk: &Chunk, field: &Field, count_bytes: ByteCounter) -> Result<Column, Fault> {
    struct Cells<'a>(&'a mut Column, ByteCounter<'a>);
    impl Sink for Cells<'_> {
        fn take<T: DataType>(self, chunk: &Chunk, leaf: usize, value: impl Fn(&T::T) -> Value) -> Result<(), Fault> {
            let (Self(column, count_bytes), mut size) = (self, 0);
            chunk.read::<T>(leaf, |batch| {
                for stored in batch.entries() {
                    match stored.map(&value) {
                        None => column.push_empty(),
                        Some(Value::Number(number)) => column.push_number(number),
                        Some(Value::Text(text)) => {
                            size += text.len();
                            column.push_text(&text);
                        }
                    }
                    // Count as we go: one long dictionary entry may be the value of every row.
                    if size > 1 << 16 {
                        count_bytes(std::mem::take(&mut size))?;
                    }
                }
                Ok(())
            })?;
            count_bytes(size)
        }
    }
    let mut column = Column::default();
    decode(chunk, field, Cells(&mut column, count_bytes)).map(|()| column)
}

fn decode(chunk: &Chunk, &Field { leaf, stored, kind, .. }: &Field, sink: impl Sink) -> Result<(), Fault> {
    const NANOSECONDS: i64 = 1_000_000_000;
    let is_signed = kind != Kind::Integer { is_signed: false };
    match stored {
        Type::DOUBLE => sink.take::<DoubleType>(chunk, leaf, |&value| Value::Number(value)),
        Type::FLOAT => sink.take::<FloatType>(chunk, leaf, |&value| Value::Number(value.into())),
        Type::INT32 => sink.take::<Int32Type>(chunk, leaf, |&value| {
            whole(if is_signed { value.into() } else { value.cast_unsigned().into() }, kind)
        }),
        Type::INT64 => sink.take::<Int64Type>(chunk, leaf, |&value| {
            whole(if is_signed { value.into() } else { value.cast_unsigned().into() }, kind)
        }),
        Type::INT96 => sink.take::<Int96Type>(chunk, leaf, |value| {
            // Nanoseconds of a day, then the Julian day.
            let [low, high, day] = [0, 1, 2].map(|at| i128::from(value.data()[at]));
            whole(
                (day - 2_440_588) * 86_400 * i128::from(NANOSECONDS) + (high << 32 | low),
                Kind::Timestamp(NANOSECONDS),
            )
        }),
        Type::BOOLEAN => {
            sink.take::<BoolType>(chunk, leaf, |&it| Value::Text(if it { "true" } else { "false" }.into()))
        }
        Type::BYTE_ARRAY => sink.take::<ByteArrayType>(chunk, leaf, |value| bytes(value.data(), kind)),
        Type::FIXED_LEN_BYTE_ARRAY => {
            sink.take::<FixedLenByteArrayType>(chunk, leaf, |value| bytes(value.data(), kind))
        }
    }
}

#[inline]
fn whole(value: i128, kind: Kind) -> Value<'static> {
    match kind {
        Kind::Integer { .. } | Kind::Decimal(0) if value.unsigned_abs() < LONG => Value::Number(value as i64 as f64),
        // Both numbers are exact, so the quotient is the float nearest to the decimal.
        Kind::Decimal(scale @ 1..=18) if value.unsigned_abs() < LONG => {
            Value::Number(value as i64 as f64 / 10i64.pow(scale as u32) as f64)
        }
        _ => spelled(value, kind),
    }
}

/// Converts values other than small integers and decimals. Dates and times become text, so that they are never mistaken
/// for coordinates.
fn spelled(value: i128, kind: Kind) -> Value<'static> {
    let moment = |value: i128, ticks: i64| {
        let (seconds, rest) = (value.div_euclid(ticks.into()), value.rem_euclid(ticks.into()) as i64);
        DateTime::from_timestamp(seconds.try_into().ok()?, (rest * (1_000_000_000 / ticks)) as u32)
            .map(|it| it.naive_utc())
    };
    let text = match kind {
        Kind::Decimal(scale) if scale != 0 => {
            return Value::Number(format!("{value}e{}", -i64::from(scale)).parse().unwrap_or(f64::NAN));
        }
        Kind::Date => moment(value * 86_400, 1).map(|moment| moment.date().to_string()),
        Kind::Time(ticks) => moment(value, ticks).map(|moment| format!("T{}", moment.time())),
        Kind::Timestamp(ticks) => moment(value, ticks).map(|moment| match moment.time() {
            chrono::NaiveTime::MIN => moment.date().to_string(),
            time => format!("{}T{time}", moment.date()),
        }),
        Kind::Duration(ticks) => Some(duration(value, ticks)),
        Kind::Month => Some(format!("{}-{:02}", 1970 + value.div_euclid(12), 1 + value.rem_euclid(12))),
        Kind::Period => Some(format!("period {value}")),
        Kind::Boolean => Some((value != 0).to_string()),
        _ => Some(value.to_string()),
    };
    Value::Text(text.unwrap_or_default().into())
}

/// A duration in the form of a time of day, with any number of hours.
fn duration(value: i128, ticks: i64) -> String {
    let (seconds, rest) = (value.abs() / i128::from(ticks), value.abs() % i128::from(ticks));
    let fraction = if rest == 0 { String::new() } else { format!(".{rest:0width$}", width = ticks.ilog10() as usize) };
    let sign = if value < 0 { "-" } else { "" };
    format!("{sign}T{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn bytes(bytes: &[u8], kind: Kind) -> Value<'_> {
    let hex = |bytes: &[u8]| {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect::<String>()
    };
    match (kind, bytes) {
        (Kind::Decimal(scale), [first, rest @ ..]) => {
            let first = first.cast_signed();
            match rest
                .iter()
                .try_fold(i128::from(first), |value, &byte| Some(value.checked_mul(256)? | i128::from(byte)))
            {
                Some(value) => whole(value, kind),
                None => Value::Number(wide_decimal(bytes, scale)),
            }
        }
        (Kind::Float, &[low, high]) => Value::Number(half(u16::from_le_bytes([low, high]))),
        (Kind::Span, _) if bytes.len() == 12 => {
            let [months, days, ticks] = [0, 1, 2].map(|at| i128::from(u32::from_le_bytes(bytes.as_chunks().0[at])));
            let time = duration(days * 86_400_000 + ticks, 1000);
            Value::Text(if months == 0 { time } else { format!("P{months}M{time}") }.into())
        }
        (Kind::Uuid, _) if bytes.len() == 16 => {
            Value::Text([0..4, 4..6, 6..8, 8..10, 10..16].map(|part| hex(&bytes[part])).join("-").into())
        }
        // WKB starts with the byte 0 or 1. It is converted to hexadecimal, which the cell parser reads.
        _ => Value::Text(match str::from_utf8(bytes) {
            Ok(text) if !text.starts_with(['\0', '\x01']) => text.into(),
            _ => hex(bytes).into(),
        }),
    }
}

/// The float nearest to a decimal of more than 128 bits, in two's complement.
fn wide_decimal(bytes: &[u8], scale: i32) -> f64 {
    const WIDEST: usize = 64;
    if bytes.len() > WIDEST {
        return f64::INFINITY;
    }
    let is_negative = bytes[0] >= 0x80;
    // Decimal digits, least significant first. The magnitude of a negative number is its inverted bits plus one.
    let mut digits = [0; 3 * WIDEST];
    let mut shift_in = |factor: u32, mut carry: u32| {
        for digit in &mut digits {
            carry += *digit * factor;
            (*digit, carry) = (carry % 10, carry / 10);
        }
    };
    bytes.iter().for_each(|&byte| shift_in(256, u32::from(if is_negative { !byte } else { byte })));
    shift_in(1, is_negative.into());
    let digits: String = digits.iter().rev().filter_map(|&digit| char::from_digit(digit, 10)).collect();
    format!("{}{digits}e{}", if is_negative { "-" } else { "" }, -i64::from(scale)).parse().unwrap_or(f64::NAN)
}

/// Converts an IEEE 754 half-precision float.
fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 => {
            if fraction == 0.0 {
                f64::INFINITY
            } else {
                f64::NAN
            }
        }
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}
