//! Stands in for the prover and for infixes until they are there.
#![allow(missing_docs)]
use crate::*;
#[derive(Debug, thiserror::Error)]
#[error("not built yet")]
pub struct Error;
#[derive(Debug, thiserror::Error)]
#[error("not built yet")]
pub struct InfixError;
impl Error {
    pub fn is_limit(&self) -> bool {
        false
    }
}
impl InfixError {
    pub fn is_limit(&self) -> bool {
        false
    }
}
#[derive(Default)]
pub struct Options();
impl Options {
    pub fn assume_consistent(self, _: bool) -> Self {
        self
    }
    pub fn max_memory(self, _: usize) -> Self {
        self
    }
}
pub struct Model;
pub struct Scorer;
pub struct Infixes;
impl Infixes {
    pub fn compile(
        _: &prefixprob_grammar::Grammar,
        _: &prefixprob_chart::Options,
    ) -> Result<Self, InfixError> {
        Err(InfixError)
    }
    pub fn prob(&self, _: &[Terminal]) -> Result<Wide, InfixError> {
        Err(InfixError)
    }
}
impl Model {
    pub fn compile(_: &AnyGrammar, _: &Options) -> Result<Self, Error> {
        Err(Error)
    }
    pub fn scorer(&self) -> Scorer {
        Scorer
    }
}
impl Scorer {
    pub fn prefix_and_sentence(&mut self, _: &[Terminal]) -> Result<(Wide, Wide), Error> {
        Err(Error)
    }
    pub fn prefix_prob(&mut self, _: &[Terminal]) -> Result<Wide, Error> {
        Err(Error)
    }
    pub fn sentence_prob(&mut self, _: &[Terminal]) -> Result<Wide, Error> {
        Err(Error)
    }
    pub fn infix_prob(&mut self, _: &[Terminal]) -> Result<Wide, Error> {
        Err(Error)
    }
    pub fn prefix_probs(&mut self, _: &[Terminal]) -> Result<(Vec<Wide>, Wide), Error> {
        Err(Error)
    }
    pub fn next_words(&mut self, _: &[Terminal]) -> Result<(Vec<(Terminal, Wide)>, Wide), Error> {
        Err(Error)
    }
}
pub fn read_grammar(
    _: &Source,
    _: &ReadOptions,
) -> Result<(AnyGrammar, Vec<Diagnostic>), Diagnostic> {
    Err(Diagnostic::new("not built yet"))
}
