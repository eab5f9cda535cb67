//! Action logs: plain text, tables, XES and their times.
#![no_main]

use prefixprob_fuzz::{check_message, checked, lines};
use prefixprob_plan::{Log, LogOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = LogOptions::default();
    options.labelled = bytes.len().is_multiple_of(4);
    let Some(mut log) = checked(Log::new(lines("log", bytes), &options)) else {
        return;
    };
    while checked(log.next_case()).flatten().is_some() {}
    log.warnings().into_iter().for_each(check_message);
});
