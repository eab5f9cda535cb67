//! A grammar, compiled for one engine, with its vocabulary.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use prefixprob_chart::{Infixes, LabelledGrammar, Observed, Tree, TreeOptions, TreeParser};
use prefixprob_grammar::{AnyGrammar, Grammar, Masses, Terminal, Vocabulary, Wide};
use prefixprob_text::{Diagnostic, Source};

use crate::{Engine, Error, Options, Prefix, Scorer, Words, read_grammar};

/// A compiled grammar. Clones share it, and so can threads.
#[derive(Clone)]
pub struct Model(Arc<Shared>);

struct Shared {
    grammar: AnyGrammar,
    vocabulary: Vocabulary,
    options: Options,
    backend: Backend,
    total_mass: Wide,
    warnings: Vec<Diagnostic>,
    /// Compiled when they are first asked for.
    infixes: OnceLock<Result<Infixes, Error>>,
    trees: OnceLock<Result<TreeParser, Error>>,
}

pub(crate) enum Backend {
    Chart(prefixprob_chart::Model),
    Prover {
        model: prefixprob_compiler::Model,
        /// The prefix and sentence probabilities of no words.
        empty: (Wide, Wide),
    },
}

impl Model {
    /// Reads a grammar's file, in any format, and compiles it.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Model, Error> {
        Model::read(&Source::read(path, &options.limits)?, options)
    }

    /// Reads a grammar's text, in any format, and compiles it.
    pub fn read(source: &Source, options: &Options) -> Result<Model, Error> {
        let (grammar, warnings) = read_grammar(source, &options.read)?;
        Model::build(grammar, Some(source.name()), warnings, options)
    }

    /// Compiles a grammar.
    pub fn compile(grammar: AnyGrammar, options: &Options) -> Result<Model, Error> {
        Model::build(grammar, None, Vec::new(), options)
    }

    /// As [`Model::compile`], with messages that name the file which the grammar came from.
    pub fn compile_from(
        file: &str,
        grammar: AnyGrammar,
        options: &Options,
    ) -> Result<Model, Error> {
        Model::build(grammar, Some(file), Vec::new(), options)
    }

    fn build(
        grammar: AnyGrammar,
        file: Option<&str>,
        mut warnings: Vec<Diagnostic>,
        options: &Options,
    ) -> Result<Model, Error> {
        let placed = |error: Error| match file {
            Some(file) => error.in_file(file),
            None => error,
        };
        let vocabulary = Vocabulary::new(grammar.cfg(), options.unk.as_deref(), options.lowercase)
            .map_err(|error| placed(Error::new(error, false)))?;
        let (backend, total_mass, accuracy) = backend(&grammar, options).map_err(placed)?;
        let accuracy = accuracy.into_iter().map(Diagnostic::new);
        for warning in mass_warning(total_mass, options)
            .into_iter()
            .chain(accuracy)
        {
            warnings.push(file.iter().fold(warning, Diagnostic::in_file));
        }
        Ok(Model(Arc::new(Shared {
            grammar,
            vocabulary,
            options: options.clone(),
            backend,
            total_mass,
            warnings,
            infixes: OnceLock::new(),
            trees: OnceLock::new(),
        })))
    }

    /// The grammar's symbols and rules. A PLCG's weights are in [`Model::any_grammar`].
    pub fn grammar(&self) -> &Grammar {
        self.0.grammar.cfg()
    }

    /// The PCFG or PLCG that was compiled.
    pub fn any_grammar(&self) -> &AnyGrammar {
        &self.0.grammar
    }

    /// How words are read as terminals.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.0.vocabulary
    }

    /// The options that it was compiled with.
    pub fn options(&self) -> &Options {
        &self.0.options
    }

    /// The sum over all finite sentences, whether or not consistency is assumed.
    pub fn total_mass(&self) -> Wide {
        self.0.total_mass
    }

    /// What the user should hear about the grammar.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The chart, if that is the engine.
    pub fn chart(&self) -> Option<&prefixprob_chart::Model> {
        match &self.0.backend {
            Backend::Chart(chart) => Some(chart),
            Backend::Prover { .. } => None,
        }
    }

    /// Reads the words of a line, unless there are more than the limit allows.
    pub fn words<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> Result<Words, Error> {
        Words::read(
            words.into_iter(),
            self.vocabulary(),
            self.options().limits.max_words,
        )
    }

    /// The empty prefix.
    pub fn start(&self) -> Prefix {
        Prefix::new(self)
    }

    /// A scorer of whole lines. Make one for each thread.
    pub fn scorer(&self) -> Scorer {
        Scorer::new(self)
    }

    /// The likeliest derivation up to the last word, if the words are a prefix at all.
    pub fn tree(&self, words: &[Terminal]) -> Result<Option<Tree>, Error> {
        let parser = self
            .0
            .trees
            .get_or_init(|| tree_parser(&self.0.grammar, self.options()));
        Ok(parser
            .as_ref()
            .map_err(Error::clone)?
            .likeliest(words, Observed::Prefix)?)
    }

    pub(crate) fn backend(&self) -> &Backend {
        &self.0.backend
    }

    pub(crate) fn infixes(&self) -> Result<&Infixes, Error> {
        let compile = || {
            let weighted = self.0.grammar.weighted(self.options().limits.max_memory)?;
            Ok(Infixes::compile(&weighted, &self.options().for_chart())?)
        };
        self.0
            .infixes
            .get_or_init(compile)
            .as_ref()
            .map_err(Error::clone)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = self.grammar();
        f.debug_struct("Model")
            .field("start", &grammar.name(grammar.start()))
            .field("rules", &grammar.rules().len())
            .field("engine", &self.options().engine)
            .finish_non_exhaustive()
    }
}

