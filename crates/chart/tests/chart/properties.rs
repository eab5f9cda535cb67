//! Seeded properties on random grammars.

use fastrand::Rng;
use prefixprob_chart::{Grammar, Model, Options, Terminal, Wide};

use crate::enumerator::{self, CUT};
use crate::{assert_close, random};

fn cases(count: u64) -> impl Iterator<Item = (Grammar, Model, Rng)> {
    (0..count).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let grammar = random::grammar(&mut rng);
        let model = Model::compile(&grammar).unwrap();
        (grammar, model, rng)
    })
}

#[test]
fn short_prefixes_have_the_enumerated_weight() {
    let mut checked = 0;
    for (grammar, model, _) in cases(60) {
        let Some(language) = enumerator::enumerate(&grammar) else {
            continue;
        };
        let mut scorer = model.scorer();
        for number in 0..3usize.pow(CUT as u32) {
            let words: Vec<_> = (0..CUT as u32)
                .map(|at| Terminal::from_index(number / 3usize.pow(at) % 3))
                .collect();
            for len in 0..=CUT {
                let score = scorer.score(&words[..len]).unwrap();
                let longer = language
                    .iter()
                    .filter(|(string, _)| string.starts_with(&words[..len]));
                assert_close(
                    score.prefix_probs()[len].to_f64(),
                    longer.map(|(_, weight)| weight).sum(),
                    1e-10,
                );
                if len < CUT {
                    let sentence = language.get(&words[..len]).copied().unwrap_or(0.0);
                    assert_close(score.sentence_prob().to_f64(), sentence, 1e-10);
                }
            }
        }
        checked += 1;
    }
    assert!(checked >= 40, "only {checked} grammars settled");
}

#[test]
fn sentences_of_several_blocks_have_their_inside_weight() {
    let mut checked = 0;
    for (grammar, model, mut rng) in cases(150) {
        let words = random::prefix(&model, 19, &mut rng);
        let Some(expected) = enumerator::inside(&grammar, &words) else {
            continue;
        };
        assert_close(
            model
                .scorer()
                .score(&words)
                .unwrap()
                .sentence_prob()
                .to_f64(),
            expected,
            1e-10,
        );
        checked += usize::from(expected > 0.0 && words.len() > 16);
    }
    assert!(checked >= 25, "only {checked} long sentences");
}

#[test]
fn a_prefix_is_its_sentence_and_its_continuations() {
    for (grammar, model, mut rng) in cases(400) {
        let mut prefix = model.start();
        for word in random::prefix(&model, 26, &mut rng) {
            let (next, prob) = (prefix.next_distribution(), prefix.prefix_prob());
            let mut sum = prefix.sentence_prob();
            assert_close(next.end().to_f64(), (sum / prob).to_f64(), 1e-12);
            for other in grammar.terminals() {
                assert_close(
                    prefix.push_terminal(other).unwrap().to_f64(),
                    next.prob(other).to_f64(),
                    1e-12,
                );
                sum += prefix.prefix_prob();
                assert_eq!(prefix.pop(), Some(other));
            }
            assert_close((sum / prob).to_f64(), 1.0, 1e-10);
            prefix.push_terminal(word).unwrap();
        }
    }
}

#[test]
fn assuming_consistency_changes_nothing_where_it_holds() {
    let mut checked = 0;
    for (grammar, model, mut rng) in
        cases(400).filter(|case| (case.1.total_mass().to_f64() - 1.0).abs() < 1e-14)
    {
        let assumed =
            Model::compile_with(&grammar, &Options::default().assume_consistent(true)).unwrap();
        let words = random::prefix(&model, 12, &mut rng);
        let (exact, assumed) = (
            model.scorer().score(&words).unwrap(),
            assumed.scorer().score(&words).unwrap(),
        );
        assert_close(
            assumed.prefix_probs()[words.len()].to_f64(),
            exact.prefix_probs()[words.len()].to_f64(),
            1e-10,
        );
        assert_close(
            assumed.sentence_prob().to_f64(),
            exact.sentence_prob().to_f64(),
            1e-10,
        );
        checked += 1;
    }
    assert!(checked >= 50);
}

