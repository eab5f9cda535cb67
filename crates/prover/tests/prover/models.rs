//! Models as PRISM's users write them, beside their code for learning and printing.

use std::fs;

use fastrand::Rng;
use prefixprob_prover::{Program, Prover, View};
use prefixprob_text::{Limits, Source};

use crate::{assert_prob, distribution, load};

/// None of it can run here, and all of it must load.
const UTILITIES: &str = r#"
    target(model, 1).
    data(user).
    :- set_prism_flag(data_source, file('train.dat')), set_prism_flag(log_scale, on).
    :- random_set_seed(7), format("loading~n"), set_sw_all_a(_, 0.5).
    :- ensure_loaded(library(lists)).
    prism_main([Argument]) :- parse_atom(Argument, N), train(N), show_sw.
    train(N) :- get_samples(N, model(_), Goals), !, learn([3 times model([])|Goals]), save_sw('out.sw').
    report(G) :- ( prob G ), prob(G, P), viterbif(G, _, E), print_graph(E, [lr('<-')]),
        format("~w:~t~6f~n", [G, P]), hindsight_agg(G, step(_, query, _)).
    dump(File, Gs) :- tell(File), foreach(G in Gs, (writeq(G), put(0'.), nl)), told.
    mean(Gs, M) :- maplist(G, P, log_prob(G, P), Gs, Ps), M is sum(Ps) / length(Ps), Ps[1] #\= 0.
"#;

#[test]
fn hidden_markov_models_agree_with_the_forward_and_viterbi_algorithms() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let seen: Vec<usize> = (0..rng.usize(1..40)).map(|_| rng.usize(..4)).collect();
        let init = distribution(rng, 3);
        let moves = [3; 3].map(|count| distribution(rng, count));
        let outputs = [4; 3].map(|count| distribution(rng, count));
        let mut prover = load(&format!(
            "values(init, [0-2]). values(tr(_), [0-2]). values(out(_), [0-3]).
             model(Xs) :- length(Xs, N), msw(init, S), step(N, S, Xs).
             step(0, _, []) :- !.
             step(N, S, [X|Xs]) :- msw(out(S), X), msw(tr(S), T), M is N - 1, step(M, T, Xs).
             :- set_sw(init, {init:?}), rows(tr, {moves:?}), rows(out, {outputs:?}).
             rows(Name, Rows) :- nth0(S, Rows, Row), Switch =.. [Name, S], set_sw(Switch, Row), fail.
             rows(_, _).
             {UTILITIES}"
        ));
        let run = |combine: fn(f64, f64) -> f64| {
            let last = seen.iter().fold(init.clone(), |now, &x| {
                let next = |to: usize| {
                    (0..3)
                        .map(|from| now[from] * outputs[from][x] * moves[from][to])
                        .fold(0.0, combine)
                };
                (0..3).map(next).collect()
            });
            last.into_iter().fold(0.0, combine)
        };
        let goal = format!("model({seen:?})");
        assert_prob(&mut prover, &goal, run(|a, b| a + b));
        let best = prover
            .prove(&goal)
            .unwrap()
            .show(View::Viterbi)
            .unwrap()
            .to_string();
        let best: f64 = best.split_whitespace().last().unwrap().parse().unwrap();
        assert!((best / run(f64::max) - 1.0).abs() < 1e-11, "seed {seed}");
    }
}

#[test]
fn bayesian_networks_agree_with_a_sum_over_all_worlds() {
    const N: usize = 6;
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let mut program = format!(
            "values(bn(_,_), [0,1]).
             model(World) :- length(World, {N}), nodes(0, World-World).
             nodes(_, []-_).
             nodes(K, [X|Xs]-World) :- parents(K, Ps), maplist(P, V, nth0(P, World, V), Ps, Vs),
                 cpt(K, Vs, X), Next is K + 1, nodes(Next, Xs-World).
             cpt(K, Vs, X) :- msw(bn(K, Vs), X).
             {UTILITIES}"
        );
        let mut joint = [1.0; 1 << N];
        for node in 0..N {
            let parents: Vec<_> = (0..node).filter(|_| rng.bool()).collect();
            program += &format!("parents({node}, {parents:?}).\n");
            let mask: usize = parents.iter().map(|parent| 1 << parent).sum();
            for given in (0..1 << N).filter(|given| given & !mask == 0) {
                let values: Vec<_> = parents.iter().map(|parent| given >> parent & 1).collect();
                let probs = distribution(rng, 2);
                program += &format!(":- set_sw(bn({node}, {values:?}), {probs:?}).\n");
                for world in (0..1 << N).filter(|world| world & mask == given) {
                    joint[world] *= probs[world >> node & 1];
                }
            }
        }
        let (observed, values) = (rng.usize(..1 << N), rng.usize(..1 << N));
        let shown = |node: usize| {
            if observed >> node & 1 == 1 {
                ["0", "1"][values >> node & 1]
            } else {
                "_"
            }
        };
        let goal = format!(
            "model([{}])",
            (0..N).map(shown).collect::<Vec<_>>().join(",")
        );
        let agreeing = (0..1 << N).filter(|world| (world ^ values) & observed == 0);
        assert_prob(
            &mut load(&program),
            &goal,
            agreeing.map(|world| joint[world]).sum(),
        );
    }
}

