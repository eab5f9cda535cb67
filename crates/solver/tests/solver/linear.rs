use prefixprob_solver::{Cause, Method, Options, Solution, System, Wide};

use crate::{assert_diverges, assert_near, assert_solves, solve, system, variable, wide};

#[test]
fn tiny_exits_are_not_lost() {
    for exit in ["e-12", "e-30", "e-400"] {
        let stay = 1.0 - wide(&format!("1{exit}")).to_f64();
        let leave = format!("0.7{exit} + 0.3{exit} z");
        assert_solves(&format!("a = {stay} a + {leave}"), "0.7", 1e-15);
        assert_solves(
            &format!("a = {stay} b + {leave}; b = 0.1 a + 0.2 a + 0.7 b"),
            "0.7",
            1e-15,
        );
        assert_solves(
            &format!("a = {stay} a + 1{exit} b; b = 1e30"),
            "1e30",
            1e-15,
        );
    }
}

#[test]
fn a_short_row_is_read_as_it_was_written() {
    assert_solves("a = 0.999999999999 a + 0.7e-12", "0.7", 1e-15);
    assert_solves("a = 0.999999999999 a + 5", "5e12", 1e-15);
}

#[test]
fn a_factor_just_below_one_counts_as_a_loss() {
    assert_solves("a = 1 a b + 1e-30; b = 1 + 3e-30 z", "0.25", 1e-15);
    assert_solves(
        "a = 1 a b + 1e-30; b = 1 c + 3e-30 z; c = 0.5 b + 0.5",
        "0.14285714285714285",
        1e-15,
    );
}

#[test]
fn rows_above_one_may_converge() {
    assert_solves("a = 3 b + 1; b = 0.25 a", "4", 1e-15);
    assert_solves("a = 1e500 b + 1; b = 0.5e-500 a", "2", 1e-15);
    assert_solves(
        "a = 1 b + 1 c; b = 0.25 a + 0.125; c = 0.25 a",
        "0.25",
        1e-15,
    );
}

#[test]
fn cancellation_that_cannot_be_avoided_is_reported() {
    let solution =
        solve("a = 1 b + 1 c; b = 0.3 a + 1e-12; c = 0.699999999999 a; d = 0.5 d + 0.5 a");
    let [warning] = solution.warnings() else {
        panic!("{:?}", solution.warnings())
    };
    assert_eq!(warning.variables().len(), 3);
    assert!(warning.accuracy() < 1e-2);
    assert_near(solution[variable(0)], Wide::ONE, warning.accuracy());
}

#[test]
fn divergence_names_its_component() {
    assert_diverges("a = 1 a + 0.5", &[0]);
    assert_diverges("a = 1 b; b = 2 c + 1; c = 0.5 b", &[1, 2]);
    assert_diverges("a = 0.1 a + 0.2 a + 0.7 a + 0.001", &[0]);
    assert_diverges("a = 1 a + 0.5 b; b = 1e-40", &[0]);
    assert_diverges("a = 1.000000000001 a + 1e-20", &[0]);
}

#[test]
fn only_what_the_roots_need_is_solved() {
    let system = system("a = 0.5 b z + 0.25 + 0.5 a; b = 2 b + 1; z = 3 z");
    let solution = system
        .solve_for(&[variable(0)], &Options::default())
        .unwrap();
    assert_eq!(solution[variable(0)], wide("0.5"));
    assert!(solution.is_linear());
    assert!(
        system
            .solve_for(&[variable(1)], &Options::default())
            .is_err()
    );
}

/// A walk on a square that ends at its edges, worth `value` there.
fn square(side: usize, steps: [f64; 4], value: impl Fn(i32, i32) -> Wide) -> System {
    let mut system = System::with_variables(side * side);
    for state in 0..side * side {
        let (x, y) = ((state % side) as i32, (state / side) as i32);
        for (p, (x, y)) in steps
            .into_iter()
            .zip([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)])
        {
            let mut next = variable((y * side as i32 + x).max(0) as usize);
            if x.min(y) < 0 || x.max(y) == side as i32 {
                next = system.variable();
                system.add_term(next, value(x, y), &[]);
            }
            system.add_term(variable(state), Wide::new(p), &[next]);
        }
    }
    system
}

