//! Tabled search to completion, and the equations of its graph.

use fastrand::Rng;

use crate::{COIN, assert_all_hold, assert_prob, distribution, load, prob};

#[test]
fn every_form_of_recursion_finds_the_transitive_closure() {
    const N: usize = 7;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut program = String::from(
            ":- table left/2, right/2, double/2, ping/2, pong/2. :- dynamic e/2.
             left(X,Z) :- left(X,Y), e(Y,Z).         left(X,Y) :- e(X,Y).
             right(X,Y) :- e(X,Y).                   right(X,Z) :- e(X,Y), right(Y,Z).
             double(X,Z) :- double(X,Y), double(Y,Z). double(X,Y) :- e(X,Y).
             ping(X,Z) :- pong(X,Y), untabled(Y,Z).  ping(X,Y) :- e(X,Y).
             pong(X,Y) :- ping(X,Y).                 untabled(X,Y) :- pong(X,Y).\n",
        );
        let mut leads = [[false; N]; N];
        for _ in 0..rng.usize(..14) {
            let (from, to) = (rng.usize(..N), rng.usize(..N));
            program += &format!("e({from},{to}).\n");
            leads[from][to] = true;
        }
        let pairs = || (0..N).flat_map(|from| (0..N).map(move |to| (from, to)));
        for via in 0..N {
            pairs().for_each(|(from, to)| leads[from][to] |= leads[from][via] && leads[via][to]);
        }
        let closure = pairs().filter(|&(from, to)| leads[from][to]);
        let closure: Vec<_> = closure.map(|(from, to)| format!("{from}-{to}")).collect();
        let mut prover = load(&program);
        for name in ["left", "right", "double", "ping"] {
            for bound in [
                "true",
                "between(0,6,X)",
                "between(0,6,Y)",
                "between(0,6,X), between(0,6,Y)",
            ] {
                let goal = format!(
                    "findall(X-Y, ({bound}, {name}(X,Y)), L), msort(L, [{}])",
                    closure.join(",")
                );
                assert_prob(&mut prover, &goal, 1.0);
            }
        }
    }
}

/// `x[a]` is the chance that all descendants of an `a` die out. Iteration from zero finds it.
#[test]
fn random_branching_processes_agree_with_iteration() {
    let mut nonlinear = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let kinds = rng.usize(1..6);
        let mut program = String::from(
            "dies(A) :- msw(A, _-Children), all_die(Children).
             all_die([]). all_die([A|As]) :- dies(A), all_die(As).\n",
        );
        program += ["", ":- p_table dies/1.\n", ":- p_not_table dies/1.\n"][seed as usize % 3];
        let mut rules = Vec::new();
        for kind in 0..kinds {
            // The last outcome fails, which keeps the process away from a critical point.
            let probs = distribution(rng, 4);
            let mut values = Vec::new();
            for (number, &prob) in probs[..3].iter().enumerate() {
                let children: Vec<_> = (0..rng.usize(..3)).map(|_| rng.usize(..kinds)).collect();
                values.push(format!("v{number}-{children:?}"));
                rules.push((kind, prob, children));
            }
            program += &format!("values({kind}, [{},lost], {probs:?}).\n", values.join(","));
        }
        let mut x = vec![0.0; kinds];
        for _ in 0..2000 {
            let before = std::mem::replace(&mut x, vec![0.0; kinds]);
            for (kind, prob, children) in &rules {
                x[*kind] += children
                    .iter()
                    .fold(*prob, |product, &child| product * before[child]);
            }
        }
        let mut prover = load(&program);
        (0..kinds).for_each(|kind| assert_prob(&mut prover, &format!("dies({kind})"), x[kind]));
        nonlinear += usize::from(!prover.prove("dies(0)").unwrap().is_linear());
    }
    assert!(nonlinear > 10, "only {nonlinear} graphs were nonlinear");
}

#[test]
fn the_gamblers_ruin() {
    let mut prover = load(
        "values(bet, [1, -1], [0.4, 0.6]).
         rich(Goal, Goal).
         rich(N, Goal) :- N > 0, N < Goal, msw(bet, Gain), M is N + Gain, rich(M, Goal).",
    );
    for (purse, goal) in [(1, 4), (7, 10), (1, 1000), (999, 1000)] {
        let expected = (1.5f64.powi(purse) - 1.0) / (1.5f64.powi(goal) - 1.0);
        assert_prob(&mut prover, &format!("rich({purse}, {goal})"), expected);
    }
}

