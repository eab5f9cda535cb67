//! Grammars in every format but `prism` and `plcg`: whatever is read can be written in any
//! format or is refused, and what is written reads back.
#![no_main]

use prefixprob_fuzz::{check_message, checked, source, two_files};
use prefixprob_grammar::{
    AnyGrammar, Format, Grammar, ReadOptions, Source, Weights, read, write, write_with_lexicon,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (rules, lexicon) = two_files(bytes);
    let mut options = ReadOptions::default();
    options.lexicon = lexicon.and_then(|lexicon| source("lexicon", lexicon));
    options.weights = Weights::ALL[bytes.len() % Weights::ALL.len()];
    let Some((AnyGrammar::Pcfg(grammar), warnings)) =
        source("g", rules).and_then(|rules| checked(read(&rules, &options)))
    else {
        return;
    };
    warnings.into_iter().for_each(check_message);
    assert!(
        grammar.useless().len().max(grammar.left_recursive().len()) <= grammar.nonterminals().len()
    );
    for &format in Format::ALL
        .iter()
        .filter(|format| !matches!(format, Format::Prism | Format::Plcg))
    {
        let Some(back) = through(&grammar, format) else {
            continue;
        };
        assert_eq!(words(&back), words(&grammar), "{format}");
        if matches!(format, Format::Nltk | Format::Paper) {
            assert_eq!(
                write(&back, Format::Nltk),
                write(&grammar, Format::Nltk),
                "{format}"
            );
        }
    }
});

fn words(grammar: &Grammar) -> Vec<&str> {
    let mut words: Vec<&str> = grammar.terminals().map(|word| grammar.name(word)).collect();
    words.sort_unstable();
    words
}

fn through(grammar: &Grammar, format: Format) -> Option<Grammar> {
    let mut options = ReadOptions::default();
    options.weights = Weights::Raw;
    let text = if format.has_lexicon() {
        let (text, lexicon) = checked(write_with_lexicon(grammar, format))?;
        options.lexicon = Some(Source::from_text("lexicon", lexicon));
        text
    } else {
        checked(write(grammar, format))?
    };
    match read(&Source::from_text("written", &text), &options) {
        Ok((back, _)) => Some(back.cfg().clone()),
        Err(error) => panic!("{format}:\n{text}\n{error}"),
    }
}
