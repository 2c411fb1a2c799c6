//! The test of local optimality: Theorem 3.9 of the paper, extended to weights, constraints, fixed centres and ties.

use std::f64::consts::SQRT_2;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::evidence::TOLERANCE;
use super::gap::{self, Gap};
use super::ties::{Clustering, Tie};
use super::{Optimality, Reason, Verdict, attraction, repair, vectors};
use crate::control::Control;
use crate::facility::Scratch;
use crate::space::{Assignment, Cluster, Partition};
use crate::{Problem, Status};

/// How long the test may go on in a run that is out of time or cancelled.
const GRACE: Duration = Duration::from_millis(100);

/// Each idle centre that is relocated takes a pass over the points. Any one move shows that a saving exists, so the
/// moves end after about this many visits to a point.
const RELOCATION_WORK: usize = 200_000_000;

/// The maximum number of equally near centres recorded for one point, which bounds the memory when many centres coincide.
const RIVALS: usize = 16;

/// What the natural cluster of one centre shows.
struct ClusterTest {
    gap: Gap,
    is_idle: bool,
    ties: Vec<Tie>,
    /// Whether the cost may have another local minimum, which was not looked for.
    is_nearby_only: bool,
}

/// Tests `centers`, in working coordinates, whose natural clustering is `assignment`. Vectors have a `partition` too.
pub(crate) fn assess(
    problem: &Problem,
    centers: &[f64],
    assignment: &Assignment,
    partition: Option<&Partition>,
    control: &Control,
) -> Optimality {
    let (begun, stopped) = (Instant::now(), AtomicBool::new(false));
    let stop = || {
        let is_over = |status: Status| match control.deadline() {
            Some(deadline) if status == Status::TimeLimit => deadline.max(begun).elapsed() > GRACE,
            _ => begun.elapsed() > GRACE,
        };
        control.stop().is_some_and(is_over) && {
            stopped.store(true, Ordering::Relaxed);
            true
        }
    };
    let mut found = Optimality::undecided(Reason::Interrupted);
    found.coincident_centers = attraction::coincident(problem, centers);
    let clustering = Clustering::new(problem, centers, assignment);
    let tests = (0..problem.k()).into_par_iter();
    let tests = tests
        .map_init(Scratch::default, |scratch, center| test_cluster(&clustering, partition, center, &stop, scratch));
    let Some(tests) = tests.collect::<Option<Vec<_>>>() else { return found };

    let objective = assignment.cost(problem.weights());
    let rounding: f64 = tests.iter().map(|test| test.gap.rounding).sum();
    let allowed = if rounding > 0.5 * TOLERANCE * objective {
        rounding + 0.5 * TOLERANCE * objective
    } else {
        TOLERANCE * objective
    };
    found.nearby_only = tests.iter().any(|test| test.is_nearby_only);
    if allowed > TOLERANCE * objective && objective > 0.0 {
        found.tolerance = (allowed / objective).min(1.0);
    }
    found.tied_points = tests.iter().map(|test| test.ties.chunk_by(|a, b| a.point == b.point).count()).sum();
    found.idle_centers = (problem.fixed().len()..tests.len()).filter(|&center| tests[center].is_idle).collect();

    let mut gaps: Vec<Gap> = tests.iter().map(|test| test.gap.clone()).collect();
    let mut moves: Vec<usize> = (0..gaps.len()).collect();
    let saving = |gaps: &[Gap], moves: &[usize]| moves.iter().map(|&center| gaps[center].saving).sum::<f64>();
    let (mut fault, mut complete) = (Reason::OffCenter, true);
    if found.tied_points > 0 && saving(&gaps, &moves) <= allowed {
        let natural = gaps.clone();
        let (independent, decided) = break_ties(&clustering, &tests, &mut gaps, &stop);
        complete = decided;
        if saving(&gaps, &independent) > saving(&natural, &moves) {
            (moves, fault) = (independent, Reason::TieBreak);
        } else {
            gaps.iter_mut().zip(natural).for_each(|(gap, natural)| *gap = Gap { bound: gap.bound, ..natural });
        }
    }
    found.cluster_gaps = gaps.iter().map(|gap| gap.bound).collect();
    let bound = found.cluster_gaps.iter().sum();
    found.local_gap = Some(bound);

    let is_local = complete && bound <= allowed;
    // A smaller saving is within the slack of the brackets, and taking it would settle nothing.
    let descends = !is_local && saving(&gaps, &moves) > 0.2 * allowed;
    if descends || !found.idle_centers.is_empty() {
        let mut better = centers.to_vec();
        for &center in moves.iter().filter(|&&center| descends && gaps[center].saving > 0.0) {
            better[center * problem.metric.dimension..][..problem.metric.dimension]
                .copy_from_slice(&gaps[center].place);
        }
        (found.better_centers, found.better_objective) =
            confirm(problem, better, &stop).filter(|(_, cost)| *cost < objective).unzip();
    }
    (found.verdict, found.reason) = match () {
        () if is_local => (Verdict::Local, None),
        () if descends && found.better_centers.is_some() => (Verdict::NotLocal, Some(fault)),
        () if stopped.load(Ordering::Relaxed) => (Verdict::Undecided, Some(Reason::Interrupted)),
        () if complete => (Verdict::Undecided, Some(Reason::NoBound)),
        () => (Verdict::Undecided, Some(Reason::TooManyTies)),
    };
    found
}

