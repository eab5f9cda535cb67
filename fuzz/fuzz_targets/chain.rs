//! Markov chains: `.tra` with `.lab`, `.drn` and tables.
#![no_main]

use prefixprob_fuzz::{check_message, checked, limits, lines, two_files};
use prefixprob_markov::{Chain, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (transitions, labels) = two_files(bytes);
    let mut options = ReadOptions::default();
    options.limits = limits();
    options.normalize = bytes.len().is_multiple_of(2);
    let labels = labels.map(|labels| lines("c.lab", labels));
    let Some(chain) = checked(Chain::read(lines("c", transitions), labels, &options)) else {
        return;
    };
    chain.warnings().iter().for_each(check_message);
    checked(chain.find("goal"));
    assert!(
        chain
            .initial()
            .iter()
            .all(|&state| !chain.name(state).is_empty())
    );
});
