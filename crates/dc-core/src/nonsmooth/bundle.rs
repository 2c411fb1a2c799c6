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
/// The slope must have shrunk by this factor before rounding may be blamed for the rest.
const SHRUNK: f64 = 0.01;
/// When no further step is possible, this many rounding errors still count as solved.
const ROUNDINGS: f64 = 16.0;

/// The state of one subproblem.
struct Progress<T> {
    /// g at the centre, and the size of the terms of φ there.
    value: T,
    magnitude: T,
    /// The largest coordinate of the start, or 1 if that is larger.
    size: T,
    /// The added curvature, and the longest slope seen.
    bend: T,
    steepest: T,
    /// How far φ has fallen, and the least residual proved for the start.
    gained: T,
    residual: T,
    /// Whether the last trial was outside the domain of g.
    is_blocked: bool,
    /// Kiwiel's estimate of how far φ can fall near the centre.
    variation: T,
    /// u and the dual value before the last trial, if that was a null step.
    last_null: Option<(T, T)>,
}

impl<T: Float> Progress<T> {
    /// The rounding error of φ at the centre.
    fn noise(&self) -> T {
        T::epsilon() * self.magnitude
    }
}

/// The minimum of the cutting-plane model.
#[derive(Clone, Copy)]
struct Model<T> {
    /// The weight of the proximal term, with the added curvature.
    u: T,
    /// The error and the slope's length of the aggregate cut.
    error: T,
    length: T,
    predicted: T,
    dual: T,
}

