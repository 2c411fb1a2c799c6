//! The words that identify the columns of a table of costs. Only whole words match, because the headings of a wide
//! table are place names: "District" must not match "dist".

use super::key;
use super::words::{Lexicon, Words};

/// Words for the cost column, most preferred first: a total cost, times, lengths, and then general words.
pub const COSTS: [&[&str]; 4] = [
    &["totalcost"],
    &[
        "time", "duration", "minute", "mins", "second", "secs", "hour", "zeit", "fahrzeit", "dauer", "temps", "durée",
        "tiempo", "tempo",
    ],
    &[
        "dist",
        "distance",
        "length",
        "km",
        "kilometer",
        "kilometre",
        "meter",
        "metre",
        "mile",
        "mileage",
        "entfernung",
        "distanz",
        "distancia",
        "distanza",
        "afstand",
    ],
    &["cost", "total", "impedance", "price", "kosten", "coût", "costo"],
];
/// Words for the places that may serve.
pub const SITES: &[&str] = &[
    "site",
    "facility",
    "facilities",
    "store",
    "depot",
    "candidate",
    "warehouse",
    "station",
    "supply",
    "supplier",
    "plant",
    "hub",
    "distributor",
    "distribution",
];
/// Words for the places that are served.
pub const POINTS: &[&str] = &["customer", "client", "demand", "point", "tract", "zone", "incident"];
/// Words for the start of a trip.
pub const ORIGINS: &[&str] = &["origin", "from", "source", "start", "input", "von", "origen", "origine", "origem"];
/// Words for the end of a trip.
pub const DESTINATIONS: &[&str] =
    &["dest", "destination", "to", "target", "end", "nach", "ziel", "destino", "destinazione"];

/// Complete headings, in lower case, of the columns in a wide table that hold weights or totals and not costs.
pub const WEIGHTS: &[&str] = &["weight", "demand", "population", "total", "sum"];

/// The prefixes and suffixes that may be joined to a word, as in "traveltime" or "siteid".
const BEFORE: [&str; 8] = ["", "travel", "drive", "driving", "total", "road", "network", "trip"];
const AFTER: [&str; 11] = ["", "s", "id", "oid", "fid", "name", "code", "km", "m", "min", "sec"];

/// Whether a `heading` has one of these `words`.
pub fn has(heading: &str, words: &[&str]) -> bool {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in heading.chars() {
        spaced.extend((letter.is_uppercase() && last.is_lowercase()).then_some(' '));
        spaced.extend(if letter.is_alphabetic() { letter } else { ' ' }.to_lowercase());
        last = letter;
    }
    let joined = spaced.replace(' ', "");
    let cores =
        spaced.split(' ').chain([&joined[..]]).flat_map(|part| BEFORE.iter().filter_map(|it| part.strip_prefix(it)));
    cores.flat_map(|core| AFTER.iter().filter_map(|it| core.strip_suffix(it))).any(|core| words.contains(&core))
}

/// Whether a heading is that of an id, a name or a rank.
pub fn is_id(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    has(heading, &["rank", "index", "code"]) || lower.ends_with("id") || lower.contains("name")
}

/// Whether a heading is that of the places at either end of a trip.
pub fn names_ids(heading: &str) -> bool {
    is_id(heading)
        || names_only_ids(heading)
        || [SITES, POINTS, ORIGINS, DESTINATIONS].iter().any(|words| has(heading, words))
}

/// How likely a heading is to name the costs, with 0 for the most likely.
pub fn rank(heading: &str) -> Option<usize> {
    COSTS.iter().position(|words| has(heading, words)).filter(|_| !is_id(heading))
}

/// Whether the whole heading names a column of ids. Unlike [`names_ids`], it is false for a site such as `Depot North`.
pub fn names_only_ids(heading: &str) -> bool {
    const OTHERS: &[&str] = &["index", "key", "no", "nr", "number", "zip", "postcode", "fips", "geo", "object"];
    let is_word = |text: &str| [SITES, POINTS, ORIGINS, DESTINATIONS, OTHERS].iter().any(|words| words.contains(&text));
    let whole = key(heading);
    is_word(&whole)
        || whole.strip_suffix("id").is_some_and(is_word)
        || Words::of(heading).ends_with(Lexicon("id code name"))
}

/// Whether the headings differ only in a final number or capital letter, as those of numbered sites do.
pub fn are_alike(headings: &[&str]) -> bool {
    fn stem(heading: &str) -> &str {
        let unnumbered = heading.trim_end_matches(|c: char| c.is_ascii_digit());
        heading.strip_suffix(|c: char| c.is_ascii_uppercase()).unwrap_or(unnumbered)
    }
    headings.windows(2).all(|pair| stem(pair[0]) == stem(pair[1]))
}

/// Whether a heading is that of a cost, a time or a distance.
pub(crate) fn names_cost(heading: &str) -> bool {
    rank(heading).is_some()
}
