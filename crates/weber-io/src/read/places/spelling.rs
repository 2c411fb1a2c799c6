//! Brings the names of places to a form in which the usual variants of one name are equal.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name in lower case, without accents, spaces or punctuation, and with `Saint`, `Fort` and `Mount` abbreviated.
pub(super) fn fold(name: &str) -> String {
    let mut letters = String::with_capacity(name.len());
    for letter in name.nfkd().flat_map(char::to_lowercase) {
        match letter {
            'ß' => letters.push_str("ss"),
            'æ' => letters.push_str("ae"),
            'œ' => letters.push_str("oe"),
            'ø' => letters.push('o'),
            'ł' => letters.push('l'),
            'đ' => letters.push('d'),
            'ı' => letters.push('i'),
            // In other scripts, the marks are vowels and tell names apart.
            '\u{300}'..='\u{36f}' => {}
            _ => letters.push(letter),
        }
    }
    let words = letters.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    String::from_iter(words.map(|word| match word {
        "saint" | "sankt" => "st",
        "sainte" => "ste",
        "fort" => "ft",
        "mount" => "mt",
        word => word,
    }))
}

/// The folded name, and also its form with umlauts written out, as in `Muenchen`, if it has any.
pub(super) fn foldings(name: &str) -> impl Iterator<Item = String> {
    let written_out = || fold(&String::from_iter(name.nfd().map(|c| if c == '\u{308}' { 'e' } else { c })));
    [fold(name)].into_iter().chain((!name.is_ascii() && name.nfd().any(|c| c == '\u{308}')).then(written_out))
}

/// The name by which a town is known locally, if its full name adds a river or a region: `Neustadt (Hessen)`.
pub(super) fn short_form(name: &str) -> Option<&str> {
    const LINKS: [&str; 12] =
        [" (", "/", " am ", " an der ", " im ", " in ", " bei ", " ob der ", "-sur-", " upon ", "-upon-", "-on-"];
    LINKS.iter().filter_map(|link| name.find(link)).min().map(|end| &name[..end])
}

/// Whether two names differ at most in case.
pub(super) fn is_same(one: &str, other: &str) -> bool {
    one.nfc().flat_map(char::to_lowercase).eq(other.nfc().flat_map(char::to_lowercase))
}
