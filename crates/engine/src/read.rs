//! A grammar in any format, PRISM's included.

use prefixprob_grammar::{AnyGrammar, Format, ReadOptions};
use prefixprob_text::{Diagnostic, Source};

/// Reads a grammar without compiling it. With it come warnings of likely slips.
pub fn read_grammar(
    source: &Source,
    options: &ReadOptions,
) -> Result<(AnyGrammar, Vec<Diagnostic>), Diagnostic> {
    match options.format_of(source) {
        Format::Prism => prefixprob_compiler::read_grammar(source, options),
        _ => prefixprob_grammar::read(source, options),
    }
}
