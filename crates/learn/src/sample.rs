//! Random sentences from a grammar.
//!
//! The rules are first conditioned on the derivation being finite: `A -> α` gets its weight times
//! the total mass of `α`, over that of `A`. A sentence is then drawn with its probability over the
//! grammar's total mass, and every draw ends. A critical grammar still draws huge derivations now
//! and then; those past a limit are dropped, and counted.

use prefixprob_grammar::{Grammar, MassError, Masses, Nonterminal, Symbol, Terminal, Wide};

use crate::support::{nonterminals_in, rules_by_lhs};

/// The rules that one derivation may apply, for each word that it may have and besides.
const STEPS_PER_WORD: u64 = 100;
const SPARE_STEPS: u64 = 10_000_000;
/// How many of the largest derivations are worth trying for one sentence.
const PATIENCE: u64 = 5;

/// Why no sentence can be drawn.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SampleError {
    /// The total mass is infinite.
    #[error(transparent)]
    Mass(#[from] MassError),
    /// The total mass is zero.
    #[error("the start symbol {start} derives no sentence")]
    NoSentence {
        /// Its name.
        start: String,
    },
    /// Every derivation went past the limits.
    #[error("no derivation ended within {max_words} words, in {tries} tries")]
    TooLong {
        /// The limit.
        max_words: usize,
        /// How many were begun.
        tries: u64,
    },
}

/// Draws sentences. The same grammar, seed and limit give the same ones on every platform.
///
/// ```
/// use prefixprob_grammar::Grammar;
/// use prefixprob_learn::Sampler;
///
/// // Eight derivations in nine never end.
/// let grammar: Grammar = "s -> s s : 0.9 | a : 0.1".parse()?;
/// let mut sampler = Sampler::new(&grammar, 7, 5000)?;
/// assert!(sampler.sentence()?.iter().all(|&word| grammar.name(word) == "a"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler<'a> {
    grammar: &'a Grammar,
    /// By nonterminal: nothing if it derives no words, else its rules and their running totals.
    choices: Vec<Vec<(f64, usize)>>,
    total_mass: Wide,
    random: fastrand::Rng,
    max_words: usize,
    dropped: u64,
    pending: Vec<Symbol>,
    words: Vec<Terminal>,
}

impl<'a> Sampler<'a> {
    /// A sampler of sentences of at most `max_words` words. The weights need not sum to 1.
    pub fn new(grammar: &'a Grammar, seed: u64, max_words: usize) -> Result<Self, SampleError> {
        let masses = Masses::of(grammar)?;
        let total_mass = masses.total(grammar.start());
        if total_mass.is_zero() {
            let start = grammar.name(grammar.start()).to_owned();
            return Err(SampleError::NoSentence { start });
        }
        let rules = grammar.nonterminals().zip(rules_by_lhs(grammar));
        let choices = rules.map(|(lhs, rules)| conditioned(grammar, &masses, lhs, &rules));
        Ok(Sampler {
            grammar,
            choices: choices.collect(),
            total_mass,
            random: fastrand::Rng::with_seed(seed),
            max_words,
            dropped: 0,
            pending: Vec::new(),
            words: Vec::new(),
        })
    }

    /// The weight of all the grammar's sentences, which their probabilities are divided by.
    pub fn total_mass(&self) -> Wide {
        self.total_mass
    }

    /// How many derivations have gone past the limits, and were drawn again.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// The next sentence.
    pub fn sentence(&mut self) -> Result<&[Terminal], SampleError> {
        let max_words = self.max_words;
        let most_steps = STEPS_PER_WORD
            .saturating_mul(max_words as u64)
            .saturating_add(SPARE_STEPS);
        let (mut spent, mut tries) = (0, 0);
        while spent < most_steps.saturating_mul(PATIENCE) {
            match self.derive(most_steps) {
                Ok(()) => return Ok(&self.words),
                Err(steps) => spent += steps,
            }
            tries += 1;
            self.dropped += 1;
        }
        Err(SampleError::TooLong { max_words, tries })
    }

