//! Tuning parameters. None affects the feasibility of a solution or the validity of a bound.
//!
//! Work is measured in approximate nanoseconds of one core.

use std::time::Duration;

use crate::interval::Interval;

/// The work of a run at effort 1: `base + per_point * points`, but at most `max`.
pub(crate) struct PlannedWork {
    pub(crate) base: f64,
    pub(crate) per_point: f64,
    pub(crate) max: f64,
}

/// The work of a run and of its stages. More work gives better solutions and tighter bounds.
pub(crate) struct Work {
    /// The work when a bound is computed.
    pub(crate) with_bound: PlannedWork,
    /// The work under `Gap::None`.
    pub(crate) without_bound: PlannedWork,
    /// The factor on `with_bound` when a gap is requested.
    pub(crate) requested_gap_factor: f64,
    /// The minimum work for finding a feasible solution.
    pub(crate) feasibility: f64,
    /// How long after the time limit the search for one may go on.
    pub(crate) grace: Duration,
    /// The fraction of a run for minimising the number of sites.
    pub(crate) count_fraction: f64,
    /// The fraction of the remaining work that is used before the final descent.
    pub(crate) before_polish: f64,
    /// The fraction of the remaining work that is used before tie-breaking.
    pub(crate) before_ties: f64,
    /// Under load limits, the fraction of a run for finding initial sites without the limits.
    pub(crate) uncapacitated_start: f64,
    /// The work for tie-breaking.
    pub(crate) ties: Interval,
    /// The maximum number of passes of the final descent.
    pub(crate) passes: usize,
    /// Under capacities, the fraction of the work that maximises the cover before ties are broken.
    pub(crate) covering_fraction: f64,
}

pub(crate) const WORK: Work = Work {
    with_bound: PlannedWork { base: 1.5e9, per_point: 2e5, max: 6e9 },
    without_bound: PlannedWork { base: 5e7, per_point: 1e4, max: 3e9 },
    requested_gap_factor: 30.0,
    feasibility: 4e9,
    grace: Duration::from_millis(200),
    count_fraction: 0.6,
    before_polish: 0.97,
    before_ties: 0.95,
    uncapacitated_start: 0.2,
    ties: Interval::new(2e7, 6e7),
    covering_fraction: 0.9,
    passes: 200,
};

/// The slices of work in which the search and the bound run side by side. Short slices exchange results more often, and
/// long ones allow slower cooling.
pub(crate) struct Rounds {
    /// The first slice, in passes over the point-site pairs.
    pub(crate) first_sweeps: f64,
    /// The minimum slice.
    pub(crate) least: f64,
    /// The factor by which the slice grows in each round.
    pub(crate) growth: f64,
    /// The maximum slice.
    pub(crate) most: f64,
    /// After this many rounds, branch and bound gets more work than the search.
    pub(crate) searches: usize,
}

pub(crate) const ROUNDS: Rounds = Rounds { first_sweeps: 30.0, least: 3e5, growth: 1.25, most: 7e8, searches: 8 };

/// The size of the pool of sites. With more point-site pairs each step is slower, but fewer pricing passes are needed.
pub(crate) struct Pool {
    /// The number of pairs for the initial descents.
    pub(crate) first: f64,
    /// The number of initial descents.
    pub(crate) descents: usize,
    /// The number of pairs after those descents.
    pub(crate) pairs: f64,
    /// The minimum number of pool sites for each open site.
    pub(crate) least: usize,
    /// The number of open sites that a point's row contains.
    pub(crate) depth: usize,
    /// The depth for a small problem.
    pub(crate) small_depth: usize,
    /// A problem is small if it has fewer pairs than this at the usual depth.
    pub(crate) small: f64,
    /// About one site in this many is replaced after a round.
    pub(crate) renewal: usize,
    /// The sizes of the search's core, in sites for each open site. The rounds cycle through them.
    pub(crate) cores: [usize; 4],
    /// With more than this many sites for each point, the final descent also works on a shortlist between its passes.
    pub(crate) shortlist_from: usize,
    /// The number of sites that a pass adds to it for each open site.
    pub(crate) shortlist: usize,
}

