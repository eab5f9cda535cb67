//! `prefixprob._native`: the engine, for the Python classes in `python/prefixprob` to wrap.
//!
//! All parsing runs off the interpreter lock. The documentation for users is in the wrappers.

mod batch;
mod columns;
mod errors;
mod interrupt;
mod line;
mod model;
mod options;
mod plans;
mod prefix;

use prefixprob_engine::Wide;
use pyo3::prelude::*;

/// A probability as Python gets it: the number, and its logarithm.
type Prob = (f64, f64);

fn prob(prob: Wide) -> Prob {
    // Adding zero turns -0 into 0.
    (prob.to_f64(), prob.ln() + 0.0)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("END", prefixprob_engine::END)?;
    module.add("Error", py.get_type::<errors::Error>())?;
    module.add("LimitError", py.get_type::<errors::LimitError>())?;
    module.add("GrammarWarning", py.get_type::<errors::GrammarWarning>())?;
    module.add_class::<model::Model>()?;
    module.add_class::<prefix::Prefix>()?;
    module.add_function(wrap_pyfunction!(model::read_text, module)?)
}
