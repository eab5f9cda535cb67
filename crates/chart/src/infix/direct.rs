//! The plain method: the product of the grammar and the matcher, handed to the solver whole.
//!
//! It has no subtraction and always converges, but it has `n²` variables and `n³` terms a node for
//! `n` words. It answers where the sweeps do not settle.

use prefixprob_grammar::Terminal;
use prefixprob_solver::{Options, System, Variable, Wide};

use super::InfixError;
use super::circuit::{Circuit, Product};
use super::matcher::Matcher;

/// What the system and the solver's copies of it take for one term.
const BYTES_PER_TERM: f64 = 200.0;
/// Beyond this, Newton's method would seem to hang.
const MOST_TERMS: f64 = 2e7;
const LEAST_ACCURACY: f64 = 1e-9;

/// For each of `roots`, the weight of reaching the end of the first occurrence.
pub(super) fn solve(
    circuit: &Circuit,
    matcher: &Matcher,
    roots: &[u32],
    max_memory: usize,
) -> Result<Vec<Wide>, InfixError> {
    let n = matcher.len();
    let per_cell = circuit.numbered_products().count() * n + circuit.terms.items().len();
    let terms =
        (per_cell as f64 * (n + 1) as f64 + circuit.lexicon.items().len() as f64) * n as f64;
    if terms > MOST_TERMS || circuit.len() as f64 * (n * (n + 1)) as f64 > MOST_TERMS {
        return Err(InfixError::NotConverged);
    }
    if terms * BYTES_PER_TERM > max_memory as f64 {
        return Err(InfixError::MemoryLimit { limit: max_memory });
    }
    let roots: Vec<Variable> = roots.iter().map(|&root| variable(n, root, 0, n)).collect();
    let options = Options::default().max_memory(max_memory as u64);
    let solution = equations(circuit, matcher).solve_for(&roots, &options);
    let solution = solution.map_err(|error| InfixError::from_solver(&error, max_memory))?;
    if solution
        .warnings()
        .iter()
        .any(|warning| warning.accuracy() > LEAST_ACCURACY)
    {
        return Err(InfixError::NotConverged);
    }
    Ok(roots.iter().map(|&root| solution[root]).collect())
}

/// The weight with which `node` takes the matcher from state `from` to state `to`.
fn variable(n: usize, node: u32, from: usize, to: usize) -> Variable {
    Variable::from_index((node as usize * n + from) * (n + 1) + to)
}

fn equations(circuit: &Circuit, matcher: &Matcher) -> System {
    let n = matcher.len();
    let mut system = System::with_variables(circuit.len() * n * (n + 1));
    for from in 0..n {
        let cell = |node, to| variable(n, node, from, to);
        for (word, sources) in circuit.lexicon.iter().enumerate() {
            let to = matcher.step(from, Terminal::from_index(word));
            for &(symbol, weight) in sources {
                system.add_term(cell(symbol, to), weight, &[]);
            }
        }
        for (node, child, weight) in circuit.numbered_terms() {
            for to in 0..=n {
                system.add_term(cell(node, to), weight, &[cell(child, to)]);
            }
        }
        for (node, Product { left, right }) in circuit.numbered_products() {
            // Once the infix is found, all that follows weighs 1.
            system.add_term(cell(node, n), Wide::ONE, &[cell(left, n)]);
            for via in 0..n {
                for to in 0..=n {
                    system.add_term(
                        cell(node, to),
                        Wide::ONE,
                        &[cell(left, via), variable(n, right, via, to)],
                    );
                }
            }
        }
    }
    system
}
