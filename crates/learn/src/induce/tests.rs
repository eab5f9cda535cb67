use fastrand::Rng;
use prefixprob_grammar::{Masses, Terminal, write};
use prefixprob_text::{Diagnostic, Limits, Source};

use super::*;
use crate::testing::{assert_close, chart_logs, random_grammar, random_lines};
use crate::{Observed, TreeOptions};

fn read_with(text: &str, options: TreeOptions) -> Result<Treebank, Diagnostic> {
    let mut treebank = Treebank::new(options);
    treebank.read(&Source::from_text("t.mrg", text), &Limits::default())?;
    Ok(treebank)
}

fn treebank(text: &str) -> Treebank {
    read_with(text, TreeOptions::default()).unwrap()
}

fn rules(treebank: &Treebank, options: &InduceOptions) -> String {
    let text = write(&treebank.induce_pcfg(options).unwrap(), Format::Nltk).unwrap();
    let lines: Vec<&str> = text.lines().skip(1).collect();
    lines.join("; ").replace(" [1.0]", "")
}

fn plain_rules(text: &str) -> String {
    rules(&treebank(text), &InduceOptions::default())
}

fn sentence_prob(grammar: &Grammar, sentence: &str) -> f64 {
    let words = sentence
        .split(' ')
        .map(|word| grammar.terminal(word).unwrap());
    chart_logs(
        grammar,
        &[words.collect::<Vec<Terminal>>()],
        Observed::Complete,
    )[0]
    .exp()
}

#[test]
fn traces_go_with_the_phrases_that_they_leave_empty() {
    let text = "*x* a banner (1995) *x*\n\
        ( (S (NP-SBJ-1 (-NONE- *T*))\n   (VP=2 (VB Go) (SBAR (-NONE- 0) (S (-NONE- *?*))))) )\n\
        <S ID=2>( (-NONE- *) )\n(())";
    assert_eq!(
        plain_rules(text),
        "ROOT -> S; S -> VP; VP -> VB; VB -> 'Go'"
    );
    let options = TreeOptions {
        keep_traces: true,
        keep_function_tags: true,
        lowercase: true,
        ..TreeOptions::default()
    };
    let kept = read_with(text, options).unwrap();
    assert_eq!(kept.sentences().collect::<Vec<_>>(), ["*t* go 0 *?*", "*"]);
    assert!(rules(&kept, &InduceOptions::default()).contains("S -> NP-SBJ VP"));
}

#[test]
fn roots_that_differ_get_one_above_them() {
    assert_eq!(plain_rules("(TOP a) (TOP a)"), "TOP -> 'a'");
    let expected = "ROOT -> S [0.5]; ROOT -> NP [0.5]; S -> 'a'; NP -> 'b'";
    assert_eq!(plain_rules("(S a) (NP b)"), expected);
    assert_eq!(plain_rules("( (S a)) (NP b)"), expected);
    assert_eq!(plain_rules("(S a) (ROOT (NP b))"), expected);
}

#[test]
fn unbalanced_brackets_name_the_line_where_the_tree_began() {
    for (text, line, message) in [
        (
            "(S a)\n(S\n (A a)\n(S b)",
            2,
            "lacks 1 `)` at the end of the file",
        ),
        (
            "( (S a))\n( (S\n (A a)\n( (S b))))",
            2,
            "lacks 2 `)` where the next begins, on line 4",
        ),
        (
            "(ROOT (S a)\n(ROOT (S b)))",
            1,
            "lacks 1 `)` where the next begins",
        ),
        (
            "(S a)\n(S\n (A a))\n (B b))\n(S c)",
            2,
            "too many, on or before line 4",
        ),
        ("\n) (S a)", 2, "before any tree"),
        ("(S a)\n(S ( (A a)))", 2, "an unnamed phrase"),
        ("dogs bark", 1, "`dogs` stands outside any tree"),
    ] {
        let error = read_with(text, TreeOptions::default()).unwrap_err();
        assert!(error.message().contains(message), "{text}: {error}");
        assert_eq!(error.line(), Some(line), "{text}: {error}");
    }
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let deep = treebank(&("(S a ".repeat(200_000) + &")".repeat(200_000)));
    let plcg = deep
        .induce_plcg(&InduceOptions::default(), Wide::ZERO)
        .unwrap();
    assert_eq!(plcg.cfg().rules().len(), 2);
}

#[test]
fn tags_parents_and_markovisation_combine() {
    let text = "(S (NP (D a) (J big) (N dog)) (VP (V ran)))";
    let tags = TreeOptions {
        tags: true,
        ..TreeOptions::default()
    };
    let mut options = InduceOptions {
        parents: true,
        ..InduceOptions::default()
    };
    let expected = "S -> NP^S VP^S; NP^S -> D J N; VP^S -> V; D -> 'a'";
    assert!(rules(&treebank(text), &options).starts_with(expected));
    options.markov = Some(1);
    let expected = "S -> NP^S S<NP; NP^S -> 'D' NP^S<D; S<NP -> VP^S; NP^S<D -> 'J' NP^S<J; \
                    NP^S<J -> 'N'; VP^S -> 'V'";
    assert_eq!(rules(&read_with(text, tags).unwrap(), &options), expected);
}

