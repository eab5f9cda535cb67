//! The joint probability of every plan and some actions, from either engine.
//!
//! The chart answers for all roots in one pass. The prover has a program for each root.

use prefixprob_chart::{Infixes, Observed, Prefix};
use prefixprob_engine::{Engine, Model, mass_warning};
use prefixprob_grammar::{AnyGrammar, Grammar, Masses, Nonterminal, Terminal, Wide};
use prefixprob_text::Diagnostic;

use crate::automaton::Automaton;
use crate::{Error, Options, Recognizer};

enum Compiled {
    Chart(prefixprob_chart::Model),
    Infixes(Box<Infixes>),
    Automaton(Automaton),
    Prover(Programs),
}

pub(crate) struct Programs {
    whole: Model,
    by_root: Vec<Model>,
}

pub(crate) struct Backend {
    compiled: Compiled,
    /// The weight of each root's one rule.
    priors: Vec<Wide>,
    pub warnings: Vec<Diagnostic>,
}

impl Backend {
    pub fn new(
        grammar: &Grammar,
        roots: &[Nonterminal],
        options: &Options,
    ) -> Result<Backend, Error> {
        let model = &options.model;
        let for_chart = model.for_chart().roots(roots.to_vec());
        let warnings = |mass, accuracy: &[String]| {
            let accuracy = accuracy.iter().map(Diagnostic::new);
            mass_warning(mass, model)
                .into_iter()
                .chain(accuracy)
                .collect()
        };
        let (warnings, compiled) = match (model.engine, options.observed) {
            (Engine::Prover, _) => {
                let programs = Programs::new(grammar, roots, options)?;
                (
                    programs.whole.warnings().to_vec(),
                    Compiled::Prover(programs),
                )
            }
            (_, Observed::Infix) => {
                let masses = Masses::of(grammar).map_err(Error::engine)?;
                let linear = Automaton::of(grammar, roots, model.limits.max_memory);
                let compiled = match linear.filter(|_| !model.assume_consistent) {
                    Some(automaton) => Compiled::Automaton(automaton),
                    None => {
                        let infixes = Infixes::compile(grammar, &for_chart);
                        Compiled::Infixes(Box::new(infixes.map_err(Error::engine)?))
                    }
                };
                let warnings = warnings(masses.total(grammar.start()), masses.warnings());
                (warnings, compiled)
            }
            _ => {
                let chart = prefixprob_chart::Model::compile_with(grammar, &for_chart);
                let chart = chart.map_err(Error::engine)?;
                (
                    warnings(chart.total_mass(), chart.warnings()),
                    Compiled::Chart(chart),
                )
            }
        };
        let of_roots = grammar
            .rules()
            .filter(|rule| roots.binary_search(&rule.lhs).is_ok());
        Ok(Backend {
            compiled,
            priors: of_roots.map(|rule| rule.weight).collect(),
            warnings,
        })
    }

    pub fn start(&self) -> State<'_> {
        match &self.compiled {
            Compiled::Chart(chart) => State::Chart(chart.start()),
            Compiled::Infixes(infixes) => State::Infixes(infixes),
            Compiled::Automaton(automaton) => State::Automaton(automaton),
            Compiled::Prover(programs) => State::Prover(programs),
        }
    }
}

impl Programs {
    fn new(grammar: &Grammar, roots: &[Nonterminal], options: &Options) -> Result<Programs, Error> {
        let mut options = options.model.clone();
        options.unk = None;
        let compile = |&start: &Nonterminal| {
            let mut grammar = grammar.clone();
            grammar.set_start(start);
            Model::compile(AnyGrammar::Pcfg(grammar), &options)
        };
        Ok(Programs {
            whole: compile(&grammar.start())?,
            by_root: roots.iter().map(compile).collect::<Result<_, _>>()?,
        })
    }
}

