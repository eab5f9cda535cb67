//! A grammar's program, loaded and ready to be asked.
//!
//! Every answer is one proof and one solve. Nothing is kept from one line to the next.

use std::sync::{Arc, OnceLock};

use prefixprob_grammar::{AnyGrammar, Terminal, Wide};
use prefixprob_prover::{Program, Prover, Term, quote_atom};
use prefixprob_text::{Limits, Source};

use crate::{Error, Options, compile};

/// The largest estimated relative error with which an infix is answered.
const INFIX_ACCURACY: f64 = 1e-8;

/// A grammar compiled for the prover. Clones share it, and so may threads.
#[derive(Clone)]
pub struct Model(Arc<Shared>);

struct Shared {
    grammar: AnyGrammar,
    options: Options,
    program: Program,
    /// For a PLCG's infixes, the program of its weighted CFG.
    weighted: OnceLock<Result<Program, Error>>,
}

impl Model {
    /// Writes the grammar's program, and loads it.
    pub fn compile(grammar: &AnyGrammar, options: &Options) -> Result<Model, Error> {
        Ok(Model(Arc::new(Shared {
            program: load(grammar, options)?,
            grammar: grammar.clone(),
            options: options.clone(),
            weighted: OnceLock::new(),
        })))
    }

    /// A workspace for one thread. It holds a copy of the program, so keep it.
    pub fn scorer(&self) -> Scorer {
        Scorer {
            prover: Prover::new(&self.0.program),
            weighted: None,
            shared: Arc::clone(&self.0),
        }
    }
}

fn load(grammar: &AnyGrammar, options: &Options) -> Result<Program, Error> {
    let source = Source::from_text("the grammar's program", compile(grammar, options)?);
    let mut limits = Limits::default();
    limits.max_memory = options.max_memory as u64;
    // A grammar's search always ends, so only memory limits it.
    let options = prefixprob_prover::Options::default()
        .max_steps(u64::MAX)
        .limits(&limits);
    Ok(Program::load_with(&source, &options)?)
}

/// Answers questions about lines of words, on the prover.
///
/// Its methods panic if a word is not one of the grammar's terminals.
pub struct Scorer {
    shared: Arc<Shared>,
    prover: Prover,
    weighted: Option<Prover>,
}

impl Scorer {
    /// The total weight of the sentences that begin with `words`.
    pub fn prefix_prob(&mut self, words: &[Terminal]) -> Result<Wide, Error> {
        let goal = format!("prefix({})", self.list(words));
        Ok(self.prover.probabilities(&[goal])?[0])
    }

    /// The weight of `words` as a whole sentence.
    pub fn sentence_prob(&mut self, words: &[Terminal]) -> Result<Wide, Error> {
        let goal = format!("sentence({})", self.list(words));
        Ok(self.prover.probabilities(&[goal])?[0])
    }

    /// Both, for little more than the cost of the first.
    pub fn prefix_and_sentence(&mut self, words: &[Terminal]) -> Result<(Wide, Wide), Error> {
        let list = self.list(words);
        let probs = self
            .prover
            .probabilities(&[format!("prefix({list})"), format!("sentence({list})")])?;
        Ok((probs[0], probs[1]))
    }

    /// The prefix probabilities of the first 0, 1, … n words, and the sentence probability of all.
    pub fn prefix_probs(&mut self, words: &[Terminal]) -> Result<(Vec<Wide>, Wide), Error> {
        let (mut probs, mut sentence) = (vec![Wide::ZERO; words.len() + 1], Wide::ZERO);
        probs[0] = self.prefix_prob(&[])?;
        let goal = format!(
            "(begun({list}, L) ; sentence({list}), L = end)",
            list = self.list(words)
        );
        for (answer, prob) in self.prover.answers(&goal)? {
            match last_argument(answer.arguments()[0]).and_then(Term::list) {
                Some(unread) => probs[words.len() - unread.len()] = prob,
                None => sentence = prob,
            }
        }
        Ok((probs, sentence))
    }

    /// Each word that can follow, with the prefix probability of `words` and then it; and the
    /// sentence probability of `words`.
    pub fn next_words(
        &mut self,
        words: &[Terminal],
    ) -> Result<(Vec<(Terminal, Wide)>, Wide), Error> {
        let goal = format!("next({}, W)", self.list(words));
        let grammar = self.shared.grammar.cfg();
        let answers = self
            .prover
            .answers(&goal)?
            .into_iter()
            .filter(|(_, prob)| !prob.is_zero());
        let word = |answer| grammar.terminal(last_argument(answer)?.atom()?);
        let mut next: Vec<_> = answers
            .filter_map(|(answer, prob)| Some((word(answer)?, prob)))
            .collect();
        next.sort_unstable();
        Ok((next, self.sentence_prob(words)?))
    }

    /// The total weight of the sentences that contain `words`, each counted once.
    pub fn infix_prob(&mut self, words: &[Terminal]) -> Result<Wide, Error> {
        let goal = format!("infix({})", self.list(words));
        let prover = match (self.shared.grammar.as_plcg(), &mut self.weighted) {
            (None, _) => &mut self.prover,
            (Some(_), Some(prover)) => prover,
            (Some(_), empty) => {
                let Shared {
                    options, weighted, ..
                } = &*self.shared;
                let program = weighted.get_or_init(|| {
                    let grammar = self
                        .shared
                        .grammar
                        .weighted(options.max_memory as u64)?
                        .into_owned();
                    load(&AnyGrammar::Pcfg(grammar), options)
                });
                empty.insert(Prover::new(program.as_ref().map_err(Error::clone)?))
            }
        };
        match prover.probabilities(&[goal]) {
            Ok(probs) if prover.accuracy() <= INFIX_ACCURACY => Ok(probs[0]),
            // The grammar's mass is finite, so only what is assumed of it can make a sum infinite.
            Err(error) if !error.is_unsolved() || self.shared.options.assume_consistent => {
                Err(error.into())
            }
            _ => Err(Error::Inaccurate),
        }
    }

    fn list(&self, words: &[Terminal]) -> String {
        let grammar = self.shared.grammar.cfg();
        let atoms: Vec<_> = words
            .iter()
            .map(|&word| quote_atom(grammar.name(word)))
            .collect();
        format!("[{}]", atoms.join(","))
    }
}

fn last_argument(term: Term) -> Option<Term> {
    term.arguments().pop()
}
