//! The file formats, told apart by their first lines. Each is read in one pass.

mod drn;
mod fields;
mod lab;
mod table;
mod tra;

use std::io::Cursor;
use std::path::Path;
use std::str::FromStr;

use prefixprob_text::{Diagnostic, Header, Limits, Lines};

use crate::Chain;
use crate::draft::Draft;
use crate::room::Room;

/// How a chain is read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The limits on the files.
    pub limits: Limits,
    /// Whether each state's weights are scaled to sum to 1, as counts or rates need.
    pub normalize: bool,
    /// The bytes that the chain and its equations may take; by default any. The fill of
    /// elimination has its own limit, in the solver's options.
    pub room: Option<u64>,
}

impl Chain {
    /// Reads a `.tra`, a `.drn` or a table, and perhaps a `.lab`; `-` is standard input.
    ///
    /// # Errors
    /// If a file cannot be read, or is not a discrete-time Markov chain.
    pub fn open(
        chain: &Path,
        labels: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Chain, Diagnostic> {
        let open = |path| Lines::open(path, &options.limits);
        Chain::read(open(chain)?, labels.map(open).transpose()?, options)
    }

    /// As [`open`](Chain::open), from any source of lines.
    pub fn read(
        mut chain: Lines,
        labels: Option<Lines>,
        options: &ReadOptions,
    ) -> Result<Chain, Diagnostic> {
        let file = chain.name().to_owned();
        let mut draft = Draft::new(Room(options.room));
        let start = chain.peek(Header::LINES_SEARCHED)?;
        if drn::begins(start) {
            drn::read(chain, &mut draft)?;
        } else if !tra::begins(start)
            && let Some(header) = table::header(start)
        {
            table::read(chain, header, &mut draft)?;
        } else if lab::begins(start) {
            return Err(
                Diagnostic::new("this is a file of labels, not of transitions")
                    .in_file(file)
                    .with_help("give it with --labels, and its .tra file with --chain"),
            );
        } else {
            tra::read(chain, &mut draft)?;
        }
        if let Some(labels) = labels {
            lab::read(labels, &mut draft)?;
        }
        draft.finish(&file, options.normalize)
    }
}

impl FromStr for Chain {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Chain, Diagnostic> {
        let options = ReadOptions::default();
        let lines = Lines::from_reader("<text>", Cursor::new(text.to_owned()), &options.limits);
        Chain::read(lines, None, &options)
    }
}
