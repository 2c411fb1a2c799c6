//! The single-facility Weber problem: minimise the convex function φ(x) = Σ wᵢ ρ(x − aᵢ) over one cluster and one site.
//!
//! Every method proves a lower bound as it descends, and stops when the cost and the bound meet.
//!
//! | Case | Method |
//! |---|---|
//! | l1, and l∞ in the plane | [`median`] |
//! | l∞ in many dimensions | [`flow`] |
//! | l2, lp, and any gauge that turns out to be smooth | [`newton`] |
//! | Any gauge and convex set, in the plane | [`simplex`] |
//! | Any gauge and convex set, in any dimension | [`level`] |
//! | Cosine distance | [`cosine`] |
//! | l2 or cosine distance, for vectors that are read in place | [`rows`] |
//! | Whatever those leave unsettled | [`smoothed`], the adaptive BDCA |

mod branch;
mod bundle;
mod cosine;
pub(crate) mod disc;
pub(crate) mod ellipsoid;
mod evaluation;
mod flow;
pub(crate) mod land;
mod level;
mod lp;
mod median;
mod newton;
pub(crate) mod rows;
mod secant;
mod simplex;
mod slope;
mod smoothed;
pub(crate) mod sphere;
#[cfg(test)]
mod tests;

use crate::space::{Cluster, Kind, LANES, Lanes, Metric, Site, flatten, norm};
use bundle::Bundle;

/// The finest precision that sums of doubles can confirm.
pub(crate) const FINEST: f64 = 1e-13;

/// Below this precision, a centre that ends near a demand point is also tried exactly on that point.
pub(crate) const SNAP_BELOW: f64 = 1e-7;

/// Buffers that one thread reuses between calls.
#[derive(Default)]
pub(crate) struct Scratch {
    /// The work done, in units of about a nanosecond. It never depends on the clock.
    pub(crate) work: u64,
    bundle: Bundle,
    level: level::LevelBuffers,
    newton: newton::NewtonBuffers,
    workspace: dc_core::Workspace,
    slope: slope::SlopeBuffers,
    distances: Vec<Lanes>,
    /// The unconstrained optimum, followed by its projection onto the site.
    relaxed: Vec<f64>,
    /// A place to compare with the current one.
    candidate: Vec<f64>,
}

/// One single-facility problem, and how accurately to solve it.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) metric: &'a Metric,
    pub(crate) cluster: &'a Cluster,
    pub(crate) site: &'a Site,
    /// The target error, relative to the cost. From 10⁻⁹ to 10⁻⁷ it is the width of the [`Bracket`] too.
    pub(crate) precision: f64,
    /// Called between long steps; returns whether to give up.
    pub(crate) stop: &'a dyn Fn() -> bool,
}

/// The cost of a feasible place, and a proven lower bound on the minimum cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bracket {
    pub(crate) cost: f64,
    pub(crate) lower: f64,
}

impl Task<'_> {
    /// Whether `bracket` is as narrow as was asked, or as `resolution` allows.
    fn is_settled(&self, bracket: Bracket, resolution: f64) -> bool {
        bracket.cost - bracket.lower <= self.precision.max(FINEST) * bracket.cost + resolution
    }

    /// The work of one pass over the cluster.
    fn pass_work(&self) -> u64 {
        let n = self.metric.dimension;
        let tile = match &self.metric.kind {
            Kind::Facets(facets) => 1 + facets.len() / 2,
            Kind::Lp(_) => 8 * (n + 1),
            Kind::General => LANES * 15 * n,
            Kind::Euclidean if n == 2 => 2,
            _ => 2 + n,
        };
        (20 + self.cluster.len().div_ceil(LANES) * tile) as u64
    }

    pub(crate) fn cost(&self, x: &[f64], work: &mut u64) -> f64 {
        *work += self.pass_work();
        self.metric.cost(self.cluster, x)
    }
}

