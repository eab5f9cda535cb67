//! Other tools' formats.

use prefixprob_grammar::{Format, ReadOptions, Source};

use crate::{listed, load, rules_of, with_lexicon};

const RULES: &str = "ROOT>NP,«runs»=1 NP>«kim»=0.75 NP>NP,NP=0.25";

#[test]
fn each_format_is_told_from_its_content() {
    for (format, text) in [
        (
            Format::Genlm,
            "1.0: ROOT → NP runs\n# nouns\n0.75: NP → kim\n0.25: NP → NP NP",
        ),
        (
            Format::Genlm,
            "Grammar {\n  1: ROOT -> NP runs\n  0,75 : NP->kim\n  1/4:NP → NP NP\n}",
        ),
        (
            Format::Earleyx,
            "ROOT->[NP _runs] : 1.0\nNP->[_kim] : 0.75\nNP->[NP NP] : 2.5E-1",
        ),
        (
            Format::Earleyx,
            "0.1 ROOT → [NP _runs]:1\nNP -> [_kim] : 0,75\nNP->[NP NP] : 0.25",
        ),
        (
            Format::Johnson,
            "ROOT --> NP runs\n3 0.1 NP --> kim\nNP --> NP NP",
        ),
        (
            Format::Johnson,
            "1\tROOT\t-->\tNP runs\n0,3 NP —> kim\n0.1 NP → NP NP",
        ),
        (
            Format::Eisner,
            "# top\n1\tROOT\tNP runs\n\n3\tNP\tkim  # a name\n1\tNP\tNP NP",
        ),
        (Format::Eisner, "1 ROOT NP runs\n3 NP kim\n1 NP NP NP"),
    ] {
        let source = Source::from_text("g", text);
        assert_eq!(Format::detect(&source), format, "{text}");
        let (grammar, _) = load(text, &ReadOptions::default()).unwrap();
        let rounded = listed(&grammar)
            .join(" ")
            .replace("0.7499999999999999", "0.75");
        assert_eq!(rounded, RULES, "{text}");
    }
}

#[test]
fn a_name_makes_a_plcg_and_a_switch_a_prism_program() {
    let detect = |name: &str, text: &str| Format::detect(&Source::from_text(name, text));
    assert_eq!(detect("g.PLCG.gz", "s -> s s | a"), Format::Plcg);
    assert_eq!(
        detect(
            "g",
            "% a grammar\np :- ( a -> b ; c ).\n  values(s,[[s,s],[a]])."
        ),
        Format::Prism
    );
    assert_eq!(detect("g", "values('->',[[a]])."), Format::Prism);
    assert_eq!(
        detect("g", "# values(s,[[a]]).\nvalues(x) -> a"),
        Format::Nltk
    );
}

#[test]
fn root_is_the_start_symbol_where_the_format_says_so() {
    for text in ["A->[_a] : 1\nROOT->[A] : 1", "1\tA\ta\n1\tROOT\tA"] {
        let (grammar, warnings) = load(text, &ReadOptions::default()).unwrap();
        assert_eq!((grammar.name(grammar.start()), warnings.len()), ("ROOT", 0));
    }
    let (grammar, warnings) = load("1\tA\ta", &ReadOptions::default()).unwrap();
    assert_eq!(grammar.name(grammar.start()), "A");
    assert!(warnings[0].message().contains("ROOT"));
}

#[test]
fn punctuation_tags_are_not_syntax() {
    assert_eq!(
        rules_of("ROOT->[: #] : 1\n:->[_:] : 1\n#->[_] _[ __] : 1"),
        "ROOT>:,#=1 :>«:»=1 #>«]»,«[»,«_»=1"
    );
    assert_eq!(rules_of("1 : --> ; #\n1 # --> |"), ":>«;»,#=1 #>«|»=1");
    assert_eq!(rules_of("1: : → ; #"), ":>«;»,«#»=1");
}

#[test]
fn bitpar_normalises_over_the_grammar_and_the_lexicon_together() {
    let options = with_lexicon("run\tNP 2\tVB 7\n#\tNP 1");
    let (grammar, _) = load("4 S NP VB\n1 NP NP NP", &options).unwrap();
    assert_eq!(
        listed(&grammar).join(" "),
        "S>NP,VB=1 NP>NP,NP=0.25 NP>«run»=0.5 VB>«run»=1 NP>«#»=0.25"
    );
}

#[test]
fn berkeley_has_a_weight_for_each_subsymbol_and_lists_the_identity() {
    let rules = "ROOT_0 -> ROOT_0 1.0\nROOT_0 -> NN_0 NN_1 1.0\nNN_1 -> NN_1 1.0";
    for lexicon in [
        "NN dog [0.25, 1.0]\nNN , [7.5E-1, 0.0]",
        "NN dog [0,25, 1,0]\nNN , [0.75,0.0]",
    ] {
        let (grammar, warnings) = load(rules, &with_lexicon(lexicon)).unwrap();
        assert_eq!(warnings, []);
        assert_eq!(
            listed(&grammar).join(" "),
            "ROOT_0>NN_0,NN_1=1 NN_0>«dog»=0.25 NN_1>«dog»=1 NN_0>«,»=0.75 NN_1>«,»=0"
        );
    }
}

#[test]
fn a_fault_in_the_lexicon_names_the_lexicon() {
    let error = load("1 S A", &with_lexicon("a\tA 1\nb\tA x")).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some("lexicon"), Some(2)));
}

#[test]
fn a_lexicon_does_not_make_up_for_an_empty_grammar() {
    let error = load("", &with_lexicon("NN dog [1.0]")).unwrap_err();
    assert_eq!(error.to_string(), "g: the file has no rules");
}
