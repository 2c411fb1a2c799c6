//! Routes against plain algorithms, closed forms and enumeration.

mod dimacs;
mod graphs;
mod maps;
#[cfg(feature = "osm")]
mod osm;
mod plain;
mod sites;
