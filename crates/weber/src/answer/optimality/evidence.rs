//! The verdict of the test of local optimality, and its evidence.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Whether centres are a local optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// They are, to the tolerance: each centre is proved optimal for its cluster, however ties are broken.
    Local,
    /// They are not, and [`Optimality::better_centers`] cost less.
    NotLocal,
    /// Neither could be shown; [`Optimality::reason`] says why.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Local => "local",
            Self::NotLocal => "not-local",
            Self::Undecided => "undecided",
        })
    }
}

/// Why the verdict is not [`Verdict::Local`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// Not local: a centre is not optimal for its natural cluster.
    OffCenter,
    /// Not local: a centre is not optimal for its cluster under another way of breaking ties.
    TieBreak,
    /// Undecided: there are too many ways of breaking the ties to try them all.
    TooManyTies,
    /// Undecided: a cluster's lower bound did not come within the tolerance of its cost.
    NoBound,
    /// Undecided: the run was cancelled, or its time ran out, before the test was done.
    Interrupted,
    /// Undecided: the demand was not in memory, so the test did not run.
    Unexamined,
    /// Not local: exchanging one site for another candidate does better.
    Exchange,
    /// Undecided: no test of small changes covers this kind of problem.
    NoTest,
    /// Undecided: under load limits, a minimum share or outliers, a cheaper assignment of whole points was neither
    /// found nor ruled out.
    Assignment,
    /// Undecided: the assignment is optimal, but other sites were not ruled out.
    OtherSites,
}

/// What the verdict [`Verdict::Local`] covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scope {
    /// Moving any centre, with each point going to its nearest.
    #[default]
    Places,
    /// Exchanging one site for another candidate; and opening or closing one, where opening costs set a solve's count.
    Exchanges,
    /// Where a point need not go to its nearest centre: moving any centre while it keeps its assigned points, or
    /// changing the assignment.
    Assigned,
    /// Every solution, since the lower bound meets the objective.
    Proof,
}

impl Scope {
    fn is_default(&self) -> bool {
        *self == Self::Places
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::OffCenter => "a facility is not at the best place for the points it serves",
            Self::TieBreak => "giving tied points to another facility lets it move to a better place",
            Self::TooManyTies => "there are too many ways to assign the tied points",
            Self::NoBound => "a facility could be neither improved nor proved optimal",
            Self::Interrupted => "the test was stopped early",
            Self::Unexamined => "the demand was not available for the test",
            Self::Exchange => "exchanging one site for another candidate does better",
            Self::NoTest => "this kind of problem has no test of local optimality, so only the bound shows its quality",
            Self::Assignment => "a cheaper way to assign whole points was neither found nor ruled out",
            Self::OtherSites => {
                "no assignment to these sites is cheaper, and only the bound shows the quality of the sites"
            }
        })
    }
}

/// The outcome of the test of Theorem 3.9, extended to weights, constraints, fixed centres and ties.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Optimality {
    pub(super) verdict: Verdict,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<Reason>,
    #[serde(default)]
    pub(super) tolerance: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) local_gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) cluster_gaps: Vec<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) nearby_only: bool,
    #[serde(default)]
    pub(super) tied_points: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) idle_centers: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) coincident_centers: Vec<[usize; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) better_objective: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) better_centers: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    better_sites: Vec<usize>,
    #[serde(default, skip_serializing_if = "Scope::is_default")]
    scope: Scope,
}

/// The largest sum of cluster gaps that a local optimum may have, relative to the objective.
pub(super) const TOLERANCE: f64 = 1e-7;

impl Optimality {
    pub(crate) fn undecided(reason: Reason) -> Self {
        Self {
            verdict: Verdict::Undecided,
            reason: Some(reason),
            tolerance: TOLERANCE,
            local_gap: None,
            cluster_gaps: Vec::new(),
            nearby_only: false,
            tied_points: 0,
            idle_centers: Vec::new(),
            coincident_centers: Vec::new(),
            better_objective: None,
            better_centers: None,
            better_sites: Vec::new(),
            scope: Scope::Places,
        }
    }

    pub(crate) fn local(scope: Scope) -> Self {
        Self { verdict: Verdict::Local, reason: None, scope, ..Self::undecided(Reason::NoTest) }
    }

    pub(crate) fn not_local(reason: Reason) -> Self {
        Self { verdict: Verdict::NotLocal, ..Self::undecided(reason) }
    }

