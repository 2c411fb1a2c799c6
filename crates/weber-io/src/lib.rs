//! Reads demand, regions and models for Weber; writes results and maps.
//!
#![doc = include_str!("../README.md")]

mod basemap;
mod error;
#[doc(hidden)]
pub mod job;
mod read;
mod setup;
mod spec;

mod write;

use weber_formats::fault;
#[doc(hidden)]
pub use weber_formats::format::silence_caught_panics;
#[doc(hidden)]
pub use weber_formats::frame::{Cell, Column, Frame, MemoryFrame};
#[doc(hidden)]
pub use weber_formats::geometry::{Geometry, Shape};
#[doc(hidden)]
pub use weber_formats::printable;
#[doc(inline)]
pub use weber_formats::{Fault, Location, Place};

pub use error::Error;
pub use read::{
    Centers, CostTable, Crs, Dataset, Decimal, Direction, Encoding, GaugeSpec, Gazetteer, Header, InputFormat,
    Instance, JoinTable, Mode, Model, ReadOptions, RegionFile, RoadFile, RoadOptions, Separator, SetSpec, Source,
    SourceRows, Travel, read_candidates, read_centers, read_costs, read_demand, read_join, read_model, read_places,
    read_region, read_roads, read_sites, stream_costs,
};
pub use setup::{CostRows, ObjectiveKind, ProblemSettings, RoadSettings, ScoredBaseline, Setup, SiteLists, Terms};
pub use spec::AmountSpec;
pub use write::{
    Baseline, Changes, ComparedPlan, Comparison, CostPairs, Coverage, FacilityRecord, OutputFormat, Outputs, Report,
    ResultFile, RunSettings, SweepFile, Target, csv_text,
};