/// What follows a solution of the model.
enum Next {
    Trial,
    /// Solve it again, since u has changed.
    Model,
    /// A last trial, whose gain is too small to measure.
    LastTrial,
    End(Subproblem),
}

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
        let value = g(x, &mut self.slope);
        (value.is_finite() && is_finite(&self.slope)).then_some(())?;
        direction.fill(T::zero());
        let mut progress = self.begin(x, value, tangent, added);
        let [enough, most] = TRIALS_PER_CUT.map(|trials| trials * self.cuts.capacity());
        let mut subproblem = Subproblem::Unfinished;
        for trials in 0..most {
            let model = self.solve_model(&mut progress, direction);
            match self.decide(&mut progress, model, accuracy) {
                Next::Trial if trials >= enough && progress.gained > progress.noise() => break,
                Next::Trial => {}
                Next::Model => continue,
                Next::LastTrial => {
                    let reached = g(&self.trial, &mut self.slope);
                    if self.fall(&progress, reached, added) >= -progress.noise() * constant(ROUNDINGS) {
                        along(direction, &self.trial, -T::one(), x);
                    }
                    break;
                }
                Next::End(ending) => {
                    subproblem = ending;
                    break;
                }
            }
            let reached = if is_finite(&self.trial) { g(&self.trial, &mut self.slope) } else { T::nan() };
            if !self.learn(&mut progress, model, reached, added) {
                self.clear();
                direction.fill(T::zero());
                subproblem = Subproblem::Failed;
                break;
            }
            along(direction, &self.center, -T::one(), x);
            // The subproblem may have no minimum. The solver tests whether f has none.
            if norm(direction) > progress.size * precision(-0.25) {
                break;
            }
        }
        Some(StepReport::new(subproblem, Some(progress.residual)))
    }

    /// Centres the bundle at `x`, where g has this value and the last slope.
    fn begin(&mut self, x: &[T], value: T, tangent: &[T], added: Quadratic<'_, T>) -> Progress<T> {
        self.center.copy_from_slice(x);
        self.trial.copy_from_slice(x);
        self.shift.iter_mut().zip(tangent).enumerate().for_each(|(j, (shift, &y))| *shift = added.slope(j) - y);
        let (size, bend) = (largest(x).max(T::one()), added.largest_curvature(x.len()));
        let magnitude = self.magnitude(value, size);
        // Cuts that no longer lie below g belong to an earlier version of it.
        if !self.recenter(value, magnitude) {
            self.clear();
        }
        self.add_cut(value, value, magnitude);
        along(&mut self.aggregate, &self.slope, T::one(), &self.shift);
        let (steepest, residual) = (norm(&self.slope).max(norm(&self.shift)), norm(&self.aggregate));
        self.weight.begin(residual / size, steepest * precision(0.75) / size);
        Progress {
            value,
            magnitude,
            size,
            bend,
            steepest,
            gained: T::zero(),
            residual,
            is_blocked: false,
            variation: T::infinity(),
            last_null: None,
        }
    }

    /// Minimises the model, and lowers the residual of the start, which lies at −`moved` from the centre.
    fn solve_model(&mut self, progress: &mut Progress<T>, moved: &[T]) -> Model<T> {
        let (u, half) = (self.weight.u + progress.bend, constant::<T>(0.5));
        let error = self.master.solve(&self.cuts, &self.shift, u, &mut self.aggregate);
        self.cuts.touch(&self.master.active);
        let length = norm(&self.aggregate);
        // The aggregate cut, measured from the start, bounds how steeply φ can fall from there.
        let start_error = (progress.gained + error + dot(&self.aggregate, moved)).max(T::zero());
        let slack = start_error / (progress.size * constant(RADIUS)) + progress.bend * norm(moved);
        if length + slack < progress.residual {
            self.master.combine(&self.cuts, &self.shift, &mut self.trial);
            progress.residual = progress.residual.min(norm(&self.trial) + slack);
        }
        let fall = length * (length / u);
        Model {
            u,
            error,
            length,
            predicted: error + fall * (T::one() - progress.bend / u * half),
            dual: error + fall * half,
        }
    }

    /// Ends the subproblem, changes u, or sets the next trial.
    fn decide(&mut self, progress: &mut Progress<T>, model: Model<T>, accuracy: Accuracy) -> Next {
        let (noise, remainder) = (progress.noise(), REMAINDER[usize::from(accuracy == Accuracy::Full)]);
        if model.predicted <= progress.gained * constant(remainder) && progress.gained > noise {
            return Next::End(Subproblem::Approximate);
        }
        let is_flat = model.length <= progress.steepest * constant(SHRUNK) && !progress.is_blocked;
        let doubt = model.error.max(model.length * progress.size * constant(RADIUS));
        if is_flat && doubt <= noise {
            return Next::End(Subproblem::Exact);
        }
        along(&mut self.trial, &self.center, -model.u.recip(), &self.aggregate);
        // After a null step the dual value must fall, unless rounding has spoilt the step.
        let is_repeated = progress.last_null.take().is_some_and(|(u, dual)| u == model.u && model.dual >= dual);
        let least_visible = if is_repeated { noise * constant(ROUNDINGS) } else { noise };
        let is_hidden = model.predicted <= least_visible || self.trial == self.center;
        let is_stuck = is_repeated && !is_hidden;
        if is_stuck && !self.weight.is_lengthened() {
            self.weight.shorten();
            Next::Model
        } else if !is_stuck && !is_hidden {
            Next::Trial
        } else if progress.is_blocked {
            Next::End(Subproblem::NotFinite)
        } else if is_hidden && self.weight.lengthen(progress.bend) {
            // Rounding hides what this step would gain. A longer one either gains more or proves the centre optimal.
            Next::Model
        } else if is_flat && doubt <= noise * constant(ROUNDINGS) {
            Next::End(Subproblem::Exact)
        } else if is_hidden && progress.bend > T::zero() && self.trial != self.center && is_finite(&self.trial) {
            // A strong added curvature allows only short steps. They still shrink the residual.
            Next::LastTrial
        } else {
            Next::End(Subproblem::Unfinished)
        }
    }

    /// Takes a serious or a null step to the trial, where g is `reached`. Returns false if the cuts contradict each
    /// other.
    fn learn(&mut self, progress: &mut Progress<T>, model: Model<T>, reached: T, added: Quadratic<'_, T>) -> bool {
        progress.is_blocked = !(reached.is_finite() && is_finite(&self.slope));
        if progress.is_blocked {
            self.weight.shorten();
            return true;
        }
        progress.steepest = progress.steepest.max(norm(&self.slope));
        let fall = self.fall(progress, reached, added);
        if fall >= model.predicted * constant(SERIOUS) {
            for (j, shift) in self.shift.iter_mut().enumerate() {
                *shift = *shift + added.curvature(j) * (self.trial[j] - self.center[j]);
            }
            self.center.copy_from_slice(&self.trial);
            (progress.value, progress.gained) = (reached, progress.gained + fall);
            progress.magnitude = self.magnitude(reached, progress.size);
            progress.variation = progress.variation.max(model.predicted + model.predicted);
            self.weight.after_serious_step(fall / model.predicted);
            return self.recenter(reached, progress.magnitude)
                && self.add_cut(reached, reached, progress.magnitude).is_some();
        }
        let Some(cut) = self.add_cut(reached, progress.value, progress.magnitude) else { return false };
        progress.last_null = Some((model.u, model.dual));
        progress.variation = progress.variation.min(model.error + model.length * progress.size * constant(RADIUS));
        self.weight.after_null_step(fall / model.predicted, model.predicted, self.cuts.errors[cut], progress.variation);
        true
    }

    /// How far φ falls from the centre to the trial, where g is `reached`.
    fn fall(&self, progress: &Progress<T>, reached: T, added: Quadratic<'_, T>) -> T {
        let moves = self.trial.iter().zip(&self.center).map(|(&z, &center)| z - center).enumerate();
        moves.fold(progress.value - reached, |fall, (j, d)| {
            fall - (self.shift[j] + added.curvature(j) * d * constant(0.5)) * d
        })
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
