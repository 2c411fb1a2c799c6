//! The parameters of the search for vectors. They affect the quality of an answer and the time taken, never its validity.
//!
//! Judge a change by `cargo xtask bench vectors`. Work is in about nanoseconds of one core.

use super::data::Data;

/// In fewer dimensions, or on fewer dense numbers in all, annealing with exact arithmetic finds better optima.
pub(super) const MIN_DIMENSION: usize = 16;
pub(super) const MIN_NUMBERS: usize = 40_000;

/// This search then refines that result with this fraction of its effort, if clusters have at most `SMALL_CLUSTER` points
/// for each axis. In larger ones a point hardly moves its centre.
pub(super) const REFINING_EFFORT: f64 = 0.2;
pub(super) const SMALL_CLUSTER: usize = 20;

/// The work of one parallel task.
pub(super) const TASK_WORK: usize = 20_000;

/// The number of batches in a sweep, unless their work would leave this range. More batches converge in fewer sweeps.
pub(super) const BATCHES: f64 = 16.0;
pub(super) const MIN_BATCH_WORK: f64 = 1e5;
pub(super) const MAX_BATCH_WORK: f64 = 4e7;

/// After a full sweep come this many over this fraction of the points, those nearest to a border.
pub(super) const BORDER_SWEEPS: usize = 4;
pub(super) const BORDER: f64 = 0.25;
/// Settling takes at least about this many full sweeps. The maximum ends a cycle that simultaneous moves may cause.
pub(super) const SETTLING_SWEEPS: f64 = 8.0;
pub(super) const MAX_SWEEPS: usize = 200;

/// The smallest distance used in a pull, relative to the median distance.
pub(super) const FLOOR: f32 = 0.05;
/// The relative change in a pull from which the centre's sum is corrected.
pub(super) const STALE_PULL: f32 = 0.03;
/// A move must gain by this factor, which is more than rounding can explain.
pub(super) const HYSTERESIS: f32 = 1.000_01;
/// A squared distance below this fraction of the point's squared length is computed again from differences.
pub(super) const CANCELLATION: f32 = 1e-4;
/// Below this fraction, products cannot rank centres. Such points may bear at most `MAX_UNRESOLVED` of the cost.
pub(super) const RESOLUTION: f32 = 2e-6;
pub(super) const MAX_UNRESOLVED: f64 = 0.1;

/// A split is found from this many points, in this many rounds. Each split is the best of `SPLITS_TRIED`.
pub(super) const SPLIT_POINTS: usize = 128;
pub(super) const SPLIT_ROUNDS: usize = 3;
pub(super) const SPLITS_TRIED: usize = 5;
/// Each gain is lowered by a random fraction of up to this.
pub(super) const GAIN_NOISE: f64 = 0.25;
/// A split is not made if it gains less than this fraction of the upper quartile of those that are.
pub(super) const MIN_GAIN: f64 = 0.3;

/// Each stage uses the largest sample of which the whole budget would pay for its number of full sweeps.
pub(super) mod samples {
    use std::ops::RangeInclusive;

    pub(crate) const SEEDING_SWEEPS: f64 = 8.0;
    pub(crate) const SEEDING_PER_CENTER: RangeInclusive<usize> = 16..=64;
    pub(crate) const RELOCATING_SWEEPS: f64 = 12.0;
    /// Beyond this many points for each centre, more relocations gain more than a larger sample, up to `AMPLE_SWEEPS`.
    pub(crate) const RELOCATING_PER_CENTER: usize = 512;
    pub(crate) const AMPLE_SWEEPS: f64 = 60.0;
    pub(crate) const LAST_SWEEPS: f64 = 3.5;
    /// The sweeps of the last sample that relocations leave for settling.
    pub(crate) const RESERVED_SWEEPS: f64 = 2.0;
    pub(crate) const MIN_SIZE: usize = 512;
}

/// Chosen by the cost at equal work, which changes little near these values.
pub(super) mod relocation {
    /// The most centres that are added at a time, as a fraction of k. Over a run it falls by the fraction `COOLING`.
    pub(crate) const DEPTH: f64 = 0.3;
    pub(crate) const COOLING: f64 = 0.7;
    /// The fraction of the points that is swept after centres are removed.
    pub(crate) const BORDER: f64 = 0.5;
    /// At first a relocation is kept even if it adds this fraction of a cluster's mean cost. It falls to 0.
    pub(crate) const SLACK: f64 = 0.02;
    /// A relocation is swept again while this multiple of the last sweep's gain would make it the best.
    pub(crate) const LOOKAHEAD: f64 = 8.0;
}

/// Seeding in two levels, where the budget would allow only a small sample for seeding in one.
pub(super) mod groups {
    use std::ops::RangeInclusive;

    pub(crate) const MIN_CENTERS: usize = 256;
    /// The size of its sample, as in [`samples`](super::samples).
    pub(crate) const SWEEPS: f64 = 2.0;
    pub(crate) const PER_CENTER: RangeInclusive<usize> = 32..=128;
    /// The budget of each level, in its own full sweeps.
    pub(crate) const COARSE_SWEEPS: f64 = 1.0;
    pub(crate) const FINE_SWEEPS: f64 = 6.0;
}