    pub(crate) fn with_better(self, centers: Vec<Vec<f64>>, objective: f64, better_sites: Vec<usize>) -> Self {
        Self { better_centers: Some(centers), better_objective: Some(objective), better_sites, ..self }
    }

    pub(crate) fn with_scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    pub(crate) fn scaled(self, scale: crate::model::CostScale) -> Self {
        Self {
            local_gap: self.local_gap.map(|gap| scale.factor * gap),
            cluster_gaps: self.cluster_gaps.iter().map(|gap| scale.factor * gap).collect(),
            better_objective: self.better_objective.map(|cost| scale.apply(cost)),
            ..self
        }
    }

    /// The verdict when moving centres within their natural clusters gave these cheaper centres.
    pub(crate) fn refuted(centers: Vec<Vec<f64>>, objective: f64) -> Self {
        Self::not_local(Reason::OffCenter).with_better(centers, objective, Vec::new())
    }

    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why the verdict is not [`Verdict::Local`].
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    /// The largest [`local_gap`](Self::local_gap) that counts as optimal, relative to the objective.
    ///
    /// It is 10⁻⁷, unless the centres' coordinates are so large that rounding them changes the cost by more.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The sum of the [`cluster_gaps`](Self::cluster_gaps), if there are any.
    pub fn local_gap(&self) -> Option<f64> {
        self.local_gap
    }

    /// For each centre, a proven upper bound on what moving it could save on its cluster, in the units of the
    /// objective. See [`nearby_only`](Self::nearby_only) for how far it may move.
    ///
    /// Under the verdict [`Verdict::Local`] this is the maximum over all tie-breaks that matter; under the others, over
    /// those that were tried. The list is empty if the test stopped before it reached every cluster.
    pub fn cluster_gaps(&self) -> &[f64] {
        &self.cluster_gaps
    }

    /// Whether the gaps of some centres hold only in a neighbourhood: with regions, or where a cluster extends more
    /// than 45° from its centre. A place across a lake, for example, may then be cheaper.
    pub fn nearby_only(&self) -> bool {
        self.nearby_only
    }

    /// The number of points of positive weight that were found to have more than one nearest centre.
    pub fn tied_points(&self) -> usize {
        self.tied_points
    }

    /// The centres, other than fixed ones, whose natural cluster has no weight.
    ///
    /// A local optimum may have them. Without constraints a global one has none (Proposition 3.6).
    pub fn idle_centers(&self) -> &[usize] {
        &self.idle_centers
    }

    /// Each centre that coincides with an earlier one, as `[earliest, later]`.
    pub fn coincident_centers(&self) -> &[[usize; 2]] {
        &self.coincident_centers
    }

    /// The objective of the [`better_centers`](Self::better_centers).
    pub fn better_objective(&self) -> Option<f64> {
        self.better_objective
    }

    /// Strictly cheaper feasible centres. They always come with [`Verdict::NotLocal`], and with another verdict if an
    /// idle centre can be put to use.
    pub fn better_centers(&self) -> Option<&[Vec<f64>]> {
        self.better_centers.as_deref()
    }

    /// The indices of the candidates at the [`better_centers`](Self::better_centers), if the problem has candidates.
    pub fn better_sites(&self) -> &[usize] {
        &self.better_sites
    }

    /// What the verdict [`Verdict::Local`] covers.
    pub fn scope(&self) -> Scope {
        self.scope
    }
}

/// A one-sentence summary of the evidence.
impl fmt::Display for Optimality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reason {
            Some(reason) => write!(f, "{reason}")?,
            None if self.scope == Scope::Exchanges => f.write_str("no exchange of one site for another candidate does better")?,
            None if self.scope == Scope::Assigned => f.write_str(
                "every facility is at the best place for the points that it is given, and no other assignment is cheaper",
            )?,
            None if self.scope == Scope::Proof => f.write_str("the bound rules out any better solution of this problem")?,
            None if self.nearby_only => write!(
                f,
                "no facility has a cheaper place nearby, to {:.0e} of the cost; only nearby places were examined",
                self.tolerance
            )?,
            None => {
                write!(f, "every facility is proved optimal for its points, to {:.0e} of the cost", self.tolerance)?
            }
        }
        match self.idle_centers.len() {
            0 => {}
            1 => f.write_str("; 1 facility serves no demand")?,
            count => write!(f, "; {count} facilities serve no demand")?,
        }
        self.better_objective.map_or(Ok(()), |cost| write!(f, "; cheaper places were found, at a cost of {cost:?}"))
    }
}
