use prefixprob_markov::Chain;
use prefixprob_solver::{Method, Options, Wide};

use crate::{Transition, assert_near, reach, read, tra};

fn chain(transitions: impl IntoIterator<Item = Transition>) -> Chain {
    read(&tra(transitions), None).unwrap()
}

/// The gambler wins a coin with probability `up`, until none or `goal` are left.
fn game(goal: usize, up: f64) -> Chain {
    chain((1..goal).flat_map(|coins| [(coins, coins + 1, up), (coins, coins - 1, 1.0 - up)]))
}

#[test]
fn a_long_fair_game_keeps_its_digits() {
    let goal = 30_000;
    let game = game(goal, 0.5);
    for options in [Options::default(), Options::default().ldl(false)] {
        let reach = reach(&game, &goal.to_string(), &options);
        for (coins, &prob) in reach.probs().iter().enumerate() {
            assert_near(prob, Wide::new(coins as f64 / goal as f64), 1e-11);
        }
    }
}

#[test]
fn an_unfair_game_does_not_underflow() {
    // With odds of 3 to 1 against, the chance is (3^coins − 1) / (3^goal − 1).
    let odds = |coins: usize| Wide::new(3.0).powi(coins as u64).saturating_sub(Wide::ONE);
    let reach = reach(&game(2000, 0.25), "2000", &Options::default());
    assert_eq!(reach.probs()[1].to_f64(), 0.0);
    for (coins, &prob) in reach.probs().iter().enumerate() {
        assert_near(prob, odds(coins) / odds(2000), 1e-12);
    }
}

#[test]
fn two_long_arms_are_left_as_they_are_entered() {
    // Each step along an arm falls back to the middle half of the time.
    for arm in [20, 100, 2000] {
        let outward = |state| if state < arm { state - 1 } else { state + 1 };
        let along = (1..2 * arm).filter(|&state| state != arm);
        let along = along.flat_map(|state| [(state, outward(state), 0.5), (state, arm, 0.5)]);
        let stiff = chain(along.chain([(arm, arm - 1, 0.7), (arm, arm + 1, 0.3)]));
        let reach = reach(&stiff, "0", &Options::default());
        assert_near(reach.probs()[arm], Wide::new(0.7), 1e-13);
    }
}

#[test]
fn exits_below_rounding_decide_the_answer() {
    let table = "from,to,prob\na,b,1\nb,a,1\na,won,1e-400\nb,lost,3e-400";
    let reach = reach(&table.parse().unwrap(), "won", &Options::default());
    assert_near(reach.probs()[0], Wide::new(0.25), 1e-14);
}

#[test]
fn the_graph_alone_settles_what_is_sure_or_impossible() {
    // The target leads on to a trap, and the trap is a cycle.
    let table = "from,to,prob
        slow,slow,1\nslow,won,1e-300\nwon,trap,1\ntrap,pit,1\npit,trap,1\npit,won,0";
    let reach = reach(&table.parse().unwrap(), "won", &Options::default());
    let (one, zero) = (Wide::ONE, Wide::ZERO);
    assert_eq!(reach.probs(), [one, one, zero, zero]);
    assert_eq!((reach.surely(), reach.never()), (2, 2));
    assert_eq!(reach.stats().iter().count(), 0);
}

/// A walk on a square that a quarter turn maps to itself, and that ends at one of four sides.
fn grid(half: i32, swirl: f64) -> Chain {
    let name = |x: i32, y: i32| match () {
        _ if x < -half => "west".to_owned(),
        _ if x.abs().max(y.abs()) > half => "elsewhere".to_owned(),
        _ => format!("{x}:{y}"),
    };
    let mut table = "from,to,prob\n".to_owned();
    for (x, y) in (-half..=half).flat_map(|x| (-half..=half).map(move |y| (x, y))) {
        let [across, up] = [y, x].map(|side| swirl * f64::from(side.signum()));
        for (dx, dy, drift) in [(1, 0, across), (-1, 0, -across), (0, 1, -up), (0, -1, up)] {
            table += &format!("{},{},{}\n", name(x, y), name(x + dx, y + dy), 0.25 + drift);
        }
    }
    table.parse().unwrap()
}

#[test]
fn a_grid_is_left_by_each_side_alike() {
    let roomy = Options::default().ldl(false);
    for (swirl, options, method) in [
        (0.0, &roomy, Method::Elimination),
        (0.125, &Options::default(), Method::Elimination),
        (0.125, &roomy.clone().max_memory(100), Method::Iteration),
    ] {
        let grid = grid(12, swirl);
        let (from, to) = (grid.find("0:0").unwrap(), grid.find("west").unwrap());
        let reach = grid.reach(&from, &to, options).unwrap();
        assert_near(reach.probs()[0], Wide::new(0.25), 1e-12);
        assert_eq!(reach.stats().of(method).largest, 25 * 25);
    }
}
