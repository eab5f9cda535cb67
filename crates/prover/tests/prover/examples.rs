//! The programs in `grammars/`.

use prefixprob_prover::Prover;

use crate::{assert_prob, load};

fn text(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/../../grammars/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn example(name: &str) -> Prover {
    load(&text(name))
}

#[test]
fn the_papers_chain_reaches_s3_with_0_6() {
    let mut prover = example("reach.psm");
    assert_prob(&mut prover, "reach(s0,s3)", 0.6);
    assert_prob(&mut prover, "reach(s0,s4)", 0.6 * 5.0 / 6.0);
    assert_prob(&mut prover, "reach(s2,s3)", 0.0);
}

/// The share of the `k^n` draws in which some number is unique.
fn one_round(n: u32, k: u32) -> f64 {
    let has_unique = |draw: &u32| {
        let count = |number| {
            (0..n)
                .filter(|&place| draw / k.pow(place) % k == number)
                .count()
        };
        (0..k).any(|number| count(number) == 1)
    };
    (0..k.pow(n)).filter(has_unique).count() as f64 / f64::from(k.pow(n))
}

#[test]
fn a_leader_is_elected_for_certain_and_in_a_round_as_often_as_a_number_is_unique() {
    let mut prover = example("leader.psm");
    assert_prob(&mut prover, "elected_within(3,2,1)", 0.75);
    assert_prob(&mut prover, "elected(3,1)", 0.0);
    for (n, k) in [(1, 2), (2, 2), (3, 2), (3, 4), (4, 3), (5, 4), (6, 2)] {
        let p = one_round(n, k);
        assert_prob(&mut prover, &format!("elected({n},{k})"), 1.0);
        assert_prob(&mut prover, &format!("elected_within({n},{k},1)"), p);
        assert_prob(
            &mut prover,
            &format!("elected_within({n},{k},3)"),
            1.0 - (1.0 - p).powi(3),
        );
    }
}

#[test]
fn p_table_keeps_the_election_to_one_goal_a_round() {
    assert_eq!(
        example("leader.psm")
            .prove("round(4,3,unlimited)")
            .unwrap()
            .nodes(),
        1
    );
    let mut all_tabled = load(&text("leader.psm").replace(":- p_table", "%"));
    assert_prob(&mut all_tabled, "elected(4,3)", 1.0);
    assert!(all_tabled.prove("elected(4,3)").unwrap().nodes() > 3usize.pow(4));
}

#[test]
fn the_machine_sums_over_the_time_at_which_it_wore_out() {
    let from_the_start = 0.1 * 0.5 * 0.5 * 0.5;
    let later = 0.9 * 0.95 * (0.1 * 0.5 * 0.5 + 0.9 * 0.05 * (0.1 * 0.5 + 0.9 * 0.05));
    assert_prob(
        &mut example("machine.psm"),
        "parts([good,bad,bad])",
        from_the_start + later,
    );
    assert_prob(&mut example("machine.psm"), "parts([_,_,_])", 1.0);
}

#[test]
fn the_outage_network_gives_its_marginals() {
    let down = |cut: f64| cut * 0.9 + (1.0 - cut) * 0.05 * 0.8;
    let mut prover = example("outage.psm");
    assert_prob(&mut prover, "day(yes,_,_,down)", 0.1 * down(0.4));
    assert_prob(
        &mut prover,
        "day(_,_,_,down)",
        0.1 * down(0.4) + 0.9 * down(0.01),
    );
}

#[test]
fn a_surname_dies_out_with_the_least_root() {
    assert_prob(&mut example("surname.psm"), "dies_out", 0.4);
}
