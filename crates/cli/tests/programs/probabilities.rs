//! Runs `tests/probabilities.toml` through both engines, in the library and in the programs.

use std::collections::BTreeMap;
use std::fs;

use prefixprob_engine::{END, Model, Options, Source, Wide};
use serde::Deserialize;
use serde_json::Value;

use crate::shell::{Shell, report, root};

#[derive(Deserialize)]
struct Cases {
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    name: String,
    grammar: String,
    format: Option<String>,
    weights: Option<String>,
    #[serde(default)]
    assume_consistent: bool,
    tolerance: Option<f64>,
    lines: Vec<Line>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    text: String,
    prefix: Option<f64>,
    sentence: Option<f64>,
    infix: Option<f64>,
    ln_prefix: Option<f64>,
    ln_sentence: Option<f64>,
    next: Option<BTreeMap<String, f64>>,
    status: Option<String>,
}

/// What was found for a line. The probabilities are logarithms.
#[derive(Debug)]
struct Found {
    prefix: f64,
    sentence: f64,
    infix: Option<f64>,
    next: BTreeMap<String, f64>,
    status: String,
}

impl Line {
    fn holds(&self, found: &Found, tolerance: f64) -> bool {
        let close = |a: f64, b: f64| a == b || (a - b).abs() <= tolerance;
        let agrees = |expected: Option<f64>, found| expected.is_none_or(|ln| close(ln, found));
        let same_next = |next: &BTreeMap<String, f64>| {
            next.keys().eq(found.next.keys())
                && next
                    .iter()
                    .all(|(word, prob)| close(prob.ln(), found.next[word]))
        };
        agrees(self.prefix.map(f64::ln).or(self.ln_prefix), found.prefix)
            && agrees(
                self.sentence.map(f64::ln).or(self.ln_sentence),
                found.sentence,
            )
            && agrees(self.infix.map(f64::ln), found.infix.unwrap_or(f64::NAN))
            && self.next.as_ref().is_none_or(same_next)
            && self.status.as_deref().unwrap_or("ok") == found.status
    }
}

fn check(answer: impl Fn(&Case, &str, &Line) -> Found) {
    let text = fs::read_to_string(root().join("tests/probabilities.toml")).unwrap();
    let (mut checked, mut faults) = (0, Vec::new());
    for case in toml::from_str::<Cases>(&text).unwrap().case {
        for (line, engine) in case
            .lines
            .iter()
            .flat_map(|line| [(line, "chart"), (line, "prover")])
        {
            let found = answer(&case, engine, line);
            checked += 1;
            if !line.holds(&found, case.tolerance.unwrap_or(1e-11)) {
                faults.push(format!(
                    "{}, {:?}, on the {engine}: {found:?}",
                    case.name, line.text
                ));
            }
        }
    }
    report(checked, &faults);
}

#[test]
fn the_library_gives_the_known_values() {
    check(|case, engine, line| {
        let mut options = Options::default();
        options.engine = engine.parse().unwrap();
        options.assume_consistent = case.assume_consistent;
        options.read.format = case.format.as_ref().map(|name| name.parse().unwrap());
        options.read.weights = case
            .weights
            .as_ref()
            .map_or(options.read.weights, |name| name.parse().unwrap());
        let model = Model::read(&Source::from_text(&case.name, &case.grammar), &options).unwrap();
        let words = model.words(line.text.split_whitespace()).unwrap();
        let (mut scorer, mut prefix) = (model.scorer(), model.start());
        let score = scorer.line(&words).unwrap();
        assert_eq!(prefix.seek(&words).unwrap(), score.status, "{}", case.name);
        let next = prefix
            .next_distribution()
            .unwrap()
            .top(usize::MAX)
            .into_iter();
        let name = |word: Option<_>| {
            word.map_or(END, |word| model.grammar().name(word))
                .to_owned()
        };
        let mut infix = || {
            words
                .terminals()
                .map_or(Wide::ZERO, |all| scorer.infix_prob(all).unwrap())
        };
        Found {
            prefix: score.prefix_prob.ln(),
            sentence: score.sentence_prob.ln(),
            infix: line.infix.map(|_| infix().ln()),
            next: next.map(|(word, prob)| (name(word), prob.ln())).collect(),
            status: score.status.name().to_owned(),
        }
    });
}

#[test]
fn the_programs_give_the_known_values() {
    let shell = Shell::new();
    check(|case, engine, line| {
        shell.write("g", &case.grammar);
        let mut flags = format!(
            "--grammar g --engine {engine} --format json '{}'",
            line.text
        );
        flags.extend(
            case.format
                .iter()
                .map(|name| format!(" --grammar-format {name}")),
        );
        flags.extend(case.weights.iter().map(|name| format!(" --weights {name}")));
        flags.extend(case.assume_consistent.then_some(" --assume-consistent"));
        let rows = |program: &str| -> Vec<Value> {
            let outcome = shell.run(&format!("{program} {flags}"));
            assert_eq!(outcome.exit, Some(0), "{}: {}", case.name, outcome.stderr);
            outcome
                .stdout
                .lines()
                .map(|row| row.parse().unwrap())
                .collect()
        };
        let ln = |value: &Value| value.as_f64().unwrap_or(f64::NEG_INFINITY);
        let row = &rows(if line.infix.is_some() {
            "prefixprob --infix"
        } else {
            "prefixprob"
        })[0];
        let candidate = |row: Value| Some((row["word"].as_str()?.to_owned(), ln(&row["logprob"])));
        Found {
            prefix: ln(&row["prefix_logprob"]),
            sentence: ln(&row["sentence_logprob"]),
            infix: row.get("infix_logprob").map(ln),
            next: rows("nextword --top 0")
                .into_iter()
                .filter_map(candidate)
                .collect(),
            status: row["status"].as_str().unwrap().to_owned(),
        }
    });
}
