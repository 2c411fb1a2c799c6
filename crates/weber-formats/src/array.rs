//! A matrix of numbers, which can also be read as a frame.

use std::sync::Arc;

use crate::Fault;
use crate::frame::{Column, Frame, NamedFrame};

/// A matrix of numbers, with a point in each row.
pub struct Array {
    /// The name in messages.
    pub name: String,
    /// `column1`, `column2` and so on, as for a table without a header.
    pub names: Vec<String>,
    /// The numbers, row after row.
    pub values: Values,
}

/// Numbers in the narrowest float that holds their type exactly. Only 64-bit integers may be rounded.
#[expect(missing_docs, reason = "each variant is named after its precision")]
pub enum Values {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

impl Array {
    pub(crate) fn into_frame(self) -> NamedFrame {
        NamedFrame { name: self.name.clone(), frame: Arc::new(self) }
    }
}

impl Frame for Array {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn rows(&self) -> usize {
        let len = match &self.values {
            Values::Single(values) => values.len(),
            Values::Double(values) => values.len(),
        };
        len / self.names.len()
    }

    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault> {
        let mut column = Column::default();
        for at in (0..rows.min(self.rows())).map(|row| row * self.names.len() + index) {
            column.push_number(match &self.values {
                Values::Single(values) => values[at].into(),
                Values::Double(values) => values[at],
            });
        }
        Ok(column)
    }
}
