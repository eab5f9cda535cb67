//! A loaded program, which threads share.

use std::sync::Arc;

use prefixprob_text::{Diagnostic, Source};

use crate::database::Database;
use crate::{Error, Options};

/// A PRISM program that has been read and compiled, and whose directives have run.
/// Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Program(pub(crate) Arc<Loaded>);

#[derive(Debug)]
pub(crate) struct Loaded {
    pub database: Database,
    pub options: Options,
    warnings: Vec<Diagnostic>,
}

impl Program {
    /// Loads a program with the default limits.
    ///
    /// # Errors
    /// If the syntax is wrong, an included file cannot be read, or a directive meets an error.
    pub fn load(source: &Source) -> Result<Program, Error> {
        Program::load_with(source, &Options::default())
    }

    /// As [`load`](Program::load). The limits hold for loading, and then for each search.
    pub fn load_with(source: &Source, options: &Options) -> Result<Program, Error> {
        let (database, warnings) = crate::load::load(source, options)?;
        let options = options.clone();
        Ok(Program(Arc::new(Loaded {
            database,
            options,
            warnings,
        })))
    }

    /// What the user should hear about the program, such as a directive that failed.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }
}
