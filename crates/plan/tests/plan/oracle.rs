//! Random grammars with finitely many derivations, all of which are listed. Each is sent through
//! the noisy channel into an automaton for the observation, which no grammar transform touches.

use prefixprob_engine::Engine;
use prefixprob_grammar::{AnyGrammar, Grammar, Nonterminal, Plcg, Symbol, Wide};
use prefixprob_plan::{Noise, Observed};

use crate::{assert_close, joint, recognizer};

/// The last is not in the grammars.
const ACTIONS: [&str; 3] = ["x", "y", "odd"];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Any,
    LeftLinear,
    RightLinear,
}

/// `Day` reaches `S` once, by way of `Hour` or not. Below it, rules lead only to later symbols.
fn random_grammar(random: &mut fastrand::Rng, shape: Shape, shortest: usize) -> Grammar {
    let mut grammar = Grammar::new("Day");
    let symbols = ["Day", "Hour", "S", "A", "B", "C"].map(|name| grammar.add_nonterminal(name));
    let actions = ["x", "y"].map(|name| Symbol::from(grammar.add_terminal(name)));
    for (level, &lhs) in symbols.iter().enumerate() {
        let mut rules = std::collections::BTreeMap::new();
        for _ in 0..random.usize(1..4) {
            let length = random.usize(if level < 2 { 1 } else { shortest }..4);
            let mut rhs: Vec<Symbol> = (0..length).map(|_| actions[random.usize(..2)]).collect();
            let below = &symbols[(level + 1).max(4)..];
            for symbol in rhs.iter_mut().filter(|_| shape == Shape::Any) {
                if let Some(&next) = random.choice(below).filter(|_| random.u8(..3) == 0) {
                    *symbol = next.into();
                }
            }
            let place = match shape {
                Shape::Any => random.usize(..length.max(1)),
                Shape::LeftLinear => 0,
                Shape::RightLinear => length.saturating_sub(1),
            };
            let next = random.choice(&symbols[level + 1..if level < 2 { 3 } else { 6 }]);
            if let (Some(symbol), Some(&next)) = (rhs.get_mut(place), next) {
                *symbol = next.into();
            }
            rules.insert(rhs, 0.1 + random.f64());
        }
        let sum: f64 = rules.values().sum();
        for (rhs, weight) in rules {
            grammar.add_rule(lhs, &rhs, Wide::new(weight / sum));
        }
    }
    grammar
}

#[derive(Clone)]
struct Derivation {
    /// Empty until the symbol that chooses is expanded.
    plan: Vec<String>,
    actions: Vec<usize>,
    prob: f64,
}

fn expand(
    grammar: &Grammar,
    symbol: Symbol,
    chooser: Nonterminal,
    so_far: Derivation,
) -> Vec<Derivation> {
    let lhs = match symbol {
        Symbol::Nonterminal(lhs) => lhs,
        Symbol::Terminal(action) => {
            let actions = [so_far.actions, vec![action.index()]].concat();
            return vec![Derivation { actions, ..so_far }];
        }
    };
    let apply = |rule: prefixprob_grammar::Rule| {
        let mut begun = so_far.clone();
        begun.prob *= rule.weight.to_f64();
        let names: Vec<&str> = rule
            .rhs
            .iter()
            .map(|&symbol| grammar.name(symbol))
            .collect();
        begun.plan.extend((lhs == chooser).then(|| names.join(" ")));
        rule.rhs.iter().fold(vec![begun], |all, &next| {
            all.into_iter()
                .flat_map(|one| expand(grammar, next, chooser, one))
                .collect()
        })
    };
    grammar
        .rules()
        .filter(|rule| rule.lhs == lhs)
        .flat_map(apply)
        .collect()
}

