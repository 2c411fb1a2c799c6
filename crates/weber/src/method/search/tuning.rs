//! The numbers that steer the search. None affects whether an answer is right, only how good it is and how soon.
//!
//! Temperatures, tolerances and margins are shares of the mean cost of a cell. Judge a change by `cargo xtask bench`,
//! and by the quality tests on several seeds.

/// Hotter and longer coolings leave deeper valleys, and waste a small budget. Chosen by the gap at equal work.
pub(super) struct Annealing {
    /// The first temperature.
    pub hot: f64,
    /// The last.
    pub cold: f64,
    /// The gain below which a centre stays put, as a share of the temperature.
    pub tolerance: f64,
    /// The moves for each centre in one cooling. A greater budget goes to more coolings.
    pub length: f64,
    /// The moves for each centre between two recombinations.
    pub round: f64,
    /// The fewest rounds of a cooling.
    pub least_rounds: f64,
    /// The centres in a district: enough that its border matters little, and from where on to make more.
    pub district: [usize; 2],
    /// For a count of work, which knows no threads: the most districts to make for many cores, and the centres in each.
    pub for_many_cores: [usize; 2],
    /// The share of a round that goes to far moves across the districts.
    pub across: f64,
}

pub(super) const ANNEALING: Annealing = Annealing {
    hot: 0.05,
    cold: 0.006,
    tolerance: 0.05,
    length: 1000.0,
    round: 8.0,
    least_rounds: 24.0,
    district: [20, 128],
    for_many_cores: [64, 32],
    across: 0.02,
};

/// Far moves mend how centres are shared among regions, and near ones the pattern within each. Giving up sooner buys
/// more trials and misses some that would have paid. Chosen by the gap at equal work.
pub(super) struct Moves {
    /// The share of far moves: in up to three dimensions; for each dimension above; and at most.
    pub far: [f64; 3],
    /// The share of near moves that stay in the centre's own cell.
    pub within: f64,
    /// The share of far moves that choose their goal by its cost, and not by its price.
    pub by_cost: f64,
    /// The largest tournament that chooses a cell.
    pub tournament: usize,
    /// The chance that centres with different constraints trade places.
    pub swap: f64,
    /// The chance that two small cells are regrouped.
    pub regroup: f64,
    /// The most points that those have together.
    pub small: usize,
    /// A trial is given up when this many times its next round's gain would not be enough.
    pub lookahead: f64,
    /// The most rounds of a trial's descent.
    pub rounds: usize,
    /// The relative change in a cell's cost after which its prices are forgotten.
    pub forgetting: f64,
    /// How far one trial moves the price of opening towards what it found.
    pub learning: f64,
}

pub(super) const MOVES: Moves = Moves {
    far: [0.25, 0.1, 0.8],
    within: 0.35,
    by_cost: 0.25,
    tournament: 256,
    swap: 0.5,
    regroup: 0.3,
    small: 12,
    lookahead: 4.0,
    rounds: 200,
    forgetting: 0.2,
    learning: 0.4,
};

/// More patches find more gains, and take work from the walk. Chosen by the gap at equal work.
pub(super) struct Crossover {
    /// The shares of common points that bind two cells into a patch, from coarse patches to fine ones.
    pub overlaps: [f64; 3],
    /// The greatest estimated rise at which a patch is still tried.
    pub margin: f64,
    /// As for a move. A patch is likelier to pay, so it gets longer.
    pub lookahead: f64,
    /// The share of a cooling's work that one recombination may take, and the work that it may in any case.
    pub allowance: (f64, f64),
}

pub(super) const CROSSOVER: Crossover =
    Crossover { overlaps: [0.04, 0.15, 0.3], margin: 0.002, lookahead: 30.0, allowance: (0.2, 1e8) };

/// Finer tolerances tell closer layouts apart, and take more rounds. The others were chosen by timing.
pub(super) struct Descent {
    /// The tolerance of a first descent.
    pub rough: f64,
    /// That at which layouts are compared.
    pub fine: f64,
    /// That of the descent on all points, as a share of the whole cost: a hundredth of the test's.
    pub last: f64,
    /// The share of a move that is carried on: for each share of its step that repeats the last, and at most.
    pub momentum: [f64; 2],
    /// The multiple of Weiszfeld's step in two dimensions. Newton's would be 2, at which descent ends.
    pub relaxation: f64,
    /// The numbers in a layout from which on threads share its passes.
    pub shared_from: usize,
    /// The rows in a cluster from which on it pays to sort its rivals.
    pub sorted_from: usize,
}

