//! Costs of travel that replace the distance: those of a table, or of shortest paths on roads.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use weber::discrete::Costs;

use super::roads::Routes;

/// The costs have a row for each point. Their sites are the candidates, followed by the fixed facilities that are not
/// candidates.
#[derive(Clone)]
pub(super) struct TravelCosts {
    pub(super) source: String,
    pub(super) costs: Arc<AssertUnwindSafe<Arc<dyn Costs>>>,
    /// Each site's id. The list is empty if the sites were located by their positions.
    pub(super) sites: Vec<String>,
    /// The number of candidates.
    pub(super) candidates: usize,
    /// The indices of the fixed sites.
    pub(super) fixed: Vec<usize>,
    /// The sites' coordinates, if all sites and points have coordinates.
    pub(super) places: Option<Vec<Vec<f64>>>,
    /// Each point's id. The list is empty if the points were located by their positions.
    pub(super) points: Vec<String>,
    /// The name of the demand's column of ids.
    pub(super) point_column: Option<String>,
    /// The name of the candidates' column of ids.
    pub(super) site_column: Option<String>,
    /// How the file was read and joined, for the summary.
    pub(super) description: Vec<String>,
    pub(super) warnings: Vec<String>,
    pub(super) files: Vec<PathBuf>,
    /// The network, if the costs are shortest paths.
    pub(super) routes: Option<Arc<Routes>>,
    pub(super) baseline: Option<BaselineTravel>,
}

/// The costs to the facilities of the baseline, which need not be sites of the problem.
#[derive(Clone)]
pub(super) struct BaselineTravel {
    pub(super) costs: Arc<AssertUnwindSafe<Arc<dyn Costs>>>,
    /// Each facility's id in the table or on the network. The list is empty if they were located by their positions.
    pub(super) ids: Vec<String>,
    /// On roads, each facility's node.
    pub(super) nodes: Vec<u32>,
    /// Each facility's coordinates, which are empty if it has none.
    pub(super) places: Vec<Vec<f64>>,
}

impl std::fmt::Debug for TravelCosts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TravelCosts").field("source", &self.source).field("sites", &self.sites).finish_non_exhaustive()
    }
}

impl TravelCosts {
    pub(super) fn costs(&self) -> Arc<dyn Costs> {
        self.costs.0.clone()
    }
}
