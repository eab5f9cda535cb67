use prefixprob_solver::{Cause, Closure, Operation, Options, Wide};

use crate::{assert_near, variable, wide};

type Entries = Vec<(u32, u32, Wide)>;

/// Rows that sum to at most 0.6, so that 100 powers give the closure to the last digit.
fn random_matrix(rng: &mut fastrand::Rng, n: usize, degree: usize) -> (Entries, Vec<Wide>) {
    let (mut entries, mut exits) = (Vec::new(), Vec::new());
    for row in 0..n as u32 {
        let weights: Vec<f64> = (0..rng.usize(..=degree))
            .map(|_| 0.6 * rng.f64() / degree as f64)
            .collect();
        exits.push(Wide::new(1.0 - weights.iter().sum::<f64>()));
        entries.extend(
            weights
                .iter()
                .map(|&w| (row, rng.u32(..n as u32), Wide::new(w))),
        );
    }
    (entries, exits)
}

fn power_series(entries: &Entries, b: &[Wide]) -> Vec<Wide> {
    (0..100).fold(b.to_vec(), |x, _| {
        let mut next = b.to_vec();
        entries
            .iter()
            .for_each(|&(i, j, w)| next[i as usize] += w * x[j as usize]);
        next
    })
}

#[test]
fn solves_and_operations_match_the_power_series() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (n, degree) in [
        (1, 2),
        (4, 3),
        (12, 2),
        (30, 4),
        (60, 60),
        (300, 3),
        (250, 40),
        (700, 8),
    ] {
        let (entries, exits) = random_matrix(&mut rng, n, degree);
        let b: Vec<Wide> = (0..n)
            .map(|_| Wide::new(rng.f64()) * wide("1e-700"))
            .collect();
        let closure = Closure::new(n, &entries, &exits, &Options::default()).unwrap();
        let (mut solved, mut transposed, mut run) = (b.clone(), b.clone(), b.clone());
        closure.solve(&mut solved);
        closure.solve_transposed(&mut transposed);
        for operation in closure.operations() {
            match operation {
                Operation::Add { to, from, factor } => {
                    run[to as usize] = run[to as usize] + factor * run[from as usize]
                }
                Operation::Scale { of, factor } => run[of as usize] *= factor,
            }
        }
        let flipped = entries.iter().map(|&(i, j, w)| (j, i, w)).collect();
        let (want, want_transposed) = (power_series(&entries, &b), power_series(&flipped, &b));
        for i in 0..n {
            assert_near(solved[i], want[i], 1e-13);
            assert_near(run[i], want[i], 1e-13);
            assert_near(transposed[i], want_transposed[i], 1e-13);
        }
    }
}

fn operation_count(n: u32, edges: impl Iterator<Item = (u32, u32)>) -> usize {
    let entries: Entries = edges.map(|(i, j)| (i, j, Wide::new(1e-6))).collect();
    let exits = vec![Wide::new(0.5); n as usize];
    let closure = Closure::new(n as usize, &entries, &exits, &Options::default());
    closure.unwrap().operations().len()
}

#[test]
fn sparse_shapes_stay_sparse() {
    let n = 50_000;
    let ring = (0..n).map(|v| (v, (v + 1) % n));
    let two_hubs = (2..n).flat_map(|v| [(0, v), (v, 0), (1, v), (v, 1)]);
    // Its symmetric pattern is an expander, but only the edges to 0 close cycles.
    let restarts = (0..n)
        .flat_map(|v| [v + 1, 2 * v + 2, 3 * v + 5, 0].map(|w| (v, if w < n { w } else { 0 })));
    assert!(operation_count(n, ring) <= 4 * n as usize);
    assert!(operation_count(n, two_hubs) <= 6 * n as usize);
    assert!(operation_count(n, restarts) <= 8 * n as usize);
}

#[test]
fn a_class_without_exit_is_named() {
    let entries = [(0, 1, wide("0.5")), (1, 2, Wide::ONE), (2, 1, Wide::ONE)];
    let exits = [wide("0.5"), Wide::ZERO, Wide::ZERO];
    let error = Closure::new(3, &entries, &exits, &Options::default()).unwrap_err();
    assert!(error.is_divergent());
    assert_eq!(error.variables(), [variable(1), variable(2)]);
}

#[test]
fn fill_past_the_limit_is_refused() {
    let (entries, exits) = random_matrix(&mut fastrand::Rng::with_seed(2), 300, 60);
    let error = Closure::new(
        300,
        &entries,
        &exits,
        &Options::default().max_memory(10_000),
    );
    assert!(matches!(
        error.unwrap_err().cause(),
        Cause::Memory { limit: 10_000, .. }
    ));
}
