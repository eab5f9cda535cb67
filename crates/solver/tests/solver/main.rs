//! The solver against closed forms, planted solutions and plain iteration.

mod closure;
mod components;
mod linear;
mod nonlinear;
mod random;
mod wide;

use prefixprob_solver::{Solution, System, Variable, Wide};

fn wide(text: &str) -> Wide {
    text.parse().unwrap()
}

fn variable(index: usize) -> Variable {
    Variable::from_index(index)
}

/// The system of equations such as `a = 0.5 a b + 0.5; b = 1e-400`, whose variables are letters.
fn system(equations: &str) -> System {
    let letter = |word: &str| variable(usize::from(word.trim().as_bytes()[0] - b'a'));
    let mut system = System::with_variables(26);
    for equation in equations.split(';') {
        let (left, right) = equation.split_once('=').unwrap();
        for term in right.split('+') {
            let mut words = term.split_whitespace();
            let coefficient = wide(words.next().unwrap());
            system.add_term(
                letter(left),
                coefficient,
                &words.map(letter).collect::<Vec<_>>(),
            );
        }
    }
    system
}

fn solve(equations: &str) -> Solution {
    system(equations).solve().unwrap()
}

#[track_caller]
fn assert_near(got: Wide, want: Wide, tolerance: f64) {
    let gap = got.max(want).saturating_sub(got.min(want));
    assert!(gap <= want * Wide::new(tolerance), "{got} is not {want}");
}

/// Checks the variable `a`, and that there is no warning.
#[track_caller]
fn assert_solves(equations: &str, want: &str, tolerance: f64) {
    let solution = solve(equations);
    assert_near(solution[variable(0)], wide(want), tolerance);
    assert_eq!(solution.warnings(), []);
}

#[track_caller]
fn assert_diverges(equations: &str, variables: &[usize]) {
    let error = system(equations).solve().unwrap_err();
    assert!(error.is_divergent(), "{error}");
    let indices: Vec<usize> = error.variables().iter().map(|v| v.index()).collect();
    assert_eq!(indices, variables);
}
