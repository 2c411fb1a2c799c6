//! NumPy's `.npy` format, versions 1 to 3: a header in Python's syntax, and then the numbers.

use crate::array::{Array, Values};
use crate::encoding::NUMPY;
use crate::input::Input;
use crate::limits::{COLUMNS, ROWS};
use crate::{Error, Fault, Notes};

const FORMAT: &str = "NumPy data";

pub(super) fn read(input: &Input, notes: &mut Notes) -> Result<Array, Error> {
    input.refuse_part()?;
    let (header, body) = Header::read(&input.bytes).map_err(|fault| input.reject(fault))?;
    let values = header.values(body).map_err(|fault| input.reject(fault))?;
    notes.detected.push(format!("NumPy array of {} × {}", header.rows, header.columns));
    let names = (1..=header.columns).map(|number| format!("column{number}")).collect();
    Ok(Array { name: input.name.clone(), names, values })
}

struct Header<'a> {
    /// The kind and the size of an element, such as `f4`.
    kind: &'a str,
    is_big_endian: bool,
    is_by_column: bool,
    rows: usize,
    columns: usize,
}

impl<'a> Header<'a> {
    /// The header, and the bytes after it.
    fn read(bytes: &'a [u8]) -> Result<(Self, &'a [u8]), Fault> {
        let invalid = |cause: &str| Fault::syntax(FORMAT, cause);
        let (length, rest) = match bytes.strip_prefix(NUMPY).ok_or_else(|| invalid("its signature is missing"))? {
            [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
            _ => return Err(invalid("its version is not 1, 2 or 3, or the file is cut short")),
        };
        let (text, body) = rest.split_at_checked(length as usize).ok_or_else(|| invalid("its header is cut short"))?;
        let text = str::from_utf8(text).map_err(|_| invalid("its header is not text"))?;
        let field = |key: &str| {
            let after = text.split_once(&format!("'{key}'")).or_else(|| text.split_once(&format!("\"{key}\"")));
            let value = after.and_then(|(_, rest)| rest.trim_start().strip_prefix(':')).map(str::trim_start);
            value.ok_or_else(|| invalid(&format!("its header has no {key}")))
        };
        let Some(kind) = field("descr")?.strip_prefix(['\'', '"']).and_then(|rest| rest.split(['\'', '"']).next())
        else {
            return Err(Fault::Unsupported {
                kind: "a NumPy array of records",
                advice: "save a plain array of numbers",
            });
        };
        let is_by_column = match field("fortran_order")? {
            order if order.starts_with("True") => true,
            order if order.starts_with("False") => false,
            _ => return Err(invalid("its fortran_order is neither True nor False")),
        };
        let sizes = field("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')')).map(|(sizes, _)| sizes);
        let sizes = sizes.ok_or_else(|| invalid("its shape is not a tuple"))?.split(',').map(str::trim);
        // Python 2 wrote an L after a long integer.
        let sizes = sizes.filter(|size| !size.is_empty()).map(|size| size.trim_end_matches('L').parse());
        let (rows, columns) = match sizes.collect::<Result<Vec<usize>, _>>().as_deref() {
            Ok(&[rows]) => (rows, 1),
            Ok(&[rows, columns]) => (rows, columns),
            Ok(_) => {
                let kind = "a NumPy array that is not a matrix";
                return Err(Fault::Unsupported { kind, advice: "reshape it to one row for each point" });
            }
            Err(_) => return Err(invalid("its shape is not a list of sizes")),
        };
        ROWS.check(rows).and(COLUMNS.check(columns))?;
        if rows == 0 || columns == 0 {
            return Err(Fault::NoRows);
        }
        let (is_big_endian, kind) = (kind.starts_with('>'), kind.trim_start_matches(['<', '>', '|', '=']));
        Ok((Self { kind, is_big_endian, is_by_column, rows, columns }, body))
    }

    fn values(&self, body: &[u8]) -> Result<Values, Fault> {
        use Values::{Double, Single};
        match self.kind {
            "f2" => self.decode(body, |bytes| half(u16::from_le_bytes(bytes))).map(Single),
            "f4" => self.decode(body, f32::from_le_bytes).map(Single),
            "f8" => self.decode(body, f64::from_le_bytes).map(Double),
            "b1" => self.decode(body, |[byte]| f32::from(byte != 0)).map(Single),
            "u1" => self.decode(body, |[byte]| f32::from(byte)).map(Single),
            "i1" => self.decode(body, |bytes| f32::from(i8::from_le_bytes(bytes))).map(Single),
            "u2" => self.decode(body, |bytes| f32::from(u16::from_le_bytes(bytes))).map(Single),
            "i2" => self.decode(body, |bytes| f32::from(i16::from_le_bytes(bytes))).map(Single),
            "u4" => self.decode(body, |bytes| f64::from(u32::from_le_bytes(bytes))).map(Double),
            "i4" => self.decode(body, |bytes| f64::from(i32::from_le_bytes(bytes))).map(Double),
            "u8" => self.decode(body, |bytes| u64::from_le_bytes(bytes) as f64).map(Double),
            "i8" => self.decode(body, |bytes| i64::from_le_bytes(bytes) as f64).map(Double),
            _ => Err(Fault::Unsupported {
                kind: "a NumPy array whose type is not a float of up to 64 bits or an integer",
                advice: "convert it with astype(float)",
            }),
        }
    }

    /// The elements by row. `number` takes the bytes of one, the lowest first.
    fn decode<const N: usize, T>(&self, body: &[u8], number: impl Fn([u8; N]) -> T) -> Result<Vec<T>, Fault> {
        let (rows, columns, expected) = (self.rows, self.columns, self.rows as u64 * self.columns as u64 * N as u64);
        if body.len() as u64 != expected {
            let cause = format!("its shape needs {expected} bytes of data, but it has {}", body.len());
            return Err(Fault::syntax(FORMAT, cause));
        }
        let (elements, _) = body.as_chunks::<N>();
        let element = |&(mut bytes): &[u8; N]| {
            if self.is_big_endian {
                bytes.reverse();
            }
            number(bytes)
        };
        Ok(match self.is_by_column {
            true => (0..elements.len()).map(|at| element(&elements[at % columns * rows + at / columns])).collect(),
            false => elements.iter().map(element).collect(),
        })
    }
}

/// An IEEE 754 number of 16 bits.
fn half(bits: u16) -> f32 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f32::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2_f32.powi(-24),
        31 if fraction == 0.0 => f32::INFINITY,
        31 => f32::NAN,
        _ => (1024.0 + fraction) * 2_f32.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
