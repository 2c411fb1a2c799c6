//! The parameters of the search. They affect the quality of an answer and the time taken, never its validity.
//!
//! Temperatures, tolerances and margins are relative to the mean cost of a cell. Judge a change by `cargo xtask bench`,
//! and by the quality tests on several seeds.

/// Hotter and longer coolings escape deeper local optima, but waste a small budget. Chosen by the gap at equal work.
pub(super) mod annealing {
    /// The first and the last temperature.
    pub(crate) const HOT: f64 = 0.05;
    pub(crate) const COLD: f64 = 0.006;
    /// The gain below which a centre does not move, relative to the temperature.
    pub(crate) const TOLERANCE: f64 = 0.05;
    /// The number of moves for each centre in one cooling. A larger budget goes to more coolings.
    pub(crate) const LENGTH: f64 = 1000.0;
    /// The number of moves for each centre in a round, between two recombinations.
    pub(crate) const ROUND: f64 = 8.0;
    pub(crate) const MIN_ROUNDS: f64 = 24.0;
    /// The number of centres in a district: enough that its border matters little, and the size at which more are made.
    pub(crate) const MIN_DISTRICT: usize = 20;
    pub(crate) const LARGE_DISTRICT: usize = 128;
    /// A work budget cannot depend on the thread count, so it makes up to this many districts in case of many cores.
    pub(crate) const MANY_CORE_DISTRICTS: usize = 64;
    pub(crate) const MANY_CORE_DISTRICT_SIZE: usize = 32;
    /// The fraction of a round that goes to far moves across districts.
    pub(crate) const ACROSS: f64 = 0.02;
}

/// Far moves correct how centres are divided among areas, and near moves the pattern within each. Abandoning a trial
/// earlier allows more trials, but misses some that would have gained. Chosen by the gap at equal work.
pub(super) mod moves {
    /// The fraction of far moves: in up to three dimensions, for each dimension if there are more, and at most.
    pub(crate) const FAR: f64 = 0.25;
    pub(crate) const FAR_PER_DIMENSION: f64 = 0.1;
    pub(crate) const MAX_FAR: f64 = 0.8;
    /// The fraction of near moves that stay in the centre's own cell.
    pub(crate) const WITHIN: f64 = 0.35;
    /// The fraction of far moves that choose the target cell by its cost rather than its estimated gain.
    pub(crate) const BY_COST: f64 = 0.25;
    /// The size of the largest tournament that chooses a cell.
    pub(crate) const TOURNAMENT: usize = 256;
    /// The probability that centres with different constraints swap places.
    pub(crate) const SWAP: f64 = 0.5;
    /// The probability that two cells are regrouped, if they have at most `SMALL` points together.
    pub(crate) const REGROUP: f64 = 0.3;
    pub(crate) const SMALL: usize = 12;
    /// A trial is abandoned when this multiple of its next round's gain would not be enough.
    pub(crate) const LOOKAHEAD: f64 = 4.0;
    /// The maximum number of rounds in a trial's descent.
    pub(crate) const MAX_ROUNDS: usize = 200;
    /// The relative change in a cell's cost after which its estimates are reset.
    pub(crate) const FORGETTING: f64 = 0.2;
    /// How far one trial moves the estimated gain of an insertion towards the observed gain.
    pub(crate) const LEARNING: f64 = 0.4;
}

/// More patches find more gains, but take work from the walk. Chosen by the gap at equal work.
pub(super) mod crossover {
    /// The fractions of common points that join two cells into a patch, from coarse patches to fine ones.
    pub(crate) const OVERLAPS: [f64; 3] = [0.04, 0.15, 0.3];
    /// The largest estimated rise in cost at which a patch is still tried.
    pub(crate) const MARGIN: f64 = 0.002;
    /// As for a move, but larger, since a patch is more likely to gain.
    pub(crate) const LOOKAHEAD: f64 = 30.0;
    /// One recombination may take this fraction of a cooling's work, or `MIN_WORK` if that is more.
    pub(crate) const WORK_FRACTION: f64 = 0.2;
    pub(crate) const MIN_WORK: f64 = 1e8;
}

