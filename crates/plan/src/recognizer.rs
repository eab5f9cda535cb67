//! A grammar of plans, prepared once for all cases.
//!
//! Recognition is a chain of transforms: mark the rules that choose a plan, give each plan a
//! root, add noise, and compile the result for an engine.

use std::sync::OnceLock;

use prefixprob_chart::{LabelledGrammar, Observed, TreeOptions, TreeParser};
use prefixprob_grammar::{AnyGrammar, Grammar, Nonterminal, Vocabulary};
use prefixprob_text::Diagnostic;

use crate::backend::Backend;
use crate::marks::{Marked, Written};
use crate::roots::Rooted;
use crate::{Error, Noise, Run, UNKNOWN_ACTION};

/// What the plans are, and how a log shows them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine, the limits, and how actions are read as terminals.
    pub model: prefixprob_engine::Options,
    /// The nonterminal whose alternatives are the plans, which every derivation must use exactly
    /// once. By default, a plan is the topmost rule of a derivation.
    pub plans_of: Option<String>,
    /// Which part of a plan a case shows.
    pub observed: Observed,
    /// How often the log is wrong.
    pub noise: Noise,
}

/// Ranks the plans of cases. Threads can share it.
pub struct Recognizer {
    pub(crate) options: Options,
    pub(crate) roots: Vec<Nonterminal>,
    pub(crate) backend: Backend,
    names: Vec<String>,
    vocabulary: Vocabulary,
    /// The grammar with its roots, and without noise.
    clean: LabelledGrammar,
    trees: OnceLock<Result<TreeParser, Error>>,
}

impl Recognizer {
    /// Prepares a PCFG or a PLCG.
    pub fn new(grammar: &AnyGrammar, options: &Options) -> Result<Recognizer, Error> {
        let model = &options.model;
        let (labelled, mut marked) = mark(grammar, options)?;
        let mut unk = model.unk.as_deref();
        if !options.noise.is_zero() && unk.is_none_or(str::is_empty) {
            marked.grammar.add_terminal(UNKNOWN_ACTION);
            unk = None;
        }
        let rooted = Rooted::new(&marked, model.assume_consistent)?;
        if rooted.roots.is_empty() {
            return Err(Error::NoPlans);
        }
        let noisy = (!options.noise.is_zero()).then(|| options.noise.apply(&rooted.grammar));
        let parsed = noisy.as_ref().unwrap_or(&rooted.grammar);
        Ok(Recognizer {
            options: options.clone(),
            backend: Backend::new(parsed, &rooted.roots, options)?,
            vocabulary: Vocabulary::new(parsed, unk, model.lowercase)?,
            clean: labelled.transformed(rooted.grammar, |n| rooted.originals[n.index()]),
            roots: rooted.roots,
            names: rooted.names,
            trees: OnceLock::new(),
        })
    }

    /// The plans, each named by its right-hand side, in the grammar's order.
    pub fn plans(&self) -> &[String] {
        &self.names
    }

    /// How actions are read as terminals.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// What the user should know of the grammar: a total mass other than 1, or lost accuracy.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.backend.warnings
    }

    /// A case of which no action has been seen.
    pub fn start(&self) -> Run<'_> {
        Run::new(self)
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        self.clean.grammar()
    }

    pub(crate) fn trees(&self) -> Result<&TreeParser, Error> {
        let parser = self.trees.get_or_init(|| {
            let Options { model, noise, .. } = &self.options;
            let mut options = TreeOptions::default()
                .assume_consistent(model.assume_consistent)
                .max_memory(usize::try_from(model.limits.max_memory).unwrap_or(usize::MAX));
            if !noise.is_zero() {
                options = noise.for_trees(options, self.grammar());
            }
            TreeParser::new(self.clean.clone(), &options).map_err(Error::engine)
        });
        parser.as_ref().map_err(Error::clone)
    }
}

fn mark(grammar: &AnyGrammar, options: &Options) -> Result<(LabelledGrammar, Marked), Error> {
    let mark = |cfg, weighted, steps| {
        let written = Written {
            cfg,
            weighted,
            steps,
        };
        match &options.plans_of {
            Some(name) => Marked::rules_of(written, name, options.model.assume_consistent),
            None => Ok(Marked::topmost(written)),
        }
    };
    let cfg = grammar.cfg();
    match grammar.as_plcg() {
        None => Ok((cfg.clone().into(), mark(cfg, cfg, None)?)),
        Some(plcg) => {
            let weighted = plcg
                .to_weighted_within(options.model.limits.max_memory)
                .map_err(Error::engine)?;
            let marked = mark(cfg, weighted.grammar(), Some(weighted.steps()))?;
            Ok((LabelledGrammar::left_corner(plcg, &weighted), marked))
        }
    }
}
