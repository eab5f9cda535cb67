use prefixprob_solver::{Options, Wide};

use crate::{Transition, assert_near, reach, read, tra};

/// Every state is mentioned. Some are absorbing, and a transition may be given twice.
pub fn transitions(rng: &mut fastrand::Rng, states: usize) -> Vec<Transition> {
    let mut transitions = Vec::new();
    for from in 0..states {
        let weights: Vec<f64> = (0..rng.usize(..5)).map(|_| rng.f64() + 0.1).collect();
        let total: f64 = weights.iter().sum();
        transitions.extend(
            weights
                .iter()
                .map(|w| (from, rng.usize(..states), w / total)),
        );
        transitions.extend(weights.is_empty().then_some((from, from, 1.0)));
    }
    transitions
}

/// The probability of reaching state 0 within 2⁴⁰ steps, by squaring the matrix.
fn by_squaring(transitions: &[Transition], states: usize) -> Vec<f64> {
    let mut matrix = vec![vec![0.0; states]; states];
    matrix[0][0] = 1.0;
    for &(from, to, prob) in transitions.iter().filter(|transition| transition.0 != 0) {
        matrix[from][to] += prob;
    }
    for _ in 0..40 {
        let two_steps = |row: &Vec<f64>| {
            let through = |to: usize| row.iter().zip(&matrix).map(|(p, next)| p * next[to]).sum();
            let row: Vec<f64> = (0..states).map(through).collect();
            let total: f64 = row.iter().sum();
            row.iter().map(|prob| prob / total).collect()
        };
        matrix = matrix.iter().map(two_steps).collect();
    }
    matrix.iter().map(|row| row[0]).collect()
}

#[test]
fn small_chains_agree_with_powers_of_their_matrix() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut cyclic = 0;
    for _ in 0..300 {
        let states = rng.usize(1..16);
        let mut transitions = transitions(&mut rng, states);
        rng.shuffle(&mut transitions);
        let expected = by_squaring(&transitions, states);
        let chain = read(&tra(transitions), None).unwrap();
        let reach = reach(&chain, "0", &Options::default());
        for (&got, &want) in reach.probs().iter().zip(&expected) {
            assert_near(got, Wide::new(want), 1e-12);
        }
        cyclic += usize::from(reach.stats().iter().any(|(_, share)| share.largest > 2));
    }
    assert!(cyclic > 50, "{cyclic}");
}

#[test]
fn a_row_of_many_rounded_fractions_loses_nothing() {
    // Rounding loses about 1e-16 of each row, which would outweigh the exits.
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..50 {
        let (mut table, states) = ("from,to,prob\n".to_owned(), rng.usize(2..40));
        for from in 0..states {
            let weights: Vec<u32> = (0..states).map(|_| rng.u32(1..1000)).collect();
            let total: u32 = weights.iter().sum();
            for (to, weight) in weights.iter().enumerate() {
                table += &format!("{from},{to},{weight}/{total}\n");
            }
            table += &format!("{from},won,3e-30\n{from},lost,7e-30\n");
        }
        let reach = reach(&table.parse().unwrap(), "won", &Options::default());
        assert_near(reach.probs()[0], Wide::new(0.3), 1e-13);
    }
}
