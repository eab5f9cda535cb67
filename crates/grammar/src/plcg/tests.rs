use super::*;
use crate::{Diagnostic, Format, Masses, ReadOptions, Source, Weights};

const RULES: &str = "s -> s s | a | b c\n";

fn read_with(text: &str, weights: Weights) -> Result<(Plcg, Vec<Diagnostic>), Diagnostic> {
    let options = ReadOptions {
        weights,
        ..ReadOptions::default()
    };
    Plcg::read(&Source::from_text("g.plcg", text), &options)
}

fn read(text: &str) -> Result<(Plcg, Vec<Diagnostic>), Diagnostic> {
    read_with(text, Weights::Checked)
}

fn listing(plcg: &Plcg) -> Vec<String> {
    let cfg = plcg.cfg();
    let choices = cfg.nonterminals().flat_map(|goal| plcg.choices(goal));
    let line = |c: Choice| format!("{} {} {}", c.switch.name(cfg), c.outcome.name(cfg), c.prob);
    let mut lines: Vec<String> = choices.map(line).collect();
    lines.sort();
    lines
}

#[test]
fn a_switch_that_is_left_out_is_uniform_and_an_outcome_is_impossible() {
    let text = format!("{RULES}%first s # words\n a : 1\n\n# the rest is uniform\n");
    let (plcg, warnings) = read(&text).unwrap();
    let expected = [
        "att(s) attach 0.5",
        "att(s) project 0.5",
        "first(s) 'a' 1",
        "first(s) 'b' 0",
        "lc(s,'a') s -> 'a' 1",
        "lc(s,'b') s -> 'b' 'c' 1",
        "lc(s,s) s -> s s 1",
    ];
    assert_eq!(listing(&plcg), expected);
    assert_eq!(warnings, []);
}

#[test]
fn what_the_rules_lack_is_refused_by_name_and_line() {
    for (switches, line, message) in [
        ("%lc s c\n", 2, "the rules have no switch lc(s,'c')"),
        ("%first t\n a [1]", 2, "the rules have no switch `first(t)`"),
        (
            "%first s\n c [1]",
            3,
            "the switch first(s) has no outcome 'c'",
        ),
        (
            "%first s\n d [1]",
            3,
            "the switch first(s) has no outcome `d`",
        ),
        (
            "%lc s a\n s -> b c [1]",
            3,
            "lc(s,'a') has no outcome s -> 'b' 'c'",
        ),
        (
            "%lc s a\n s -> a a [1]",
            3,
            "lc(s,'a') has no outcome `s -> a a`",
        ),
        ("%att s\n attach", 3, "expected a probability"),
        ("%att s\n attach [-1]", 3, "the probability `-1`"),
        ("%att s\n attach [1]\n project [1]", 2, "att(s) sum to 2"),
        (
            "%att s\n attach [1]\n%att s\n attach [1]",
            4,
            "att(s) is given twice",
        ),
        ("%att s", 2, "att(s) is given no outcomes"),
        ("%att a", 2, "a word cannot be a goal"),
        ("%lc s", 2, "too few symbols"),
        ("%att s\n attach [1]\n%start s", 4, "this is no switch"),
        ("%plcg 2", 2, "version `2`"),
    ] {
        let error = read(&format!("{RULES}{switches}")).unwrap_err();
        assert!(error.message().contains(message), "{switches}: {error}");
        assert_eq!(error.line(), Some(line), "{switches}: {error}");
    }
    let error = read("s -> a t\nt -> b | ").unwrap_err();
    assert!(error.message().contains("has an empty rule"), "{error}");
}

#[test]
fn sums_are_treated_as_a_pcfgs_are() {
    let text = format!("{RULES}%att s\n attach [3/8]\n project [1/8]");
    let (plcg, warnings) = read(&text).unwrap();
    assert_eq!(listing(&plcg)[0], "att(s) attach 0.375");
    assert!(warnings[0].message().contains("att(s) sum to 0.5"));
    let (plcg, warnings) = read_with(&text, Weights::Normalize).unwrap();
    assert_eq!(listing(&plcg)[0], "att(s) attach 0.75");
    assert_eq!(warnings, []);
}

