//! Decoding: a stream gives the lines of the whole file, and clean text is left as it is.
#![no_main]

use prefixprob_fuzz::{checked, lines, source};
use prefixprob_text::{clean, parse_count, parse_number, parse_size};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(source) = source("in.txt", bytes) else {
        return;
    };
    assert_eq!(clean(source.text()), source.text());
    let mut stream = lines("in.txt", bytes);
    for expected in source.text().split_terminator('\n') {
        assert_eq!(stream.next_line().unwrap().unwrap().text, expected);
        checked(parse_count(expected));
        checked(parse_size(expected));
        assert!(checked(parse_number(expected)).is_none_or(f64::is_finite));
    }
    assert!(stream.next_line().unwrap().is_none());
});
