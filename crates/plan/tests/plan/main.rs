//! Plan recognition against published values, closed forms and an enumerator.

mod induction;
mod oracle;
mod recognition;

use prefixprob_grammar::{AnyGrammar, Grammar};
use prefixprob_plan::{Options, Recognizer, Run};

fn pcfg(text: &str) -> AnyGrammar {
    AnyGrammar::Pcfg(text.parse::<Grammar>().unwrap())
}

fn recognizer(grammar: &AnyGrammar, change: impl FnOnce(&mut Options)) -> Recognizer {
    let mut options = Options::default();
    change(&mut options);
    Recognizer::new(grammar, &options).unwrap()
}

fn run<'a>(recognizer: &'a Recognizer, actions: &str) -> Run<'a> {
    let mut run = recognizer.start();
    for action in actions.split_whitespace() {
        run.push(action);
    }
    run
}

/// The joint of the plan of this name.
fn joint(recognizer: &Recognizer, actions: &str, plan: &str) -> f64 {
    let ranking = run(recognizer, actions).ranking().unwrap();
    let named = ranking
        .plans
        .iter()
        .filter(|ranked| recognizer.plans()[ranked.plan] == plan);
    named.map(|ranked| ranked.joint.to_f64()).sum()
}

#[track_caller]
fn assert_close(got: f64, expected: f64) {
    assert!(
        (got - expected).abs() <= 1e-9 * expected.abs(),
        "{got} is not {expected}"
    );
}
