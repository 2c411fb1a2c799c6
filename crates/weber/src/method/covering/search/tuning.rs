//! The parameters of the guided local search. They were chosen on the places of the United States and Mexico.

/// The spacing of the first rows, relative to the radius, for covering and for the sum.
pub(super) const NET: f64 = 0.3;
pub(super) const NET_FOR_SUM: f64 = 0.2;

/// For the sum, the size of the aggregate: this many points for each centre, and at least `MIN_AGGREGATE`.
pub(super) const AGGREGATE_PER_CENTER: usize = 25;
pub(super) const MIN_AGGREGATE: usize = 400;

/// The width of the band below the radius in which points are penalised, relative to the radius. It narrows in a run. A wide
/// band smooths the energy, so that centres rearrange easily, and a narrow one fits them to the points.
#[derive(Clone, Copy)]
pub(crate) struct Bands {
    pub(super) first: f64,
    pub(super) last: f64,
}

impl Bands {
    pub(crate) const COVERING: Self = Self { first: 0.14, last: 0.014 };
    pub(crate) const SUM: Self = Self { first: 0.05, last: 0.007 };
    /// For centres that are to change little.
    pub(crate) const SETTLING: Self = Self { first: 0.025, last: 0.007 };
    pub(crate) const REPAIR: Self = Self { first: 0.004, last: 0.004 };
}

/// The most by which a row's penalty rises and falls in one round, relatively. For the sum both are `SPEED_FOR_SUM` times
/// as large.
pub(super) const RISE: f64 = 0.06;
pub(super) const FALL: f64 = 0.006;
pub(super) const SPEED_FOR_SUM: f64 = 5.0;

/// For the sum, the least penalty relative to the mean weight of a cluster, and the part of the band that rows may enter.
pub(super) const MIN_PENALTY_FOR_SUM: f64 = 0.2;
pub(super) const DEPTH_FOR_SUM: f64 = 0.8;

/// The largest penalty, relative to the smallest.
pub(super) const MAX_PENALTY: f64 = 1e9;

/// The trials of a round for each centre, and the most in all, which keeps the checks of the clock frequent.
pub(super) const TRIALS: f64 = 0.5;
pub(super) const MAX_TRIALS: f64 = 1000.0;

/// The fraction of the trials that relocate no centre.
pub(super) const SETTLING: f64 = 0.4;

/// No centre is relocated in this many rounds at the start of a run, or for the sum after this fraction of it.
pub(super) const SETTLING_ROUNDS: usize = 6;
pub(super) const LAST_RELOCATION: f64 = 0.9;

/// The fraction of relocations that take a centre from anywhere, for covering and for the sum.
pub(super) const FAR: f64 = 0.05;
pub(super) const FAR_FOR_SUM: f64 = 0.4;

/// One centre moves in a trial, and this many more for each dimension. About twice as many around them stay where they are.
pub(super) const MOVING_PER_AXIS: usize = 2;

/// All points are measured whenever the rows promise a better solution, and otherwise with this fraction of the work.
pub(super) const CHECKING: f64 = 0.12;

/// A row that was added is dropped when its distance is below this fraction of the radius.
pub(super) const KEPT_FROM: f64 = 0.7;

/// For the sum, a solution counts as feasible up to this factor on the limit, since a repair then changes little.
pub(super) const NEARLY_FEASIBLE: f64 = 1.003;

/// For the sum, the centres are recorded at these fractions of a run: first, and then at each step.
pub(super) const FIRST_SNAPSHOT: f64 = 0.25;
pub(super) const SNAPSHOT_STEP: f64 = 0.08;

/// A descent takes at most this many steps. It ends when four steps gain less than the fraction `STALLED` of the energy,
/// or when `LOOKAHEAD` times that gain would not be enough.
pub(super) const MAX_STEPS: usize = 60;
pub(super) const STALLED: f64 = 0.002;
pub(super) const STALLED_FOR_SUM: f64 = 1e-4;
pub(super) const LOOKAHEAD: f64 = 6.0;