/// What a run keeps of its engine. The chart must hold the words that it is asked about.
#[derive(Clone)]
pub(crate) enum State<'a> {
    Chart(Prefix),
    Infixes(&'a Infixes),
    Automaton(&'a Automaton),
    Prover(&'a Programs),
}

impl State<'_> {
    pub fn joints(&self, recognizer: &Recognizer, words: &[Terminal]) -> Result<Vec<Wide>, Error> {
        let Options {
            model, observed, ..
        } = &recognizer.options;
        // An engine would count each root as 1.
        if words.is_empty() && model.assume_consistent && *observed != Observed::Complete {
            return Ok(recognizer.backend.priors.clone());
        }
        match (self, observed) {
            (State::Chart(prefix), Observed::Complete) => Ok(prefix.sentence_probs_by_root()),
            (State::Chart(prefix), _) => Ok(prefix.prefix_probs_by_root()),
            (State::Infixes(infixes), _) => infixes.probs_by_root(words).map_err(Error::engine),
            (State::Automaton(automaton), _) => automaton.probs_by_root(words),
            (State::Prover(programs), _) => {
                let prove = |model: &Model| match observed {
                    Observed::Complete => model.scorer().sentence_prob(words),
                    Observed::Infix => model.scorer().infix_prob(words),
                    _ => model.scorer().prefix_prob(words),
                };
                Ok(programs
                    .by_root
                    .iter()
                    .map(prove)
                    .collect::<Result<_, _>>()?)
            }
        }
    }

    /// The probability that a sentence of any plan holds `words` where the case would show them.
    fn support(&self, recognizer: &Recognizer, words: &[Terminal]) -> Result<Wide, Error> {
        Ok(match (self, recognizer.options.observed) {
            (State::Chart(prefix), _) => {
                let mut shorter = prefix.clone();
                shorter.truncate(words.len());
                shorter.prefix_prob()
            }
            (State::Infixes(infixes), _) => infixes.prob(words).map_err(Error::engine)?,
            (State::Automaton(automaton), _) => automaton.probs_by_root(words)?.into_iter().sum(),
            (State::Prover(programs), Observed::Infix) => {
                programs.whole.scorer().infix_prob(words)?
            }
            (State::Prover(programs), _) => programs.whole.scorer().prefix_prob(words)?,
        })
    }

    /// The first of `words` that no plan allows after those before it, found by bisection.
    pub fn first_impossible(
        &self,
        recognizer: &Recognizer,
        words: &[Terminal],
    ) -> Result<Option<usize>, Error> {
        let possible = match self {
            State::Chart(prefix) => prefix.prefix_prob(),
            _ => self.support(recognizer, words)?,
        };
        if words.is_empty() || !possible.is_zero() {
            return Ok(None);
        }
        let (mut allowed, mut refused) = (0, words.len());
        while allowed + 1 < refused {
            let middle = allowed.midpoint(refused);
            match self.support(recognizer, &words[..middle])?.is_zero() {
                true => refused = middle,
                false => allowed = middle,
            }
        }
        Ok(Some(allowed))
    }

    pub fn next_actions(
        &self,
        recognizer: &Recognizer,
        words: &[Terminal],
        count: usize,
    ) -> Result<Vec<(Option<Terminal>, Wide)>, Error> {
        match (self, recognizer.options.observed) {
            (State::Chart(prefix), _) => Ok(prefix.next_distribution().top(count)),
            (State::Prover(programs), Observed::Prefix | Observed::Complete) => {
                let mut prefix = programs.whole.start();
                words
                    .iter()
                    .try_for_each(|&word| prefix.push(word).map(drop))?;
                Ok(prefix.next_distribution()?.top(count))
            }
            _ => self.next_after_infix(recognizer, words, count),
        }
    }

    /// P(a sentence holds `words` and then the action | it holds `words`), for each action.
    fn next_after_infix(
        &self,
        recognizer: &Recognizer,
        words: &[Terminal],
        count: usize,
    ) -> Result<Vec<(Option<Terminal>, Wide)>, Error> {
        let given = self.support(recognizer, words)?;
        let mut next = Vec::new();
        for action in recognizer
            .grammar()
            .terminals()
            .filter(|_| !given.is_zero())
        {
            let joint = self.support(recognizer, &[words, &[action]].concat())?;
            next.extend((!joint.is_zero()).then(|| (Some(action), joint / given)));
        }
        next.sort_by_key(|&(_, prob)| std::cmp::Reverse(prob));
        next.truncate(count);
        Ok(next)
    }
}
