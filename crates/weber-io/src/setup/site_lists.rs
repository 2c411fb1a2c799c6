//! The lists of sites that are joined to a source of travel costs, all at once.

use crate::Centers;

/// The lists of sites for [`Setup::with_cost_table`](super::Setup::with_cost_table),
/// [`with_roads`](super::Setup::with_roads) and [`with_instance`](super::Setup::with_instance). Start from the default,
/// which has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SiteLists {
    /// Without them, a facility may stand at any site of a table of costs. On roads it may stand at any junction, or
    /// where a point joins the network.
    pub candidates: Option<Centers>,
    /// The facilities that exist and stay.
    pub fixed: Option<Centers>,
    /// Facilities that will be checked, or started from. On roads without candidates, their places become sites too.
    pub given: Option<Centers>,
    /// See [`Setup::suppliers`](super::Setup::suppliers). On roads their trips run to the facility, whichever way those
    /// of the demand do. A table of costs has no such trips, so its problem refuses suppliers.
    pub suppliers: Option<Centers>,
    /// See [`Setup::baseline`](super::Setup::baseline). They must be sites of a table of costs, but need not be
    /// candidates.
    pub baseline: Option<Centers>,
}