#[test]
fn a_written_file_reads_back_under_any_name() {
    let pcfg: Grammar = r#"
        S -> S , NP|X [0.3] | : "it's" [0.1] | 'S' '[' : [0.6]
        , -> ',' [1]
        : -> ':' [1e-400] | '#' S [1]
        NP|X -> NP|X '%lc' [1/3] | S [2/3]"#
        .parse()
        .unwrap();
    let plcg = Plcg::from_pcfg(&pcfg).unwrap();
    let text = plcg.write().unwrap();
    assert_eq!(Format::detect(&Source::from_text("-", &text)), Format::Plcg);
    let (again, warnings) = read(&text).unwrap();
    assert_eq!(listing(&again), listing(&plcg));
    assert_eq!(warnings, []);
}

#[test]
fn a_pcfg_without_a_plcg_is_refused_by_name() {
    for (pcfg, message) in [
        ("s -> a t\nt -> b | ", "t has an empty rule"),
        ("s -> a t : 1\nt -> b : 0.9", "the weights of t sum to 0.9,"),
        ("s -> a | t\nt -> a t", "no sentence is derived by t"),
        ("s -> 'a' | t", "no sentence is derived by t"),
        (
            "s -> s : 0.9999999 | a : 1e-6",
            "the weights of s sum to 1.0000009",
        ),
    ] {
        let error = Plcg::from_pcfg(&pcfg.parse().unwrap()).unwrap_err();
        assert!(error.to_string().contains(message), "{pcfg}: {error}");
    }
}

#[test]
fn uniform_switches_can_lose_mass() {
    // A finished s attaches, or takes two more goals and is a finished s again, so
    // x = 1/2 + x³/2, whose least root is (√5 − 1)/2.
    let (plcg, _) = read("s -> s s s | a").unwrap();
    let weighted = plcg.to_weighted().unwrap().into_grammar();
    let mass = Masses::of(&weighted).unwrap().total(weighted.start());
    assert!((mass.to_f64() - (5f64.sqrt() - 1.0) / 2.0).abs() < 1e-14);
}

#[test]
fn a_rule_weighs_the_product_of_its_steps_choices() {
    let pcfg: Grammar =
        "s -> s t : 0.2 | t : 0.8\nt -> s a : 0.3 | b : 0.7 | c : 0.0\nu -> t u : 0.5 | d : 0.5"
            .parse()
            .unwrap();
    let plcg = Plcg::from_pcfg(&pcfg).unwrap();
    let weighted = plcg.to_weighted().unwrap();
    for (rule, step) in weighted.grammar().rules().zip(weighted.steps()) {
        let choices = plcg.choices(step.goal);
        let probs = step
            .choices()
            .map(|(switch, outcome)| prob_of(&choices, switch, outcome));
        assert_eq!(rule.weight, probs.product());
        assert!(!rule.weight.is_zero());
        assert_ne!(pcfg.name(step.goal), "u", "nothing reaches u");
    }
}

#[test]
fn quadratically_many_switches_meet_the_memory_limit() {
    let rules = (0..300).map(|n| format!("n{n} -> n{} n{n} | a\n", n + 1));
    let pcfg: Grammar = rules.collect::<String>().parse().unwrap();
    let too_large = PlcgError::TooLarge { limit: 1 << 20 };
    let uniform = Plcg::uniform(&pcfg).unwrap();
    assert_eq!(uniform.to_weighted_within(1 << 20).unwrap_err(), too_large);
    assert_eq!(
        Plcg::from_pcfg_within(&pcfg, 1 << 20).unwrap_err(),
        too_large
    );
}
