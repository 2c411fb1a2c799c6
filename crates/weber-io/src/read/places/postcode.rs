//! The forms in which postcodes are written, and the shorter codes that gazetteers list for them.

use unicode_normalization::UnicodeNormalization;

use super::country;

/// The countries that use ZIP codes.
const ZIP: &[&str] = &["US", "PR", "VI", "GU", "AS", "MP", "MH", "FM", "PW"];
/// The countries that use the postcodes of the United Kingdom.
const UK: &[&str] = &["GB", "IM", "GG", "JE"];

/// The countries that divide the digits of their postcodes. A gazetteer may list them undivided.
pub(super) const DIVIDED: &[&str] = &["BR", "CZ", "GR", "IN", "JP", "KR", "PL", "PT", "SE", "SK"];

/// A postcode as it was written.
pub(super) struct Postcode {
    /// The country of its prefix, if it has one.
    pub(super) country: Option<&'static str>,
    /// Whether it is divided as no number is: `10-115` is Polish, and not the German `10115`.
    pub(super) is_divided: bool,
    /// Its groups of letters and digits, in upper case.
    parts: Vec<String>,
}

/// A code that a postcode may stand for.
pub(super) struct Reading {
    pub(super) code: String,
    /// The countries in which it does so, or nothing for all countries.
    pub(super) countries: &'static [&'static str],
}

impl Postcode {
    pub(super) fn parse(text: &str) -> Self {
        let text =
            if text.is_ascii() { text.to_ascii_uppercase() } else { String::from_iter(text.nfkc()).to_uppercase() };
        // A column with gaps becomes floats in pandas.
        let whole = [".0", ",0", ".00", ",00"].iter().find_map(|end| text.strip_suffix(end)).filter(|it| is_digits(it));
        let text = whole.unwrap_or(&text);
        let prefixed = text.split_once('-').filter(|(prefix, rest)| {
            prefix.len() <= 3 && rest.len() >= 4 && rest.trim_start().starts_with(|c: char| c.is_ascii_digit())
        });
        let (country, text) = prefixed
            .and_then(|(prefix, rest)| Some((Some(country::of_prefix(prefix.trim())?), rest)))
            .unwrap_or((None, text));
        let parts = text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty());
        let parts = Vec::from_iter(parts.map(String::from));
        let is_divided = parts.len() > 1 && (text.contains('-') || parts[1].len() != 3);
        Self { country, is_divided, parts }
    }

    /// The code without spaces or hyphens.
    pub(super) fn compact(&self) -> String {
        self.parts.concat()
    }

    /// The codes to look for, the most specific first: the whole code, and then the district that it begins with.
    pub(super) fn readings(&self) -> Vec<Reading> {
        let compact = self.compact();
        let class = |c: char| {
            if c.is_ascii_digit() {
                '9'
            } else if c.is_ascii_alphabetic() {
                'A'
            } else {
                '?'
            }
        };
        let shape = String::from_iter(compact.chars().map(class));
        let start = |length: usize, countries| Reading { code: compact.chars().take(length).collect(), countries };
        let district = match &self.parts[..] {
            // A sector such as `W1 1` is not the district `W11`.
            [outward, sector] if sector.len() == 1 && is_digits(sector) && shape.starts_with('A') => {
                return vec![start(outward.len(), UK)];
            }
            [zip, plus_four] if is_digits(&compact) && (3..=5).contains(&zip.len()) && plus_four.len() == 4 => {
                Some(start(zip.len(), ZIP))
            }
            [_] if is_digits(&compact) && (7..=9).contains(&compact.len()) => Some(start(compact.len() - 4, ZIP)),
            _ if shape.starts_with('A') && shape.ends_with("9AA") && (5..=7).contains(&shape.len()) => {
                Some(start(shape.len() - 3, UK))
            }
            _ if shape == "A9A9A9" => Some(start(3, &["CA"])),
            _ if shape == "9999AA" => Some(start(4, &["NL"])),
            _ if shape == "AAA9999" => Some(start(3, &["MT"])),
            _ => None,
        };
        let eircode = (shape.len() == 7 && shape.starts_with("A9")).then(|| start(3, &["IE"]));
        [Reading { code: compact.clone(), countries: &[] }].into_iter().chain(district).chain(eircode).collect()
    }
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A compact code as it is indexed: without the leading zeros that spreadsheets drop.
pub(super) fn without_zeros(code: &str) -> &str {
    if is_digits(code) { code.trim_start_matches('0') } else { code }
}
