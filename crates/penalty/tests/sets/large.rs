//! Intersections in many dimensions, against sorting and against answers planted by the KKT conditions.

use std::sync::Arc;

use gauges::geometry::vector::{cast, distance, dot, norm, real};
use penalty::{Affine, Ball, Bounds, ConvexSet, Error, Halfspace, Hull, Intersection, Real};

use crate::{Frame, Outside, Set, assert_near, ball, halfspace, project, simplex_by_sorting, step};

type Shared<T> = Arc<dyn ConvexSet<T>>;

const INFINITY: f64 = f64::INFINITY;

fn cube<T: Real>(n: usize, min: f64, max: f64) -> Shared<T> {
    Arc::new(Bounds::new(vec![real(min); n], vec![real(max); n]).unwrap())
}

fn sum<T: Real>(n: usize, total: f64) -> Shared<T> {
    Arc::new(Affine::new([vec![T::one(); n]], [real(total)]).unwrap())
}

fn unit(seed: u64, n: usize) -> Frame {
    let [frame, ..] = Frame::all(seed, n);
    frame
}

#[test]
fn an_orthant_and_a_sum_make_the_simplex_in_every_dimension() {
    fn check<T: Real>(n: usize) {
        let simplex = Intersection::<T>::new(vec![cube(n, 0.0, INFINITY), sum(n, 1.0)]).unwrap();
        for reach in [0.0, 1.0 / n as f64, 1.0, 1e12] {
            let (x, mut nearest) = (cast::<f64, T>(&unit(0, n).point(reach)), vec![T::nan(); n]);
            simplex.project(&x, &mut nearest);
            assert_near(&cast(&nearest), &simplex_by_sorting(&cast(&x), 1.0), 16.0 * real::<f64>(T::epsilon()));
        }
    }
    for n in (1..=320).chain([750, 1000, 5000, 100_000]) {
        check::<f64>(n);
        check::<f32>(n);
    }
}

/// The numbers of each kind of active constraint.
#[derive(Clone, Copy, Debug)]
struct Mix {
    equations: usize,
    halfspaces: usize,
    balls: usize,
    /// The share of coordinates that lie on a bound.
    bound: f64,
}

/// Sets, a point and its projection. The rows have any scale, some are sparse, and some are redundant.
fn planted<T: Real>(frame: &mut Frame, mix: Mix, reach: f64) -> (Vec<Shared<T>>, Vec<f64>, Vec<f64>) {
    let rounded = |v: Vec<f64>| cast::<T, f64>(&cast(&v));
    let (answer, scale) = (rounded(frame.point(1.0)), frame.scale);
    let (mut x, mut min, mut max) = (answer.clone(), Vec::new(), Vec::new());
    for (j, (kind, push)) in frame.vector().into_iter().zip(frame.vector()).enumerate() {
        let room = [scale, INFINITY, 0.01 * scale][j % 3];
        let is_bound = kind.abs() < mix.bound;
        let is_fixed = is_bound && j % 17 == 0;
        min.push(answer[j] - if is_fixed || is_bound && push < 0.0 { 0.0 } else { room });
        max.push(answer[j] + if is_fixed || is_bound && push >= 0.0 { 0.0 } else { room });
        x[j] += if is_bound && j % 7 != 0 { reach * scale * push } else { 0.0 };
    }
    let mut sets: Vec<Shared<T>> = vec![Arc::new(Bounds::new(cast(&min), cast(&max)).unwrap())];
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for i in 0..mix.equations + 2 * mix.halfspaces {
        let (draw, size) = (frame.vector(), [1.0, 1024.0, 1.0 / 4096.0][i % 3]);
        let entry = |(j, a): (usize, f64)| if i % 2 == 1 && j % 4 != i / 2 % 4 { 0.0 } else { size * a };
        let row = rounded(frame.vector().into_iter().enumerate().map(entry).collect());
        let (level, length) = (dot(&row, &answer), norm(&row));
        if i < mix.equations {
            x = step(&x, reach * scale * draw[0] / length, &row);
            rows.push(row);
        } else if i < mix.equations + mix.halfspaces {
            x = step(&x, reach * scale * draw[0].abs() / length, &row);
            sets.push(Arc::new(Halfspace::new(cast(&row), real(level)).unwrap()));
        } else {
            sets.push(Arc::new(Halfspace::new(cast(&row), real(level + 0.1 * scale * length)).unwrap()));
        }
    }
    for part in [&rows[..], &rows[..rows.len() / 2]].into_iter().filter(|part| !part.is_empty()) {
        let rhs: Vec<f64> = part.iter().map(|row| dot(row, &answer)).collect();
        sets.push(Arc::new(Affine::new(part.iter().map(|row| cast(row)), cast(&rhs)).unwrap()));
    }
    for _ in 0..mix.balls {
        let normal = frame.direction();
        let center = rounded(step(&answer, -3.0 * scale, &normal));
        x = step(&x, reach / 3.0, &step(&answer, -1.0, &center));
        sets.push(Arc::new(Ball::new(cast(&center), real(distance(&answer, &center))).unwrap()));
    }
    (sets, x, answer)
}

