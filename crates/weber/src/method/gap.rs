//! How much proof a run is to give.

use serde::{Deserialize, Serialize};

/// How far to go in proving a [`Bound`](crate::Bound). A number converts to [`Within`](Self::Within).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gap {
    /// The search spends up to a fifth of its work on a bound, and ends early if the gap falls below 10⁻⁷. A check spends
    /// a small set amount, and the paper's methods nothing.
    #[default]
    Auto,
    /// No bound is computed.
    None,
    /// The run goes on until its answer is proved within this share of the global optimum, or the bound stalls.
    #[serde(untagged)]
    Within(f64),
}

impl Gap {
    pub(crate) fn is_auto(&self) -> bool {
        *self == Self::Auto
    }
}

impl From<f64> for Gap {
    fn from(share: f64) -> Self {
        Self::Within(share)
    }
}