pub(crate) const POOL: Pool = Pool {
    first: 1e5,
    descents: 2,
    pairs: 1.5e6,
    least: 4,
    depth: 3,
    small_depth: 7,
    small: 1e5,
    renewal: 8,
    cores: [3, 6, 3, 24],
    shortlist_from: 8,
    shortlist: 24,
};

/// One annealing run. A higher temperature changes more of the solution, and needs more sweeps to repair it.
pub(crate) struct Annealing {
    /// The range of the initial temperature, relative to the mean cost of closing a site.
    pub(crate) temperature: Interval,
    /// The ratio of the final temperature to the initial one.
    pub(crate) cooling: f64,
    /// The minimum number of sweeps over the sites. The maximum is 16 times this.
    pub(crate) sweeps: f64,
}

pub(crate) const ANNEALING: Annealing =
    Annealing { temperature: Interval::new(0.01, 0.15), cooling: 0.05, sweeps: 20.0 };

/// The step sizes of the volume algorithm. More patience gives a tighter bound, but takes longer.
pub(crate) struct VolumeAlgorithm {
    pub(crate) first_step_factor: f64,
    /// The minimum step factor after the pool has changed.
    pub(crate) renewed_step_factor: f64,
    /// Below this step factor the ascent has stalled.
    pub(crate) last_step_factor: f64,
    /// The growth of the step factor after an improving step whose subgradient agrees with the direction.
    pub(crate) growth: f64,
    /// The step factor is multiplied by `decay` after this many failed steps.
    pub(crate) patience: usize,
    pub(crate) decay: f64,
    /// The range of a new subgradient's weight in the direction.
    pub(crate) weight: Interval,
    /// The prices have converged when a round closes less than this fraction of the gap.
    pub(crate) settled: f64,
    /// Under a maximum distance, the price of a remote point must rise until it pays for a site of its own. After a
    /// round in which more than the fraction `unserved` of a point was unserved, its steps grow by the factor
    /// `hastening`.
    pub(crate) unserved: f64,
    pub(crate) hastening: f64,
}

pub(crate) const ASCENT: VolumeAlgorithm = VolumeAlgorithm {
    first_step_factor: 0.1,
    renewed_step_factor: 0.01,
    last_step_factor: 1e-4,
    growth: 1.1,
    patience: 10,
    decay: 0.66,
    weight: Interval::new(0.02, 0.2),
    settled: 0.01,
    unserved: 0.7,
    hastening: 4.0,
};

/// Branch and bound. More volume steps at each node give a smaller tree.
pub(crate) struct BranchAndBound {
    /// The number of nodes that are explored in parallel.
    pub(crate) batch: usize,
    /// The size of the open nodes, in bytes, above which the search becomes depth-first.
    pub(crate) memory: usize,
    /// The maximum number of point-site pairs for which a tree is started.
    pub(crate) pairs: f64,
    /// The number of volume steps at a node.
    pub(crate) steps: usize,
    /// The maximum number of times that a node gets `steps / 2` further steps.
    pub(crate) extensions: usize,
    /// The fraction of the remaining gap that an extension must close for another to follow.
    pub(crate) min_progress: f64,
    /// How far the target of the steps lies above the incumbent's cost, as a fraction of the gap.
    pub(crate) overshoot: f64,
}

pub(crate) const TREE: BranchAndBound = BranchAndBound {
    batch: 8,
    memory: 200 << 20,
    pairs: 1e6,
    steps: 40,
    extensions: 12,
    min_progress: 0.1,
    overshoot: 0.5,
};

/// Set covering and the p-centre problem.
pub(crate) struct Cover {
    /// Up to this many point-site pairs, all points are active from the start.
    pub(crate) pairs: f64,
    /// Otherwise, the number of each site's missed points that become active, unless many are active already.
    pub(crate) added: usize,
    /// The first slice of work of a tabu search.
    pub(crate) turn: f64,
    /// The growth of the slice after a failure.
    pub(crate) growth: f64,
    /// The maximum slice.
    pub(crate) longest_turn: f64,
    /// The largest relative decrease of the radius in one step.
    pub(crate) first_stride: f64,
    /// Below this relative decrease, the search tries to prove that the radius is optimal.
    pub(crate) last_stride: f64,
    /// The number of volume steps at the root node.
    pub(crate) root_steps: usize,
    /// A tree is far from a proof if its bound is more than this many sites below k.
    pub(crate) far_gap: f64,
    /// The work for such a tree, as a fraction of that of a tabu search.
    pub(crate) far_fraction: f64,
    /// The fraction of a run, at its end, that bounds the radius by bisection.
    pub(crate) bisection: f64,
    /// The number of bisection steps.
    pub(crate) bisections: usize,
}

