//! The proximal bundle method (Lemaréchal, 1978; Kiwiel, 1990), for the convex subproblem of a DCA step.
//!
//! It minimises φ(z) = g(z) − ⟨y, z⟩ plus the added term. Each trial minimises the maximum of the cuts plus
//! u‖z − centre‖²/2. A trial that lowers φ enough becomes the centre (a serious step); any other only adds its cut (a
//! null step). All subproblems share g, so the cuts and u are kept between them.

use num_traits::Float;

use super::cuts::Cuts;
use super::master::Master;
use super::weight::Weight;
use crate::decomposition::Quadratic;
use crate::report::{Accuracy, StepReport, Subproblem};
use crate::vector::{along, constant, dot, is_finite, largest, norm, precision};

/// A serious step achieves this fraction of the predicted decrease.
const SERIOUS: f64 = 0.1;
/// A subproblem is solved once the predicted decrease is this fraction of that achieved, at usual and full accuracy.
const REMAINDER: [f64; 2] = [0.01, 1e-4];
/// The residual bounds the slope of φ over distances of at least this fraction of the point's size.
const RADIUS: f64 = 0.01;
/// The trials of a subproblem, for each cut of the bundle, after which it returns its progress, and gives up.
const TRIALS_PER_CUT: [usize; 2] = [2, 50];

#[derive(Clone, Debug)]
pub(super) struct Bundle<T> {
    cuts: Cuts<T>,
    master: Master<T>,
    weight: Weight<T>,
    center: Vec<T>,
    /// The slope of φ − g at the centre.
    shift: Vec<T>,
    aggregate: Vec<T>,
    trial: Vec<T>,
    slope: Vec<T>,
}

impl<T: Float> Bundle<T> {
    pub(super) fn new(dimension: usize, capacity: usize) -> Self {
        let cuts = Cuts::new(dimension, capacity);
        let [center, shift, aggregate, trial, slope] = std::array::from_fn(|_| vec![T::zero(); dimension]);
        let master = Master::new(dimension, capacity);
        Self { cuts, master, weight: Weight::new(), center, shift, aggregate, trial, slope }
    }

    /// Forgets everything that it has learnt about g.
    pub(super) fn clear(&mut self) {
        self.master.clear();
        (self.cuts.len, self.weight) = (0, Weight::new());
    }

