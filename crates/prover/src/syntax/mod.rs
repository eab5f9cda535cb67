//! Prolog text to frozen terms, and back.

mod lexer;
mod operators;
mod parser;
mod reader;
mod writer;

pub(crate) use operators::Operators;
pub(crate) use parser::{Parsed, Parser};
pub use reader::{Clause, Reader};
pub(crate) use writer::Writer;
pub use writer::quote_atom;

/// What is wrong with a text, and at which byte.
#[derive(Debug)]
pub(crate) struct SyntaxError {
    pub offset: usize,
    pub message: String,
    /// Whether the text is sound so far, but has outgrown [`Parser::room`].
    pub is_too_large: bool,
}

impl SyntaxError {
    fn new(offset: usize, cause: impl std::fmt::Display) -> SyntaxError {
        let message = format!("syntax error: {cause}");
        SyntaxError {
            offset,
            message,
            is_too_large: false,
        }
    }
}
