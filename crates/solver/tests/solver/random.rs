use prefixprob_solver::{Options, System, Wide};

use crate::{assert_near, variable};

type Terms = Vec<(usize, Wide, Vec<usize>)>;

fn system_of(n: usize, terms: &Terms) -> System {
    let mut system = System::with_variables(n);
    for (of, coefficient, factors) in terms {
        let factors: Vec<_> = factors.iter().copied().map(variable).collect();
        system.add_term(variable(*of), *coefficient, &factors);
    }
    system
}

fn apply(terms: &Terms, x: &[Wide]) -> Vec<Wide> {
    let mut next = vec![Wide::ZERO; x.len()];
    for (of, coefficient, factors) in terms {
        next[*of] += *coefficient * factors.iter().map(|&factor| x[factor]).product();
    }
    next
}

#[test]
fn small_systems_agree_with_plain_iteration_from_zero() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut settled, mut exploded) = (0, 0);
    for _ in 0..1500 {
        let (n, degree) = (rng.usize(1..7), rng.usize(1..4));
        let mut terms = Terms::new();
        for of in 0..n {
            let weights: Vec<f64> = (0..rng.usize(..5)).map(|_| rng.f64() + 0.01).collect();
            let total =
                [1.0, 1.0, 0.3 + 2.0 * rng.f64()][rng.usize(..3)] / weights.iter().sum::<f64>();
            for weight in weights {
                let factors = (0..rng.usize(..=degree)).map(|_| rng.usize(..n)).collect();
                terms.push((of, Wide::new(weight * total), factors));
            }
        }
        rng.shuffle(&mut terms);
        let solution = system_of(n, &terms).solve();
        let mut x = vec![Wide::ZERO; n];
        for _ in 0..1000 {
            let next = apply(&terms, &x);
            if next == x {
                let solution = solution.unwrap_or_else(|error| panic!("{error}: {terms:?}"));
                (0..n).for_each(|v| assert_near(solution[variable(v)], x[v], 1e-12));
                settled += 1;
                break;
            } else if next.iter().any(|value| value.ln() > 300.0) {
                assert!(solution.unwrap_err().is_divergent());
                exploded += 1;
                break;
            }
            x = next;
        }
    }
    assert!(settled > 1000 && exploded > 50, "{settled}, {exploded}");
}

/// Plants a solution at which each equation is more than half constant and at most quadratic.
/// The Jacobian there shrinks it, so it is the least.
fn planted(
    rng: &mut fastrand::Rng,
    n: usize,
    width: usize,
    degree: usize,
    spread: f64,
) -> (System, Vec<Wide>) {
    let x: Vec<Wide> = (0..n).map(|_| Wide::from_ln(-spread * rng.f64())).collect();
    let mut terms = Terms::new();
    for of in 0..n {
        terms.push((of, x[of] * Wide::new(0.55), Vec::new()));
        for _ in 0..width {
            let factors: Vec<usize> = (0..rng.usize(1..=degree)).map(|_| rng.usize(..n)).collect();
            let product: Wide = factors.iter().map(|&factor| x[factor]).product();
            terms.push((
                of,
                x[of] * Wide::new(0.45 / width as f64) / product,
                factors,
            ));
        }
    }
    (system_of(n, &terms), x)
}

#[test]
fn large_systems_give_back_a_planted_solution() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (n, width) in [(20, 3), (130, 40), (250, 3), (3000, 5)] {
        for (degree, spread) in [(1, 0.2), (1, 3000.0), (2, 0.0), (2, 0.2), (2, 3000.0)] {
            let (system, x) = planted(&mut rng, n, width, degree, spread);
            for options in [Options::default(), Options::default().max_memory(1000)] {
                let solution = system.solve_with(&options).unwrap();
                (0..n).for_each(|v| assert_near(solution[variable(v)], x[v], 1e-12));
            }
        }
    }
}