/// Solves the walk whose value at its edges, and so everywhere, is `(left/right)^x · (down/up)^y`.
#[track_caller]
fn check_square(side: usize, steps: [f64; 4], options: &Options, method: Method) -> Solution {
    let [across, up] = [steps[1] / steps[0], steps[3] / steps[2]].map(Wide::new);
    let value = |x: i32, y: i32| across.powi((x + 1) as u64) * up.powi((y + 1) as u64);
    let solution = square(side, steps, value).solve_with(options).unwrap();
    assert_eq!(solution.stats().of(method).largest, side * side);
    for state in 0..side * side {
        let want = value((state % side) as i32, (state / side) as i32);
        assert_near(solution[variable(state)], want, 1e-12);
    }
    solution
}

const DRIFT: [f64; 4] = [0.375, 0.125, 0.3125, 0.1875];

#[test]
fn a_reversible_component_has_the_same_values_with_and_without_sprs_ldl() {
    let method = if cfg!(feature = "ldl") {
        Method::Ldl
    } else {
        Method::Elimination
    };
    let with = check_square(40, DRIFT, &Options::default(), method);
    let without = check_square(
        40,
        DRIFT,
        &Options::default().ldl(false),
        Method::Elimination,
    );
    for (&with, &without) in with.values().iter().zip(without.values()) {
        assert_near(with, without, 1e-13);
    }
}

#[test]
fn factors_beyond_f64_are_redone_wide() {
    check_square(
        40,
        [0.5, 1e-25, 0.5, 1e-20],
        &Options::default(),
        Method::Elimination,
    );
}

#[test]
fn a_stiff_reversible_component_is_not_left_to_sprs_ldl() {
    let equations = "a = 1 b + 0.7e-30 + 0.3e-30 z; b = 0.3 a + 0.7 c; c = 1 b";
    assert_solves(equations, "0.7", 1e-15);
    assert_eq!(
        solve(equations).stats().of(Method::Elimination).variables,
        3
    );
}

#[test]
fn without_memory_for_fill_it_iterates() {
    check_square(
        20,
        DRIFT,
        &Options::default().max_memory(100),
        Method::Iteration,
    );
}

/// A random graph of high degree with a tiny exit, of which 0.7 wins.
fn expander(size: usize, system: &mut System, exit: Wide) {
    let mut rng = fastrand::Rng::with_seed(1);
    let lost = system.variable();
    for state in 0..size {
        let others = (1..32)
            .map(|_| rng.usize(..size))
            .chain([(state + 1) % size]);
        others
            .for_each(|next| system.add_term(variable(state), wide("0.03125"), &[variable(next)]));
    }
    system.add_term(variable(0), exit * wide("0.7"), &[]);
    system.add_term(variable(1), exit * wide("0.3"), &[lost]);
}

#[test]
fn stiffness_does_not_slow_iteration() {
    let mut system = System::with_variables(200);
    expander(200, &mut system, wide("1e-40"));
    let iterated = system
        .solve_with(&Options::default().max_memory(100))
        .unwrap();
    let eliminated = system.solve().unwrap();
    assert_eq!(iterated.stats().of(Method::Iteration).largest, 200);
    assert_eq!(eliminated.stats().of(Method::Elimination).largest, 200);
    assert_near(iterated[variable(9)], eliminated[variable(9)], 1e-12);
}

#[test]
fn bounds_that_do_not_meet_are_an_error_and_hold() {
    // Two equal clusters, one that wins and one that loses, which hardly ever change over.
    let size = 18;
    let mut system = System::with_variables(2 * size + 1);
    for state in 0..2 * size {
        let cluster = state / size * size..state / size * size + size;
        cluster.for_each(|next| {
            system.add_term(
                variable(state),
                Wide::new(1.0 / size as f64),
                &[variable(next)],
            )
        });
        system.add_term(
            variable(state),
            wide("1e-20"),
            &[variable((state + size) % (2 * size))],
        );
        system.add_term(
            variable(state),
            wide("1e-20"),
            &[variable(2 * size)][..state / size],
        );
    }
    let truth = wide("2") / wide("3");
    assert_near(system.solve().unwrap()[variable(0)], truth, 1e-14);
    let error = system
        .solve_with(&Options::default().max_memory(100))
        .unwrap_err();
    let Cause::BoundsApart { bounds, .. } = error.cause() else {
        panic!("{error}")
    };
    assert!(
        bounds[0].0 < truth && Some(truth) < bounds[0].1,
        "{bounds:?}"
    );
}
