//! Penn Treebank brackets: what is read gives a grammar, or a message.
#![no_main]

use prefixprob_fuzz::{check_message, checked, limits, source};
use prefixprob_learn::{InduceOptions, TreeOptions, Treebank};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut treebank = Treebank::new(TreeOptions::default());
    let Some(warnings) =
        source("t.mrg", bytes).and_then(|file| checked(treebank.read(&file, &limits())))
    else {
        return;
    };
    warnings.into_iter().for_each(check_message);
    checked(treebank.induce_pcfg(&InduceOptions::default()));
});
