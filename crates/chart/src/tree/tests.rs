use prefixprob_grammar::{Grammar, Masses, Plcg, Symbol};

use super::*;

const HOUSEWORK: &str = "S -> Pl : 0.1 | St : 0.4 | Cl : 0.3 | Mo : 0.2
    Pl -> play : 0.5 | play Pl : 0.3 | Cl : 0.1 | Mo : 0.1
    St -> study : 0.1 | study St : 0.3 | Pl St : 0.2 | Cl St : 0.4
    Cl -> clean : 0.4 | clean Cl : 0.5 | Pl Cl : 0.1
    Mo -> mow : 0.3 | mow Mo : 0.1 | Pl Mo : 0.4 | Cl Mo : 0.2";
const KEPT: f64 = 0.7;
const MISSED: f64 = 0.1;
const RANDOM: f64 = 0.03;

fn noisy() -> TreeOptions {
    TreeOptions::default().noise(Wide::new(KEPT), Wide::new(MISSED), Wide::new(RANDOM))
}

fn find(
    grammar: impl Into<LabelledGrammar>,
    options: &TreeOptions,
    text: &str,
    observed: Observed,
) -> Result<Option<Tree>, TreeError> {
    let labelled = grammar.into();
    let terminal = |word| labelled.grammar().terminal(word).unwrap();
    let words: Vec<Terminal> = text.split_whitespace().map(terminal).collect();
    TreeParser::new(labelled, options)?.likeliest(&words, observed)
}

fn tree(grammar: &str, options: &TreeOptions, text: &str, observed: Observed) -> Tree {
    let grammar: Grammar = grammar.parse().unwrap();
    find(grammar, options, text, observed).unwrap().unwrap()
}

fn assert_close(got: f64, expected: f64) {
    assert!(
        (got - expected).abs() <= 1e-9 * expected.abs(),
        "{got} is not {expected}"
    );
}

#[test]
fn each_kind_of_observation() {
    let plain = TreeOptions::default();
    for (text, observed, brackets, prob) in [
        ("", Observed::Prefix, "S", 1.0),
        (
            "play clean",
            Observed::Prefix,
            "(S (St (Pl play) (St (Cl clean Cl) St)))",
            0.008,
        ),
        (
            "play clean",
            Observed::Complete,
            "(S (Cl (Pl play) (Cl clean)))",
            0.006,
        ),
        ("study", Observed::Infix, "(S (St study St))", 0.12),
    ] {
        let tree = tree(HOUSEWORK, &plain, text, observed);
        assert_eq!(tree.to_string(), brackets);
        assert_close(tree.prob().to_f64(), prob);
    }
}

#[test]
fn a_bare_symbol_weighs_its_mass_unless_consistency_is_assumed() {
    // The mass of s is the least root of m = 0.75 m² + 0.25.
    let grammar = "s -> s s : 0.75 | a : 0.25\nt -> a s : 1\n%start t";
    let exact = tree(grammar, &TreeOptions::default(), "a", Observed::Prefix);
    assert_close(exact.prob().to_f64(), 1.0 / 3.0);
    let assumed = TreeOptions::default().assume_consistent(true);
    assert_close(
        tree(grammar, &assumed, "a", Observed::Prefix)
            .prob()
            .to_f64(),
        1.0,
    );
}

#[test]
fn slips_are_shown_and_drawn() {
    let grammar = "s -> a b c t f e : 1\nt -> d g : 1\ne -> : 1";
    let tree = tree(grammar, &noisy(), "a c d d g a", Observed::Complete);
    assert_close(
        tree.prob().to_f64(),
        KEPT.powi(4) * MISSED * RANDOM * RANDOM,
    );
    let tree = tree.spelled(["a", "c", "d", "d", "g", "x (y)"]);
    assert!(tree.to_string().starts_with("(s a (<missed> b) c (t "));
    assert!(
        tree.to_string()
            .ends_with(r" g) (<replaced> f x\ \(y\)) (e))")
    );
    assert!(
        tree.drawing()
            .starts_with("s\n├─ a\n├─ <missed> b\n├─ c\n├─ t\n│  ├─ ")
    );
    assert!(
        tree.drawing()
            .ends_with("│  └─ g\n├─ <replaced> f by x (y)\n└─ e ─ ε\n")
    );
}

