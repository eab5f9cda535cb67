//! Both engines on random grammars: prefixes, sentences, next words and infixes.

use fastrand::Rng;
use prefixprob_chart::{self as chart, Infixes};
use prefixprob_compiler::{Error, Scorer};
use prefixprob_grammar::{AnyGrammar, Terminal, Wide};

use crate::{is_near, random, scorer};

const TOLERANCE: f64 = 1e-10;

struct Engines {
    chart: chart::Model,
    infixes: Infixes,
    prover: Scorer,
    case: String,
    /// How many of the values that were compared were not zero.
    positive: usize,
    /// How many infixes the prover declined, as too rare for a grammar so close to critical.
    refused: usize,
}

impl Engines {
    fn of(grammar: &AnyGrammar, assume_consistent: bool, seed: u64) -> Engines {
        let weighted = grammar.weighted(u64::MAX).unwrap().into_owned();
        let options = chart::Options::default().assume_consistent(assume_consistent);
        let case = format!("seed {seed}, assuming consistency: {assume_consistent}");
        Engines {
            chart: chart::Model::compile_with(&weighted, &options).expect(&case),
            infixes: Infixes::compile(&weighted, &options).expect(&case),
            prover: scorer(grammar, assume_consistent),
            case,
            positive: 0,
            refused: 0,
        }
    }

    fn compare(&mut self, what: &str, words: &[Terminal], chart: Wide, prover: Wide) {
        let case = &self.case;
        assert!(
            is_near(chart, prover, TOLERANCE),
            "{case}: {what} of {words:?} is {chart} on the chart, {prover} on the prover"
        );
        self.positive += usize::from(!chart.is_zero());
    }

    fn compare_line(&mut self, words: &[Terminal]) {
        let (prefixes, sentence) = self.prover.prefix_probs(words).expect(&self.case);
        let mut state = self.chart.start();
        self.compare("the mass", &[], state.prefix_prob(), prefixes[0]);
        for (read, &word) in words.iter().enumerate() {
            state.push_terminal(word).unwrap();
            self.compare(
                "a prefix",
                &words[..=read],
                state.prefix_prob(),
                prefixes[read + 1],
            );
        }
        self.compare("the sentence", words, state.sentence_prob(), sentence);
        let (prefix, sentence) = self.prover.prefix_and_sentence(words).expect(&self.case);
        self.compare("the prefix alone", words, state.prefix_prob(), prefix);
        self.compare("the sentence alone", words, state.sentence_prob(), sentence);
        let (next, _) = self.prover.next_words(words).expect(&self.case);
        for word in self.chart.grammar().terminals() {
            let joint = next
                .iter()
                .find(|&&(other, _)| other == word)
                .map_or(Wide::ZERO, |&(_, joint)| joint);
            state.push_terminal(word).unwrap();
            self.compare("a next word", words, state.prefix_prob(), joint);
            state.pop();
        }
    }

    fn compare_infix(&mut self, words: &[Terminal]) {
        let chart = self.infixes.prob(words).expect(&self.case);
        match self.prover.infix_prob(words) {
            Ok(prover) => self.compare("the infix", words, chart, prover),
            Err(Error::Inaccurate) => self.refused += 1,
            Err(Error::Prover(error)) if error.is_unsolved() => self.refused += 1,
            Err(error) => panic!("{}: {error}", self.case),
        }
    }
}

fn engines_agree(assume_consistent: bool, grammar: impl Fn(&mut Rng) -> AnyGrammar) {
    let seeds = std::env::var("SEEDS").map_or(100, |count| count.parse().unwrap());
    let (mut positive, mut refused) = (0, 0);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let grammar = grammar(rng);
        let mut engines = Engines::of(&grammar, assume_consistent, seed);
        for length in 0..6 {
            engines.compare_line(&random::words(rng, grammar.cfg(), length));
        }
        for length in 0..4 {
            engines.compare_infix(&random::words(rng, grammar.cfg(), length));
        }
        positive += engines.positive as u64;
        refused += engines.refused as u64;
    }
    assert!(
        positive > 10 * seeds,
        "too few values were above zero: {positive}"
    );
    assert!(refused <= seeds / 25, "{refused} infixes were refused");
}

#[test]
fn on_proper_grammars() {
    engines_agree(false, |rng| AnyGrammar::Pcfg(random::proper(rng)));
}

#[test]
fn on_proper_grammars_assumed_consistent() {
    engines_agree(true, |rng| AnyGrammar::Pcfg(random::proper(rng)));
}

#[test]
fn on_raw_weights() {
    engines_agree(false, |rng| AnyGrammar::Pcfg(random::raw(rng)));
}

#[test]
fn on_critical_grammars() {
    engines_agree(false, |rng| AnyGrammar::Pcfg(random::critical(rng)));
}

#[test]
fn on_plcgs() {
    engines_agree(false, |rng| AnyGrammar::Plcg(random::plcg(rng)));
}

#[test]
fn on_plcgs_assumed_consistent() {
    engines_agree(true, |rng| AnyGrammar::Plcg(random::plcg(rng)));
}