/// How much of `text` is matched after one more action; `text.len() + 1` has failed.
fn step(text: &[usize], observed: Observed, matched: usize, action: usize) -> usize {
    if matched == text.len() && observed != Observed::Complete {
        matched
    } else if observed == Observed::Infix {
        let seen = [&text[..matched], &[action]].concat();
        (0..=seen.len())
            .rfind(|&length| seen.ends_with(&text[..length]))
            .unwrap()
    } else if text.get(matched) == Some(&action) {
        matched + 1
    } else {
        text.len() + 1
    }
}

/// The probability that what is logged of `planned` shows `text`.
fn shown(planned: &[usize], text: &[usize], observed: Observed, noise: f64) -> f64 {
    let mut states = vec![0.0; text.len() + 2];
    states[0] = 1.0;
    for &action in planned {
        let mut waiting = std::mem::replace(&mut states, vec![0.0; text.len() + 2]);
        while waiting.iter().sum::<f64>() > 1e-25 {
            let mut again = vec![0.0; text.len() + 2];
            for (state, &prob) in waiting.iter().enumerate().filter(|(_, prob)| **prob > 0.0) {
                states[step(text, observed, state, action)] += prob * (1.0 - noise);
                states[state] += prob * noise / 3.0;
                for random in 0..ACTIONS.len() {
                    let share = prob * noise / 3.0 / ACTIONS.len() as f64;
                    states[step(text, observed, state, random)] += share;
                    again[step(text, observed, state, random)] += share;
                }
            }
            waiting = again;
        }
    }
    states[text.len()]
}

fn check(seed: u64, rounds: usize, engine: Engine) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut positive = 0;
    for round in 0..rounds {
        let shape = [Shape::Any, Shape::LeftLinear, Shape::RightLinear][round % 3];
        let left_corner = random.u8(..3) == 0;
        let grammar = random_grammar(&mut random, shape, usize::from(left_corner));
        let chooser = ["Day", "S"][random.usize(..2)];
        let observed = [Observed::Prefix, Observed::Complete, Observed::Infix][random.usize(..3)];
        let noise = [0.0, 0.15][random.usize(..2)];
        let text: Vec<usize> = (0..random.usize(..5))
            .map(|_| random.usize(..5) / 2)
            .collect();

        let (plan, actions) = (Vec::new(), Vec::new());
        let nothing = Derivation {
            plan,
            actions,
            prob: 1.0,
        };
        let all = expand(
            &grammar,
            grammar.start().into(),
            grammar.nonterminal(chooser).unwrap(),
            nothing,
        );
        if all.len() > 300 {
            continue;
        }
        let grammar = match left_corner {
            true => AnyGrammar::Plcg(Plcg::from_pcfg(&grammar).unwrap()),
            false => AnyGrammar::Pcfg(grammar),
        };
        let recognizer = recognizer(&grammar, |options| {
            options.plans_of = (chooser != "Day").then(|| chooser.to_owned());
            (options.observed, options.noise) = (observed, Noise::new(noise).unwrap());
            options.model.engine = engine;
            // These grammars are consistent, so the assumption changes nothing.
            options.model.assume_consistent = observed != Observed::Infix && random.bool();
        });
        let actions: Vec<&str> = text.iter().map(|&action| ACTIONS[action]).collect();
        let plans: std::collections::BTreeSet<&String> =
            all.iter().map(|one| &one.plan[0]).collect();
        for plan in plans {
            let of_plan = all.iter().filter(|one| one.plan[0] == *plan);
            let expected: f64 = of_plan
                .map(|one| one.prob * shown(&one.actions, &text, observed, noise))
                .sum();
            assert_close(joint(&recognizer, &actions.join(" "), plan), expected);
            positive += usize::from(expected > 0.0);
        }
    }
    assert!(positive > rounds / 2);
}

#[test]
fn the_chart_agrees_with_the_enumerator() {
    check(1, 600, Engine::Chart);
}

#[test]
fn the_prover_agrees_with_the_enumerator() {
    check(2, 90, Engine::Prover);
}