fn test_cluster(
    clustering: &Clustering,
    partition: Option<&Partition>,
    center: usize,
    stop: &dyn Fn() -> bool,
    scratch: &mut Scratch,
) -> Option<ClusterTest> {
    if stop() {
        return None;
    }
    let problem = clustering.problem;
    let gather = || Cluster::gather(&problem.demand, problem.weights(), clustering.members(center));
    if let Some(partition) = partition {
        let weighted = clustering.members(center).filter(|&row| problem.weights()[row] > 0.0);
        let rows = Vec::from_iter(weighted.map(|row| row as u32));
        let gap = vectors::measure(clustering, center, &rows, stop)
            .unwrap_or_else(|| gap::measure(clustering, center, &gather(), stop, scratch));
        let ties = vectors::ties(problem, partition, center, &rows, RIVALS);
        return Some(ClusterTest { gap, is_idle: rows.is_empty(), ties, is_nearby_only: false });
    }
    let cluster = gather();
    let gap = gap::measure(clustering, center, &cluster, stop, scratch);
    // Within 45° of a centre the cost is convex, and no place farther off is cheaper.
    let is_wide = || {
        problem.metric.is_spherical() && problem.metric.measure(&cluster, clustering.center(center)).1 > 2.0 - SQRT_2
    };
    let site = problem.site(center);
    Some(ClusterTest {
        is_nearby_only: !site.is_convex() || (site.is_free() && is_wide()),
        gap,
        is_idle: cluster.is_empty(),
        ties: clustering.ties(center, &cluster, RIVALS),
    })
}

/// Replaces the gap of each centre that has ties by its worst. Returns centres whose savings add up, because they share
/// no point, and whether every way of breaking the ties is covered.
fn break_ties(
    clustering: &Clustering,
    tests: &[ClusterTest],
    gaps: &mut [Gap],
    stop: &(dyn Fn() -> bool + Sync),
) -> (Vec<usize>, bool) {
    let mut tied = vec![Vec::new(); gaps.len()];
    let mut complete = true;
    for (owner, test) in tests.iter().enumerate() {
        for rivals in test.ties.chunk_by(|a, b| a.point == b.point) {
            complete &= rivals.len() < RIVALS;
            let centers = rivals.iter().map(|tie| tie.rival as usize).chain([owner]);
            centers.for_each(|center| tied[center].push(rivals[0].point as usize));
        }
    }
    let fixed = clustering.problem.fixed().len();
    let work = gaps.par_iter_mut().zip(&mut tied).enumerate().skip(fixed).filter(|(_, (_, tied))| !tied.is_empty());
    let decided = work.map_init(Scratch::default, |scratch, (center, (gap, tied))| {
        tied.sort_unstable();
        let (worst, decided) = match clustering.problem.demand.is_sparse() {
            true => vectors::worst(clustering, center, tied, stop),
            false => gap::worst(clustering, center, tied, stop, scratch),
        };
        *gap = Gap { bound: worst.bound.max(gap.bound), ..worst };
        decided
    });
    complete &= decided.reduce(|| true, |a, b| a && b);

    let mut order: Vec<usize> = (0..gaps.len()).filter(|&center| gaps[center].saving > 0.0).collect();
    order.sort_by(|&a, &b| gaps[b].saving.total_cmp(&gaps[a].saving));
    let mut claimed = std::collections::HashSet::<usize>::new();
    order.retain(|&center| {
        let is_free = !tied[center].iter().any(|point| claimed.contains(point));
        claimed.extend(tied[center].iter().filter(|_| is_free));
        is_free
    });
    (order, complete)
}

/// Puts idle centres to use, and scores the centres as a caller would see them.
fn confirm(problem: &Problem, mut centers: Vec<f64>, stop: &dyn Fn() -> bool) -> Option<(Vec<Vec<f64>>, f64)> {
    let score = |centers: &[f64]| Assignment::tally(&problem.metric, &problem.demand, problem.weights(), centers);
    let (mut cost, serves) = score(&centers);
    if serves[problem.fixed().len()..].contains(&false) {
        let moves = std::cell::Cell::new(0);
        let is_done = || moves.replace(moves.get() + 1) > RELOCATION_WORK / problem.demand.len() || stop();
        cost = repair::relocate_idle(problem, &mut centers, &is_done);
    }
    let shown = problem.to_centers(&centers);
    let working = problem.to_working("centre", &shown).ok()?;
    if working != centers {
        cost = score(&working).0;
    }
    Some((shown, cost))
}
