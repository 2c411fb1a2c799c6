//! What the headings of a table of costs show before it is joined to anything.

use crate::vocabulary::key;

/// Whether the whole heading names a column of ids.
pub(super) fn names_id(heading: &str) -> bool {
    const WORDS: &str = "id index name code key no nr number origin from source destination to target customer client \
        demand point tract zone site facility store depot zip postcode fips geo object";
    let is_word = |text: &str| WORDS.split(' ').any(|word| word == text);
    let whole = key(heading);
    is_word(&whole)
        || whole.strip_suffix("id").is_some_and(is_word)
        || words(heading).last().is_some_and(|last| matches!(&**last, "id" | "code" | "name"))
}

/// Whether the heading has a word for a cost, a time or a distance.
pub(super) fn names_cost(heading: &str) -> bool {
    const WORDS: &str = "cost costs time duration minutes seconds hours dist distance length km kilometers miles";
    words(heading).iter().any(|word| WORDS.split(' ').any(|known| known == word))
}

/// Whether the headings differ only in a final number or capital letter, as those of numbered sites do.
pub(super) fn are_alike(headings: &[&str]) -> bool {
    fn stem(heading: &str) -> &str {
        let unnumbered = heading.trim_end_matches(|c: char| c.is_ascii_digit());
        let unlettered = heading.strip_suffix(|c: char| c.is_ascii_uppercase());
        unlettered.unwrap_or(unnumbered)
    }
    headings.windows(2).all(|pair| stem(pair[0]) == stem(pair[1]))
}

/// The words of `total_cost`, `TotalCost` or `Total cost`, in lower case.
fn words(heading: &str) -> Vec<String> {
    let letters = Vec::from_iter(heading.chars());
    let runs =
        letters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase()));
    runs.filter(|run| run[0].is_alphabetic()).map(|run| String::from_iter(run).to_lowercase()).collect()
}
