use prefixprob_solver::Components;

#[test]
fn components_are_the_classes_of_mutual_reach_in_order() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let n = rng.usize(1..14);
        let edges: Vec<Vec<u32>> = (0..n)
            .map(|_| (0..rng.usize(..3)).map(|_| rng.u32(..n as u32)).collect())
            .collect();
        let mut reach: Vec<u32> = (0..n).map(|v| 1 << v).collect();
        for v in (0..n).cycle().take(n * n) {
            reach[v] = edges[v]
                .iter()
                .fold(reach[v], |set, &w| set | reach[w as usize]);
        }
        let successors = |v: u32| edges[v as usize].iter().copied();
        let (all, some) = (
            Components::of(n, successors),
            Components::reached_from([0], n, successors),
        );
        for v in 0..n {
            let own = all.component_of(v as u32).unwrap();
            assert!(all[own].contains(&(v as u32)));
            assert_eq!(
                some.component_of(v as u32).is_some(),
                reach[0] >> v & 1 == 1
            );
            for w in 0..n {
                let other = all.component_of(w as u32).unwrap();
                assert_eq!(own == other, reach[v] == reach[w]);
                assert!(reach[v] >> w & 1 == 0 || other <= own);
            }
        }
    }
}

#[test]
fn a_long_path_needs_no_deep_stack() {
    let n = 500_000;
    assert_eq!(
        Components::of(n as usize, |v| (v + 1 < n).then_some(v + 1)).len(),
        n as usize
    );
    assert_eq!(Components::of(n as usize, |v| [(v + 1) % n]).len(), 1);
}