/// Annealing on a summary. Chosen on mixtures with more components than centres.
pub(super) mod summary {
    /// It is used if the points with this fraction of the cost would be this many times farther from another centre.
    pub(crate) const CLEAR_FRACTION: f64 = 0.05;
    const MARGIN: f32 = 3.0;
    /// The fractions of the budget for the finer clustering and for annealing.
    pub(crate) const FINE: f64 = 0.25;
    pub(crate) const ANNEALING: f64 = 0.4;
    /// The budget must pay for this many sweeps of the sample for seeding.
    pub(crate) const MIN_SWEEPS: f64 = 40.0;

    /// Cosine distance is a squared length.
    pub(crate) fn margin(is_cosine: bool) -> f32 {
        if is_cosine { MARGIN * MARGIN } else { MARGIN }
    }

    /// The number of clusters in the summary.
    pub(crate) fn size(k: usize) -> usize {
        k + (k + 60).min(200)
    }
}

/// The budget. Beyond a few hundred points for each centre, more points change the centres little.
pub(super) mod effort {
    /// At effort 0: this many sweeps over at most this many points for each centre, or the minimum work.
    pub(crate) const LEAST_SWEEPS: f64 = 2.5;
    pub(crate) const LEAST_PER_CENTER: usize = 400;
    pub(crate) const LEAST_WORK: f64 = 4e6;
    /// At effort 1: the same, and a fraction of a sweep over all points. Its minimum includes the scoring.
    pub(crate) const SWEEPS: f64 = 20.0;
    pub(crate) const PER_CENTER: usize = 256;
    pub(crate) const WHOLE_SWEEPS: f64 = 0.5;
    pub(crate) const WORK: f64 = 3e8;
    /// With many centres less is needed, so only this fraction of those beyond `FULL_CENTERS` counts: at effort 0, and at 1.
    pub(crate) const FULL_CENTERS: usize = 100;
    pub(crate) const LEAST_FURTHER: f64 = 0.2;
    pub(crate) const FURTHER: f64 = 0.75;
    /// Sparse sweeps are cheap, and converge slowly. At effort 1 this many cover all points.
    pub(crate) const SPARSE_SWEEPS: f64 = 40.0;
    /// No budget pays for more sweeps than this at effort 1.
    pub(crate) const MAX_SWEEPS: f64 = 20_000.0;
    /// The further work, relative to the budget, that may go to settling on all points.
    pub(crate) const SETTLING: f64 = 0.2;
    /// The work of scoring and testing, in sweeps over all points.
    pub(crate) const SCORING: f64 = 2.0;
    /// Independent runs get at least this many sweeps each, and are used only while a sweep is this short.
    pub(crate) const SWEEPS_PER_RUN: f64 = 60.0;
    pub(crate) const MAX_SWEEP_FOR_RUNS: f64 = 5e6;
    pub(crate) const MAX_RUNS: usize = 8;
    /// With very few points, relocations soon repeat themselves, and new starts find more.
    pub(crate) const TINY_SWEEP: f64 = 2e4;
    pub(crate) const MAX_TINY_RUNS: usize = 256;
}

/// The exact descent.
pub(super) mod exact {
    /// The width of each cluster's bracket, relative to its cost: half of what the optimality test asks.
    pub(crate) const PRECISION: f64 = 5e-9;
    /// The number of Weiszfeld's steps in a round while points change clusters, and in all for one cluster.
    pub(crate) const FIRST_STEPS: usize = 2;
    pub(crate) const MAX_STEPS: usize = 60;
}

/// The work of a search with this effort. It grows in proportion from its value at 0.
pub(super) fn budget(data: &Data, k: usize, effort: f64) -> f64 {
    let (m, further) = (data.squares.len(), k.saturating_sub(effort::FULL_CENTERS));
    let scan = |counted: f64| scan_work(data, k - further + (counted * further as f64) as usize);
    let least = effort::LEAST_SWEEPS * m.min(effort::LEAST_PER_CENTER * k) as f64 * scan(effort::LEAST_FURTHER);
    let scans = match data.is_sparse() {
        true => effort::SPARSE_SWEEPS * m as f64,
        false => effort::SWEEPS * m.min(effort::PER_CENTER * k) as f64 + effort::WHOLE_SWEEPS * m as f64,
    };
    let sweep = m as f64 * scan(1.0);
    let standard = (scans * scan(effort::FURTHER)).max(effort::WORK - 2.0 * effort::SCORING * sweep);
    let most = effort::MAX_SWEEPS * sweep;
    let least = least.max(effort::LEAST_WORK).min(0.02 * most);
    least + effort * (standard.min(most) - least)
}

/// The work of comparing one point with k centres by matrix products.
pub(super) fn scan_work(data: &Data, k: usize) -> f64 {
    let (k, length) = (k as f64, data.row_length());
    if data.is_sparse() {
        120.0 + 2.0 * k + length * (10.0 + 0.15 * k)
    } else {
        120.0 + 0.4 * k + length * (0.4 + 0.022 * k)
    }
}

/// The work of comparing one point with its own centre and its rivals.
pub(super) fn rivals_work(data: &Data) -> f64 {
    100.0 + data.row_length() * if data.is_sparse() { 12.0 } else { 0.8 }
}

/// The work of adding one point to a sum.
pub(super) fn update_work(data: &Data) -> f64 {
    40.0 + data.row_length() * if data.is_sparse() { 16.0 } else { 0.4 }
}

/// The work of looking for splits of some clusters from `examined` points, and of dividing the points of the best.
pub(super) fn split_work(data: &Data, clusters: usize, examined: usize, divided: usize) -> f64 {
    2.0 * (clusters * data.dimension) as f64 + (2 * examined + divided) as f64 * update_work(data)
}
