//! A grammar, compiled for the chart.

use std::fmt;
use std::sync::Arc;

use prefixprob_grammar::Grammar;
use prefixprob_solver::Wide;

use crate::compile::Compiled;
use crate::{Error, Options, Prefix, Scorer};

/// A compiled grammar. Clones share it, and so can threads.
///
/// ```
/// use prefixprob_chart::Model;
///
/// let model = Model::compile(&"s -> s s : 0.4 | a : 0.3 | b : 0.3".parse()?)?;
/// std::thread::scope(|scope| {
///     for word in ["a", "b"] {
///         let mut prefix = model.start();
///         scope.spawn(move || assert!((prefix.push(word).unwrap() - 0.5f64.ln()).abs() < 1e-12));
///     }
/// });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) compiled: Arc<Compiled>,
}

impl Model {
    /// Compiles a grammar with the default [`Options`].
    ///
    /// # Errors
    /// If the total weight of its sentences is infinite.
    pub fn compile(grammar: &Grammar) -> Result<Model, Error> {
        Model::compile_with(grammar, &Options::default())
    }

    /// Compiles a grammar.
    ///
    /// # Errors
    /// If the total weight of its sentences is infinite, or the options do not fit it.
    pub fn compile_with(grammar: &Grammar, options: &Options) -> Result<Model, Error> {
        Ok(Model {
            compiled: Arc::new(Compiled::new(grammar, options)?),
        })
    }

    /// The grammar that was compiled.
    pub fn grammar(&self) -> &Grammar {
        &self.compiled.grammar
    }

    /// The sum over all finite sentences, whether or not consistency is assumed.
    pub fn total_mass(&self) -> Wide {
        self.compiled.total_mass
    }

    /// Where the solver reached less than full accuracy, and how much it reached.
    pub fn warnings(&self) -> &[String] {
        &self.compiled.warnings
    }

    /// The empty prefix.
    pub fn start(&self) -> Prefix {
        Prefix::new(Arc::clone(&self.compiled))
    }

    /// A scorer of whole lines, which keeps its memory from one to the next.
    pub fn scorer(&self) -> Scorer {
        Scorer::new(self.start())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = self.grammar();
        let mut fields = formatter.debug_struct("Model");
        fields
            .field("start", &grammar.name(grammar.start()))
            .field("rules", &grammar.rules().len());
        fields.finish_non_exhaustive()
    }
}