pub(super) const DESCENT: Descent = Descent {
    rough: 1e-4,
    fine: 1e-8,
    last: 1e-9,
    momentum: [1.5, 0.9],
    relaxation: 1.8,
    shared_from: 100_000,
    sorted_from: 96,
};

/// Time against cost with no flags, in units of about a nanosecond. Chosen so that the records are met in about a second.
pub(super) struct Effort {
    /// The work for each centre.
    pub per_center: f64,
    /// The coordinates beyond which that shrinks.
    pub full_until: f64,
    /// The power of their number by which it does.
    pub shrinking: f64,
    /// The share of it that remains on any number.
    pub least_share: f64,
    /// The most for each point.
    pub per_point: f64,
    /// The most in all.
    pub most: f64,
    /// The least in all, unless there are very few centres or points.
    pub least: f64,
    /// The fewest moves: for each centre, and in all.
    pub least_moves: [f64; 2],
    /// The most that those may take: in any case, or for each centre and each share of the cost that the probe saved.
    pub dear: [f64; 2],
    /// The probe's moves, at least and at most. It ends between these when it has taken a quarter of the first above.
    pub probe: [u64; 2],
    /// The most moves for each pair of a point and a centre.
    pub most_moves: f64,
    /// The share of the best cost by which a wave's coolings must end above it, on average, for another to follow.
    pub discord: f64,
    /// The most such waves, and the most work for them.
    pub more_waves: (f64, f64),
    /// The points of the aggregate that is searched: for each centre, and at least.
    pub aggregate: [usize; 2],
}

pub(super) const EFFORT: Effort = Effort {
    per_center: 40e6,
    full_until: 3000.0,
    shrinking: 1.2,
    least_share: 0.03,
    per_point: 1.1e6,
    most: 8e9,
    least: 8e7,
    least_moves: [3.0, 150.0],
    dear: [5e8, 2e9],
    probe: [16, 64],
    most_moves: 40.0,
    discord: 0.01,
    more_waves: (4.0, 4e8),
    aggregate: [64, 4096],
};

/// When the descent on a large input stops short. Chosen on diffuse data, to lose a few hundredths of a percent at most.
pub(super) struct Patience {
    /// The coordinates up to which it never does.
    pub beyond: usize,
    /// The work that it gets in any case.
    pub work: f64,
    /// It then goes on while the later half of its rounds has saved this share of the cost.
    pub pace: f64,
    /// The points for each centre at which an aggregate is as good as the demand itself.
    pub enough: usize,
    /// The points beyond which such an aggregate takes their place. Laying them out would double time and memory.
    pub too_many: usize,
    /// The points of that aggregate, unless they are over a quarter of all.
    pub in_their_place: usize,
}

pub(super) const PATIENCE: Patience =
    Patience { beyond: 200_000, work: 2e8, pace: 2e-4, enough: 512, too_many: 500_000, in_their_place: 250_000 };

/// More sweeps on a wider border make fewer cycles. Chosen by the cost at equal time, on diffuse data.
pub(super) struct Hartigan {
    /// The dimension from which on it is used: where cells are small, and in any case.
    pub dimension: [usize; 2],
    /// The most points for each centre and each axis in such cells.
    pub small: usize,
    /// The most cycles.
    pub cycles: u64,
    /// The most sweeps in each.
    pub sweeps: usize,
    /// The share of a cycle's move that is carried on into the next.
    pub momentum: f32,
    /// The share of the points that is swept.
    pub border: f64,
    /// The greatest ratio of squared distances at which a point counts as near a border.
    pub margin: f32,
    /// The share of the cost that a sweep must save for another to follow.
    pub rest: f64,
    /// The share of its distance that a point must save by a move, which rounding cannot fake.
    pub hysteresis: f32,
    /// The least distance of a pull, as a share of the mean.
    pub floor: f64,
    /// The most mean distances between a centre and the origin, along an axis.
    pub range: f64,
}

pub(super) const HARTIGAN: Hartigan = Hartigan {
    dimension: [8, 32],
    small: 20,
    cycles: 200,
    sweeps: 4,
    momentum: 0.9,
    border: 0.25,
    margin: 1.5,
    rest: 1e-8,
    hysteresis: 1e-5,
    floor: 1e-2,
    range: 100.0,
};
