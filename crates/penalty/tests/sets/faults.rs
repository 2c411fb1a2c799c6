//! Bad definitions are errors that name the cause, and bad arguments do not panic.

use std::sync::Arc;

use penalty::{Affine, Ball, Bounds, ConvexSet, Error, Halfspace, Hull, Intersection, L1Ball, Simplex};
use penalty::{FiniteSet, OutsideBall, Sparse, Sphere};

use crate::{Outside, Set, ball, halfspace};

#[test]
fn bad_definitions() {
    let cases = [
        (Ball::new([0.0], -1.0).err(), "at least 0, but it is -1"),
        (Ball::new([f64::NAN], 1.0).err(), "center must be finite, but holds NaN"),
        (Bounds::new([0.0, 3.0], [1.0, 2.0]).err(), "coordinate 2 has min 3 and max 2"),
        (Bounds::new([f64::NAN], [1.0]).err(), "min NaN"),
        (Bounds::new([f64::INFINITY], [f64::INFINITY]).err(), "min inf"),
        (Bounds::new([0.0], [1.0, 2.0]).err(), "length 2, where 1"),
        (Halfspace::new([0.0, 0.0], 1.0).err(), "normal is zero"),
        (Halfspace::new([1.0], f64::INFINITY).err(), "offset must be finite"),
        (Affine::new([[1.0, 1.0], [2.0, 2.0]], [1.0, 2.000_001]).err(), "equation 2"),
        (Affine::new([[0.0, 0.0]], [1.0]).err(), "equation 1"),
        (Affine::new([[1.0, 1.0]], [1.0, 2.0]).err(), "length 2, where 1"),
        (Hull::<f64>::new(Vec::<Vec<f64>>::new()).err(), "empty"),
        (Intersection::<f64>::new(Vec::new()).err(), "empty"),
        (Intersection::new(vec![ball([0.0], 1.0), ball([0.0, 0.0], 1.0)]).err(), "dimension 2, where 1"),
        (Simplex::<f64>::unit(0).err(), "dimension must be at least 1"),
        (Simplex::new(3, -1.0).err(), "total must be finite and at least 0, but it is -1"),
        (L1Ball::new([0.0], f64::NAN).err(), "l1 ball's radius must be finite and at least 0, but it is NaN"),
        (Sphere::new([0.0], -2.0).err(), "sphere's radius must be finite and at least 0, but it is -2"),
        (Sphere::new([0.0], 1e200).err(), "rescale"),
        (OutsideBall::new([f64::INFINITY], 1.0).err(), "center must be finite"),
        (FiniteSet::new([&[0.0][..], &[0.0, 1.0]]).err(), "length 2, where 1"),
        (Sparse::<f64>::new(3, 10).err(), "nonzeros must be at most the dimension, but it is 10"),
    ];
    for (error, words) in cases {
        let message = error.expect(words).to_string();
        assert!(message.contains(words), "{message}");
    }
}

/// One planar set of each kind.
fn sets() -> Vec<Set> {
    let mut sets: Vec<Set> = vec![
        ball([0.0, 0.0], 1.0),
        halfspace([1.0, 1.0], 0.5),
        Arc::new(Bounds::new([0.0; 2], [1.0; 2]).unwrap()),
        Arc::new(Affine::new([[1.0, -1.0]], [0.0]).unwrap()),
        Arc::new(Hull::new([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap()),
    ];
    sets.push(Arc::new(Intersection::new(sets.clone()).unwrap()));
    sets.push(Arc::new(Intersection::new(vec![sets[1].clone(), Arc::new(Outside(sets[0].clone()))]).unwrap()));
    sets.push(Arc::new(Simplex::unit(2).unwrap()));
    sets.push(Arc::new(L1Ball::new([0.0; 2], 1.0).unwrap()));
    sets.push(Arc::new(Intersection::new(sets[sets.len() - 2..].to_vec()).unwrap()));
    sets
}

#[test]
fn nan_spreads_and_nothing_panics() {
    for set in sets() {
        assert!(set.distance(&[f64::NAN, 1.0]).is_nan(), "{set:?}");
        for x in [&[f64::INFINITY, -f64::INFINITY][..], &[f64::MAX; 2], &[], &[5.0], &[5.0; 3]] {
            set.distance(x);
        }
    }
}

#[test]
fn a_slice_of_another_dimension_gives_nan() {
    for set in sets() {
        for (argument, answer) in [(1, 1), (3, 3), (2, 1), (2, 3), (3, 2)] {
            let (x, mut nearest) = (vec![5.0; argument], vec![0.0; answer]);
            set.project(&x, &mut nearest);
            assert!(nearest.iter().all(|x| x.is_nan()), "{set:?}");
            assert_eq!(set.distance(&x).is_nan(), argument != 2, "{set:?}");
        }
    }
}

#[test]
fn extreme_definitions_are_refused_or_right() {
    fn shared(set: Result<impl ConvexSet + 'static, Error>) -> Result<Set, Error> {
        Ok(Arc::new(set?))
    }
    let mut wrong = Vec::new();
    for s in [5e-324, 1e-308, 1e-200, 1e-140, 1e-30, 1e30, 1e140, 1e200, f64::MAX] {
        // Each with the t for which it holds (t, t), and that is its nearest point to (t, t)/2.
        let cases = [
            (shared(Halfspace::new([-s, -s], -s)), 0.5),
            (shared(Halfspace::new([-1.0, -1.0], -s)), s / 2.0),
            (shared(Affine::new([[s, s]], [s])), 0.5),
            (shared(Affine::new([[1.0, 1.0]], [s])), s / 2.0),
            (shared(Hull::new([[s, 0.0], [0.0, s], [s, s]])), s / 2.0),
            (shared(Ball::new([s, s], s / 2.0_f64.sqrt())), s / 2.0),
        ];
        for (case, (set, t)) in cases.into_iter().enumerate() {
            let projects = |set: &dyn ConvexSet| {
                let mut nearest = [0.0; 2];
                set.project(&[t / 2.0; 2], &mut nearest);
                nearest.iter().all(|x| (x - t).abs() <= 1e-12 * t + 1e-300)
            };
            let right = match set {
                Err(error) => !(1e-140..=1e140).contains(&s) && error.to_string().contains("rescale"),
                Ok(set) => {
                    let twice = Intersection::new(vec![set.clone(), set.clone()]);
                    projects(&set) && twice.is_ok_and(|twice| projects(&twice))
                }
            };
            wrong.extend((!right).then_some((case, s)));
        }
    }
    assert_eq!(wrong, []);
}