/// Finer tolerances distinguish closer layouts, but take more rounds. The other values were chosen by timing.
pub(super) mod descent {
    /// The tolerance of a first descent.
    pub(crate) const ROUGH: f64 = 1e-4;
    /// The tolerance at which layouts are compared.
    pub(crate) const FINE: f64 = 1e-8;
    /// The tolerance of the descent on all points, relative to the total cost: a hundredth of the optimality test's.
    pub(crate) const LAST: f64 = 1e-9;
    /// The momentum is this multiple of how much a step repeats the last one, up to `MAX_MOMENTUM`.
    pub(crate) const MOMENTUM: f64 = 1.5;
    pub(crate) const MAX_MOMENTUM: f64 = 0.9;
    /// The multiple of Weiszfeld's step in two dimensions. Newton's would be 2, which does not guarantee descent.
    pub(crate) const RELAXATION: f64 = 1.8;
    /// The number of coordinates in a layout from which its passes run in parallel.
    pub(crate) const PARALLEL_FROM: usize = 100_000;
    /// The number of rows in a cluster from which sorting its rivals is faster.
    pub(crate) const SORTED_FROM: usize = 96;
}

/// The default budget, in units of about a nanosecond. Chosen to reach the best known costs in about a second.
pub(super) mod effort {
    pub(crate) const WORK_PER_CENTER: f64 = 40e6;
    /// Beyond this many coordinates it falls with their number to the power `SHRINKING`, down to `MIN_FRACTION` of it.
    pub(crate) const FULL_UNTIL: f64 = 3000.0;
    pub(crate) const SHRINKING: f64 = 1.2;
    pub(crate) const MIN_FRACTION: f64 = 0.03;
    pub(crate) const MAX_WORK_PER_POINT: f64 = 1.1e6;
    pub(crate) const MAX_WORK: f64 = 8e9;
    /// The minimum work, unless there are very few centres or points.
    pub(crate) const MIN_WORK: f64 = 8e7;
    pub(crate) const MIN_MOVES_PER_CENTER: f64 = 3.0;
    pub(crate) const MIN_MOVES: f64 = 150.0;
    /// Those minimum moves may take this much work, or the second times k times the fraction that the probe saved.
    pub(crate) const MIN_MOVES_WORK: f64 = 5e8;
    pub(crate) const WORK_PER_SAVING: f64 = 2e9;
    /// The number of moves in the probe. It ends between these when it has taken a quarter of `MIN_MOVES_WORK`.
    pub(crate) const MIN_PROBE: u64 = 16;
    pub(crate) const MAX_PROBE: u64 = 64;
    /// The maximum number of moves for each pair of a point and a centre.
    pub(crate) const MAX_MOVES_PER_PAIR: f64 = 40.0;
    /// Another wave follows if the coolings of the last end above the best cost by this fraction, on average.
    pub(crate) const DISAGREEMENT: f64 = 0.01;
    pub(crate) const MAX_EXTRA_WAVES: f64 = 4.0;
    pub(crate) const MAX_EXTRA_WORK: f64 = 4e8;
    /// The size of the aggregate that is searched: this many points for each centre, and at least `MIN_AGGREGATE`.
    pub(crate) const AGGREGATE_PER_CENTER: usize = 64;
    pub(crate) const MIN_AGGREGATE: usize = 4096;
}

/// Early stopping of a large descent. Chosen on diffuse data, to lose at most a few hundredths of a percent.
pub(super) mod stopping {
    /// It applies only to inputs with more coordinates than this.
    pub(crate) const LARGE_INPUT: usize = 200_000;
    /// After this much work, the descent continues only while the later half of its rounds saved `PACE` times the cost.
    pub(crate) const MIN_WORK: f64 = 2e8;
    pub(crate) const PACE: f64 = 2e-4;
    /// The number of points for each centre at which an aggregate is as good as the demand itself.
    pub(crate) const ENOUGH_PER_CENTER: usize = 512;
    /// Beyond this many points such an aggregate replaces them. A layout of all would double the time and the memory.
    pub(crate) const TOO_MANY: usize = 500_000;
    /// The size of that aggregate, but at most a quarter of the points.
    pub(crate) const AGGREGATE: usize = 250_000;
}
