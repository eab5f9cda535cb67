//! Left-corner grammars: what is read expands to a CFG, and what is written reads back.
#![no_main]

use prefixprob_fuzz::{check_message, checked, limits, source};
use prefixprob_grammar::{Plcg, ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let Some((plcg, warnings)) =
        source("g.plcg", bytes).and_then(|file| checked(Plcg::read(&file, &options)))
    else {
        return;
    };
    warnings.into_iter().for_each(check_message);
    checked(plcg.to_weighted_within(limits().max_memory));
    if let Some(text) = checked(plcg.write()) {
        let back = Plcg::read(&Source::from_text("written.plcg", &text), &options);
        let (back, _) = back.unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(back.cfg().rules().len(), plcg.cfg().rules().len());
    }
});