/// Each set holds the projection to rounding, and the projection is the planted one.
fn check_planted<T: Real>(frame: &mut Frame, mix: Mix, reach: f64) {
    let (sets, x, answer) = planted::<T>(frame, mix, reach);
    let case = format!("{mix:?} in {} dimensions at {} + {}, from {reach}", x.len(), frame.offset, frame.scale);
    let mut nearest = vec![T::nan(); x.len()];
    Intersection::new(sets.clone()).expect(&case).project(&cast(&x), &mut nearest);
    let rounding = frame.rounding() / f64::EPSILON * real::<f64>(T::epsilon());
    let outside = sets.iter().map(|set| real::<f64>(set.distance(&nearest))).fold(0.0, f64::max) / rounding;
    assert!(outside <= 256.0, "{case}: {outside} roundings outside");
    let error = distance(&cast(&nearest), &answer) / rounding;
    assert!(error <= 1000.0 * reach.max(1.0), "{case}: {error} roundings away");
}

const SEEDS: usize = 140;

#[test]
fn a_box_with_a_few_equations_halfspaces_and_balls() {
    for seed in 0..SEEDS {
        let (n, reach) = ([40, 289, 1000][seed % 3], [0.01, 1.0, 30.0, 1e6][seed / 3 % 4]);
        let mix = Mix { equations: seed % 5, halfspaces: seed / 5 % 4, balls: seed % 7 / 3, bound: 0.6 };
        Frame::all(seed as u64, n).iter_mut().for_each(|frame| check_planted::<f64>(frame, mix, reach));
        check_planted::<f32>(&mut unit(seed as u64, n), mix, reach.min(30.0));
    }
}

#[test]
fn corners_with_more_active_constraints_than_dimensions() {
    for seed in 0..2 * SEEDS {
        let (n, reach) = ([17, 30, 200][seed % 3], [0.01, 1.0, 30.0, 1e6][seed / 3 % 4]);
        let mix = Mix { equations: seed % 7, halfspaces: seed / 7 % 6, balls: 0, bound: [1.0, 0.97][seed % 2] };
        Frame::all(seed as u64, n).iter_mut().for_each(|frame| check_planted::<f64>(frame, mix, reach));
        check_planted::<f32>(&mut unit(seed as u64, n), mix, reach.min(30.0));
    }
}

#[test]
fn many_halfspaces_equations_or_balls() {
    let mixes = [(0, 90, 0), (40, 3, 0), (2, 2, 5), (3, 60, 1)];
    for (seed, (equations, halfspaces, balls)) in (0..).zip(mixes) {
        let mix = Mix { equations, halfspaces, balls, bound: 0.2 };
        check_planted::<f64>(&mut unit(seed, 150), mix, 1.0);
        check_planted::<f32>(&mut unit(seed, 150), mix, 1.0);
    }
}

