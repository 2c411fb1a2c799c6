//! Convex functions r with their proximal maps, for [`Proximal`](dc_core::Proximal).
//!
//! The map with step t is prox(v) = argmin r(z) + ‖z − v‖²/(2t). Each one here is exact up to rounding.
//!
//! | Function | r(x) | Choose it for |
//! |---|---|---|
//! | [`L1`], [`WeightedL1`] | λ‖x‖₁, Σ λⱼ\|xⱼ\| | Few nonzero entries |
//! | [`ElasticNet`] | λ₁‖x‖₁ + (λ₂/2)‖x‖₂² | The same, with correlated variables |
//! | [`GroupL2`] | Σ λ_G ‖x_G‖₂ | Few nonzero groups |
//! | [`L2`], [`SquaredL2`] | λ‖x‖₂, (λ/2)‖x‖₂² | A short vector |
//! | [`LInfinity`] | λ‖x‖∞ | No large entry |
//! | [`TotalVariation`] | λ Σ \|xⱼ₊₁ − xⱼ\| | A sequence with few jumps |
//! | [`Huber`] | λ Σ h(xⱼ), quadratic near 0 and linear beyond | Residuals with outliers |
//! | [`Hinge`] | λ Σ max(0, 1 − xⱼ) | Margins |
//! | [`Indicator`] | 0 in a convex set, +∞ outside | A constraint |
//! | [`Distance`] | λ dist(x, Ω) | A constraint that may be broken, at a price |
//!
//! ```
//! use penalty::dc_core::ProximalMap;
//! use penalty::prox::TotalVariation;
//!
//! let mut smooth = [0.0; 4];
//! TotalVariation::new(1.0)?.prox(&[0.0, 1.0, 6.0, 5.0], 1.0, &mut smooth);
//! assert_eq!(smooth, [1.0, 1.0, 5.0, 5.0]);
//! # Ok::<(), penalty::Error>(())
//! ```
//!
//! No map panics. Except for `L1`, which belongs to `dc-core`, each writes NaN if a slice has the wrong length, v is
//! not finite, or the step is negative or not finite. The map of a sum is not in general the maps of its terms in turn.

mod distance;
mod elastic_net;
mod group_l2;
mod hinge;
mod huber;
mod indicator;
mod l2;
mod l_infinity;
mod shared;
mod squared_l2;
mod total_variation;
mod weighted_l1;

pub use dc_core::L1;
pub use distance::Distance;
pub use elastic_net::ElasticNet;
pub use group_l2::GroupL2;
pub use hinge::Hinge;
pub use huber::Huber;
pub use indicator::Indicator;
pub use l_infinity::LInfinity;
pub use l2::L2;
pub use squared_l2::SquaredL2;
pub use total_variation::TotalVariation;
pub use weighted_l1::WeightedL1;
