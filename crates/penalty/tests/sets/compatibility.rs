//! Code that knows only convex sets infers its types and finds its methods, with everything imported.

use std::sync::Arc;

use penalty::dc_core::{DcDecomposition, Difference};
use penalty::*;

fn zero<T: Real>(_: &[T], slope: &mut [T]) -> T {
    slope.fill(T::zero());
    T::zero()
}

fn generic<T: Real, S: ConvexSet<T> + Clone + 'static>(set: S, x: &[T]) -> [T; 3] {
    let mut nearest = x.to_vec();
    set.project(x, &mut nearest);
    let problem = Penalized::new(Difference::new(set.dimension(), zero, zero)).inside(0, set.clone()).unwrap();
    [nearest[0], set.distance(x), problem.penalty(x)]
}

#[test]
fn sets_behind_pointers_and_in_generic_code() {
    let shared: Arc<dyn ConvexSet> = Arc::new(Ball::new([0.0], 1.0).unwrap());
    assert_eq!((shared.dimension(), shared.distance(&[3.0])), (1, 2.0));
    assert_eq!(generic(shared.clone(), &[3.0]), [1.0, 2.0, 2.0]);
    assert_eq!(generic(Ball::new([0.0], 1.0).unwrap(), &[3.0_f32]), [1.0, 2.0, 2.0]);
    let boxed: Box<dyn ConvexSet> = Box::new(shared.clone());
    assert_eq!(Penalized::new(Difference::new(1, zero, zero)).inside(0, boxed).unwrap().value(&[3.0]), 2.0);
}

#[test]
fn the_float_type_follows_from_the_set_or_from_the_problem() {
    let problem = || Penalized::new(Difference::new(1, zero, zero));
    assert_eq!(size_of_val(&problem().inside(0, Ball::new([0.0_f32], 1.0).unwrap()).unwrap().penalty(&[3.0])), 4);
    let unstated = Penalized::new(Difference::new(1, zero, zero)).inside(0, Ball::new([0.0], 1.0).unwrap());
    assert_eq!(size_of_val(&unstated.unwrap().penalty(&[3.0])), 8);
    let single = Projected::new(1, zero, 1.0_f32).unwrap().inside(0, Ball::new([0.0], 1.0).unwrap());
    assert_eq!(size_of_val(&single.unwrap().value(&[3.0])), 4);
}
