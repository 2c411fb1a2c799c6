//! The codes and names of countries.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::spelling::{fold, foldings};

/// The two-letter ISO 3166 code for each folded code or name. A name that two countries share has none.
static CODES: LazyLock<HashMap<String, Option<&'static str>>> = LazyLock::new(|| {
    let mut codes = HashMap::new();
    for line in include_str!("../../../assets/countries.tsv").lines() {
        let code = line.get(..2);
        for name in line.split('\t').flat_map(foldings) {
            let known = codes.entry(name).or_insert(code);
            *known = known.filter(|_| *known == code);
        }
    }
    codes
});

/// The two-letter code of the country with this name or code.
pub(super) fn code(name: &str) -> Option<&'static str> {
    *CODES.get(&fold(name))?
}

/// A country as it is compared: by its code if it is known, and otherwise by its folded name.
pub(super) fn canonical(name: &str) -> String {
    of_prefix(name).map_or_else(|| fold(name), Into::into)
}

/// Like [`code`], but also for the code on vehicles, which is the prefix of a postcode such as `D-10115`.
pub(super) fn of_prefix(prefix: &str) -> Option<&'static str> {
    const VEHICLES: &str = "A:AT B:BE D:DE E:ES F:FR FL:LI H:HU I:IT L:LU N:NO P:PT S:SE";
    let of_vehicle = VEHICLES.split(' ').find_map(|pair| pair.strip_prefix(prefix)?.strip_prefix(':'));
    of_vehicle.or_else(|| code(prefix))
}
