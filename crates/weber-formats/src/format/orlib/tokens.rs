//! Reads text as a stream of numbers, whatever its lines.

use crate::Place;
use crate::fault::excerpt;
use crate::limits::MAX_MAGNITUDE;
use crate::lines::{is_padding, line_at};

/// A value, or what is wrong at the current [place](Tokens::place).
pub(super) type Outcome<T> = Result<T, String>;

pub(super) struct Tokens<'a> {
    text: &'a str,
    /// The offset after the last word.
    at: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text: text.trim_end_matches(is_padding), at: 0 }
    }

    /// The line of the last word.
    pub(super) fn place(&self) -> Place {
        line_at(self.text.as_bytes(), self.at)
    }

    fn word(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start_matches(is_padding);
        let word = rest.split(is_padding).next().unwrap_or(rest);
        self.at = self.text.len() - rest.len() + word.len();
        word
    }

    /// Consumes the next word if it is `wanted`.
    pub(super) fn skip(&mut self, wanted: &str) -> bool {
        let (start, is_wanted) = (self.at, self.word() == wanted);
        self.at = if is_wanted { self.at } else { start };
        is_wanted
    }

    fn parse<T: std::str::FromStr>(&mut self, what: &str, is_valid: impl Fn(&T) -> bool) -> Outcome<T> {
        let word = self.word();
        word.parse().ok().filter(is_valid).ok_or_else(|| match word {
            "" => format!("the file ends where its counts call for {what}"),
            _ => format!("{:?} cannot be {what}", excerpt(word)),
        })
    }

    pub(super) fn number(&mut self, what: &str) -> Outcome<f64> {
        self.parse(what, |number: &f64| number.abs() <= MAX_MAGNITUDE)
    }

    /// A number that is not negative.
    pub(super) fn amount(&mut self, what: &str) -> Outcome<f64> {
        self.parse(what, |number| (0.0..=MAX_MAGNITUDE).contains(number))
    }

    /// A whole number from 1 to `most`.
    pub(super) fn count(&mut self, what: &str, most: usize) -> Outcome<usize> {
        let limit = |cause| if most < usize::MAX { format!("{cause}, from 1 to {most}") } else { cause };
        self.parse(what, |count| (1..=most).contains(count)).map_err(limit)
    }

    /// Fails if anything is left.
    pub(super) fn end(&mut self) -> Outcome<()> {
        match self.word() {
            "" => Ok(()),
            word => Err(format!("{:?} follows the last number that the counts call for", excerpt(word))),
        }
    }
}