#[test]
fn a_left_recursive_grammar_over_difference_lists_counts_every_bracketing() {
    let mut prover = load(&format!(
        "values(e, [[e,+,e], [x]], [0.4, 0.6]).
         :- p_not_table all/2.
         model(Words) :- symbol(e, Words-[]).
         symbol(A, Span) :- ( get_values(A, _) -> msw(A, Rhs), all(Rhs, Span) ; Span = [A|L]-L ).
         all([], L-L).
         all([A|As], L0-L) :- symbol(A, L0-L1), all(As, L1-L).
         {UTILITIES}"
    ));
    for (sums, catalan) in (0..).zip([1.0, 1.0, 2.0, 5.0, 14.0, 42.0, 132.0]) {
        let goal = format!("model([x{}])", ",+,x".repeat(sums as usize));
        assert_prob(&mut prover, &goal, catalan * 0.6 * 0.24f64.powi(sums));
    }
}

#[test]
fn a_model_may_build_its_own_tables_before_it_draws() {
    let mut prover = load(
        "values(letter, [a, b, stop], [0.25, 0.25, 0.5]).
         spells(Word) :- retractall(arc(_,_,_)), arcs(Word, 0), walk(0).
         arcs([], N) :- assert(arc(N, stop, end)).
         arcs([X|Xs], N) :- M is N + 1, assert(arc(N, X, M)), arcs(Xs, M).
         walk(end).
         walk(N) :- msw(letter, X), arc(N, X, M), walk(M).",
    );
    assert_prob(&mut prover, "spells([a,b])", 1.0 / 32.0);
    assert_prob(&mut prover, "spells([b])", 1.0 / 8.0);
}

#[test]
fn included_files_are_found_beside_the_file_that_names_them() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let load = || {
        Program::load(&Source::read(folder.path().join("main.psm"), &Limits::default()).unwrap())
    };
    fs::create_dir(folder.path().join("parts")).unwrap();
    write(
        "main.psm",
        ":- include('parts/switch.psm').\ntop :- msw(s, X), X beats b.",
    );
    write(
        "parts/switch.psm",
        "values(s, [a,b], [0.3, 0.7]).\n:- [rules].",
    );
    write("parts/rules.pl", ":- op(700, xfx, beats).\na beats b.");
    assert_prob(&mut Prover::new(&load().unwrap()), "top", 0.3);
    for (second_line, cause) in [
        ("a b.", "syntax error"),
        (":- include(switch).", "include itself"),
        (":- include(gone).", "no such file"),
    ] {
        write("parts/rules.pl", &format!("\n{second_line}"));
        let error = load().unwrap_err().to_string();
        assert!(
            error.contains("rules.pl:2") && error.contains(cause),
            "{error}"
        );
    }
}