pub(crate) const COVER: Cover = Cover {
    pairs: 3e6,
    added: 3,
    turn: 1e6,
    growth: 1.6,
    longest_turn: 3e8,
    first_stride: 0.15,
    last_stride: 1e-3,
    root_steps: 300,
    far_gap: 0.8,
    far_fraction: 0.1,
    bisection: 0.12,
    bisections: 8,
};

/// The arcs of the flow. With more arcs for each point a pass is slower, but a second pass is needed less often.
pub(crate) struct Arcs {
    /// The arcs for each point where there are at least `sampled_from` points for each site.
    pub(crate) many_points: usize,
    /// The arcs where there are fewer points, or no initial prices.
    pub(crate) few_points: usize,
    /// The arcs where there are fewer points and no initial prices.
    pub(crate) cold_start: usize,
    /// From this many points for each site, the initial prices come from a sample.
    pub(crate) sampled_from: usize,
    /// That sample has one point in this many.
    pub(crate) sample: usize,
}

pub(crate) const TRANSPORT: Arcs = Arcs { many_points: 3, few_points: 5, cold_start: 8, sampled_from: 120, sample: 6 };

/// The search under load limits.
pub(crate) struct CapacitatedSearch {
    /// Up to this many point-site pairs, the neighbour lists are complete.
    pub(crate) complete: usize,
    /// Otherwise, the number of open sites that a list should contain.
    pub(crate) depth: usize,
    /// The maximum number of pairs in the lists.
    pub(crate) pairs: usize,
    /// The initial penalty, relative to the mean cost of a unit of load.
    pub(crate) penalty: f64,
    /// The penalty's growth factor after the first level. The factor doubles at each further level.
    pub(crate) rise: f64,
    /// The maximum number of penalty levels.
    pub(crate) levels: usize,
    /// Up to this many open sites, every pair of them exchanges points.
    pub(crate) all_pairs: usize,
    /// With more sites, the number of a site's points that are sampled to find its neighbours.
    pub(crate) neighbor_samples: usize,
    /// The number of points on each side that are considered for a swap.
    pub(crate) swap_candidates: usize,
    /// The number of second points that are tried in a one-for-two swap.
    pub(crate) second_points: usize,
    /// Up to this many sites, all are tried as a cluster's new site.
    pub(crate) all_sites: usize,
    /// With more sites, only those near this many of the cluster's most central points are tried.
    pub(crate) central_points: usize,
    /// The fraction of perturbations that only shift points.
    pub(crate) shifts: f64,
    /// The fraction of newly opened sites that are drawn from anywhere instead of nearby.
    pub(crate) far: f64,
    /// The range of the relative initial temperature.
    pub(crate) temperature: Interval,
    /// The ratio of the final temperature to the initial one.
    pub(crate) cooling: f64,
    /// The maximum work of one annealing run.
    pub(crate) longest: f64,
    /// Above this many points for each site, most rounds anneal the sites under a flow.
    pub(crate) flow_search_from: usize,
    /// Heavy points are placed first if there are this many points for each site, and the flow splits one whose load is
    /// more than the fraction `negligible_load` of a site's.
    pub(crate) heavy_first_from: usize,
    pub(crate) negligible_load: f64,
    /// Each step of that dive places the points down to this fraction of the largest load that is split.
    pub(crate) dive_step: f64,
    /// The maximum number of its steps.
    pub(crate) dives: usize,
    /// A location-allocation descent stops if this many times its last saving would not reach the cutoff.
    pub(crate) saving_factor: f64,
}

pub(crate) const PACKING: CapacitatedSearch = CapacitatedSearch {
    complete: 250_000,
    depth: 6,
    pairs: 3_000_000,
    penalty: 2.0,
    rise: 2.0,
    levels: 5,
    all_pairs: 12,
    neighbor_samples: 12,
    swap_candidates: 24,
    second_points: 4,
    all_sites: 100,
    central_points: 12,
    shifts: 0.4,
    far: 0.3,
    temperature: Interval::new(0.02, 0.2),
    cooling: 0.1,
    longest: 3e9,
    flow_search_from: 60,
    heavy_first_from: 30,
    negligible_load: 0.002,
    dive_step: 0.5,
    dives: 24,
    saving_factor: 6.0,
};

