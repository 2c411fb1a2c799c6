//! What must hold of any input, and of the workspace itself.

mod architecture;
mod bad_values;
mod builds;
mod case;
mod faulty;
mod imports;
mod large;
mod layers;
mod proofs;
mod properties;
