//! Parsers for the values of options.

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use weber::{Gap, MAX_FACILITIES, Method};

/// The most distances that a report takes.
const MAX_BANDS: usize = 100;

const METHODS: [(&str, Method); 6] = [
    ("search", Method::Search),
    ("dca", Method::Dca),
    ("bdca", Method::Bdca),
    ("abdca", Method::Abdca),
    ("abdca-skip", Method::AbdcaSkip),
    ("auto", Method::Auto),
];

pub(crate) fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(METHODS.map(|(name, _)| PossibleValue::new(name)))
        .try_map(|chosen| METHODS.iter().find(|(name, _)| *name == chosen).map(|pair| pair.1).ok_or("unknown method"))
}

/// A number of facilities.
pub(crate) fn count(text: &str) -> Result<usize, String> {
    match text.trim().parse() {
        Ok(count @ 1..=MAX_FACILITIES) => Ok(count),
        _ if text.contains("..") => Err("expected one number; `weber sweep` takes a range".into()),
        _ => Err(format!("expected a whole number from 1 to {MAX_FACILITIES}")),
    }
}

/// `FIRST..LAST`, both included, or a single number.
pub(crate) fn counts(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..=").or_else(|| text.split_once("..")).unwrap_or((text, text));
    match (count(first), count(last)) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        (Ok(first), Ok(last)) => Err(format!("the smaller number must come first: {last}..{first}")),
        _ => Err(format!("expected a range such as 1..20, of whole numbers from 1 to {MAX_FACILITIES}")),
    }
}

pub(crate) fn non_negative(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|number| (0.0..=f64::MAX).contains(number));
    number.map(f64::abs).ok_or("expected a finite number, 0 or more, without a unit")
}

/// Service distances.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Distances {
    pub(crate) values: Vec<f64>,
    /// A warning if they could be one number with a thousands separator, as `1,500` could.
    pub(crate) warning: Option<String>,
}

/// Distances between commas. Leading zeros, as in `1,000`, show that the commas group digits instead.
pub(crate) fn distances(text: &str) -> Result<Distances, &'static str> {
    let parts = Vec::from_iter(text.split(','));
    let is_group = |part: &str| part.len() == 3 && part.bytes().all(|byte| byte.is_ascii_digit());
    if parts[1..].iter().any(|part| is_group(part) && part.starts_with('0')) {
        return Err("commas separate distances, so write a thousand as 1000");
    } else if parts.len() > MAX_BANDS {
        return Err("expected at most 100 distances");
    }
    let warning = match parts[..] {
        [first, second] if first.len() == 1 && is_group(second) => {
            Some(format!("--within {text} is two distances, {first} and {second}; for one, write {first}{second}"))
        }
        _ => None,
    };
    Ok(Distances { values: parts.into_iter().map(non_negative).collect::<Result<_, _>>()?, warning })
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    Duration::try_from_secs_f64(non_negative(text)?).map_err(|_| "the number of seconds is too large")
}

/// A percentage with its % sign, or a fraction from 0 to 1.
pub(crate) fn fraction(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let fraction = non_negative(number).ok().map(|number| number / whole).filter(|fraction| *fraction <= 1.0);
    fraction.ok_or("expected a percentage such as 90%, or a fraction from 0 to 1")
}

/// A gap tolerance below 1, or `none`.
pub(crate) fn gap(text: &str) -> Result<Gap, &'static str> {
    match fraction(text) {
        Ok(fraction) if fraction < 1.0 => Ok(Gap::Within(fraction)),
        _ if text.trim().eq_ignore_ascii_case("none") => Ok(Gap::None),
        _ => Err("expected a percentage such as 0.01%, a fraction below 1 such as 1e-4, or none"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_includes_both_ends() {
        assert_eq!(["1..20", "1..=20", "7"].map(counts), [Ok(1..=20), Ok(1..=20), Ok(7..=7)]);
        for text in ["0..3", "3..", "..3", "5..2", "1-3", "1..2..3", "1..100001"] {
            assert!(counts(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_comma_separates_distances_and_never_groups_digits() {
        assert_eq!(distances("200,400,800"), Ok(Distances { values: vec![200.0, 400.0, 800.0], warning: None }));
        assert!(distances("1,500").is_ok_and(|it| it.values == [1.0, 500.0] && it.warning.is_some()));
        for text in ["1,000", "10,000,20", "200,", "", "200,-1", "200km"] {
            assert!(distances(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_fraction_above_one_needs_its_percent_sign() {
        assert_eq!(["90%", "0.9", "1", "1%"].map(fraction), [Ok(0.9), Ok(0.9), Ok(1.0), Ok(0.01)]);
        for text in ["90", "101%", "-1%", "NaN", "%"] {
            assert!(fraction(text).is_err(), "{text}");
        }
    }
}
