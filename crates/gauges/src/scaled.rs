//! ρ(s ∘ v), for a gauge ρ and positive factors s. Its polar set is s ∘ F°.

use std::sync::Arc;

use crate::geometry::vector::{Scratch, distance, largest, map, norm, real};
use crate::geometry::{input, project_l1_ball, shrink_to_ellipsoid};
use crate::lp::project_dual_ball;
use crate::{Error, Form, Gauge, Real};

/// The maximum dimension in which the 2ⁿ facets of a scaled ‖·‖₁ are listed.
const MANHATTAN_LISTED: usize = 10;
/// The maximum dimension in which the 2n facets of a scaled ‖·‖∞ are listed.
const CHEBYSHEV_LISTED: usize = 64;

/// Any gauge, applied after each coordinate is multiplied by its own factor.
///
/// The polar projection is direct for every gauge of this crate. For any other gauge without [`Gauge::rescaled`], it is
/// iterative, with a number of steps proportional to the ratio of the largest factor to the smallest.
///
/// ```
/// use gauges::{Gauge, Manhattan, Scaled};
///
/// // A step north costs three times a step east.
/// let gauge = Scaled::new(Manhattan, [1.0, 3.0])?;
/// assert_eq!(gauge.value(&[2.0, -1.0]), 5.0);
/// # Ok::<(), gauges::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scaled<T: Real = f64> {
    gauge: Arc<dyn Gauge<T>>,
    scale: Vec<T>,
    /// The result of the inner gauge's [`Gauge::rescaled`].
    exact: Option<Arc<dyn Gauge<T>>>,
    /// The vertices of the polar set, one after another, if they are known and few enough.
    facets: Option<Vec<T>>,
}

impl<T: Real> Scaled<T> {
    /// The gauge v ↦ `gauge`(`scale` ∘ v), in the dimension of `scale`.
    ///
    /// # Errors
    /// If a factor is not finite and positive, or if `gauge` has another dimension.
    pub fn new(gauge: impl Gauge<T> + 'static, scale: impl AsRef<[T]>) -> Result<Self, Error> {
        Self::from_shared(Arc::new(gauge), scale.as_ref())
    }

    fn from_shared(gauge: Arc<dyn Gauge<T>>, scale: &[T]) -> Result<Self, Error> {
        let scale = input::vector("the scale", scale)?;
        let n = scale.len();
        input::length("the scale", n, gauge.dimension().unwrap_or(n))?;
        if let Some(&factor) = scale.iter().find(|&&factor| factor <= T::zero()) {
            return Err(Error::Scale(real(factor)));
        }
        scale.iter().try_for_each(|&factor| input::not_tiny("a factor of the scale", &[factor]))?;
        let signed = |negative: bool, j: usize| if negative { -scale[j] } else { scale[j] };
        let list =
            |count: usize, entry: &dyn Fn(usize, usize) -> T| (0..count * n).map(|i| entry(i / n, i % n)).collect();
        let facets = match gauge.form() {
            Form::Manhattan if n <= MANHATTAN_LISTED => Some(list(1 << n, &|i, j| signed((i >> j) & 1 == 1, j))),
            Form::Chebyshev if n <= CHEBYSHEV_LISTED => {
                Some(list(2 * n, &|i, j| if i / 2 == j { signed(i % 2 == 1, j) } else { T::zero() }))
            }
            Form::Facets(facets) => Some(list(facets.len() / n, &|i, j| facets[i * n + j] * scale[j])),
            _ => None,
        };
        Ok(Self { exact: gauge.rescaled(&scale).map(Arc::from), gauge, scale, facets })
    }

    fn stretch(&self, v: &[T]) -> Scratch<T> {
        v.iter().zip(&self.scale).map(|(&x, &s)| x * s).collect()
    }

    fn least_factor(&self) -> T {
        self.scale.iter().copied().fold(T::infinity(), T::min)
    }

