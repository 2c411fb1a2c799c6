//! The sphere and the regions, against closed forms, the haversine formula and grids.

mod bounds;
mod cities;
mod faults;
mod plain;
mod regions;
mod sphere;
mod verdicts;
