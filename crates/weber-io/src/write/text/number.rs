//! Formats numbers for reading: rounded, with thousands separators.

/// A number format that gives all the numbers of a column the same decimals.
#[derive(Clone, Copy)]
pub(in crate::write) struct Precision {
    /// The power of ten of the last significant digit.
    last: i32,
    /// Whether the numbers are too large or too small to write in full.
    scientific: bool,
}

impl Precision {
    /// Gives `digits` significant digits to a number the size of `scale`. Outside scientific notation, digits before
    /// the decimal point are never rounded away.
    pub(in crate::write) fn new(scale: f64, digits: i32) -> Self {
        if !scale.is_normal() {
            return Self { last: 0, scientific: false };
        }
        let first = scale.abs().log10().floor() as i32;
        Self { last: first + 1 - digits, scientific: !(-4..15).contains(&first) }
    }

    /// Gives `digits` significant digits to the largest of `values`, and no decimals if all are whole.
    pub(in crate::write) fn of(values: &[f64], digits: i32) -> Self {
        let precision = Self::new(values.iter().fold(0.0, |most, value| value.abs().max(most)), digits);
        let whole = values.iter().all(|value| value.fract() == 0.0);
        Self { last: if whole { precision.last.max(0) } else { precision.last }, ..precision }
    }

    pub(in crate::write) fn plain(self, value: f64) -> String {
        if self.scientific && value != 0.0 {
            let decimals = (value.abs().log10().floor() as i32 - self.last).clamp(0, 16) as usize;
            return format!("{value:.decimals$e}");
        }
        let text = format!("{value:.*}", if self.scientific { 0 } else { (-self.last).max(0) as usize });
        if text.contains(|c| ('1'..='9').contains(&c)) { text } else { text.replace('-', "") }
    }

    pub(in crate::write) fn grouped(self, value: f64) -> String {
        group(self.plain(value))
    }
}

fn group(mut text: String) -> String {
    let start = usize::from(text.starts_with('-'));
    let mut end = text.find(['.', 'e']).unwrap_or(text.len());
    while end > start + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// `value` to `digits` significant digits, without trailing zeros.
pub(in crate::write) fn rounded(value: f64, digits: i32) -> String {
    let text = Precision::new(value, digits).plain(value);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
    group(format!("{mantissa}{exponent}"))
}

/// `value` rounded to `digits` significant digits in the direction of `whole`, which is `f64::floor` or `f64::ceil`.
pub(in crate::write) fn round_directed(value: f64, digits: i32, whole: fn(f64) -> f64) -> f64 {
    let unit = 10_f64.powi(Precision::new(value, digits).last);
    if unit.is_normal() { whole(value / unit) * unit } else { value }
}

/// `value` to `digits` significant digits as a sentence has it, with the words million, billion and trillion.
pub(in crate::write) fn spoken(value: f64, digits: i32) -> String {
    let size = round_directed(value, digits, f64::round).abs();
    let words = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    let scale = words.into_iter().find(|(least, _)| (*least..1e15).contains(&size));
    scale.map_or_else(|| rounded(value, digits), |(least, word)| format!("{} {word}", rounded(value / least, digits)))
}

/// Two values as [`spoken`] gives them, with three digits or as many more as tell them apart.
pub(in crate::write) fn spoken_pair(values: [f64; 2]) -> [String; 2] {
    let with = |digits| values.map(|value| spoken(value, digits));
    (3..=9).map(with).find(|[first, second]| first != second).unwrap_or_else(|| with(3))
}

pub(in crate::write) fn count(count: usize) -> String {
    group(count.to_string())
}

/// A fraction as a percentage. A small fraction is never rounded to 0.0%, nor an incomplete one to 100.0%.
pub(in crate::write) fn percent(fraction: f64) -> String {
    match fraction {
        _ if fraction > 0.0 && fraction < 0.0005 => "<0.1%".into(),
        _ if (0.9995..1.0 - 1e-12).contains(&fraction) => ">99.9%".into(),
        _ => Precision::new(100.0, 4).plain(100.0 * fraction) + "%",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_digits_at_every_size() {
        let cases = [
            (0.0, "0"),
            (-0.0, "0"),
            (1489.172023, "1,489.17"),
            (-1234567.8, "-1,234,568"),
            (100000.0, "100,000"),
            (0.00125, "0.00125"),
            (1.9318516e-9, "1.93185e-9"),
            (2e100, "2e100"),
        ];
        for (value, text) in cases {
            assert_eq!(rounded(value, 6), text);
        }
        assert_eq!(
            [f64::floor, f64::ceil].map(|whole| rounded(round_directed(0.012_55, 2, whole), 2)),
            ["0.012", "0.013"]
        );
        assert_eq!(
            [76_543_210_987.0, 999_960_000.0, 7421.3].map(|it| spoken(it, 4)),
            ["76.54 billion", "1 billion", "7,421"]
        );
        assert_eq!(spoken_pair([1_350_880.0, 1_253_000.0]), ["1.35 million", "1.25 million"]);
        assert_eq!(spoken_pair([1_350_880.0, 1_349_300.0]), ["1.351 million", "1.349 million"]);
        assert_eq!(Precision::new(1.0, 5).plain(4_000_000.211_32), "4000000.2113");
        assert_eq!(Precision::new(1.0, 3).plain(-1e-9), "0.00");
    }

    #[test]
    fn a_percentage_does_not_round_to_all_or_none() {
        assert_eq!([0.0, 1e-6, 0.1234, 0.99999, 1.0].map(percent), ["0.0%", "<0.1%", "12.3%", ">99.9%", "100.0%"]);
    }
}