    /// One leftmost derivation, or the number of steps after which it was given up.
    fn derive(&mut self, most_steps: u64) -> Result<(), u64> {
        self.words.clear();
        self.pending.clear();
        self.pending.push(self.grammar.start().into());
        let mut steps = 0;
        while let Some(symbol) = self.pending.pop() {
            match symbol {
                Symbol::Terminal(word) => self.words.push(word),
                Symbol::Nonterminal(lhs) => {
                    let rhs = self
                        .draw(lhs)
                        .map_or(&[][..], |rule| self.grammar.rule(rule).rhs);
                    self.pending.extend(rhs.iter().rev());
                    steps += rhs.len() as u64;
                }
            }
            if self.words.len() > self.max_words || steps > most_steps {
                return Err(steps);
            }
        }
        Ok(())
    }

    fn draw(&mut self, lhs: Nonterminal) -> Option<usize> {
        let choices = &self.choices[lhs.index()];
        let (&(total, last), others) = choices.split_last()?;
        // Made from the generator's bits here, so that its own conversion cannot change a sample.
        let point = total * ((self.random.u64(..) >> 11) as f64 / (1u64 << 53) as f64);
        let place = others.partition_point(|&(running, _)| running <= point);
        Some(others.get(place).map_or(last, |&(_, rule)| rule))
    }
}

fn conditioned(
    grammar: &Grammar,
    masses: &Masses,
    lhs: Nonterminal,
    rules: &[usize],
) -> Vec<(f64, usize)> {
    if masses.nonempty(lhs).is_zero() {
        return Vec::new();
    }
    // `A -> A` changes no sentence, and can be all but certain.
    let useful = rules
        .iter()
        .filter(|&&rule| grammar.rule(rule).rhs != [lhs.into()]);
    let weights = useful.map(|&number| {
        let rule = grammar.rule(number);
        let below: Wide = nonterminals_in(rule.rhs).map(|s| masses.total(s)).product();
        (rule.weight * below / masses.total(lhs), number)
    });
    let mut running = 0.0;
    let possible = weights.filter(|(weight, _)| !weight.is_zero());
    possible
        .map(|(weight, rule)| {
            running += weight.to_f64();
            (running, rule)
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use rustc_hash::FxHashMap;

    use super::*;
    use crate::Observed;
    use crate::testing::{chart_logs, random_grammar, random_lines};

    #[test]
    fn frequencies_are_the_charts_probabilities_over_the_total_mass() {
        const DRAWS: usize = 4000;
        let mut compared = 0;
        for seed in 0..40 {
            let random = &mut Rng::with_seed(seed);
            let grammar = random_grammar(random, true);
            let Ok(mut sampler) = Sampler::new(&grammar, seed, 300) else {
                continue;
            };
            let mut seen: FxHashMap<Vec<Terminal>, f64> = FxHashMap::default();
            for _ in 0..DRAWS {
                *seen
                    .entry(sampler.sentence().unwrap().to_vec())
                    .or_default() += 1.0;
            }
            let draws = DRAWS as f64 + sampler.dropped() as f64;
            let lines = random_lines(random, 20, 3);
            for (line, log) in lines
                .iter()
                .zip(chart_logs(&grammar, &lines, Observed::Complete))
            {
                let expected = draws * (log - sampler.total_mass().ln()).exp();
                let found = seen.get(line).copied().unwrap_or(0.0);
                assert!(
                    (found - expected).abs() <= 5.0 * expected.sqrt(),
                    "seed {seed}"
                );
                compared += usize::from(expected > 100.0);
            }
        }
        assert!(compared > 100, "only {compared} lines were frequent");
    }

    #[test]
    fn a_draw_ends_where_derivations_are_long_and_silent() {
        for grammar in [
            "s -> a e\ne -> e e | ",
            "s -> s : 0.999999999999 | a : 1e-12",
        ] {
            let grammar: Grammar = grammar.parse().unwrap();
            let mut sampler = Sampler::new(&grammar, 1, 10).unwrap();
            assert!((0..1000).all(|_| sampler.sentence().unwrap().len() == 1));
            assert_eq!(sampler.dropped(), 0);
        }
    }

    #[test]
    fn a_grammar_without_a_short_sentence_is_an_error() {
        let endless: Grammar = "s -> a s".parse().unwrap();
        assert!(matches!(
            Sampler::new(&endless, 1, 10),
            Err(SampleError::NoSentence { .. })
        ));
        let long: Grammar = format!("s -> {}", "a ".repeat(10_000)).parse().unwrap();
        let mut sampler = Sampler::new(&long, 1, 10).unwrap();
        assert!(matches!(
            sampler.sentence(),
            Err(SampleError::TooLong { .. })
        ));
    }
}
