//! Ω₁ ∩ … ∩ Ω_q.

use std::sync::Arc;

use gauges::geometry::Constraints;
use gauges::{InputError, Real};

use crate::{ConvexSet, Error, brief, cuts};

/// The common points of several sets.
///
/// Over the sets of this crate the projection is found in finitely many steps and is exact up to rounding, even where
/// the sets barely overlap or only touch. A set defined elsewhere, a second l1 ball, or a hull that is very thin or has
/// thousands of facets, is known only by its projection, and is approximated by supporting halfspaces. The answer is
/// then feasible up to rounding, but along a curved boundary its position is accurate to only about half the digits,
/// and to fewer in many dimensions.
///
/// In many dimensions, boxes with a few equations, a few active halfspaces, an l1 ball and up to three balls take time
/// in proportion to the dimension. With more of them, the time can grow as its cube.
///
/// ```
/// use std::sync::Arc;
///
/// use penalty::{Ball, ConvexSet, Intersection};
///
/// let disc = |x: f64| Ball::new([x, 0.0], 1.0).map(Arc::new);
/// let touching = Intersection::new(vec![disc(0.0)?, disc(2.0)?])?;
/// let mut nearest = [0.0; 2];
/// touching.project(&[5.0, 7.0], &mut nearest);
/// assert!((nearest[0] - 1.0).hypot(nearest[1]) < 1e-14);
///
/// assert!(Intersection::new(vec![disc(0.0)?, disc(2.000_000_001)?]).is_err());
/// # Ok::<(), penalty::Error>(())
/// ```
///
/// The sets must be convex. For others, give [`Penalized`](crate::Penalized) one term for each.
///
/// ```compile_fail,E0277
/// let circle = penalty::Sphere::new([0.0, 0.0], 1.0).unwrap();
/// penalty::Intersection::<f64>::new(vec![std::sync::Arc::new(circle)]);
/// ```
#[derive(Clone, Debug)]
pub struct Intersection<T: Real = f64> {
    sets: Vec<Arc<dyn ConvexSet<T>>>,
    /// All sets that can be written as halfspaces, balls, bounds and equations.
    constraints: Constraints<T>,
    /// The other sets.
    opaque: Vec<Arc<dyn ConvexSet<T>>>,
}

impl<T: Real> Intersection<T> {
    /// The intersection of `sets`. Sets that miss each other by no more than rounding are taken to touch.
    ///
    /// # Errors
    /// If there is no set, the sets differ in dimension, or they have no common point or none was found.
    pub fn new(mut sets: Vec<Arc<dyn ConvexSet<T>>>) -> Result<Self, Error> {
        let expected = sets.first().ok_or(InputError::Empty { what: "the list of sets" })?.dimension();
        if let Some(set) = sets.iter().find(|set| set.dimension() != expected || expected == 0) {
            return Err(Error::Dimension { set: set.describe(), found: set.dimension(), expected: expected.max(1) });
        }
        let whole = Self::assemble(sets.clone());
        match whole.has_point() {
            Some(true) => return Ok(whole),
            Some(false) => {}
            None => return Err(Error::Undecided(sets.iter().map(ConvexSet::describe).collect())),
        }
        // Drops sets from the end while the rest still conflict, in runs that double as long as they succeed.
        let (mut end, mut run) = (sets.len(), 1);
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest = [&sets[..start], &sets[end..]].concat();
            if !rest.is_empty() && Self::assemble(rest.clone()).has_point() == Some(false) {
                (sets, end, run) = (rest, start, 2 * run);
            } else {
                (end, run) = (if run == 1 { start } else { end }, 1);
            }
        }
        Err(Error::Disjoint(sets.iter().map(ConvexSet::describe).collect()))
    }

    /// The sets, in the order given.
    pub fn sets(&self) -> &[Arc<dyn ConvexSet<T>>] {
        &self.sets
    }

    fn assemble(sets: Vec<Arc<dyn ConvexSet<T>>>) -> Self {
        let (mut constraints, mut opaque) = (Constraints::new(sets[0].dimension()), Vec::new());
        for set in &sets {
            if !set.constraints().is_some_and(|own| constraints.add_all(&own)) {
                opaque.push(set.clone());
            }
        }
        Self { sets, constraints, opaque }
    }

    fn has_point(&self) -> Option<bool> {
        if self.sets.len() == 1 {
            return Some(true);
        }
        let origin = vec![T::zero(); self.dimension()];
        let mut point = origin.clone();
        cuts::project(&self.constraints, &self.opaque, 0, &origin, &mut point)
    }
}

impl<T: Real> ConvexSet<T> for Intersection<T> {
    fn dimension(&self) -> usize {
        self.sets[0].dimension()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if let [only] = &self.sets[..] {
            only.project(x, out);
        } else {
            cuts::project(&self.constraints, &self.opaque, cuts::ROUNDS, x, out);
        }
    }

    fn describe(&self) -> String {
        match &self.sets[..] {
            [only] => only.describe(),
            sets => format!(
                "the intersection of {}",
                brief::sets(&sets.iter().map(ConvexSet::describe).collect::<Vec<_>>())
            ),
        }
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        self.opaque.is_empty().then(|| self.constraints.clone())
    }
}
