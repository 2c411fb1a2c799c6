//! A serialisable description of a gauge.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use weber::gauges::{self, Chebyshev, Ellipsoid, Euclidean, Gauge, Lp, Manhattan, Polytope, Scaled};

use super::checks::{check_magnitudes, check_size};
use crate::Error;

/// A built-in gauge, as `--gauge` or a model file gives it. It parses from `l2`, `l1`, `linf`, `lp:P` or
/// `cosine`, which is a distance but not a gauge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Kind")]
pub struct GaugeSpec(Kind);

type Vector = Option<Vec<f64>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields, expecting = "a table with a `kind`")]
enum Kind {
    L1 {
        #[serde(skip_serializing_if = "Option::is_none")]
        scale: Vector,
    },
    L2 {
        #[serde(skip_serializing_if = "Option::is_none")]
        scale: Vector,
    },
    Linf {
        #[serde(skip_serializing_if = "Option::is_none")]
        scale: Vector,
    },
    Lp {
        p: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        scale: Vector,
    },
    Ellipsoid {
        matrix: Vec<Vec<f64>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        center: Vector,
    },
    Polytope {
        vertices: Vec<Vec<f64>>,
    },
    Cosine {},
}

/// Normalises `lp` with p = 1, 2 or infinity to the named norm.
#[doc(hidden)]
impl From<Kind> for GaugeSpec {
    fn from(kind: Kind) -> Self {
        Self(match kind {
            Kind::Lp { p: 1.0, scale } => Kind::L1 { scale },
            Kind::Lp { p: 2.0, scale } => Kind::L2 { scale },
            Kind::Lp { p: f64::INFINITY, scale } => Kind::Linf { scale },
            kind => kind,
        })
    }
}

impl Default for GaugeSpec {
    fn default() -> Self {
        Self(Kind::L2 { scale: None })
    }
}

impl GaugeSpec {
    /// Builds the gauge. It is an error for [cosine distance](Self::is_cosine).
    pub fn build(&self) -> Result<Arc<dyn Gauge>, Error> {
        if self.is_cosine() {
            return Err(Error::Conflict("cosine distance is not a gauge; use ProblemBuilder::cosine".into()));
        }
        self.try_build().map_err(Error::Conflict)
    }

    /// Whether it stands for [cosine distance](weber::ProblemBuilder::cosine).
    pub fn is_cosine(&self) -> bool {
        self.0 == Kind::Cosine {}
    }

    pub(super) fn try_build(&self) -> Result<Arc<dyn Gauge>, String> {
        check_size(self.rows(), matches!(self.0, Kind::Polytope { .. }))?;
        check_magnitudes(self.scale().into_iter().chain(self.rows()).flatten())?;
        let scaled = |gauge| match self.scale() {
            Some(scale) => Ok(Arc::new(Scaled::new(gauge, scale)?) as _),
            None => Ok(gauge),
        };
        self.unscaled().and_then(scaled).map_err(|error| error.to_string())
    }

    /// The gauge's dimension, if it has a fixed one.
    pub(super) fn dimension(&self) -> Option<usize> {
        self.scale().or(self.rows().first()).map(Vec::len)
    }

    fn unscaled(&self) -> Result<Arc<dyn Gauge>, gauges::Error> {
        Ok(match &self.0 {
            Kind::L1 { .. } => Arc::new(Manhattan),
            Kind::L2 { .. } | Kind::Cosine {} => Arc::new(Euclidean),
            Kind::Linf { .. } => Arc::new(Chebyshev),
            Kind::Lp { p, .. } => Arc::new(Lp::new(*p)?),
            Kind::Ellipsoid { matrix, center: None } => Arc::new(Ellipsoid::new(matrix)?),
            Kind::Ellipsoid { matrix, center: Some(center) } => Arc::new(Ellipsoid::new(matrix)?.with_center(center)?),
            Kind::Polytope { vertices } => Arc::new(Polytope::new(vertices)?),
        })
    }

    fn scale(&self) -> Option<&Vec<f64>> {
        match &self.0 {
            Kind::L1 { scale } | Kind::L2 { scale } | Kind::Linf { scale } | Kind::Lp { scale, .. } => scale.as_ref(),
            Kind::Ellipsoid { .. } | Kind::Polytope { .. } | Kind::Cosine {} => None,
        }
    }

    fn rows(&self) -> &[Vec<f64>] {
        match &self.0 {
            Kind::Ellipsoid { matrix: rows, .. } | Kind::Polytope { vertices: rows } => rows,
            _ => &[],
        }
    }
}

impl FromStr for GaugeSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let p = match text.trim().to_ascii_lowercase().as_str() {
            "cosine" => return Ok(Self(Kind::Cosine {})),
            "l1" | "manhattan" => Some(1.0),
            "l2" | "euclidean" => Some(2.0),
            "linf" | "chebyshev" => Some(f64::INFINITY),
            other => other.strip_prefix("lp:").and_then(|p| p.parse().ok()),
        };
        let refuse = |expected| Err(Error::Option { value: text.into(), expected });
        match p {
            Some(p) if p >= 1.0 => Ok(Kind::Lp { p, scale: None }.into()),
            Some(_) => refuse("a gauge: the exponent p must be at least 1"),
            None => refuse("a gauge: l2, l1, linf, cosine or lp:P, such as lp:1.5"),
        }
    }
}

impl fmt::Display for GaugeSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.scale().is_some() {
            f.write_str("scaled ")?;
        }
        f.write_str(match self.0 {
            Kind::L1 { .. } => "l1",
            Kind::L2 { .. } => "l2",
            Kind::Linf { .. } => "linf",
            Kind::Lp { p, .. } => return write!(f, "lp:{p}"),
            Kind::Ellipsoid { .. } => "ellipsoid",
            Kind::Polytope { .. } => "polytope",
            Kind::Cosine {} => "cosine",
        })
    }
}
