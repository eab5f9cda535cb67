use prefixprob_solver::{Cause, System, Wide};

use crate::{assert_diverges, assert_near, assert_solves, solve, variable, wide};

#[test]
fn branching_dies_out_with_the_ratio_of_its_odds() {
    for (split, stop) in [
        (0.9, 0.1),
        (0.6, 0.4),
        (0.5001, 0.4999),
        (0.5000001, 0.4999999),
        (0.500000000001, 0.499999999999),
        (1.0, 1e-200),
    ] {
        assert_solves(
            &format!("a = {split} a a + {stop}"),
            &(stop / split).to_string(),
            1e-15,
        );
    }
    assert!(!solve("a = 0.6 a a + 0.4").is_linear());
}

#[test]
fn critical_components_are_exactly_one_however_they_are_stacked() {
    let third = 1.0 / 3.0;
    for equations in [
        "a = 0.5 a a + 0.5".to_owned(),
        "a = 0.4999999 a a + 0.5000001".to_owned(),
        "a = 0.5 a a + 0.5 b; b = 0.5 b b + 0.5 c; c = 0.1 d + 0.2 + 0.7; d = 0.5 d d + 0.5"
            .to_owned(),
        format!(
            "a = {third} a a a + {third} b + {third} b b; b = {third} b b + {third} b + {third}"
        ),
        "a = 0.333333333333333 a a + 0.333333333333333 a + 0.333333333333333".to_owned(),
        "a = 0.1 b b b + 0.7 b + 0.2; b = 0.3 c + 0.7 a; c = 0.9 a + 0.1 b".to_owned(),
        // With the probabilities as factors.
        "a = 1 p a a + 1 q; p = 0.5; q = 0.5".to_owned(),
    ] {
        assert_solves(&equations, "1", 0.0);
    }
}

#[test]
fn a_critical_component_feels_the_root_of_a_tiny_loss() {
    // 1 − a = √(1 − b) at each level.
    assert_solves(
        "a = 0.5 a a + 0.5 b; b = 1 + 1e-20 z",
        "0.9999999999",
        1e-15,
    );
    assert_solves(
        "a = 0.5 a a + 0.5 b; b = 0.5 b b + 0.5 c; c = 0.5 c c + 0.5 + 0.5e-40 z",
        "0.99999",
        1e-12,
    );
}

#[test]
fn stiff_components_keep_their_digits() {
    assert_solves(
        "a = 1 b + 0.6e-30 a a + 0.4e-30; b = 0.3 a + 0.7 b",
        "0.6666666666666666",
        1e-14,
    );
    assert_solves("a = 1 b + 0.5e-500 a a + 0.5e-500; b = 1 a", "1", 0.0);
    assert_solves("a = 1 a + 0.8e-500 a a + 0.2e-500", "0.25", 1e-14);
}

#[test]
fn variables_may_differ_by_a_thousand_orders() {
    // b = 1e-1000 · a, and a = 0.6 a² + 0.4.
    let solution = solve("a = 0.6e1000 a b + 0.4; b = 1e-1000 a");
    assert_near(
        solution[variable(1)],
        wide("6.666666666666667e-1001"),
        1e-14,
    );
    let solution = solve("a = 0.6 a a + 0.4 + 1e-5000 b; b = 1e-1000 a a + 0.5 b + 0.25 b b");
    assert_near(
        solution[variable(1)],
        wide("8.888888888888889e-1001"),
        1e-14,
    );
}

#[test]
fn a_critical_point_of_raw_weights_is_found_and_reported() {
    for (equations, want) in [
        ("a = 1 a a + 0.25", 0.5),
        ("a = 0.1 a a + 2.5", 5.0),
        ("a = 0.3 a a + 0.4 a + 0.3 b; b = 1; c = 5 c c + 0.05", 1.0),
        ("a = 4 a a a + 0.19245008972987526", 0.28867513459481287),
        ("a = 1 b + 1 c; b = 0.5 a a; c = 0.5", 1.0),
        ("a = 0.1 a a + 0.5 b; b = 0.1 b b + 2.5", 5.0),
    ] {
        let solution = solve(equations);
        assert_near(solution[variable(0)], Wide::new(want), 1e-9);
        assert!(!solution.warnings().is_empty(), "{equations}");
    }
}

#[test]
fn raw_weights_near_a_critical_point_are_told_from_it() {
    // (1 − √(1 − 4c)) / 2
    assert_solves("a = 1 a a + 0.249999", "0.499", 1e-12);
    assert_diverges("a = 1 a a + 0.250000000001", &[0]);
    assert_diverges("a = 4 a a + 6", &[0]);
    assert_diverges("a = 0.5 b b + 0.5; b = 1.001 a", &[0, 1]);
}

#[test]
fn variables_without_a_finite_derivation_are_zero() {
    assert_solves("a = 5 a a + 5 a b; b = 0.5 a + 0.5", "0", 0.0);
    assert!(solve("a = 0.5 a a z + 0.5").is_linear());
}

#[test]
fn an_exponent_that_keeps_doubling_is_an_error() {
    let mut system = System::with_variables(100);
    system.add_term(variable(0), wide("0.5"), &[]);
    (1..100).for_each(|v| system.add_term(variable(v), Wide::ONE, &[variable(v - 1); 2]));
    assert_eq!(system.solve().unwrap_err().cause(), &Cause::OutOfRange);
}
