//! The files that the project uses but may not redistribute.

use std::sync::LazyLock;

/// A file, pinned by its content.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source<'a> {
    /// Its path in the store.
    pub(super) name: &'a str,
    /// The address of the folder that holds it.
    pub(super) folder: &'a str,
    /// Its name there, unless that is the last part of `name`.
    pub(super) remote_name: Option<&'a str>,
    pub(super) sha256: &'a str,
}

/// Gerhard Reinelt's TSPLIB.
const TSPLIB: &str = "https://raw.githubusercontent.com/mastqe/tsplib/775541365dc3f7f3cd6faa8d0e206036d2c45e0e";
/// The Pima diabetes data, by the NIDDK and Vincent Sigillito.
const PIMA: &str = "https://raw.githubusercontent.com/jbrownlee/Datasets/d20fcb6402ae34e653d4513b00f39257bb37ed7f";
/// The 988 cities of Example 5.5, by the paper's authors.
const AUTHORS: &str = "https://raw.githubusercontent.com/TuyentdTran/BDCAMultifacility/08395a56899611bdbd84179b5ea3e252f0959013/Ex7_4-city";
/// 1217 US places, by realestate3d.com, as kept by Peter Norvig.
const PLACES: &str = "https://raw.githubusercontent.com/norvig/pytudes/414fe258a4181c2a819959d9a29bfcbe4c4b19c7/data";

/// Those of the paper and of the continuous benchmark, then the discrete instances and the road networks.
pub(super) static SOURCES: LazyLock<Vec<Source<'static>>> = LazyLock::new(|| {
    let (mut all, mut place) = (CONTINUOUS.to_vec(), ("", ""));
    for line in [include_str!("discrete.txt"), include_str!("roads.txt")].iter().flat_map(|list| list.lines().skip(1)) {
        match line.trim_start().split_once(' ') {
            Some((name, rest)) if line.starts_with(' ') => {
                let (sha256, remote_name) =
                    rest.split_once(' ').map_or((rest, None), |(sha256, name)| (sha256, Some(name)));
                all.push(Source { name: format!("{}/{name}", place.0).leak(), folder: place.1, remote_name, sha256 });
            }
            found => place = found.unwrap_or(place),
        }
    }
    all
});

const CONTINUOUS: &[Source<'static>] = &[
    Source {
        name: "eil76.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "74a81d109969e0e46ecc62ff9bd051bfce36b508326bfcd22168e58d03af2447",
    },
    Source {
        name: "p654.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "6473052770dff7ccf9422545218f180cee38848391df77df54b2f0fd8928294e",
    },
    Source {
        name: "u1060.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "b650149d3662588d39be22024c04b68df2957c0c7ab2a351ef84b30e780505c0",
    },
    Source {
        name: "pcb3038.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "25081ac540357ec34935a4b366f32e58b0d605565b888f876211769ec972b87a",
    },
    Source {
        name: "usa13509.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "f2d7c9f97b9b343b868c72388241e803f099af551e563a10e183778b7e38ada1",
    },
    Source {
        name: "fl1400.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "7afc62a19f3c691f13193fbc55865938097071370882174c926aff722db42a7c",
    },
    Source {
        name: "rl5934.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "9b16ad6a492201fd83dfc739fc37f3948057ccd99707408be350b411e62a9da8",
    },
    Source {
        name: "pla85900.tsp",
        folder: TSPLIB,
        remote_name: None,
        sha256: "a26144f6a9bc949c388334d954167f02da862f6134d5c3ab18bf14ce9f79ac20",
    },
    Source {
        name: "pima-indians-diabetes.csv",
        folder: PIMA,
        remote_name: None,
        sha256: "6bfe5d0f379d17a0e0819b996407e3c09bf80febd4287f2ed212190dfff154af",
    },
    Source {
        name: "continental.dat",
        folder: AUTHORS,
        remote_name: None,
        sha256: "6f376940f5d5b5e5a6b313b51a91a2ae53df8f2dde42a895e113de2739cc920f",
    },
    Source {
        name: "latlong.htm",
        folder: PLACES,
        remote_name: None,
        sha256: "5980dce76b8fafe585bbffa7906a1464b699b0013effe6d5657524cea9c745ae",
    },
];