/// The most that rounding the coordinates of `x` can change the cost of serving this much weight.
pub(crate) fn resolution(metric: &Metric, weight: f64, x: &[f64]) -> f64 {
    f64::EPSILON * norm(x) * weight * metric.steepest()
}

/// [`solve`] without a stop. Returns the cost.
#[cfg(test)]
pub(crate) fn improve(
    metric: &Metric,
    cluster: &Cluster,
    site: &Site,
    x: &mut [f64],
    precision: f64,
    scratch: &mut Scratch,
) -> f64 {
    solve(&Task { metric, cluster, site, precision, stop: &|| false }, x, scratch).cost
}

/// Moves the feasible `x` to a feasible place that costs no more, and brackets the minimum cost.
pub(crate) fn solve(task: &Task, x: &mut [f64], scratch: &mut Scratch) -> Bracket {
    if task.cluster.is_empty() {
        return Bracket { cost: 0.0, lower: 0.0 };
    }
    match (task.site, &task.metric.kind) {
        (Site::Fixed, _) => {
            let cost = task.cost(x, &mut scratch.work);
            Bracket { cost, lower: cost }
        }
        (Site::Land(land), _) => land::solve(task, land, x, scratch),
        (_, Kind::Sphere(radius)) => sphere::solve(task, x, *radius, scratch),
        (_, Kind::Cosine) => cosine::solve(task, x, &mut scratch.work),
        (Site::Free, _) => direct(task, x, scratch).unwrap_or_else(|| general(task, x, scratch)),
        (Site::Convex { .. }, _) => relaxed(task, x, scratch).unwrap_or_else(|| general(task, x, scratch)),
    }
}

/// Replaces the contents of a buffer, and keeps its allocation.
fn refill<T>(buffer: &mut Vec<T>, values: impl IntoIterator<Item = T>) {
    buffer.clear();
    buffer.extend(values);
}

/// Solves without constraints by the gauge's own method, if it has one and that succeeds.
fn direct(task: &Task, x: &mut [f64], scratch: &mut Scratch) -> Option<Bracket> {
    match (&task.metric.kind, x.len()) {
        (Kind::Euclidean, _) => newton::solve(task, x, &mut scratch.newton, &mut scratch.work),
        (Kind::Lp(_) | Kind::General, _) => {
            let Scratch { candidate, newton, work, .. } = scratch;
            x.clone_into(candidate);
            let lower = newton::solve(task, candidate, newton, work).map(|bracket| bracket.lower);
            let start = Bracket { cost: task.cost(x, work), lower: lower.unwrap_or(0.0) };
            Some(drop_unsound(task, adopt(task, x, start, scratch), x))
                .filter(|bracket| bracket.lower > 0.0 || bracket.cost == 0.0)
        }
        (Kind::Manhattan, _) => Some(median::manhattan(task, x, &mut scratch.work)),
        (Kind::Chebyshev, 2) => {
            let bracket = median::chebyshev(task, x, &mut scratch.work);
            let cost = if task.precision < SNAP_BELOW { snap(task, x, bracket, scratch).cost } else { bracket.cost };
            Some(Bracket { cost, lower: bracket.lower.min(cost) })
        }
        (Kind::Chebyshev, n) if flow::suits(task.cluster.len(), n) => flow::solve(task, x, &mut scratch.work),
        _ => None,
    }
}

/// Solves without the constraints, and returns the result if it is feasible.
fn relaxed(task: &Task, x: &mut [f64], scratch: &mut Scratch) -> Option<Bracket> {
    let mut places = std::mem::take(&mut scratch.relaxed);
    refill(&mut places, x.iter().chain(&*x).copied());
    let (free, nearest) = places.split_at_mut(x.len());
    let bracket = direct(&Task { site: &Site::Free, ..*task }, free, scratch).filter(|_| {
        task.site.project(free, nearest);
        free == nearest
    });
    if bracket.is_some() {
        x.copy_from_slice(free);
    }
    scratch.relaxed = places;
    bracket
}

