//! Values of options that both the readers and the setup parse.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Error;

/// A cost, capacity or load: one number for all rows of a table, or one for each row. When it is parsed, any text that
/// is neither a number nor a list of them with commas is the name of a column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AmountSpec {
    /// The same number for all rows.
    All(f64),
    /// The name of a column.
    Column(String),
    /// One number for each row. For a capacity or a minimum load, `None` means no limit.
    Each(Vec<Option<f64>>),
}

impl std::str::FromStr for AmountSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().parse::<f64>() {
            Ok(number) if (0.0..f64::INFINITY).contains(&number) => Ok(Self::All(number.abs())),
            Ok(_) => Err(Error::Option {
                value: text.into(),
                expected: "a finite number of 0 or more, or the name of a column",
            }),
            Err(_) => Ok(parse_list(text).map_or_else(|| Self::Column(text.into()), Self::Each)),
        }
    }
}

/// Numbers between commas. Leading zeros, as in `1,000`, show that the commas group digits instead.
fn parse_list(text: &str) -> Option<Vec<Option<f64>>> {
    let is_group = |part: &str| part.starts_with('0') && part.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    let amount = |part: &str| Some(part).filter(|it| !is_group(it))?.parse::<f64>().ok().filter(|it| !it.is_nan());
    text.split(',').map(|part| Some(Some(amount(part.trim())?).filter(|&it| it != f64::INFINITY))).collect()
}

/// The variant of an enum that has this serialised name.
pub(crate) fn parse_name<T: DeserializeOwned>(text: &str, expected: &'static str) -> Result<T, Error> {
    serde_json::from_value(text.into()).map_err(|_| Error::Option { value: text.into(), expected })
}
