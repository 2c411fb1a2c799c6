//! The crate against enumeration, and on input that is wrong or extreme.

mod case;
mod enumerated;
mod faults;
mod runs;