#[test]
fn a_critical_process_dies_out_for_certain() {
    let mut prover = load(&format!(
        "{COIN} dies :- msw(coin, X), ( X = heads -> dies, dies ; true )."
    ));
    assert_eq!(prob(&mut prover, "dies"), 1.0);
}

#[test]
fn a_loop_that_is_hardly_ever_left_keeps_its_digits() {
    let mut prover = load(
        "values(step, [again, win, lose], [0.999999999999999, 7.0e-16, 3.0e-16]).
         wins :- msw(step, X), ( X = again -> wins ; X = win ).",
    );
    assert_prob(&mut prover, "wins", 0.7);
}

#[test]
fn a_deep_proof_neither_overflows_nor_underflows() {
    let mut prover = load(&format!(
        "{COIN} run(0). run(N) :- N > 0, msw(coin, heads), M is N - 1, run(M)."
    ));
    let proof = prover.prove("run(100000)").unwrap();
    assert!((proof.probability().ln() / 0.5f64.ln() - 1e5).abs() < 1e-7);
    assert_eq!(proof.nodes(), 100_001);
}

#[test]
fn table_declarations_change_the_graph_and_not_the_probability() {
    for (declaration, nodes) in [
        ("", 3),
        (":- p_not_table hop/0.", 2),
        (":- p_table top/0.", 1),
    ] {
        let mut prover = load(&format!(
            "{COIN}{declaration}
             top :- hop. hop :- msw(coin, X), ( X = heads -> last ; top ). last :- msw(coin, tails)."
        ));
        assert_prob(&mut prover, "top", 0.5);
        assert_eq!(prover.prove("top").unwrap().nodes(), nodes, "{declaration}");
    }
}

#[test]
fn a_predicate_that_draws_through_a_higher_order_call_is_tabled() {
    let mut prover = load(&format!(
        "{COIN} loop :- maplist(flip, [X]), ( X = heads -> call(loop) ; flip(tails) ). flip(X) :- msw(coin, X)."
    ));
    assert_prob(&mut prover, "loop", 0.5);
}

#[test]
fn each_msw_is_a_draw_of_its_own_and_plain_proofs_count_once() {
    let mut prover = load(&format!("{COIN} flip(X) :- msw(coin, X)."));
    assert_prob(&mut prover, "flip(heads), flip(heads)", 0.25);
    assert_prob(&mut prover, "flip(X), flip(X)", 0.5);
    assert_prob(&mut prover, "member(_, [1,2,3]), flip(heads)", 0.5);
}

#[test]
fn a_goal_that_two_calls_prove_is_one_node() {
    let mut prover = load(&format!(
        "{COIN} flip(X) :- msw(coin, X). two :- flip(X), flip(heads), X = heads."
    ));
    assert_prob(&mut prover, "two", 0.25);
    assert_eq!(prover.prove("two").unwrap().nodes(), 2);
}

#[test]
fn a_goal_that_two_calls_prove_differently_is_not() {
    let mut prover = load(&format!(
        "{COIN} p(a) :- msw(coin, heads). p(_) :- msw(coin, tails). both :- p(X), X == a, p(a)."
    ));
    assert_prob(&mut prover, "both", 0.5);
}

#[test]
fn negation_and_cut_see_all_the_answers_of_a_table_outside_their_cycle() {
    assert_all_hold(
        ":- table path/2. path(X,Z) :- path(X,Y), e(Y,Z). path(X,X). e(a,b). e(b,a). e(c,a).",
        r"\+ path(a,c), once(path(c,_)), findall(X, path(c,X), L), msort(L, [a,b,c])",
    );
}

#[test]
fn instances_and_several_goals_get_a_probability_each() {
    let mut prover = load(&format!(
        "{COIN} sum(N) :- msw(coin, A), msw(coin, B), ( A \\== B -> N = 1 ; A = heads -> N = 2 ; N = 0 )."
    ));
    let answers = prover.answers("sum(N)").unwrap();
    let answers: Vec<_> = answers
        .iter()
        .map(|(goal, prob)| format!("{goal} {}", prob.to_f64()))
        .collect();
    assert_eq!(answers, ["sum(2) 0.25", "sum(1) 0.5", "sum(0) 0.25"]);
    let probs = prover
        .probabilities(&["sum(1)", "sum(3)", "sum(_)", "sum(1)"])
        .unwrap();
    assert_eq!(
        probs.iter().map(|prob| prob.to_f64()).collect::<Vec<_>>(),
        [0.5, 0.0, 1.0, 0.5]
    );
}
