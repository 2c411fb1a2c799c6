//! The engine, on problems whose answers are known.

mod driver;
mod inexact;
mod laws;
mod line_search;
mod minima;
mod problems;
mod stops;
