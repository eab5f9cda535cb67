//! Probabilistic left-corner grammars.

/// A probabilistic left-corner grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plcg {}
