//! The engine, on problems whose answers are known.

mod auto;
mod driver;
mod inexact;
mod laws;
mod line_search;
mod minima;
mod nonsmooth;
mod problems;
mod stops;