/// The pool of sites under load limits. A small pool is solved quickly, but needs more rounds to find the best sites.
pub(crate) struct SitePool {
    /// A pool is used if neighbour lists among all sites would have more pairs than this.
    pub(crate) from_pairs: usize,
    /// The number of pairs that the pool's neighbour lists should have.
    pub(crate) pairs: usize,
    /// The range of the number of pool sites for each open site.
    pub(crate) per_site: Interval<usize>,
    /// About one site in this many is replaced after a round.
    pub(crate) renewal: usize,
    /// The maximum number of steps that spread the initial sites by load.
    pub(crate) balancing_steps: usize,
    /// The work of the first round, for each pair in the lists.
    pub(crate) first_sweeps: f64,
    /// The factor by which it grows in each round.
    pub(crate) growth: f64,
    /// The largest fraction of the remaining work that one round gets.
    pub(crate) largest_part: f64,
    /// Up to this many pairs, the pool's costs are computed in advance.
    pub(crate) table_pairs: usize,
    /// The number of pairs that pricing holds at a time.
    pub(crate) block_pairs: usize,
}

pub(crate) const SITE_POOL: SitePool = SitePool {
    from_pairs: 2_000_000,
    pairs: 150_000,
    per_site: Interval::new(8, 24),
    renewal: 2,
    balancing_steps: 24,
    first_sweeps: 1500.0,
    growth: 1.25,
    largest_part: 0.7,
    table_pairs: 25_000_000,
    block_pairs: 6_000_000,
};

/// The Lagrangian heuristic for the side constraints.
pub(crate) struct SideSearch {
    /// The work of a round that only looks for sites, as a plan and as a fraction of what is left, and its gap
    /// tolerance.
    pub(crate) quick: PlannedWork,
    pub(crate) quick_fraction: f64,
    pub(crate) quick_gap: f64,
    /// The fraction for such a round on a large problem with load limits.
    pub(crate) limited_fraction: f64,
    /// The most such rounds, and the most by which one of them raises the multipliers.
    pub(crate) rounds: usize,
    pub(crate) growth: f64,
    /// After this many rounds without a solution, the violation is minimised, with this fraction of the work.
    pub(crate) rounds_before_feasibility: usize,
    pub(crate) feasibility_fraction: f64,
    /// The most counts that are tried again with far more work, in the search for the fewest sites, and the fraction of
    /// each.
    pub(crate) count_proofs: usize,
    pub(crate) count_proof_fraction: f64,
    /// The rounds after those. One that cannot raise the bound changes the multipliers by up to this factor instead.
    pub(crate) closing_rounds: usize,
    pub(crate) perturbation: f64,
    /// The error of a round's bound, relative to the duality gap.
    pub(crate) settled: f64,
    /// The number of sets of sites that are kept.
    pub(crate) networks: usize,
    /// In one pass of exchanges, the most pairs that are assigned exactly, and the most work on single ones.
    pub(crate) pairs: usize,
    pub(crate) exchange_work: f64,
    /// The fraction of a check's work that goes to the assignment.
    pub(crate) assignment_fraction: f64,
    /// Branch and bound runs on up to this many point-site pairs, in slices of this much work.
    pub(crate) tree_pairs: f64,
    pub(crate) slice: f64,
}

pub(crate) const SIDES: SideSearch = SideSearch {
    quick: PlannedWork { base: 1e7, per_point: 1e4, max: 1e9 },
    quick_fraction: 0.1,
    quick_gap: 1e-3,
    limited_fraction: 0.6,
    rounds: 12,
    growth: 4.0,
    rounds_before_feasibility: 2,
    feasibility_fraction: 0.5,
    count_proofs: 3,
    count_proof_fraction: 0.6,
    closing_rounds: 6,
    perturbation: 2.0,
    settled: 0.1,
    networks: 12,
    pairs: 4,
    exchange_work: 2e8,
    assignment_fraction: 0.8,
    tree_pairs: 4e4,
    slice: 2e7,
};
