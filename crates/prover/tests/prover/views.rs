//! The graph, its equations, its drawing and its likeliest explanation.

use prefixprob_prover::View;

use crate::load;

/// `x = 0.5 x + 0.3 y` and `y = 0.25 y² + 0.75 · 1`, so `y` is 1 and `x` is 0.6.
const PROGRAM: &str = r#"
    values(a, [stay, go, lost], [0.5, 0.3, 0.2]).
    values(b, [split, stop], [0.25, 0.75]).
    x :- msw(a, go), y('"').
    x :- msw(a, stay), x.
    y(Q) :- msw(b, split), y(Q), y(Q).
    y(_) :- msw(b, stop), z(done).
    z(done).
    z(other) :- msw(a, _)."#;

fn show(goal: &str, view: View) -> String {
    load(PROGRAM)
        .prove(goal)
        .unwrap()
        .show(view)
        .unwrap()
        .to_string()
}

fn lines(goal: &str, view: View) -> Vec<String> {
    show(goal, view)
        .lines()
        .map(|line| line.trim().to_owned())
        .collect()
}

#[test]
fn the_graph_is_a_formula_for_each_goal() {
    let expected = [
        "x",
        r#"<=> y('"') & msw(a,go)"#,
        "v x & msw(a,stay)",
        r#"y('"')"#,
        "<=> z(done) & msw(b,stop)",
        r#"v y('"') & y('"') & msw(b,split)"#,
        "z(done)",
    ];
    assert_eq!(lines("x", View::Explanations), expected);
}

#[test]
fn the_equations_come_in_the_order_of_solving() {
    let expected = [
        "Component 1",
        "X3 = P(z(done))",
        "= 1",
        "Component 2: cyclic, nonlinear",
        r#"X2 = P(y('"'))"#,
        "= 0.75*X3 + 0.25*X2*X2",
        "= 1",
        "Component 3: cyclic, linear",
        "X1 = P(x)",
        "= 0.3*X2 + 0.5*X1",
        "= 0.6",
    ];
    assert_eq!(lines("x", View::Equations), expected);
}

#[test]
fn the_likeliest_explanation_goes_round_no_cycle() {
    let expected = [
        r#"x <=> y('"') & msw(a,go)"#,
        r#"y('"') <=> z(done) & msw(b,stop)"#,
        "z(done)",
        "% probability 0.225",
    ];
    assert_eq!(lines("x", View::Viterbi), expected);
}

#[test]
fn the_drawing_escapes_its_labels_and_fills_the_cycles() {
    let dot = show("x", View::Dot);
    assert!(dot.starts_with("digraph") && dot.ends_with("}\n"));
    assert!(
        dot.contains(r#"[label="y('\"')", style=filled"#) && dot.contains(r#"[label="z(done)"];"#)
    );
    assert_eq!(dot.matches("-> g").count(), 5);
}

#[test]
fn a_goal_without_a_proof_is_false() {
    for view in [View::Explanations, View::Equations, View::Viterbi] {
        assert_eq!(show("z(none)", view), "z(none) <=> false\n");
    }
}

#[test]
fn a_proof_tells_the_shape_of_its_graph() {
    let mut prover = load(PROGRAM);
    for (goal, shape) in [
        ("x", (3, true, false)),
        ("z(other)", (1, false, true)),
        ("z(none)", (0, false, true)),
    ] {
        let proof = prover.prove(goal).unwrap();
        assert_eq!(
            (proof.nodes(), proof.is_cyclic(), proof.is_linear()),
            shape,
            "{goal}"
        );
    }
}
