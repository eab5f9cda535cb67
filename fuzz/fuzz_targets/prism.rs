//! Grammars in PRISM's syntax: what is written reads back.
#![no_main]

use prefixprob_compiler::{read_grammar, write_grammar};
use prefixprob_fuzz::{check_message, checked, source};
use prefixprob_grammar::{AnyGrammar, ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let Some((AnyGrammar::Pcfg(grammar), warnings)) =
        source("g.psm", bytes).and_then(|file| checked(read_grammar(&file, &options)))
    else {
        return;
    };
    warnings.into_iter().for_each(check_message);
    let text = write_grammar(&grammar);
    let back = read_grammar(&Source::from_text("written.psm", &text), &options);
    let (back, _) = back.unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert!(back.cfg().rules().len() >= grammar.rules().len(), "{text}");
});
