//! The parameters of the dual ascent. They affect how tight a bound is and how fast it rises, never its validity.
//!
//! They were chosen by the work needed for a given gap on uniform, clustered and heavy-tailed points, and on TSPLIB
//! instances that the benchmark does not use. Those for cover rows were chosen on the places of the United States.

/// Short ramps approximate the true function better, but let prices move only a little in each round.
pub(super) mod smoothing {
    /// The first ramp length, relative to a point's scale.
    pub(crate) const FIRST: f64 = 0.3;
    /// The ramp length at which rounding dominates.
    pub(crate) const LAST: f64 = 1e-9;
    /// Ramps shrink faster while the bound is below the master's value by less than this times the smoothing bias.
    pub(crate) const BALANCE: f64 = 40.0;
    /// A point's scale is its unit price, but at least this fraction of the mean distance.
    pub(crate) const MIN_SCALE: f64 = 0.2;
    /// A point's scale times its weight is at most this fraction of a centre's mean cost.
    pub(crate) const MAX_SCALE: f64 = 0.5;
}

/// The master problem and its pool of columns. Longer steps on a larger pool need fewer but slower rounds.
pub(super) mod pool {
    /// The weight of the proximal term: an unserved point's price rises by its reciprocal, in ramp lengths.
    pub(crate) const PROXIMAL_WEIGHT: f64 = 0.04;
    /// The number of gradient evaluations in a round, and of pairs that L-BFGS keeps.
    pub(crate) const LBFGS_STEPS: usize = 25;
    pub(crate) const LBFGS_MEMORY: usize = 5;
    /// How far beyond its unit price a column lists a point: the smaller of these multiples of its scale and its ramp.
    pub(crate) const SPARE_SCALE: f64 = 0.15;
    pub(crate) const SPARE_RAMPS: f64 = 10.0;
    /// The distance between new columns, relative to the mean margin of the points that they serve.
    pub(crate) const SPACING: f64 = 2.0;
    /// The tolerance of pricing, relative to the best profit above the level.
    pub(crate) const RELATIVE_TOLERANCE: f64 = 0.3;
    /// The bound has stalled when pricing takes more work than the first plus the second for each point.
    pub(crate) const MAX_WORK: u64 = 4_000_000_000;
    pub(crate) const MAX_WORK_PER_POINT: u64 = 30_000;
    /// The number of listed tiles from which a pass over the pool runs in parallel.
    pub(crate) const PARALLEL_FROM: usize = 12_000;
    /// The maximum number of listed tiles, unless there are more points than that.
    pub(crate) const MAX_TILES: usize = 1 << 22;
}

/// Cover rows. A finer net of them gives a tighter bound, but slower rounds.
pub(super) mod covers {
    /// The spacing of the net, relative to the radius, by default and under a requested gap.
    pub(crate) const NET: f64 = 0.13;
    pub(crate) const FINE_NET: f64 = 0.08;
    /// A row's scale is its price, but at least this fraction of the mean price of the cover rows.
    pub(crate) const MIN_SCALE: f64 = 0.5;
    /// For that mean, their total price counts as at least this fraction of the cost.
    pub(crate) const MIN_TOTAL: f64 = 0.1;
    /// Half the most by which a price rises in one step, relative to its scale.
    pub(crate) const SPARE_SCALE: f64 = 0.4;
    /// Columns cover rows that are beyond the radius by up to this fraction of it, times the relative ramp length.
    pub(crate) const WIDENING: f64 = 0.02;
    /// The distance between the first columns, between new ones, and between the places that prices are trimmed
    /// around, relative to the radius.
    pub(crate) const FIRST_SPACING: f64 = 0.35;
    pub(crate) const SPACING: f64 = 0.5;
    pub(crate) const TRIM_SPACING: f64 = 0.15;
    /// How far heuristic pricing looks from an open column, relative to the radius.
    pub(crate) const NEIGHBOR_DISTANCE: f64 = 0.1;
    /// In set covering, prices are trimmed after this many rounds, and then once in every `TRIM_PERIOD`.
    pub(crate) const FIRST_TRIM: usize = 5;
    pub(crate) const TRIM_PERIOD: usize = 3;
    /// After the radius has changed, the ramps are at least this fraction of the first ones.
    pub(crate) const RESTART: f64 = 0.2;
}

/// Branching earlier makes more nodes, but saves converging to the last digits in each.
pub(super) mod branching {
    /// A node is split when the gain still expected from its prices, judged over `ROUNDS` rounds, is less than `PACE`
    /// times the gap that would remain.
    pub(crate) const ROUNDS: usize = 3;
    pub(crate) const PACE: f64 = 0.8;
    /// The same for the root, which runs longer because its prices are reported.
    pub(crate) const ROOT_ROUNDS: usize = 6;
    pub(crate) const ROOT_PACE: f64 = 0.15;
    /// The memory that waiting nodes may take, in bytes.
    pub(crate) const MEMORY: usize = 1 << 28;
}

/// Rounds on coarse aggregates are fast, but each aggregate costs one pricing pass over all points.
pub(super) mod aggregates {
    /// The size of the first aggregate: this many points for each centre, and at least `MIN_POINTS`.
    pub(crate) const POINTS_PER_CENTER: usize = 32;
    pub(crate) const MIN_POINTS: usize = 500;
    /// The factor by which each aggregate is larger than the last.
    pub(crate) const GROWTH: usize = 4;
    /// The ascent leaves an aggregate once the ramps are shorter than this fraction of its blur.
    pub(crate) const LEFT_AT: f64 = 0.7;
    /// The range of the number of rounds on one aggregate.
    pub(crate) const MIN_ROUNDS: usize = 5;
    pub(crate) const MAX_ROUNDS: usize = 60;
}

/// The work that a default run may spend on making its bound useful.
pub(super) mod useful {
    /// This much for each point, but at most `WORK` plus `MORE_PER_POINT` for each.
    pub(crate) const WORK_PER_POINT: f64 = 1e6;
    pub(crate) const WORK: f64 = 4e9;
    pub(crate) const MORE_PER_POINT: f64 = 4e4;
    /// With more points than this it spends none.
    pub(crate) const MAX_POINTS: usize = 200_000;
}

/// The parameters that depend on the kinds of rows. Cover rows need shorter steps and a larger pool.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The range of the factor by which ramps shrink in one step.
    pub(super) min_factor: f64,
    pub(super) max_factor: f64,
    /// The rise in a column's fraction when all its prices rise by one ramp length.
    pub(super) rate: f64,
    /// The number of steps that a column is kept while its fraction is zero.
    pub(super) max_idle: u32,
    /// The tolerance of pricing, relative to how far the last bound was below the master's value.
    pub(super) slack_tolerance: f64,
    /// The weight of the last priced prices in the next, which is the smoothing of Wentges (1997).
    pub(super) memory: f64,
    /// The steps with heuristic pricing before each exact one.
    pub(super) heuristic_steps: usize,
}

impl Pace {
    pub(super) const ASSIGNMENT: Self = Self {
        min_factor: 0.7,
        max_factor: 0.92,
        rate: 8.0,
        max_idle: 1,
        slack_tolerance: 0.45,
        memory: 0.0,
        heuristic_steps: 0,
    };
    pub(super) const COVER: Self = Self {
        min_factor: 0.92,
        max_factor: 0.95,
        rate: 1.2,
        max_idle: 4,
        slack_tolerance: 0.25,
        memory: 0.3,
        heuristic_steps: 2,
    };
    pub(super) const BOTH: Self = Self { min_factor: 0.85, heuristic_steps: 0, ..Self::COVER };
}
