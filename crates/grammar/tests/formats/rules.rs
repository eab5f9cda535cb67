//! The formats `nltk` and `paper`.

use prefixprob_grammar::{ReadOptions, Weights};

use crate::{listed, load, rules_of};

#[test]
fn one_grammar_as_people_type_it() {
    for text in [
        "S -> S 'a' [0.25] | 'b' [0.75]",
        "S->S'a'[0.25]|'b'[0.75]",
        "S -> S \"a\" [ 1 / 4 ]  # it's | fine\nS -> 'b' [7.5e-01]# too",
        "# title\n\n  S -> S 'a' [.25]\n  # between\n    | 'b' [.75]",
        "S -> S \\\n 'a' [0.25] | \\  # more\n 'b'\\\n [0.75]",
        "S → S ‘a’ [0,25] | “b” [0,75]",
        "S\u{a0}–>\u{a0}S ’a’[25%] | 'b’ [75 %]",
        "S --> S 'a' [0.25] | 'b' [0.75]",
        "% start S\nS ::= S a [0.25] | b [0.75]",
        "S -> S a : 0.25 | b : 0.75",
        "S -> S a : ¼ | b [¾]",
        "S->S a:0.25|b:3/4",
        "S --> S a: 0,25 | b :0.75# comment",
        "S -> S 'a':1 / 4 | 'b' : \\\n 0.75",
        "S -> S a : 0.125 | b [0.75]\nS -> S a : 0.125",
        "Grammar with 2 productions (start state = S)\n    S -> S 'a' [0.25]\n    S -> 'b' [0.75]",
        "[S -> S 'a' [0.25], S -> 'b' [0.75]]",
        "[S -> S 'a' [0.25],\n S -> 'b' [0.75]]",
    ] {
        assert_eq!(rules_of(text), "S>S,«a»=0.25 S>«b»=0.75", "{text}");
    }
}

#[test]
fn an_alternative_may_be_empty() {
    for text in [
        "S -> 'a' S |",
        "S -> 'a' S [0.5] | [0.5]",
        "S -> a S : 0.5 | : 0.5",
        "S -> a S\nS ->",
        "S -> 'a' S | ''",
    ] {
        assert_eq!(rules_of(text), "S>«a»,S=0.5 S>=0.5", "{text}");
    }
}

#[test]
fn quotes_make_a_word_of_anything() {
    let text = r#"S -> 'it\'s' "'" '"' '#' '|' '\\' '1\/2' '[1]' ':' '->' 'S' [1]"#;
    assert_eq!(
        rules_of(text),
        r#"S>«it's»,«'»,«"»,«#»,«|»,«\»,«1\/2»,«[1]»,«:»,«->»,«S»=1"#
    );
}

#[test]
fn without_quotes_punctuation_is_words() {
    assert_eq!(
        rules_of("s -> [ s ] s : 0.5 | [ ] : 0.25 | ( : ) : 0.25"),
        "s>«[»,s,«]»,s=0.5 s>«[»,«]»=0.25 s>«(»,«:»,«)»=0.25"
    );
    assert_eq!(
        rules_of("s -> [ s ] : 0.5\ns -> x : 0.5"),
        "s>«[»,s,«]»=0.5 s>«x»=0.5"
    );
    assert_eq!(
        rules_of("s -> at 12:30 | it's C# | “ s ” | a[i]"),
        "s>«at»,«12:30»=0.25 s>«it's»,«C#»=0.25 s>«“»,s,«”»=0.25 s>«a[i]»=0.25"
    );
    assert_eq!(rules_of("B -> B 0\nB -> B 1"), "B>B,«0»=0.5 B>B,«1»=0.5");
    assert_eq!(rules_of("<s> -> <s>|<unk>"), "<s>><s>=0.5 <s>>«<unk>»=0.5");
}

#[test]
fn a_treebanks_symbols_are_read_as_nltk_prints_them() {
    for name in [
        "PRP$",
        "VP|<NP-,>",
        "NP|<DT--LRB->",
        "NP|<''-#>^<S>",
        "ADVP|PRT",
        "''",
        "``",
        "#",
        ":",
        ",",
        "-NONE-",
        "S+VP",
        "N'",
        "S\\NP",
        "S[dcl]",
        "%",
    ] {
        let text = format!("S -> {name} {name} [1.0]\n{name} -> \"''\" [1.0]");
        assert_eq!(rules_of(&text), format!("S>{name},{name}=1 {name}>«''»=1"));
    }
}

#[test]
fn the_tag_for_a_number_sign_needs_no_weights() {
    assert_eq!(
        rules_of("QP -> # CD\n# -> '#'\nCD -> '1'"),
        "QP>#,CD=1 #>«#»=1 CD>«1»=1"
    );
}

#[test]
fn a_long_arrow_does_not_make_words_of_bars_and_comments() {
    for text in [
        "S --> a|b",
        "S --> a  # one\nS --> b",
        "S --> \\\n a\nS --> b",
    ] {
        assert_eq!(rules_of(text), "S>«a»=0.5 S>«b»=0.5", "{text}");
    }
    assert_eq!(rules_of("Q --> # 's\n# --> #1"), "Q>#,«'s»=1 #>«#1»=1");
}

#[test]
fn a_bar_between_symbols_needs_no_spaces() {
    assert_eq!(
        rules_of("S -> A|B\nA -> 'a'\nB -> 'b'"),
        "S>A=0.5 S>B=0.5 A>«a»=1 B>«b»=1"
    );
}

#[test]
fn the_start_symbol_is_the_options_then_the_files_then_the_first_rules() {
    let start = |text: &str, asked: Option<&str>| {
        let mut options = ReadOptions::default();
        options.start = asked.map(str::to_owned);
        let (grammar, _) = load(text, &options).unwrap();
        grammar.name(grammar.start()).to_owned()
    };
    assert_eq!(start("A -> B\nB -> C\nC -> c", None), "A");
    assert_eq!(start("A -> B\nB -> C\nC -> c\n%start B # here", None), "B");
    assert_eq!(start("A -> B\nB -> C\nC -> c\n%start B", Some("C")), "C");
}

#[test]
fn weights_are_normalised_or_kept_as_asked() {
    let weighed = |weights| {
        let mut options = ReadOptions::default();
        options.weights = weights;
        listed(&load("S -> A [3] | b [1]\nA -> a | b", &options).unwrap().0).join(" ")
    };
    assert_eq!(
        weighed(Weights::Normalize),
        "S>A=0.75 S>«b»=0.25 A>«a»=0.5 A>«b»=0.5"
    );
    assert_eq!(weighed(Weights::Raw), "S>A=3 S>«b»=1 A>«a»=0.5 A>«b»=0.5");
    assert_eq!(rules_of("S -> a [1] | b [1e-400]"), "S>«a»=1 S>«b»=1e-400");
}

#[test]
fn long_lines_take_linear_time() {
    for piece in ["a|", "[ ", "'a' ", "a[", ": ", "‘"] {
        let text = format!("S -> {}a\nX|Y -> b", piece.repeat(100_000));
        assert!(load(&text, &ReadOptions::default()).is_ok(), "{piece}");
    }
}
