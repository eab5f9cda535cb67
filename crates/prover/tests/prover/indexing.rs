//! An index may pass over no clause that matches, and change no order.

use fastrand::Rng;

use crate::{assert_prob, load};

fn term(rng: &mut Rng, variables: u8, depth: usize) -> String {
    if rng.u8(..100) < variables {
        return "_".to_owned();
    }
    match rng.usize(..if depth == 0 { 2 } else { 5 }) {
        0 => ["a", "b", "c", "[]"][rng.usize(..4)].to_owned(),
        1 => ["1", "2", "1.0", "5000000000"][rng.usize(..4)].to_owned(),
        2 => format!("g({})", term(rng, variables, depth - 1)),
        _ => format!(
            "[{}|{}]",
            term(rng, variables, depth - 1),
            term(rng, variables, depth - 1)
        ),
    }
}

fn arguments(rng: &mut Rng, arity: usize, variables: u8) -> String {
    let terms: Vec<_> = (0..arity).map(|_| term(rng, variables, 2)).collect();
    terms.join(",")
}

#[test]
fn a_call_finds_what_a_scan_finds_while_clauses_come_and_go() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (arity, variables) = (rng.usize(1..6), [0, 5, 40][rng.usize(..3)]);
        let mut facts: Vec<_> = (0..rng.usize(1..80))
            .map(|number| format!("f({},{number})", arguments(rng, arity, variables)))
            .collect();
        let mut prover = load(&(facts.join(".\n") + "."));
        let mut goals = Vec::new();
        for number in 100..140 {
            let fact = format!("f({},{number})", arguments(rng, arity, variables));
            match rng.usize(..4) {
                0 => {
                    goals.push(format!("asserta({fact})"));
                    facts.insert(0, fact);
                }
                1 => {
                    goals.push(format!("assertz({fact})"));
                    facts.push(fact);
                }
                2 if facts.len() > 1 => {
                    goals.push(format!(
                        "retract({})",
                        facts.remove(rng.usize(..facts.len()))
                    ));
                }
                _ => {}
            }
            let call = format!("f({},N)", arguments(rng, arity, 55));
            goals.push(format!(
                "findall(N, {call}, L{number}), findall(N, member({call}, [{}]), L{number})",
                facts.join(",")
            ));
        }
        assert_prob(&mut prover, &goals.join(", "), 1.0);
    }
}
