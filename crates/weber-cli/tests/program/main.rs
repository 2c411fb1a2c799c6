//! The program, run as a user runs it.

mod files;
mod folder;
mod geographic;
#[cfg(unix)]
mod manual;
mod numerical;
mod planning;
#[cfg(unix)]
mod process;
mod proof;
mod releases;
mod sites;
mod travel;
mod usage;
