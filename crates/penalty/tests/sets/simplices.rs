//! The simplex and the l1 ball, against sorting and against the hulls of their vertices.

use std::sync::Arc;

use gauges::geometry::vector::cast;
use penalty::{Affine, Bounds, ConvexSet, Error, Hull, Intersection, L1Ball, Simplex};

use crate::{Frame, Set, assert_near, ball, dot, halfspace, project, simplex_by_sorting, step};

fn l1_by_sorting(center: &[f64], radius: f64, x: &[f64]) -> Vec<f64> {
    let offset = step(x, -1.0, center);
    let sizes: Vec<f64> = offset.iter().map(|x| x.abs()).collect();
    if sizes.iter().sum::<f64>() <= radius {
        return x.to_vec();
    }
    simplex_by_sorting(&sizes, radius).iter().zip(offset).zip(center).map(|((u, x), c)| c + u.copysign(x)).collect()
}

#[test]
fn projections_agree_with_sorting() {
    for mut frame in [1, 2, 3, 17, 200, 1000].into_iter().flat_map(|n| Frame::all(3, n)) {
        let n = frame.dimension;
        for (total, reach) in [0.0, 1.0, 50.0].into_iter().flat_map(|it| [0.0, 1e-4, 1.0, 1e12].map(|far| (it, far))) {
            let (total, x, center) = (total * frame.scale, frame.point(reach), frame.point(0.01));
            let found = project(&Simplex::new(n, total).unwrap(), &x);
            assert_near(&found, &simplex_by_sorting(&x, total), 16.0 * f64::EPSILON * total);
            let found = project(&L1Ball::new(&center, total).unwrap(), &x);
            assert_near(&found, &l1_by_sorting(&center, total, &x), 64.0 * frame.rounding());
        }
    }
}

#[test]
fn ties_inner_points_and_single_precision() {
    assert_eq!(project(&Simplex::unit(4).unwrap(), &[-7.0; 4]), [0.25; 4]);
    assert_eq!(project(&Simplex::unit(2).unwrap(), &[f64::MAX, -f64::MAX]), [1.0, 0.0]);
    assert_eq!(project(&L1Ball::new([0.0; 3], 1.0).unwrap(), &[5.0, -5.0, 4.5]), [0.5, -0.5, 0.0]);
    assert_eq!(project(&L1Ball::new([0.7, 0.3], 2.0).unwrap(), &[1e-20, 0.1]), [1e-20, 0.1]);
    let [mut frame, ..] = Frame::all(0, 1000);
    let (x, mut nearest) = (cast::<f64, f32>(&frame.point(0.01)), vec![0.0; 1000]);
    Simplex::unit(1000).unwrap().project(&x, &mut nearest);
    assert_near(&cast(&nearest), &simplex_by_sorting(&cast(&x), 1.0), 1e-7);
}

#[test]
fn in_an_intersection_they_act_as_the_hulls_of_their_vertices() {
    for mut frame in (0..150).flat_map(|seed| Frame::all(seed, 1 + seed as usize % 5)) {
        let (n, scale, center) = (frame.dimension, frame.scale, frame.point(1.0));
        let axis = |i: usize| (0..n).map(|j| f64::from(i == j)).collect::<Vec<_>>();
        let diamond = Hull::new((0..2 * n).map(|i| step(&center, [scale, -scale][i % 2], &axis(i / 2)))).unwrap();
        let triangle = Hull::new((0..n).map(|i| step(&vec![0.0; n], scale, &axis(i)))).unwrap();
        let pairs: [(Set, Set, Vec<f64>); 2] = [
            (Arc::new(L1Ball::new(&center, scale).unwrap()), Arc::new(diamond), center),
            (Arc::new(Simplex::new(n, scale).unwrap()), Arc::new(triangle), vec![scale / n as f64; n]),
        ];
        for (set, hull, inner) in pairs {
            let (normal, x) = (frame.direction(), step(&inner, 3.0 * scale, &frame.vector()));
            let others = [
                halfspace(&normal, dot(&normal, &inner) + 0.1 * scale),
                ball(step(&inner, scale, &frame.direction()), 1.2 * scale),
                Arc::new(Bounds::new(step(&inner, -0.4 * scale, &vec![1.0; n]), vec![f64::INFINITY; n]).unwrap()),
            ];
            let with = |set: Set| project(&Intersection::new([&[set], &others[..]].concat()).unwrap(), &x);
            assert_near(&with(set), &with(hull), 1000.0 * frame.rounding());
        }
    }
}

#[test]
fn a_large_l1_ball_with_other_sets() {
    for n in [20, 200, 1000] {
        let [mut frame, ..] = Frame::all(5, n);
        let diamond = |radius: f64| Arc::new(L1Ball::new(vec![0.0; n], radius).unwrap()) as Set;
        let sum = |total: f64| Arc::new(Affine::new([vec![1.0; n]], [total]).unwrap()) as Set;
        let x = frame.point(0.2);
        // A sum that uses the whole radius leaves no room for a negative entry.
        let face = Intersection::new(vec![diamond(1.0), sum(1.0)]).unwrap();
        assert_near(&project(&face, &x), &simplex_by_sorting(&x, 1.0), 1e-14);
        assert!(matches!(Intersection::new(vec![diamond(1.0), sum(1.0 + 1e-11)]), Err(Error::Disjoint(_))));

        let orthant = Arc::new(Bounds::new(vec![0.0; n], vec![f64::INFINITY; n]).unwrap());
        let positive: Vec<f64> = x.iter().map(|x| x.max(0.0)).collect();
        let corner = Intersection::new(vec![diamond(0.5), orthant, diamond(0.75)]).unwrap();
        assert_near(&project(&corner, &x), &l1_by_sorting(&vec![0.0; n], 0.5, &positive), 1e-14);

        // With both norms limited, the answer is a multiple of x after soft thresholding.
        let answer: Vec<f64> = x.iter().map(|x| 0.5 * (x - x.clamp(-0.1, 0.1))).collect();
        let sets =
            vec![diamond(answer.iter().map(|x| x.abs()).sum()), ball(vec![0.0; n], dot(&answer, &answer).sqrt())];
        assert_near(&project(&Intersection::new(sets).unwrap(), &x), &answer, 1e-13);
    }
}
