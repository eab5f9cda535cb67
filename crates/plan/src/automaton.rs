//! Infixes of a left- or right-linear grammar, in time and memory linear in their length.
//!
//! Such a grammar is a weighted automaton, read backwards if it is left-linear. It is run beside
//! the matcher of Knuth, Morris and Pratt, whose state is how much of the infix has just been read:
//!
//! ```text
//! x(A, q) = Σ over A -> a B of weight · x(B, q after a)      x(end, q) = 1 if q is all, else 0
//! ```
//!
//! These equations are linear, where those of a general grammar are quadratic and n² in number.

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal, Wide};
use prefixprob_solver::{Cause, Options, System, Variable};
use prefixprob_text::Diagnostic;
use rustc_hash::FxHashMap;

use crate::Error;

/// In the system, and while it is solved.
const BYTES_PER_TERM: u64 = 400;

/// A move. It reads a terminal, or a class of them, or nothing.
#[derive(Clone)]
struct Edge {
    reads: Option<Symbol>,
    to: usize,
    weight: Wide,
}

pub(crate) struct Automaton {
    /// By state: the nonterminals, then the end, then the places within long rules.
    edges: Vec<Vec<Edge>>,
    end: usize,
    /// By nonterminal, its words if each of its rules is one word. Noise makes such a class.
    classes: Vec<Option<Vec<(Terminal, Wide)>>>,
    roots: Vec<Nonterminal>,
    is_backwards: bool,
    max_memory: u64,
}

impl Automaton {
    /// The automaton of `grammar`, if that is linear.
    pub fn of(grammar: &Grammar, roots: &[Nonterminal], max_memory: u64) -> Option<Automaton> {
        let end = grammar.nonterminals().len();
        let mut classes = vec![Some(Vec::new()); end];
        for rule in grammar.rules() {
            match (rule.rhs, &mut classes[rule.lhs.index()]) {
                (&[Symbol::Terminal(word)], Some(words)) => words.push((word, rule.weight)),
                (_, class) => *class = None,
            }
        }
        [false, true].into_iter().find_map(|is_backwards| {
            let mut automaton = Automaton {
                edges: vec![Vec::new(); end + 1],
                end,
                classes: classes.clone(),
                roots: roots.to_vec(),
                is_backwards,
                max_memory,
            };
            for rule in grammar.rules().filter(|rule| !rule.weight.is_zero()) {
                automaton.add(rule.lhs, automaton.in_order(rule.rhs), rule.weight)?;
            }
            Some(automaton)
        })
    }

    fn in_order<T: Copy>(&self, items: &[T]) -> Vec<T> {
        match self.is_backwards {
            true => items.iter().rev().copied().collect(),
            false => items.to_vec(),
        }
    }

