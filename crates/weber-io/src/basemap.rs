//! Coasts, lakes and borders, as paths of longitude and latitude. `assets/README.md` describes the data.

use std::sync::LazyLock;

use serde::{Deserialize, Deserializer};

#[derive(Deserialize)]
struct Layers {
    land: Paths,
    lakes: Paths,
    states: Paths,
    borders: Paths,
}

struct Paths(Vec<Vec<[f64; 2]>>);

static LAYERS: LazyLock<Layers> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../assets/basemap.json")).expect("the base map is well formed")
});

/// The rings of the land. A place is on land if an odd number of them surround it.
pub(crate) fn land() -> &'static [Vec<[f64; 2]>] {
    &LAYERS.land.0
}

/// The rings of the large lakes, which [`land`] covers too. They follow the same rule.
pub(crate) fn lakes() -> &'static [Vec<[f64; 2]>] {
    &LAYERS.lakes.0
}

/// The lines between the states of the US.
pub(crate) fn states() -> &'static [Vec<[f64; 2]>] {
    &LAYERS.states.0
}

/// The lines between countries.
pub(crate) fn borders() -> &'static [Vec<[f64; 2]>] {
    &LAYERS.borders.0
}

impl<'de> Deserialize<'de> for Paths {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(Vec::<Vec<i32>>::deserialize(deserializer)?.iter().map(|path| unpack(path)).collect()))
    }
}

fn unpack(differences: &[i32]) -> Vec<[f64; 2]> {
    let positions = differences.chunks_exact(2).scan([0, 0], |sum, step| {
        *sum = [sum[0] + step[0], sum[1] + step[1]];
        Some(sum.map(|hundredths| f64::from(hundredths) / 100.0))
    });
    positions.collect()
}
