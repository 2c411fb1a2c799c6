//! The numbers that steer the hunt for prices. None affects whether a bound is true, only how high it is and how soon.
//!
//! They were chosen by the work to a given gap on uniform, clustered and heavy-tailed points, and on TSPLIB instances
//! that the benchmark does not use.

/// Short ramps fit the true function, and let prices move only a little in a round.
pub(super) struct Smoothing {
    /// The first ramp, as a share of a point's scale.
    pub first: f64,
    /// The ramp at which rounding has taken over.
    pub last: f64,
    /// The least and the greatest factor from one round to the next.
    pub factor: [f64; 2],
    /// Ramps shorten faster while the proofs fall short by less than this times what the ramps add.
    pub balance: f64,
    /// A point's scale is its reach: but at least this share of the mean distance,
    pub least: f64,
    /// and at most what makes its price this share of a centre's mean cost.
    pub most: f64,
}

pub(super) const SMOOTHING: Smoothing =
    Smoothing { first: 0.3, last: 1e-9, factor: [0.7, 0.92], balance: 40.0, least: 0.2, most: 0.5 };

/// Longer steps on a larger pool take fewer rounds, and each is dearer.
pub(super) struct Pool {
    /// What a site's share gains when all its prices rise by a ramp.
    pub rate: f64,
    /// A point that nobody serves raises its price by one over this many ramps.
    pub stiffness: f64,
    /// The gradients in a round, and the pairs that L-BFGS keeps.
    pub steps: (usize, usize),
    /// How far beyond its reach a point is listed at a site: at most this share of its scale, and so many ramps.
    pub spare: [f64; 2],
    /// The rounds that a site stays without a share.
    pub idle: u32,
    /// The distance between new sites, in mean margins of those who pay there.
    pub spacing: f64,
    /// A proof's tolerance: as a share of how far the last fell short, and of what a place earns above the level.
    pub tolerance: [f64; 2],
    /// The work of one proof at which the bound has stalled: in any case, and for each point.
    pub dearest: [u64; 2],
    /// The tiles from which on threads share a pass over it.
    pub shared_from: usize,
    /// The most tiles, unless there are more points than that.
    pub most: usize,
}

pub(super) const POOL: Pool = Pool {
    rate: 8.0,
    stiffness: 0.04,
    steps: (25, 5),
    spare: [0.15, 10.0],
    idle: 1,
    spacing: 2.0,
    tolerance: [0.45, 0.3],
    dearest: [4_000_000_000, 30_000],
    shared_from: 12_000,
    most: 1 << 22,
};

/// Branching sooner makes more cases, and spares the last digits of each.
pub(super) struct Branches {
    /// A case is split when what prices may still gain, judged over so many rounds, is less than this share of what would
    /// be missing even then. The first case's prices are reported, so it goes further.
    pub patience: [(usize, f64); 2],
    /// The bytes that waiting cases may hold.
    pub memory: usize,
}

pub(super) const BRANCHES: Branches = Branches { patience: [(6, 0.15), (3, 0.8)], memory: 1 << 28 };

/// Coarse aggregates make cheap rounds, and each one costs a proof on all points.
pub(super) struct Aggregates {
    /// The points of the first: for each centre, and at least.
    pub first: [usize; 2],
    /// The factor from one to the next.
    pub growth: usize,
    /// One is left once the ramps are shorter than this share of its blur.
    pub left_at: f64,
    /// The fewest and the most rounds on one.
    pub rounds: [usize; 2],
}

pub(super) const AGGREGATES: Aggregates = Aggregates { first: [32, 500], growth: 4, left_at: 0.7, rounds: [5, 60] };