    /// The nonterminal that `symbol` is, unless it is always one word.
    fn state(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Nonterminal(n) if self.classes[n.index()].is_none() => Some(n.index()),
            _ => None,
        }
    }

    /// Adds the edges of a rule, unless a state stands before its last place.
    fn add(&mut self, lhs: Nonterminal, mut rhs: Vec<Symbol>, weight: Wide) -> Option<()> {
        let last = rhs.last().and_then(|&symbol| self.state(symbol));
        rhs.truncate(rhs.len() - usize::from(last.is_some()));
        if rhs.iter().any(|&symbol| self.state(symbol).is_some()) {
            return None;
        }
        let mut to = last.unwrap_or(self.end);
        for &symbol in rhs.iter().skip(1).rev() {
            let (reads, weight) = (Some(symbol), Wide::ONE);
            self.edges.push(vec![Edge { reads, to, weight }]);
            to = self.edges.len() - 1;
        }
        let reads = rhs.first().copied();
        self.edges[lhs.index()].push(Edge { reads, to, weight });
        Some(())
    }

    /// For each root, the weight of its sentences that contain `words`.
    pub fn probs_by_root(&self, words: &[Terminal]) -> Result<Vec<Wide>, Error> {
        let matcher = Matcher::new(&self.in_order(words));
        let mut pairs = Pairs::default();
        let roots = self
            .roots
            .iter()
            .map(|root| pairs.variable(root.index(), 0));
        let roots: Vec<Variable> = roots.collect();
        let (mut by_class, mut terms) = (FxHashMap::default(), 0);
        let limit = self.max_memory;
        while let Some((variable, state, matched)) = pairs.open.pop() {
            if state == self.end && matched == words.len() {
                pairs.system.add_term(variable, Wide::ONE, &[]);
            }
            for edge in &self.edges[state] {
                let moves: &[(usize, Wide)] = match edge.reads {
                    None => &[(matched, Wide::ONE)],
                    Some(Symbol::Terminal(word)) => &[(matcher.after(matched, word), Wide::ONE)],
                    Some(Symbol::Nonterminal(class)) => {
                        let words = self.classes[class.index()].as_deref().unwrap_or_default();
                        let moves = || matcher.after_any(matched, words);
                        by_class.entry((class, matched)).or_insert_with(moves)
                    }
                };
                for &(matched, weight) in moves {
                    let next = pairs.variable(edge.to, matched);
                    (pairs.system).add_term(variable, edge.weight * weight, &[next]);
                    terms += 1;
                }
            }
            if terms * BYTES_PER_TERM > limit {
                return Err(Error::TooLarge { limit });
            }
        }
        let solution = (pairs.system).solve_for(&roots, &Options::default().max_memory(limit));
        let solution = solution.map_err(|error| match error.cause() {
            Cause::Memory { .. } | Cause::BoundsApart { .. } => Error::TooLarge { limit },
            cause => Error::engine(Diagnostic::new(format!("the infix has no answer: {cause}"))),
        })?;
        Ok(roots.iter().map(|&root| solution[root]).collect())
    }
}

/// A variable for each pair of states that is reached.
#[derive(Default)]
struct Pairs {
    system: System,
    variables: FxHashMap<(usize, usize), Variable>,
    /// Those whose equation is still to be written.
    open: Vec<(Variable, usize, usize)>,
}

impl Pairs {
    fn variable(&mut self, state: usize, matched: usize) -> Variable {
        *self.variables.entry((state, matched)).or_insert_with(|| {
            let variable = self.system.variable();
            self.open.push((variable, state, matched));
            variable
        })
    }
}

/// For each state but the last, which is never left, the words that lead elsewhere than to 0.
/// There are at most two of those for each word of the infix.
struct Matcher(Vec<Vec<(Terminal, usize)>>);

impl Matcher {
    fn new(words: &[Terminal]) -> Matcher {
        let (mut matcher, mut border) = (Matcher(Vec::new()), 0);
        for (matched, &word) in words.iter().enumerate() {
            let mut moves = matcher.0.get(border).cloned().unwrap_or_default();
            border = matcher.after(border, word);
            moves.retain(|&(other, _)| other != word);
            moves.push((word, matched + 1));
            matcher.0.push(moves);
        }
        matcher
    }

    fn after(&self, matched: usize, word: Terminal) -> usize {
        let Some(moves) = self.0.get(matched) else {
            return matched;
        };
        let found = moves.iter().find(|&&(other, _)| other == word);
        found.map_or(0, |&(_, next)| next)
    }

    /// The states that one of `words` leads to, with the weight of each.
    fn after_any(&self, matched: usize, words: &[(Terminal, Wide)]) -> Vec<(usize, Wide)> {
        let mut moves: Vec<(usize, Wide)> = Vec::new();
        for &(word, weight) in words {
            let next = self.after(matched, word);
            match moves.iter_mut().find(|(other, _)| *other == next) {
                Some((_, sum)) => *sum += weight,
                None => moves.push((next, weight)),
            }
        }
        moves
    }
}
