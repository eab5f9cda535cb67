//! Reading a program's clauses without running it.

use prefixprob_text::{Diagnostic, Source};

use super::{Operators, Parser};
use crate::term::{Store, Term};

/// Reads the clauses of a source in order. It obeys `op/3` directives, and runs nothing else.
///
/// ```
/// use prefixprob_prover::Reader;
///
/// let source = prefixprob_text::Source::from_text("coin.psm", "values(coin, [head, 'Tail']).");
/// let mut reader = Reader::new(&source);
/// let term = reader.next_clause()?.unwrap().term();
/// assert_eq!(term.functor(), Some(("values", 2)));
/// assert_eq!(term.arguments()[1].to_string(), "[head,'Tail']");
/// # Ok::<(), prefixprob_text::Diagnostic>(())
/// ```
pub struct Reader<'a> {
    source: &'a Source,
    parser: Parser<'a>,
    store: Store,
    operators: Operators,
}

/// A clause or a directive, and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    term: Term<'a>,
    offset: usize,
}

impl<'a> Reader<'a> {
    /// A reader at the beginning of `source`.
    pub fn new(source: &'a Source) -> Reader<'a> {
        Reader {
            source,
            parser: Parser::new(source.text()),
            store: Store::new(),
            operators: Operators::standard(),
        }
    }

    /// The next clause, or none at the end of the source.
    pub fn next_clause(&mut self) -> Result<Option<Clause<'_>>, Diagnostic> {
        let parsed = self
            .parser
            .clause(&mut self.store, &mut self.operators)
            .map_err(|error| self.source.diagnostic_at(error.offset, error.message))?;
        Ok(parsed.map(|parsed| Clause {
            term: Term {
                store: &self.store,
                operators: &self.operators,
                cell: parsed.term,
            },
            offset: parsed.offset,
        }))
    }
}

impl<'a> Clause<'a> {
    /// The whole clause, without its full stop.
    pub fn term(&self) -> Term<'a> {
        self.term
    }

    /// The byte of the source at which the clause begins.
    pub fn offset(&self) -> usize {
        self.offset
    }
}