#[test]
fn markovisation_derives_sequences_that_were_never_seen() {
    let options = InduceOptions {
        markov: Some(1),
        ..InduceOptions::default()
    };
    // After a first `b`, one of the two goes on and one ends.
    let pcfg = treebank("(S a b b c)").induce_pcfg(&options).unwrap();
    assert_close(sentence_prob(&pcfg, "a b b b c"), 0.125, 1e-14, "a b b b c");
}

#[test]
fn rare_words_become_unk_or_a_class() {
    let trees = treebank("(S the) (S the) (S running) (S walking)");
    let mut options = InduceOptions {
        rare: 1,
        ..InduceOptions::default()
    };
    assert_eq!(
        rules(&trees, &options),
        "S -> 'the' [0.5]; S -> '<unk>' [0.5]"
    );
    options.classes = true;
    assert_eq!(
        rules(&trees, &options),
        "S -> 'the' [0.5]; S -> '<unk-lower-ing>' [0.5]"
    );
}

#[test]
fn a_plcg_counts_the_parsers_choices() {
    let trees = treebank("(S (S (S a) (N x)) (N x))  (S (N y) (N x))");
    let weighted = |smoothing| {
        let plcg = trees.induce_plcg(&InduceOptions::default(), Wide::new(smoothing));
        plcg.unwrap().to_weighted().unwrap().into_grammar()
    };
    // first(S) is a or y, att(S) attaches two times in four, and first(N) is always x.
    let plain = weighted(0.0);
    assert_close(sentence_prob(&plain, "a x"), 0.5 * 0.5 * 0.5, 1e-14, "a x");
    assert_eq!(sentence_prob(&plain, "a y"), 0.0);
    // The PCFG has first(S) = a at 1/2, att(S) at 1/2, and first(N) = y at 1/4.
    let smoothed = weighted(1.0);
    assert_close(
        sentence_prob(&smoothed, "a y"),
        0.125 * (0.25 / 4.0),
        1e-14,
        "a y",
    );
    let mass = Masses::of(&smoothed).unwrap().total(smoothed.start());
    assert_close(mass.to_f64(), 1.0, 1e-14, "the mass");
}

#[test]
fn a_pcfg_and_its_plcg_agree() {
    let mut compared = 0;
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let mut pcfg = random_grammar(random, false);
        // As the rounding in a file does.
        pcfg.set_weight(
            0,
            pcfg.rule(0).weight * Wide::new(1.0 - 5e-7 * (seed % 2) as f64),
        );
        let plcg = match Plcg::from_pcfg(&pcfg) {
            Err(PlcgError::Unproductive { .. }) => continue,
            plcg => plcg.unwrap(),
        };
        let lines = random_lines(random, 20, 6);
        for observed in [Observed::Complete, Observed::Prefix] {
            let found = chart_logs(plcg.to_weighted().unwrap().grammar(), &lines, observed);
            for (found, expected) in found.into_iter().zip(chart_logs(&pcfg, &lines, observed)) {
                assert_close(found, expected, 1e-10, &format!("seed {seed}"));
                compared += usize::from(expected.is_finite());
            }
        }
    }
    assert!(compared > 2000, "only {compared} lines were possible");
}

#[test]
fn word_classes_keep_a_plcgs_distribution() {
    let words = |tag: &str| {
        (0..12)
            .map(|n| format!("{tag}{n} : {}/78", n + 1))
            .collect::<Vec<_>>()
    };
    let pcfg = format!(
        "s -> s v n : 0.2 | n v : 0.7 | v : 0.1\nn -> {}\nv -> {}",
        words("n").join(" | "),
        words("v").join(" | ")
    );
    let pcfg: Grammar = pcfg.parse().unwrap();
    let weighted = Plcg::from_pcfg(&pcfg).unwrap().to_weighted().unwrap();
    let plain = weighted.grammar().nonterminals().len();
    let classed = weighted.into_grammar();
    assert!(classed.nonterminals().len() > plain);
    for (sentence, expected) in [
        ("v3", 0.1 * 4.0 / 78.0),
        ("n0 v11", 0.7 * 12.0 / 78f64.powi(2)),
        ("v1 v2 n4", 0.2 * 0.1 * 2.0 * 3.0 * 5.0 / 78f64.powi(3)),
    ] {
        assert_close(sentence_prob(&classed, sentence), expected, 1e-14, sentence);
    }
}
