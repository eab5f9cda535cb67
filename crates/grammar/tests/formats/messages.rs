//! Errors and warnings.

use prefixprob_grammar::{Limits, ReadOptions, Source, read};

use crate::{load, rules_of};

#[test]
fn an_error_names_its_line_and_its_cause() {
    for (second_line, cause) in [
        ("A -> 'a' [0.x]", "`0.x` is not a number"),
        ("A -> 'a' [x]", "`x` is not a number"),
        ("A -> a : 0.x", "`0.x` is not a number"),
        ("A -> 'a' [-0.5] | 'b' [0.5]", "is negative"),
        ("A -> a : -0.5", "is negative"),
        ("A -> 'a' [nan]", "not a number"),
        ("A -> a : inf", "infinite"),
        ("A -> 'a' [1e999]", "infinite"),
        ("A -> 'a' [1/0]", "infinite"),
        ("A -> 'a' [0.5", "`[` is not closed"),
        ("A -> 'a' [0.5 | 'b' [0.5]", "`[` is not closed"),
        ("A -> 'a' 0.5]", "neither a weight nor"),
        ("A -> 'a' 0.5 | 'b' 0.5", "neither a weight nor"),
        ("A -> 'a' []", "neither a weight nor"),
        ("A -> 'a [1]", "quote is not closed"),
        ("A -> 'it's' [1]", "too early"),
        ("A -> 'a' [0.5] 'b' [0.5]", "expected `|`"),
        ("A -> a : 0.5 b : 0.5", "expected `|`"),
        ("A -> a : half | b : 0.5", "expected a number"),
        ("A -> a B -> b", "a second arrow"),
        ("A 'a' [1]", "expected an arrow"),
        ("A B -> 'a' [1]", "expected an arrow"),
        ("-> 'a' [1]", "left-hand side"),
        ("'A' -> 'a' [1]", "cannot have rules"),
        ("%begin A", "not a directive"),
        ("%start", "one symbol"),
        ("%start T", "`T` has no rules"),
        ("A -> 'a' [0.5] | 'b'", "`A` has weights on only some"),
        ("A -> 'a' [0.51] | 'b' [0.51]", "--weights raw"),
    ] {
        let error = load(
            &format!("S -> A [1]\n{second_line}"),
            &ReadOptions::default(),
        )
        .unwrap_err();
        assert!(
            error.line() == Some(2) && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_faulty_first_line_does_not_change_the_format() {
    for text in [
        "x: S → A\n1: A → a",
        "S->[A] : x\nA->[_a] : 1",
        "x\tS\tA\n1\tA\ta",
        "x S --> A\n1 A --> a",
    ] {
        let error = load(text, &ReadOptions::default()).unwrap_err();
        assert!(
            error.line() == Some(1) && error.message().contains("`x` is not a number"),
            "{error}"
        );
    }
}

#[test]
fn a_grammar_without_its_lexicon_is_refused() {
    for text in ["ROOT_0 -> NN_0 1.0", "12 S NP VP"] {
        assert!(
            load(text, &ReadOptions::default())
                .unwrap_err()
                .to_string()
                .contains("--lexicon")
        );
    }
}

#[track_caller]
fn the_warning(text: &str) -> String {
    let (_, warnings) = load(text, &ReadOptions::default()).unwrap();
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    warnings[0].to_string()
}

#[test]
fn sums_that_are_off_get_one_warning() {
    let warning = the_warning("S -> A [0.33] | a [0.66]\nA -> a [0.34] | b [0.34] | c [0.33]");
    assert!(
        warning.contains("`S` sum to 0.99, not 1; nor do those of `A`"),
        "{warning}"
    );
    assert_eq!(rules_of("S -> a [0.999999]"), "S>«a»=0.999999");
    assert!(the_warning("S -> a [0.999998]").contains("0.999998"));
}

#[test]
fn the_topmost_symbol_above_the_first_rule_is_suggested() {
    let text = "VP -> 'v' NP\nS -> NP VP\nOther -> NP\nTop -> S | Top Top\nNP -> 'n'";
    assert!(the_warning(text).contains("--start Top"));
    rules_of(&format!("{text}\n%start VP"));
    rules_of("S -> A | 'a'\nA -> S\nUnused -> 'b'");
}

#[test]
fn a_misspelt_nonterminal_is_marked_and_its_neighbour_suggested() {
    let expected = "\
g:1: the nonterminal `Np` has no rules, so it derives nothing
  1 | S -> NP 'sees' Np
    |                ^^
  help: did you mean `NP`?";
    assert_eq!(the_warning("S -> NP 'sees' Np\nNP -> 'kim'"), expected);
    assert!(the_warning("S -> NP sees Np\nNP -> kim").contains("did you mean `NP`?"));
    assert!(the_warning("S -> Noun sees Nuon\nNoun -> kim").contains("did you mean `Noun`?"));
    rules_of("S -> N V\nN -> I | Kim\nV -> v");
}

#[test]
fn what_was_probably_not_meant_as_a_word_gets_a_warning() {
    assert!(the_warning("S -> a S | ε").contains("leave the alternative empty"));
    assert!(the_warning("S -> 'ice cream'").contains("holds a space"));
    assert!(the_warning("S -> a 0.3 | b 0.7").contains("not as a weight"));
    assert!(the_warning("S -> 0.3 a | 0.7 b").contains("not as a weight"));
    assert!(the_warning("S -> a ∣ b").contains("a plain `|`"));
    assert!(the_warning("S -> a  // the only one").contains("begins with `#`"));
    assert!(the_warning("s -> s, s | a").contains("did you mean `s`?"));
    assert!(the_warning("1\tROOT\t\"s , s\"\n1\ts\ta").contains("did you mean `s`?"));
    assert!(the_warning("1\tROOT\t\",\"").contains("spreadsheet"));
    assert!(the_warning("s -> a # : 0.5 | b : 0.5").contains("begins a comment"));
    assert!(the_warning("S ->\n | a\n | b").contains("an empty alternative"));
    assert!(the_warning("S -> key : value").contains("read as a symbol"));
}

#[test]
fn many_slips_give_few_warnings() {
    let text: String = (0..20_000)
        .map(|k| format!("N{k} -> 'a' Missing{k} [0.5]\n"))
        .collect();
    let (_, warnings) = load(&text, &ReadOptions::default()).unwrap();
    assert_eq!(warnings.len(), 7);
    assert!(warnings[5].message().ends_with("and 19990 more"));
}

#[test]
fn rules_count_against_the_limit_on_memory() {
    let mut limits = Limits::default();
    limits.max_memory = 100_000;
    let text = format!("S -> a{}", "|".repeat(10_000));
    let source = Source::from_bytes("g", text.as_bytes(), &limits).unwrap();
    assert!(
        read(&source, &ReadOptions::default())
            .unwrap_err()
            .to_string()
            .contains("--max-memory")
    );
}