#[test]
fn sets_that_touch_meet_and_parted_ones_do_not() {
    fn check<T: Real>(n: usize) {
        let (size, ones) = (n as f64, vec![T::one(); n]);
        let at_most = |total: f64| Arc::new(Halfspace::new(&ones, real(total)).unwrap());
        let at_least = |total: f64| Arc::new(Halfspace::new(vec![-T::one(); n], real(-total)).unwrap());
        let within = |radius: f64| Arc::new(Ball::new(vec![T::zero(); n], real(radius)).unwrap());
        let epsilon = real::<f64>(T::epsilon());
        for gap in [0.0, 1000.0 * epsilon] {
            // Without the gap, each holds the point with all coordinates 0.1, and the first four hold no other.
            let total = 0.1 * size * (1.0 + gap);
            let cases: [Vec<Shared<T>>; 8] = [
                vec![cube(n, -INFINITY, 0.1), sum(n, total)],
                vec![cube(n, 0.0, 0.1), at_least(total)],
                vec![cube(n, 0.0, INFINITY), sum(n, total), within(0.1 * size.sqrt())],
                vec![at_least(total), within(0.1 * size.sqrt())],
                vec![at_least(total), at_most(0.1 * size)],
                vec![cube(n, 0.0, INFINITY), sum(n, total), sum(n, 0.1 * size)],
                vec![cube(n, -INFINITY, INFINITY), sum(n, total), at_most(0.1 * size)],
                vec![cube(n, 0.0, 0.1), cube(n, total / size, 1.0)],
            ];
            for (case, sets) in cases.into_iter().enumerate() {
                let both = Intersection::new(sets);
                assert_eq!(both.is_ok(), gap == 0.0, "case {case} in {n} dimensions, with a gap of {gap}");
                if let (Ok(both), ..4) = (both, case) {
                    let mut nearest = vec![T::nan(); n];
                    both.project(&cast(&unit(0, n).point(1.0)), &mut nearest);
                    assert_near(&cast(&nearest), &vec![0.1; n], 16.0 * epsilon * size);
                }
            }
        }
    }
    for n in [3, 16, 17, 100, 288, 289, 303, 750, 1000, 3000] {
        check::<f64>(n);
        check::<f32>(n);
    }
}

/// The matrices with nonnegative entries whose rows sum to 1 and whose columns sum to `total`.
fn margins(side: usize, total: f64) -> Vec<Set> {
    let sums = |line: fn(usize, usize) -> usize, total: f64| -> Set {
        let rows = (0..side).map(|i| (0..side * side).map(|j| f64::from(line(j, side) == i)).collect::<Vec<_>>());
        Arc::new(Affine::new(rows, vec![total; side]).unwrap())
    };
    vec![cube(side * side, 0.0, INFINITY), sums(|j, side| j / side, 1.0), sums(|j, side| j % side, total)]
}

#[test]
fn doubly_stochastic_matrices_have_a_redundant_equation() {
    for side in [5, 12, 20] {
        let matrices = Intersection::new(margins(side, 1.0)).unwrap();
        for (seed, reach) in (0..).zip([0.1, 1.0, 1e3]) {
            let (prices, push) = (unit(seed, 2 * side).point(reach), unit(seed, side * side).point(reach));
            let weight = |j: usize| [0.75, 0.25].get((j % side + side - j / side) % side).copied().unwrap_or(0.0);
            let answer: Vec<f64> = (0..side * side).map(weight).collect();
            let entry = |j: usize| if answer[j] > 0.0 { answer[j] } else { -push[j].abs() };
            let x: Vec<f64> = (0..side * side).map(|j| entry(j) + prices[j / side] + prices[side + j % side]).collect();
            assert_near(&project(&matrices, &x), &answer, 1e-13 * (1.0 + reach));
        }
        assert!(matches!(Intersection::new(margins(side, 1.0 + 1e-9)), Err(Error::Disjoint(sets)) if sets.len() == 2));
    }
}

#[test]
fn a_planted_conflict_is_found() {
    for seed in 0..210 {
        // A positive mix of the rows is ≥ 0, and that of the offsets is negative. So no x ≥ 0 obeys them.
        let (n, count) = ([8, 16, 20, 100, 400, 24][seed % 6], 2 + seed % 5);
        let mut frame = unit(seed as u64, n);
        let mut rest: Vec<f64> = frame.vector().iter().map(|a| (a - 0.2 * (seed % 7) as f64).max(0.0)).collect();
        let (mut sets, mut offset) = (vec![cube(n, 0.0, INFINITY)], -[1.0, 1e-6][seed / 6 % 2]);
        if n == 24 {
            sets = (0..n).map(|i| halfspace(step(&vec![0.0; n], -1.0, &axis(n, i)), 0.0)).collect();
        }
        for i in 1..count {
            let (row, level) = (frame.vector(), frame.vector()[0]);
            (rest, offset) = (step(&rest, -1.0, &row), offset - level);
            sets.push(if i % 2 == 0 { Arc::new(Affine::new([row], [level]).unwrap()) } else { halfspace(row, level) });
        }
        sets.push(halfspace(rest, offset));
        assert!(matches!(Intersection::new(sets), Err(Error::Disjoint(_))), "seed {seed}");
    }
}

