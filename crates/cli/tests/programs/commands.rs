//! Runs the transcripts in `tests/commands`. A line that begins with `# ` starts a new case.
//!
//! `PAGE=limits cargo test --test programs commands` runs the files whose names contain `limits`.

use std::{env, fs};

use crate::shell::{files, report};
use crate::transcript;

#[test]
fn the_programs_print_what_the_transcripts_show() {
    let wanted = env::var("PAGE").unwrap_or_default();
    let (mut checked, mut faults) = (0, Vec::new());
    for path in files("tests/commands", "txt") {
        let name = path.file_name().unwrap().to_string_lossy();
        let text = fs::read_to_string(&path).unwrap();
        let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).collect();
        let cases = lines.split(|(_, line)| line.starts_with("# "));
        for case in cases.filter(|case| !case.is_empty() && name.contains(&wanted)) {
            let steps = transcript::steps(case.iter().copied());
            checked += steps.len();
            faults.extend(transcript::faults(&name, &steps));
        }
    }
    report(checked, &faults);
}