    /// Minimises ‖s ∘ w − y‖² over w in F° by accelerated projected gradients, and writes s ∘ w.
    fn project_by_iteration(&self, y: &[T], out: &mut [T]) {
        let most = largest(&self.scale);
        let ratio = most / self.least_factor();
        let momentum = (ratio - T::one()) / (ratio + T::one());
        let mut trial: Scratch<T> = y.iter().zip(&self.scale).map(|(&y, &s)| y / s).collect();
        let mut w = trial.clone();
        self.gauge.project_polar(&trial, &mut w);
        let (mut previous, mut ahead) = (w.clone(), w.clone());
        for _ in 0..(ratio * real(100)).to_usize().unwrap_or(usize::MAX).min(1_000_000) {
            for (j, (&y, &s)) in y.iter().zip(&self.scale).enumerate() {
                ahead[j] = w[j] + momentum * (w[j] - previous[j]);
                trial[j] = ahead[j] - (s / most) * ((s * ahead[j] - y) / most);
            }
            previous.copy_from_slice(&w);
            self.gauge.project_polar(&trial, &mut w);
            let change = distance(&w, &ahead) + distance(&w, &previous);
            if change <= T::epsilon() * norm(&w) || change.is_nan() {
                break;
            }
        }
        map(&self.stretch(&w), out, |x| x);
    }
}

impl<T: Real> Gauge<T> for Scaled<T> {
    fn dimension(&self) -> Option<usize> {
        Some(self.scale.len())
    }

    fn value(&self, v: &[T]) -> T {
        if v.len() != self.scale.len() {
            return T::nan();
        }
        self.gauge.value(&self.stretch(v))
    }

    fn subgradient(&self, v: &[T], out: &mut [T]) {
        if !input::fits(self.scale.len(), v, out) {
            return;
        }
        self.gauge.subgradient(&self.stretch(v), out);
        out.iter_mut().zip(&self.scale).for_each(|(out, &s)| *out = *out * s);
    }

    fn project_polar(&self, y: &[T], out: &mut [T]) {
        if !input::fits(self.scale.len(), y, out) {
            return;
        }
        if let Some(exact) = &self.exact {
            return exact.project_polar(y, out);
        }
        match self.gauge.form() {
            Form::Euclidean => {
                out.copy_from_slice(y);
                shrink_to_ellipsoid(&self.scale, out);
            }
            Form::Manhattan => {
                out.iter_mut().zip(y).zip(&self.scale).for_each(|((out, &y), &s)| *out = num_traits::clamp(y, -s, s));
            }
            Form::Chebyshev => project_l1_ball(|j| self.scale[j], T::one(), y.iter().copied(), out),
            Form::Lp(p) => project_dual_ball(p, |j| self.scale[j], y, out),
            Form::Facets(_) | Form::General => self.project_by_iteration(y, out),
        }
    }

    fn radius(&self, dimension: usize) -> T {
        match (&self.exact, self.gauge.form()) {
            (Some(exact), _) => exact.radius(dimension),
            (None, Form::Chebyshev) => norm(&self.scale.iter().map(|s| s.recip()).collect::<Scratch<T>>()),
            (None, _) => self.gauge.radius(dimension) / self.least_factor(),
        }
    }

    fn polar_radius(&self, dimension: usize) -> T {
        match (&self.exact, self.gauge.form()) {
            (Some(exact), _) => exact.polar_radius(dimension),
            (None, Form::Manhattan) => norm(&self.scale),
            (None, _) => self.gauge.polar_radius(dimension) * largest(&self.scale),
        }
    }

    fn form(&self) -> Form<'_, T> {
        self.facets.as_deref().map_or(Form::General, Form::Facets)
    }

    fn rescaled(&self, scale: &[T]) -> Option<Box<dyn Gauge<T>>> {
        Some(Box::new(Self::from_shared(self.gauge.clone(), &self.stretch(scale)).ok()?))
    }
}