#[test]
fn almost_dependent_equations_still_meet_a_corner() {
    for (seed, n) in (0..24).zip([8, 16, 17, 300].into_iter().cycle()) {
        let mut frame = unit(seed, n);
        let (corner, first) = (frame.vector(), frame.vector());
        let rows = [step(&first, [1e-4, 1e-7, 1e-10][seed as usize % 3], &frame.vector()), first];
        let rhs = rows.each_ref().map(|row| dot(row, &corner));
        let point: Set = Arc::new(Bounds::new(&corner, &corner).unwrap());
        let both = Intersection::new(vec![point, Arc::new(Affine::new(rows, rhs).unwrap())]).unwrap();
        assert_near(&project(&both, &frame.point(5.0)), &corner, 256.0 * frame.rounding());
    }
}

#[test]
fn sets_known_by_their_projection_alone() {
    for n in [50, 289] {
        let hide = |set: Set| Arc::new(Outside(set)) as Set;
        let x = unit(1, n).point(1.0);
        for sets in [
            vec![hide(cube(n, 0.0, INFINITY)), sum(n, 1.0)],
            vec![cube(n, 0.0, INFINITY), hide(sum(n, 1.0))],
            vec![cube(n, 0.0, INFINITY), sum(n, 1.0), hide(ball(vec![0.0; n], 0.3))],
        ] {
            let nearest = project(&Intersection::new(sets.clone()).unwrap(), &x);
            assert!(sets.iter().all(|set| set.distance(&nearest) <= 1e-12));
            assert!(dot(&step(&x, -1.0, &nearest), &step(&vec![1.0 / n as f64; n], -1.0, &nearest)) < 0.0);
        }
        assert!(Intersection::new(vec![hide(cube(n, 0.0, INFINITY)), sum(n, -1e-6)]).is_err());
    }
}

#[test]
fn running_out_of_rounds_is_not_a_conflict() {
    // The sets meet in a corner of the box, which takes more supporting halfspaces than there are rounds.
    let mix = Mix { equations: 66, halfspaces: 0, balls: 0, bound: 1.0 };
    let mut frame = unit(1, 200);
    // Most instances are decided in time. The one after these two draws is not.
    frame.vector();
    frame.vector();
    let hidden = planted::<f64>(&mut frame, mix, 1.0).0.into_iter().map(|set| Arc::new(Outside(set)) as Set);
    let message = Intersection::new(hidden.collect()).unwrap_err().to_string();
    assert!(message.starts_with("could not decide") && message.len() < 800, "{message}");
}

#[test]
fn bad_arguments_give_nan() {
    let sets = vec![cube(20, 0.0, 1.0), sum(20, 1.0), ball([0.0; 20], 0.5)];
    let set = Intersection::new(sets).unwrap();
    for bad in [f64::NAN, INFINITY] {
        assert!(project(&set, &[&[bad][..], &[0.0; 19]].concat()).iter().all(|x| x.is_nan()));
    }
    assert!(project(&set, &[0.0; 19]).iter().all(|x| x.is_nan()));
}

#[test]
fn messages_are_short() {
    let n = 1000;
    let error = Intersection::<f64>::new(vec![cube(n, 0.0, INFINITY), sum(n, -1.0)]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the box from [0.0, 0.0, 0.0, … 997 more] to [inf, inf, inf, … 997 more] \
         and the affine set [[1.0, 1.0, 1.0, … 997 more]] · x = [-1.0] do not meet"
    );
    let mut frame = unit(0, n);
    let rows: Vec<Vec<f64>> = (0..20).map(|_| frame.vector()).collect();
    let sets: [Set; 6] = [
        ball(&rows[0], 1.0),
        Arc::new(Affine::new(&rows, [0.0; 20]).unwrap()),
        Arc::new(Hull::new(&rows).unwrap()),
        Arc::new(Hull::new(&rows[..3]).unwrap()),
        Arc::new(Outside(ball(&rows[0], 1.0))),
        Arc::new(Intersection::new(rows.iter().map(|row| halfspace(row, 1.0)).collect()).unwrap()),
    ];
    for description in sets.iter().map(ConvexSet::describe) {
        assert!(description.len() < 400, "{description}");
    }
    let mut sets: Vec<Set> = (0..30).map(|i| halfspace(step(&[0.0; 30], -1.0, &axis(30, i)), 0.0)).collect();
    sets.push(sum(30, -1.0));
    let message = Intersection::new(sets).unwrap_err().to_string();
    assert!(message.len() < 400 && message.ends_with("and 28 more sets do not meet"), "{message}");
}

fn axis(n: usize, i: usize) -> Vec<f64> {
    (0..n).map(|j| f64::from(i == j)).collect()
}
