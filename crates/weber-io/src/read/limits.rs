//! The limits on models, centres and instances. `weber_formats::limits` has those on files, and `docs/formats.md` lists both.

use weber_formats::limits::{Limit, MAX_MAGNITUDE};

pub(super) const MODEL: Limit = Limit { maximum: 16 << 20, what: "bytes in a model file" };
pub(super) const SETS: Limit = Limit { maximum: 1000, what: "sets for one centre" };
pub(super) const MODEL_ROWS: Limit = Limit { maximum: 2000, what: "vertices or matrix rows" };
pub(super) const HULL_DIMENSION: Limit = Limit { maximum: 128, what: "coordinates of a vertex" };
pub(super) const CENTERS: Limit = Limit { maximum: weber::MAX_FACILITIES as u64, what: "centres" };
// An instance's costs are computed for all pairs.
pub(super) const INSTANCE_POINTS: Limit = Limit { maximum: 5000, what: "points in an instance" };
pub(super) const GRAPH_NODES: Limit =
    Limit { what: "nodes in a graph that is not given to --roads", ..INSTANCE_POINTS };

// Every number that the readers accept must be one that the solver accepts.
const _: () = assert!(MAX_MAGNITUDE == weber::MAX_MAGNITUDE);
