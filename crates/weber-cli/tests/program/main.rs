//! The program, run as a user runs it.

mod baseline;
mod claims;
mod compare;
mod delivery;
mod files;
mod folder;
mod geographic;
mod instances;
mod joins;
#[cfg(unix)]
mod manual;
mod matrices;
mod misreadings;
mod numerical;
mod places;
mod planning;
#[cfg(unix)]
mod process;
mod proof;
mod ranges;
mod releases;
mod roads;
mod sites;
mod travel;
mod usage;