#[test]
fn each_root_scores_as_if_it_were_the_start_symbol() {
    for (mut grammar, model, mut rng) in cases(200) {
        let options = Options::default().assume_consistent(rng.bool());
        let words = random::prefix(&model, rng.usize(..14), &mut rng);
        let roots: Vec<_> = grammar.nonterminals().collect();
        let alone = |&root| {
            grammar.set_start(root);
            Model::compile_with(&grammar, &options)
                .unwrap()
                .scorer()
                .score(&words)
                .unwrap()
        };
        let scores: Vec<_> = roots.iter().map(alone).collect();

        let top = grammar.add_nonterminal("Top");
        grammar.set_start(top);
        for &root in &roots {
            grammar.add_rule(top, &[root.into()], Wide::new(0.01 + rng.f64() / 6.0));
        }
        let mut prefix = Model::compile_with(&grammar, &options.roots(roots))
            .unwrap()
            .start();
        prefix.set_terminals(&words).unwrap();
        for (root, score) in scores.iter().enumerate() {
            assert_close(
                prefix.prefix_probs_by_root()[root].to_f64(),
                score.prefix_probs()[words.len()].to_f64(),
                1e-10,
            );
            assert_close(
                prefix.sentence_probs_by_root()[root].to_f64(),
                score.sentence_prob().to_f64(),
                1e-10,
            );
        }
    }
}

#[test]
fn a_tiny_weight_on_one_word_scales_each_sentence_by_its_count() {
    let tiny = Wide::new(1e-200).powi(3);
    for (grammar, model, mut rng) in cases(200) {
        let x = grammar.terminal("x").unwrap();
        let mut scaled = grammar.clone();
        for (index, rule) in grammar.rules().enumerate() {
            let count = rule
                .rhs
                .iter()
                .filter(|&&symbol| symbol == x.into())
                .count();
            scaled.set_weight(index, rule.weight * tiny.powi(count as u64));
        }
        let words = random::prefix(&model, rng.usize(..20), &mut rng);
        let found = Model::compile(&scaled)
            .unwrap()
            .scorer()
            .score(&words)
            .unwrap()
            .sentence_prob();
        let count = words.iter().filter(|&&word| word == x).count();
        let expected = model.scorer().score(&words).unwrap().sentence_prob();
        assert_close(
            (found / tiny.powi(count as u64)).to_f64(),
            expected.to_f64(),
            1e-10,
        );
    }
}

#[test]
fn the_top_words_are_the_first_of_all_words_sorted() {
    let mut rng = Rng::with_seed(1);
    let mut grammar = Grammar::new("S");
    let words: Vec<_> = (0..300)
        .map(|k| grammar.add_terminal(&format!("w{k}")))
        .collect();
    let start = grammar.start();
    for tag in 0..5 {
        let tag = grammar.add_nonterminal(&format!("T{tag}"));
        grammar.add_rule(start, &[tag.into(), tag.into()], Wide::new(rng.f64()));
        for &word in &words {
            grammar.add_rule(
                tag,
                &[word.into()],
                Wide::new([0.0, 0.0, 0.0, 1.0, 2.0, rng.f64() * 9.0][rng.usize(..6)]),
            );
        }
    }
    let mut prefix = Model::compile(&grammar).unwrap().start();
    for &word in &words[..40] {
        prefix.set_terminals(&[word]).unwrap();
        let next = prefix.next_distribution();
        let mut all: Vec<_> = words
            .iter()
            .map(|&word| (Some(word), next.prob(word)))
            .collect();
        all.retain(|word| !word.1.is_zero());
        all.sort_by_key(|word| std::cmp::Reverse(word.1));
        for count in [0, 1, 10, 1000] {
            assert_eq!(next.top(count), all[..count.min(all.len())]);
        }
    }
}

#[test]
fn prefixes_that_take_turns_on_a_thread_do_not_disturb_each_other() {
    let mut runs: Vec<_> = cases(30)
        .map(|(_, model, mut rng)| {
            let words = random::prefix(&model, 20, &mut rng);
            let alone = model.scorer().score(&words).unwrap();
            (model.start(), words, alone)
        })
        .collect();
    for at in 0..20 {
        for (prefix, words, alone) in runs.iter_mut().filter(|run| at < run.1.len()) {
            prefix.push_terminal(words[at]).unwrap();
            assert_eq!(prefix.prefix_prob(), alone.prefix_probs()[at + 1]);
        }
    }
}

#[test]
fn a_long_line_of_a_small_grammar_has_its_inside_weight() {
    let text =
        "s -> s s : 0.3 | s t s : 0.1 | a s b : 0.1 | t : 0.2 | a : 0.3\nt -> t s : 0.2 | b : 0.8";
    let (grammar, mut rng) = (text.parse::<Grammar>().unwrap(), Rng::with_seed(1));
    let model = Model::compile(&grammar).unwrap();
    let words = random::prefix(&model, 90, &mut rng);
    let found = model
        .scorer()
        .score(&words)
        .unwrap()
        .sentence_prob()
        .to_f64();
    assert!(words.len() == 90 && found > 0.0);
    assert_close(found, enumerator::inside(&grammar, &words).unwrap(), 1e-10);
}
