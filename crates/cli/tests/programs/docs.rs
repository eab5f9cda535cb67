//! Runs every `console` block of the README and the docs, each page in one scratch folder.
//!
//! `PAGE=scoring cargo test --test programs docs` runs the pages whose names contain `scoring`.

use std::{env, fs};

use crate::shell::{files, report};
use crate::transcript::{self, Step};

fn steps(page: &str) -> Vec<Step> {
    let mut lines = (1..).zip(page.lines());
    let mut steps = Vec::new();
    while let Some((_, fence)) = lines.find(|(_, line)| line.trim() == "```console") {
        let indent = fence.len() - fence.trim_start().len();
        let block = lines.by_ref().take_while(|(_, line)| line.trim() != "```");
        steps.extend(transcript::steps(
            block.map(|(number, line)| (number, line.get(indent..).unwrap_or(""))),
        ));
    }
    steps
}

#[test]
fn the_docs_show_what_the_programs_print() {
    let wanted = env::var("PAGE").unwrap_or_default();
    let (mut checked, mut faults) = (0, Vec::new());
    for path in [files(".", "md"), files("docs", "md")].concat() {
        let name = path.file_name().unwrap().to_string_lossy();
        if name.contains(&wanted) {
            let steps = steps(&fs::read_to_string(&path).unwrap());
            checked += steps.len();
            faults.extend(transcript::faults(&name, &steps));
        }
    }
    report(checked, &faults);
}

#[test]
fn the_docs_link_to_files_that_exist() {
    let (mut checked, mut faults) = (0, Vec::new());
    for path in [files(".", "md"), files("docs", "md")].concat() {
        let page = fs::read_to_string(&path).unwrap();
        let links = page.split("](").skip(1);
        let targets = links.filter_map(|link| link.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            checked += 1;
            if !path.with_file_name(target).exists() {
                faults.push(format!("{} links to {target}", path.display()));
            }
        }
    }
    report(checked, &faults);
}
