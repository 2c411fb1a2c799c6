//! One run of `solve`, `check` or `sweep`, from its inputs to its report. The program and the Python package both use
//! it, so that they give the same results, warnings and errors. It is not part of the promised API.
//!
//! [`Job::read`] joins the [`Inputs`]. [`Job::run`] carries out a [`Task`] with the given [`Settings`], and tells an
//! [`Observer`] how it is going. The [`Outcome`] holds the solutions and makes a [`Report`](crate::Report) of them.

mod baseline;
mod inputs;
mod network;
mod observer;
mod outcome;
mod run;
mod settings;

pub use inputs::{CostsInput, Inputs, SitesInput};
pub use observer::Observer;
pub use outcome::{Outcome, ReportOptions};
pub use run::{Job, Task};
pub use settings::Settings;