/// Solves for any gauge and any convex set.
fn general(task: &Task, x: &mut [f64], scratch: &mut Scratch) -> Bracket {
    let start = Bracket { cost: task.cost(x, &mut scratch.work), lower: 0.0 };
    let mut bracket = drop_unsound(task, cut(task, x, start, scratch), x);
    if bracket.cost - bracket.lower > task.precision.max(SNAP_BELOW) * bracket.cost + rounding(task, x) {
        let Scratch { candidate, workspace, work, .. } = scratch;
        x.clone_into(candidate);
        if smoothed::descend(task, candidate, bracket.cost, workspace, work).is_some() {
            bracket = drop_unsound(task, adopt(task, x, bracket, scratch), x);
        }
    }
    bracket
}

/// A generous bound on the effect of rounding on the cost and the bounds near `x`.
fn rounding(task: &Task, x: &[f64]) -> f64 {
    16.0 * resolution(task.metric, task.cluster.total_weight(), x)
}

/// Drops a lower bound that exceeds an attained cost, which means that a gauge or a set breaks its laws.
fn drop_unsound(task: &Task, Bracket { cost, lower }: Bracket, x: &[f64]) -> Bracket {
    let is_sound = lower <= cost * (1.0 + 1e-9) || lower <= cost + rounding(task, x);
    Bracket { cost, lower: if is_sound { lower.min(cost) } else { 0.0 } }
}

/// Narrows `bracket` by cutting planes.
fn cut(task: &Task, x: &mut [f64], mut bracket: Bracket, scratch: &mut Scratch) -> Bracket {
    // A bundle is scaled to its starting cost, so a new one is started whenever the cost has fallen far.
    for _ in 0..64 {
        let Scratch { bundle, level, candidate, work, .. } = scratch;
        if !(bracket.cost > 0.0 && bundle.start(task, x, work)) {
            break;
        }
        if x.len() == 2 {
            simplex::run(task, bundle, work);
        }
        level::run(task, bundle, level, work);
        let (before, outgrown) = (bracket.cost, bundle.is_outgrown());
        bracket.lower = bracket.lower.max(bundle.bracket().lower);
        candidate.clone_from(&bundle.best);
        bracket = adopt(task, x, bracket, scratch);
        if outgrown || task.precision < SNAP_BELOW {
            bracket = snap(task, x, bracket, scratch);
        }
        if !(outgrown && bracket.cost < before) {
            break;
        }
    }
    bracket
}

/// Moves `x` to the feasible `scratch.candidate`, unless that costs more.
fn adopt(task: &Task, x: &mut [f64], bracket: Bracket, scratch: &mut Scratch) -> Bracket {
    if scratch.candidate != x && scratch.candidate.iter().all(|value| value.is_finite()) {
        let cost = task.cost(&scratch.candidate, &mut scratch.work);
        if (0.0..=bracket.cost).contains(&cost) {
            x.copy_from_slice(&scratch.candidate);
            return Bracket { cost, ..bracket };
        }
    }
    bracket
}

/// Tries the projection of the nearest demand point onto the site, since iteration only approaches an optimum there.
pub(crate) fn snap(task: &Task, x: &mut [f64], bracket: Bracket, scratch: &mut Scratch) -> Bracket {
    task.metric.distances(task.cluster, x, &mut scratch.distances);
    scratch.work += task.pass_work();
    let distances = flatten(&scratch.distances)[..task.cluster.len()].iter().enumerate();
    let Some((index, _)) = distances.min_by(|a, b| a.1.total_cmp(b.1)) else { return bracket };
    refill(&mut scratch.candidate, task.cluster.point(index).chain(task.cluster.point(index)));
    let (nearest, point) = scratch.candidate.split_at_mut(x.len());
    task.site.project(point, nearest);
    scratch.candidate.truncate(x.len());
    adopt(task, x, bracket, scratch)
}
