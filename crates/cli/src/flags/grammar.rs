//! The flags that name a grammar, and say how it is read and run.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use prefixprob_engine::{Engine, Model, Options, read_grammar};
use prefixprob_grammar::{AnyGrammar, Format, Grammar, ReadOptions, Vocabulary, Weights};
use prefixprob_text::{Limits, Source, clean};

use crate::{Failure, progress, warn};

/// The grammar's file, and how to read it.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct GrammarFlags {
    /// The grammar, a PCFG or a PLCG; - is standard input
    #[arg(short, long, value_name = "FILE", help_heading = "Grammar")]
    grammar: PathBuf,
    /// Its format [default: told from the content]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(), help_heading = "Grammar")]
    grammar_format: Option<Format>,
    /// The file of words that goes with a berkeley or bitpar grammar
    #[arg(long, value_name = "FILE", help_heading = "Grammar")]
    lexicon: Option<PathBuf>,
    /// The start symbol [default: the one that the file declares, else the first rule's]
    #[arg(long, value_name = "SYMBOL", help_heading = "Grammar")]
    start: Option<String>,
    /// Check that the weights are probabilities, normalise them, or use them whatever their sum
    #[arg(long, value_name = "HOW", value_parser = weights_parser(), default_value = "checked", help_heading = "Grammar")]
    weights: Weights,
}

/// Reads the name of a grammar format, and lists the names in `--help`.
pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}

fn weights_parser() -> impl TypedValueParser<Value = Weights> {
    PossibleValuesParser::new(Weights::ALL.iter().map(|weights| weights.name()))
        .try_map(|name| name.parse())
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["chart", "prover"]).try_map(|name| name.parse())
}

impl GrammarFlags {
    /// Reads the grammar, and prints its warnings.
    pub fn read(&self, limits: &Limits) -> Result<AnyGrammar, Failure> {
        Ok(self.read_named(limits)?.0)
    }

    /// As `read`, with what messages call the file.
    pub fn read_named(&self, limits: &Limits) -> Result<(AnyGrammar, String), Failure> {
        self.read_with(limits, true)
    }

    fn read_with(
        &self,
        limits: &Limits,
        spaces_in_words: bool,
    ) -> Result<(AnyGrammar, String), Failure> {
        let mut options = ReadOptions::default();
        options.spaces_in_words = spaces_in_words;
        options.format = self.grammar_format;
        options.start = self.start.as_deref().map(|start| clean(start).into_owned());
        options.weights = self.weights;
        if let Some(lexicon) = &self.lexicon {
            only_one_from_standard_input([
                (&self.grammar, "the grammar"),
                (lexicon, "the lexicon"),
            ])?;
            options.lexicon = Some(Source::read(lexicon, limits)?);
        }
        let source = Source::read(&self.grammar, limits)?;
        let read = progress::during("reading the grammar", || read_grammar(&source, &options));
        // A wrong guess at the encoding may be the cause of the error.
        let guesses = [Some(&source), options.lexicon.as_ref()]
            .into_iter()
            .flatten();
        let (grammar, warnings) =
            read.inspect_err(|_| guesses.filter_map(Source::warning).for_each(warn))?;
        warnings.into_iter().for_each(warn);
        Ok((grammar, source.name().to_owned()))
    }

    /// Refuses a call in which both the grammar and `what`, at `path`, come from standard input.
    pub fn leave_standard_input_to(&self, path: &Path, what: &str) -> Result<(), Failure> {
        only_one_from_standard_input([(&self.grammar, "the grammar"), (path, what)])?;
        self.lexicon.iter().try_for_each(|lexicon| {
            only_one_from_standard_input([(lexicon, "the lexicon"), (path, what)])
        })
    }
}

fn only_one_from_standard_input(files: [(&Path, &str); 2]) -> Result<(), Failure> {
    let [(_, first), (_, second)] = files;
    match files.iter().all(|(path, _)| *path == Path::new("-")) {
        true => Err(Failure::usage(format!(
            "standard input cannot hold both {first} and {second}"
        ))),
        false => Ok(()),
    }
}

/// How the input's words are read as terminals.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct WordFlags {
    /// The terminal that unknown words are read as; "" for none [default: <unk> or a word class, if the grammar has them]
    #[arg(
        long,
        value_name = "TOKEN",
        allow_hyphen_values = true,
        help_heading = "Input"
    )]
    unk: Option<String>,
    /// Put the input's words in lower case
    #[arg(long, help_heading = "Input")]
    lowercase: bool,
}

impl WordFlags {
    pub fn vocabulary(&self, grammar: &Grammar) -> Result<Vocabulary, Failure> {
        Ok(Vocabulary::new(
            grammar,
            self.unk.as_deref(),
            self.lowercase,
        )?)
    }
}

/// All that it takes to load a model.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct ModelFlags {
    #[command(flatten)]
    pub grammar: GrammarFlags,
    /// Count all that follows a prefix as 1, even where the grammar loses mass, as PRISM and Earleyx do
    #[arg(long, help_heading = "Grammar")]
    assume_consistent: bool,
    /// The specialised chart, or the generated logic program; the numbers are the same
    #[arg(long, value_parser = engine_parser(), default_value = "chart", help_heading = "Grammar")]
    engine: Engine,
    #[command(flatten)]
    pub words: WordFlags,
}

impl ModelFlags {
    /// The options for compiling a grammar that has been read.
    pub fn options(&self, limits: &Limits) -> Options {
        let mut options = Options::default();
        options.engine = self.engine;
        options.assume_consistent = self.assume_consistent;
        options.unk = self.words.unk.clone();
        options.lowercase = self.words.lowercase;
        options.limits = limits.clone();
        options
    }

    /// Reads and compiles a grammar for lines that are split at spaces, and prints its warnings.
    pub fn load(&self, limits: &Limits) -> Result<Model, Failure> {
        let (grammar, file) = self.grammar.read_with(limits, false)?;
        let compile = || Model::compile_from(&file, grammar, &self.options(limits));
        let model = progress::during("compiling the grammar", compile)?;
        model.warnings().iter().for_each(warn);
        Ok(model)
    }
}
