//! Logic programs and goals: loading and proving end within their limits.
#![no_main]

use prefixprob_fuzz::{check_message, checked, limits, source, two_files};
use prefixprob_prover::{Options, Program, Prover};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (program, goal) = two_files(bytes);
    let options = Options::default().limits(&limits()).max_steps(2_000);
    let Some(program) =
        source("p.psm", program).and_then(|file| checked(Program::load_with(&file, &options)))
    else {
        return;
    };
    program.warnings().iter().for_each(check_message);
    if let Some(goal) = goal {
        checked(Prover::new(&program).prove(&String::from_utf8_lossy(goal)));
    }
});
