//! The flags that say in which format a grammar is written, and where.

use std::path::{Path, PathBuf};

use prefixprob_grammar::{AnyGrammar, Format, Grammar, Plcg, Wide, write, write_with_lexicon};
use prefixprob_text::{Limits, OutputFile};

use crate::Failure;
use crate::flags::{DestinationFlags, format_parser};

/// `--to`, `--output` and `--output-lexicon`.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct TargetFlags {
    /// The format to write [default: plcg for a PLCG or an --output ending in .plcg, else nltk]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(), help_heading = "Output")]
    to: Option<Format>,
    #[command(flatten)]
    pub destination: DestinationFlags,
    /// Where the words go, for the formats berkeley and bitpar
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    output_lexicon: Option<PathBuf>,
}

impl TargetFlags {
    /// The format that was asked for, if any. A file named `.plcg` is read as a PLCG whatever it
    /// holds, so its name asks for one.
    pub fn format(&self) -> Option<Format> {
        self.to.or(self.is_named_plcg().then_some(Format::Plcg))
    }

    fn is_named_plcg(&self) -> bool {
        let name = self.destination.path().unwrap_or(Path::new(""));
        let name = name.to_string_lossy().to_ascii_lowercase();
        name.ends_with(".plcg") || name.ends_with(".plcg.gz")
    }

    /// Fails now, and not after long work, if the grammar could not be written.
    pub fn check(&self) -> Result<(), Failure> {
        let format = self.format().unwrap_or(Format::Nltk);
        match (format.has_lexicon(), &self.output_lexicon) {
            (true, None) => Err(Failure::usage(format!(
                "the format {format} is two files: --output-lexicon names the second"
            ))),
            (false, Some(_)) => Err(Failure::usage(
                "--output-lexicon goes with --to berkeley or --to bitpar",
            )),
            (true, Some(path))
                if path == Path::new("-") || Some(&**path) == self.destination.path() =>
            {
                Err(Failure::usage("--output-lexicon needs a file of its own"))
            }
            _ if self.is_named_plcg() && format != Format::Plcg => Err(Failure::usage(format!(
                "a file named .plcg is read as a PLCG, so it cannot hold the format {format}"
            ))),
            _ => self.destination.check(),
        }
    }

    /// Fails now, and not after long work, if the format cannot hold the symbols of `grammar`.
    pub fn check_holds(&self, grammar: &AnyGrammar) -> Result<(), Failure> {
        let mut rules = grammar.cfg().clone();
        // Weights of zero pass every format's test of their sums.
        (0..grammar.cfg().rules().len()).for_each(|rule| rules.set_weight(rule, Wide::ZERO));
        match self.format() {
            Some(Format::Plcg) => drop(Plcg::uniform(&rules)?.write()?),
            format => drop(texts(&rules, format.unwrap_or(Format::Nltk))?),
        }
        Ok(())
    }

    pub fn write(&self, grammar: &AnyGrammar, limits: &Limits) -> Result<(), Failure> {
        let (rules, lexicon) = match (grammar.as_plcg(), self.format()) {
            (None, Some(Format::Plcg)) => (
                Plcg::from_pcfg_within(grammar.cfg(), limits.max_memory)?.write()?,
                String::new(),
            ),
            (Some(plcg), None | Some(Format::Plcg)) => (plcg.write()?, String::new()),
            (_, format) => texts(
                &*grammar.weighted(limits.max_memory)?,
                format.unwrap_or(Format::Nltk),
            )?,
        };
        let Some(path) = &self.output_lexicon else {
            return self.destination.write(rules);
        };
        let mut file = OutputFile::create(path)?;
        file.write_text(lexicon.as_bytes())?;
        self.destination.write(rules)?;
        Ok(file.commit()?)
    }
}

/// The text of a grammar, and that of its lexicon if the format has one.
fn texts(pcfg: &Grammar, format: Format) -> Result<(String, String), Failure> {
    Ok(match format {
        Format::Prism => (prefixprob_compiler::write_grammar(pcfg), String::new()),
        _ if format.has_lexicon() => write_with_lexicon(pcfg, format)?,
        _ => (write(pcfg, format)?, String::new()),
    })
}