    /// Descends from `x`, where h has the subgradient `tangent`, and writes the move to `direction`.
    pub(super) fn minimize(
        &mut self,
        mut g: impl FnMut(&[T], &mut [T]) -> T,
        (x, tangent): (&[T], &[T]),
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> Option<StepReport<T>> {
        let mut value = g(x, &mut self.slope);
        (value.is_finite() && is_finite(&self.slope)).then_some(())?;
        direction.fill(T::zero());
        self.center.copy_from_slice(x);
        self.trial.copy_from_slice(x);
        self.shift.iter_mut().zip(tangent).enumerate().for_each(|(j, (shift, &y))| *shift = added.slope(j) - y);
        let (size, bend) = (largest(x).max(T::one()), added.largest_curvature(x.len()));
        let mut magnitude = self.magnitude(value, size);
        // Cuts that no longer lie below g belong to an earlier version of it.
        if !self.recenter(value, magnitude) {
            self.clear();
        }
        self.add_cut(value, value, magnitude);
        along(&mut self.aggregate, &self.slope, T::one(), &self.shift);
        let steepness = norm(&self.slope).max(norm(&self.shift));
        self.weight.begin(norm(&self.aggregate) / size, steepness * T::epsilon().sqrt() / size);

        let is_full = accuracy == Accuracy::Full;
        let [enough, most] = TRIALS_PER_CUT.map(|trials| trials * self.cuts.capacity());
        let (mut gained, mut residual, mut blocked) = (T::zero(), norm(&self.aggregate), false);
        let (mut subproblem, mut last_null) = (Subproblem::Unfinished, None);
        for trials in 0..most {
            let u = self.weight.u + bend;
            let error = self.master.solve(&self.cuts, &self.shift, u, &mut self.aggregate);
            self.cuts.touch(&self.master.active);
            let length = norm(&self.aggregate);
            let predicted = error + length * (length / u) * (T::one() - bend / u * constant(0.5));
            // The aggregate cut, measured from `x`, bounds how steeply φ can fall from there.
            let error_at_x = (gained + error + dot(&self.aggregate, direction)).max(T::zero());
            let slack = error_at_x / (size * constant(RADIUS)) + bend * norm(direction);
            if length + slack < residual {
                self.master.combine(&self.cuts, &self.shift, &mut self.trial);
                residual = residual.min(norm(&self.trial) + slack);
            }

            let noise = precision::<T>(0.85) * magnitude;
            if predicted <= gained * constant(REMAINDER[usize::from(is_full)]) && gained > noise {
                subproblem = Subproblem::Approximate;
                break;
            }
            if !blocked && error.max(length * size * constant(RADIUS)) <= noise {
                subproblem = Subproblem::Exact;
                break;
            }
            along(&mut self.trial, &self.center, -u.recip(), &self.aggregate);
            // After a null step the dual value must fall, unless rounding has spoilt the step.
            let dual = error + length * (length / u) * constant(0.5);
            let is_stuck = last_null.take().is_some_and(|(old_u, old_dual)| old_u == u && dual >= old_dual);
            if is_stuck && !self.weight.is_lengthened() {
                self.weight.shorten();
                continue;
            }
            if is_stuck || predicted <= noise || self.trial == self.center {
                // Rounding hides what this step would gain. A longer one either gains more or proves the centre optimal.
                if blocked {
                    subproblem = Subproblem::NotFinite;
                    break;
                }
                if is_stuck || !self.weight.lengthen(bend) {
                    subproblem = Subproblem::Exact;
                    break;
                }
                continue;
            }
            if trials >= enough && gained > noise {
                break;
            }

            let reached = if is_finite(&self.trial) { g(&self.trial, &mut self.slope) } else { T::nan() };
            blocked = !(reached.is_finite() && is_finite(&self.slope));
            if blocked {
                self.weight.shorten();
                continue;
            }
            let moves = self.trial.iter().zip(&self.center).zip(&self.shift).enumerate();
            let fall = moves.fold(value - reached, |fall, (j, ((&z, &center), &shift))| {
                fall - (shift + added.curvature(j) * (z - center) * constant(0.5)) * (z - center)
            });
            let mut is_convex = true;
            if fall >= predicted * constant(SERIOUS) {
                for (j, (shift, (&z, &center))) in
                    self.shift.iter_mut().zip(self.trial.iter().zip(&self.center)).enumerate()
                {
                    *shift = *shift + added.curvature(j) * (z - center);
                }
                self.center.copy_from_slice(&self.trial);
                along(direction, &self.center, -T::one(), x);
                (value, gained) = (reached, gained + fall);
                magnitude = self.magnitude(value, size);
                is_convex = self.recenter(value, magnitude);
                self.weight.after_serious_step(fall / predicted);
            }
            let cut = self.add_cut(reached, value, magnitude);
            let Some(cut) = cut.filter(|_| is_convex) else {
                self.clear();
                subproblem = Subproblem::Failed;
                break;
            };
            if self.trial != self.center {
                last_null = Some((u, dual));
                self.weight.after_null_step(fall / predicted, predicted, self.cuts.errors[cut]);
            } else if norm(direction) > size * precision(-0.25) {
                // The subproblem may have no minimum. The solver tests whether f has none.
                break;
            }
        }
        Some(StepReport::new(subproblem, Some(residual)))
    }

    /// The size of the terms of φ at the centre, where g is `value` and has the last slope.
    fn magnitude(&self, value: T, size: T) -> T {
        let terms = self.center.iter().zip(self.slope.iter().zip(&self.shift));
        let least = size * precision(0.25);
        terms.fold(value.abs(), |sum, (x, (slope, shift))| sum + (slope.abs() + shift.abs()) * x.abs().max(least))
    }

    /// Measures every cut at the centre, where g is `value`. Returns whether all lie below g.
    fn recenter(&mut self, value: T, magnitude: T) -> bool {
        (0..self.cuts.len).all(|cut| self.cuts.measure(cut, (&self.center, value), magnitude))
    }

    /// Adds the cut of the trial, where g is `reached`, and returns its number if it lies below g at the centre.
    fn add_cut(&mut self, reached: T, value: T, magnitude: T) -> Option<usize> {
        let cut = self.cuts.vacancy(&self.master.active).unwrap_or_else(|| self.merge_lightest(value));
        self.cuts.set(cut, &self.trial, reached, &self.slope);
        self.cuts.measure(cut, (&self.center, value), magnitude).then_some(cut)
    }

    /// Frees a slot in a bundle whose cuts are all active, by aggregating the two with the least weight.
    fn merge_lightest(&mut self, value: T) -> usize {
        let [(freed, light), (kept, heavy)] = [(); 2].map(|()| {
            let weights = &self.master.weights;
            let lightest = (0..weights.len()).reduce(|a, b| if weights[b] < weights[a] { b } else { a });
            self.master.remove(lightest.unwrap_or(0))
        });
        let total = light + heavy;
        self.cuts.merge(kept, freed, if total > T::zero() { light / total } else { total }, (&self.center, value));
        self.master.insert(&self.cuts, kept, total);
        freed
    }
}