/// The limit on memory would stop a search that is quadratic.
#[test]
fn long_texts_on_linear_grammars_take_linear_memory_and_no_stack() {
    let length = 20_000;
    let text = "a ".repeat(length);
    for grammar in ["s -> a s : 0.5 | a : 0.5", "s -> s a : 0.5 | a : 0.5"] {
        for (options, kept) in [(TreeOptions::default(), 1.0), (noisy(), KEPT)] {
            let options = options.max_memory(2000 * length);
            let tree = tree(grammar, &options, &text, Observed::Complete);
            assert_close(tree.prob().ln(), length as f64 * (0.5 * kept).ln());
            assert_eq!(tree.to_string().matches("(s").count(), length);
            assert!(tree.drawing().len() < 400 * length);
        }
    }
}

#[test]
fn limits() {
    let mut doubling: String = (0..60)
        .map(|n| format!("e{n} -> e{0} e{0} : 1\n", n + 1))
        .collect();
    doubling += "e60 -> : 1";
    let small = TreeOptions::default().max_memory(1 << 16);
    let outcome = find(
        doubling.parse::<Grammar>().unwrap(),
        &small,
        "",
        Observed::Complete,
    );
    assert!(matches!(outcome, Err(TreeError::Memory(_))));

    for rule in [
        "s -> s : 0.5 | a : 0.5",
        "s -> s : 0.5 | a s : 0.25 | a : 0.25",
    ] {
        let mut heavy: Grammar = rule.parse().unwrap();
        heavy.set_weight(0, Wide::new(2.0));
        let assumed = TreeOptions::default().assume_consistent(true);
        let outcome = find(heavy, &assumed, "a a", Observed::Prefix);
        assert!(matches!(outcome, Err(TreeError::Unbounded(_))));
    }
}

/// Half of these grammars are right-linear, for the sake of tail calls.
fn random_grammar(random: &mut fastrand::Rng, shortest_rule: usize) -> Grammar {
    let mut grammar = Grammar::new("A");
    let nonterminals = ["A", "B", "C", "D"].map(|name| grammar.add_nonterminal(name));
    let terminals = ["x", "y"].map(|name| grammar.add_terminal(name));
    let right_linear = random.bool();
    for lhs in nonterminals {
        let mut rules = std::collections::BTreeMap::new();
        for _ in 0..random.usize(1..5) {
            let length = random.usize(shortest_rule..4);
            let symbol = |place: usize| -> Symbol {
                if random.bool() || right_linear && place + 1 < length {
                    terminals[random.usize(..2)].into()
                } else {
                    nonterminals[random.usize(..4)].into()
                }
            };
            let rhs: Vec<Symbol> = (0..length).map(symbol).collect();
            rules.insert(rhs, 0.1 + random.f64());
        }
        let sum: f64 = rules.values().sum();
        for (rhs, weight) in rules {
            grammar.add_rule(lhs, &rhs, Wide::new(weight / sum));
        }
    }
    grammar
}

fn random_text(random: &mut fastrand::Rng) -> Vec<&'static str> {
    (0..random.usize(..6))
        .map(|_| ["x", "y"][random.usize(..2)])
        .collect()
}

/// The best weight of every symbol over every span, improved until nothing changes.
fn oracle(grammar: &Grammar, words: &[&str], observed: Observed, noise: [f64; 3]) -> f64 {
    let ([kept, missed, random], n) = (noise, words.len());
    let masses = Masses::of(grammar).unwrap();
    let beyond = |i: usize, j: usize| {
        let after = i == n && observed != Observed::Complete;
        after || j == 0 && observed == Observed::Infix
    };
    let terminal = |name: &str, i: usize, j: usize| {
        let unseen = if beyond(j, j) { 1.0 } else { missed };
        let extras = |count: usize| random.powi(count as i32);
        match words[i..j].last() {
            None => unseen,
            Some(&last) => {
                let seen = if last == name { kept } else { random };
                f64::max(extras(j - i) * unseen, extras(j - i - 1) * seen)
            }
        }
    };
    let mut best = vec![vec![vec![0.0; n + 1]; n + 1]; grammar.nonterminals().len()];
    loop {
        let before = best.clone();
        for (rule, i) in grammar
            .rules()
            .flat_map(|rule| (0..=n).map(move |i| (rule, i)))
        {
            let mut reach = vec![0.0; n + 1];
            reach[i] = rule.weight.to_f64();
            for &symbol in rule.rhs {
                let over = |k: usize, j: usize| match symbol {
                    Symbol::Terminal(_) => terminal(grammar.name(symbol), k, j),
                    Symbol::Nonterminal(b) if beyond(k, j) => masses.total(b).to_f64(),
                    Symbol::Nonterminal(b) => best[b.index()][k][j],
                };
                let extend = |j| (0..=j).map(|k| reach[k] * over(k, j)).fold(0.0, f64::max);
                reach = (0..=n).map(extend).collect();
            }
            for (cell, reached) in best[rule.lhs.index()][i].iter_mut().zip(reach) {
                *cell = f64::max(*cell, reached);
            }
        }
        if best == before {
            let mass = masses.total(grammar.start()).to_f64();
            return if beyond(0, n) { mass } else { best[0][0][n] };
        }
    }
}