fn tree_parser(grammar: &AnyGrammar, options: &Options) -> Result<TreeParser, Error> {
    let labelled = match grammar.as_plcg() {
        None => LabelledGrammar::from(grammar.cfg().clone()),
        Some(plcg) => {
            LabelledGrammar::left_corner(plcg, &plcg.to_weighted_within(options.limits.max_memory)?)
        }
    };
    let tree_options = TreeOptions::default()
        .assume_consistent(options.assume_consistent)
        .max_memory(options.max_memory());
    Ok(TreeParser::new(labelled, &tree_options)?)
}

/// The engine, the total mass, and the solver's warnings of reduced accuracy.
fn backend(grammar: &AnyGrammar, options: &Options) -> Result<(Backend, Wide, Vec<String>), Error> {
    let weighted = &*grammar.weighted(options.limits.max_memory)?;
    match options.engine {
        Engine::Chart => {
            let chart = prefixprob_chart::Model::compile_with(weighted, &options.for_chart())?;
            let (mass, warnings) = (chart.total_mass(), chart.warnings().to_vec());
            Ok((Backend::Chart(chart), mass, warnings))
        }
        Engine::Prover => {
            let masses = Masses::of(weighted)?;
            let model = prefixprob_compiler::Model::compile(grammar, &options.for_prover())?;
            let empty = model.scorer().prefix_and_sentence(&[])?;
            let mass = masses.total(weighted.start());
            Ok((
                Backend::Prover { model, empty },
                mass,
                masses.warnings().to_vec(),
            ))
        }
    }
}

/// The warning that a grammar of this total mass gets: none if that is 1, to six digits.
pub fn mass_warning(mass: Wide, options: &Options) -> Option<Diagnostic> {
    if mass.is_zero() {
        let warning = Diagnostic::new("the grammar's total mass is 0: it has no finite sentence");
        return Some(warning.with_help("`gramtool check` lists the useless symbols"));
    }
    let digits = match mass.to_f64() {
        value if (0.1..1e6).contains(&value) => format!("{value:.6}"),
        value if (1e-4..0.1).contains(&value) => {
            format!("{value:.*}", (5.0 - value.log10().floor()) as usize)
        }
        value if value.is_normal() => format!("{value:.5e}"),
        _ => mass.to_string(),
    };
    let help = match options.assume_consistent {
        true => "with --assume-consistent, prefixes also count the derivations that never end",
        false => {
            "prefixes sum over finite sentences; --assume-consistent counts all that follows as 1"
        }
    };
    let warning = Diagnostic::new(format!("the grammar's total mass is {digits}, not 1"));
    (digits != "1.000000").then(|| warning.with_help(help))
}
