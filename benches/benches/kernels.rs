//! The passes over the demand that the paper's methods and the search are made of.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use weber::Solver;
use weber::dc_core::{DcDecomposition, Quadratic};
use weber::paper::Decomposition;
use weber_benches::Case;

fn passes(criterion: &mut Criterion, Case { name, problem, centers }: &Case) {
    let lay_out = || Decomposition::new(problem).expect("the problem is planar");
    let (mut function, mut direction) = (lay_out(), centers.clone());
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements((problem.points().len() * problem.k()) as u64));
    group.bench_function("layout", |bencher| bencher.iter(lay_out));
    group.bench_function("objective", |bencher| bencher.iter(|| function.objective(black_box(centers))));
    // A wide smoothing reaches many pairs, and a narrow one almost none.
    for smoothing in [1e-1, 1e-5] {
        function.set_smoothing(smoothing).expect("it is positive");
        group.bench_function(BenchmarkId::new("smoothed", smoothing), |bencher| {
            bencher.iter(|| function.value(black_box(centers)));
        });
        group.bench_function(BenchmarkId::new("step", smoothing), |bencher| {
            bencher.iter(|| function.step(black_box(centers), Quadratic::zero(), black_box(&mut direction)));
        });
    }
    group.finish();
}

/// The search's kernels are private, so they are timed through the least calls that consist of them.
fn search(criterion: &mut Criterion, Case { name, problem, centers }: &Case) {
    let centers: Vec<_> = centers.chunks(problem.points().dimension()).collect();
    let (solver, mut group) = (Solver::new().threads(1), criterion.benchmark_group(name));
    // An assignment, a single-facility solve for each cluster, and a scan for ties.
    group.bench_function("check", |bencher| bencher.iter(|| solver.check(problem, black_box(&centers))));
    if problem.points().dimension() >= 32 {
        // A sample, a few moves, and mostly Hartigan's method.
        let brief = solver.clone().effort(1e-6);
        group.bench_function("hartigan", |bencher| bencher.iter(|| brief.solve(black_box(problem))));
    }
    if problem.points().len() <= 20_000 {
        // Steps and reassignments, until the centres rest.
        let descent = solver.effort(0.0).init(&centers);
        group.bench_function("descent", |bencher| bencher.iter(|| descent.solve(black_box(problem))));
    }
    group.finish();
}

fn main() {
    let brief = Criterion::default().warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(20).configure_from_args();
    for case in weber_benches::cases() {
        passes(&mut criterion, &case);
        search(&mut criterion, &case);
    }
    criterion.final_summary();
}
