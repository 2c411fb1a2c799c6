//! `weber._native`: the calls that the Python package makes. `python/weber/_native.pyi` gives their types.

mod arrays;
mod comparison;
mod dataset;
mod error;
mod frame;
mod inputs;
mod lookups;
mod pairs;
mod roads;
mod run;
mod runtime;
mod settings;
mod shard;
mod source;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // The module has its own copy of the standard library, so the hook affects no other extension.
    weber_io::silence_caught_panics();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<comparison::Comparison>()?;
    module.add_class::<dataset::Dataset>()?;
    module.add_class::<lookups::Lookups>()?;
    module.add_class::<roads::Roads>()?;
    module.add_class::<run::Run>()?;
    module.add_class::<shard::Shard>()?;
    module.add_function(wrap_pyfunction!(pairs::pairs, module)?)?;
    module.add_function(wrap_pyfunction!(shard::merge, module)?)
}
