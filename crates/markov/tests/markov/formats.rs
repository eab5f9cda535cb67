use prefixprob_markov::Chain;
use prefixprob_solver::{Options, Wide};

use crate::{Transition, assert_near, random, read, tra};

/// The chain in each format, with its labels: `init` on state 1, `goal` on 0 and 2.
fn spellings(transitions: &[Transition], states: usize) -> [(String, Option<&'static str>); 4] {
    let lines = |line: fn(&Transition) -> String| transitions.iter().map(line).collect::<String>();
    let storm = "#DECLARATION\ninit goal\n#END\n0 goal\n1 init\n2 goal\n";
    let prism = "# Labels\n0=\"init\" 1=\"deadlock\" 2=\"goal\"\n0: 2\n1: 0\n2: 1 2\n";
    let counted = format!("# Transitions (DTMC)\n{states} {}\n", transitions.len())
        + &lines(|(from, to, prob)| format!("{from} {to} {prob} act\n"));
    let table = "Prob;Source;Target\r\n".to_owned()
        + &lines(|(from, to, prob)| format!("{prob};{from};{to}\r\n").replace('.', ","));
    let mut drn =
        format!("// A comment\n@type: DTMC\n@parameters\n\n@nr_states\n{states}\n@model\n");
    for state in 0..states {
        let label = ["goal", "init", "\"goal\""].get(state).unwrap_or(&"");
        drn += &format!("state {state} [1, 2] {label}\n\taction 0 [0, 0]\n");
        for (_, to, prob) in transitions.iter().filter(|each| each.0 == state) {
            drn += &format!("\t\t{to} : {prob}\n");
        }
    }
    let tra = tra(transitions.iter().copied());
    [
        (tra, Some(storm)),
        (counted, Some(prism)),
        (table, Some(storm)),
        (drn, None),
    ]
}

fn answer(chain: &Chain) -> Wide {
    let goal = chain.find("goal").unwrap();
    let reach = chain.reach(&chain.initial(), &goal, &Options::default());
    reach.unwrap().probs()[0]
}

#[test]
fn every_format_gives_the_same_chain() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        let states = rng.usize(3..20);
        let transitions = random::transitions(&mut rng, states);
        let chains =
            spellings(&transitions, states).map(|(text, labels)| read(&text, labels).unwrap());
        for chain in &chains {
            assert_eq!(chain.states().len(), states);
            assert_eq!(chain.transition_count(), transitions.len());
            assert_eq!(chain.name(chain.initial()[0]), "1");
            assert!(chain.warnings().is_empty());
            assert_near(answer(chain), answer(&chains[0]), 1e-13);
        }
    }
}

#[test]
fn damaged_files_are_refused_or_give_a_probability() {
    let mut rng = fastrand::Rng::with_seed(4);
    let (mut refused, mut answered) = (0, 0);
    for _ in 0..400 {
        for (text, labels) in spellings(&random::transitions(&mut rng, 4), 4) {
            let mut files = [text, labels.unwrap_or(" ").to_owned()];
            let file = &mut files[usize::from(rng.u8(..4) == 0)];
            let at = rng.usize(..file.len());
            let end = [at, at + 1, file.len()][rng.usize(..3)];
            let damage = ["", "\n", " ", "-", "0", "4294967295", "é", ":", "\"", "["];
            file.replace_range(at..end, damage[rng.usize(..damage.len())]);
            let chain = read(&files[0], labels.map(|_| files[1].as_str()));
            match chain.and_then(|chain| chain.find("goal").map(|_| answer(&chain))) {
                Ok(prob) => {
                    assert!(prob <= Wide::ONE);
                    answered += 1;
                }
                Err(error) => {
                    assert!(error.file().is_some(), "{error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(refused > 400 && answered > 100, "{refused}, {answered}");
}

#[test]
fn only_the_states_that_occur_take_memory() {
    let chain = read("4000000000 2\n7 3999999999 0.25\n7 12 0.75\n", None).unwrap();
    let names: Vec<_> = chain.states().map(|state| chain.name(state)).collect();
    assert_eq!(names, ["7", "12", "3999999999"]);
    assert_eq!(chain.warnings().len(), 1);
}

#[test]
fn a_file_that_counts_from_one_starts_there() {
    let chain = read("1\t2\t0.25\n1\t3\t0.75\n", None).unwrap();
    assert_eq!(chain.name(chain.initial()[0]), "1");
}