/// The weight of the derivation that a tree shows, and its words.
fn weigh<'a>(grammar: &Grammar, node: TreeNode<'a>, kept: f64, words: &mut Vec<&'a str>) -> f64 {
    let children = node.children();
    let own = match (node.kind(), node.label()) {
        (TreeNodeKind::Word, word) => {
            words.push(word);
            kept
        }
        (TreeNodeKind::Unseen, label) => (grammar.nonterminal(label)).map_or(1.0, |bare| {
            Masses::of(grammar).unwrap().total(bare).to_f64()
        }),
        (TreeNodeKind::Slip, "<missed>") => MISSED,
        (TreeNodeKind::Slip, _) => RANDOM / kept,
        (TreeNodeKind::Phrase, label) => {
            let planned = children.iter().filter_map(|child| match child.label() {
                "<extra>" => None,
                "<missed>" | "<replaced>" => Some(child.children()[0].label()),
                label => Some(label),
            });
            let is_shown = |rule: &prefixprob_grammar::Rule| {
                let rhs = rule.rhs.iter().map(|&symbol| grammar.name(symbol));
                grammar.name(rule.lhs) == label && rhs.eq(planned.clone())
            };
            grammar.rules().find(is_shown).unwrap().weight.to_f64()
        }
    };
    let below = children
        .into_iter()
        .map(|child| weigh(grammar, child, kept, words));
    own * below.product::<f64>()
}

#[test]
fn random_grammars_agree_with_the_oracle() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut found = 0;
    for _ in 0..400 {
        let (grammar, words) = (random_grammar(&mut random, 0), random_text(&mut random));
        let (options, noise) = match random.u8(..3) {
            0 => (noisy(), [KEPT, MISSED, RANDOM]),
            _ => (TreeOptions::default(), [1.0, 0.0, 0.0]),
        };
        for observed in [Observed::Prefix, Observed::Complete, Observed::Infix] {
            let tree = find(grammar.clone(), &options, &words.join(" "), observed).unwrap();
            let expected = oracle(&grammar, &words, observed, noise);
            assert_close(
                tree.as_ref().map_or(0.0, |tree| tree.prob().to_f64()),
                expected,
            );
            if let Some(tree) = tree {
                let mut shown = Vec::new();
                assert_close(weigh(&grammar, tree.root(), noise[0], &mut shown), expected);
                assert_eq!(shown, words);
                found += 1;
            }
        }
    }
    assert!(found > 500);
}

/// A PLCG made from a PCFG gives every derivation the same probability.
#[test]
fn a_left_corner_grammar_shows_the_trees_of_its_context_free_twin() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut found = 0;
    for _ in 0..600 {
        let (grammar, words) = (random_grammar(&mut random, 1), random_text(&mut random));
        let Ok(plcg) = Plcg::from_pcfg(&grammar) else {
            continue;
        };
        let labelled = LabelledGrammar::left_corner(&plcg, &plcg.to_weighted().unwrap());
        for observed in [Observed::Prefix, Observed::Complete] {
            let options = TreeOptions::default();
            let tree = find(labelled.clone(), &options, &words.join(" "), observed).unwrap();
            let expected = oracle(&grammar, &words, observed, [1.0, 0.0, 0.0]);
            assert_close(
                tree.as_ref().map_or(0.0, |tree| tree.prob().to_f64()),
                expected,
            );
            if let Some(tree) = tree {
                assert_close(weigh(&grammar, tree.root(), 1.0, &mut Vec::new()), expected);
                found += 1;
            }
        }
    }
    assert!(found > 100);
}
