//! The right-hand sides of each nonterminal as a trie, which also merges rules given twice.
//!
//! Node `n` is the root of nonterminal `n`, and a child's number is above its parent's.

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal, Wide};
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(super) struct Node {
    pub lhs: Nonterminal,
    /// The parent, and the symbol that leads here from it. A root has neither.
    pub edge: Option<(u32, Symbol)>,
    /// The weight of the rule that ends here, or zero.
    pub weight: Wide,
    /// The logarithm of `weight`.
    pub score: f64,
    pub nonterminals: Vec<(Nonterminal, u32)>,
    /// Sorted.
    pub terminals: Vec<(Terminal, u32)>,
}

impl Node {
    fn new(lhs: Nonterminal, edge: Option<(u32, Symbol)>) -> Node {
        Node {
            lhs,
            edge,
            weight: Wide::ZERO,
            score: super::IMPOSSIBLE,
            nonterminals: Vec::new(),
            terminals: Vec::new(),
        }
    }

    pub fn children(&self) -> impl Iterator<Item = (Symbol, u32)> {
        let nonterminals = self.nonterminals.iter().map(|&(n, to)| (n.into(), to));
        nonterminals.chain(self.terminals.iter().map(|&(t, to)| (t.into(), to)))
    }

    pub fn child(&self, word: Terminal) -> Option<u32> {
        let place = self.terminals.binary_search_by_key(&word, |edge| edge.0);
        place.ok().map(|place| self.terminals[place].1)
    }
}

#[derive(Debug)]
pub(super) struct Trie {
    pub nodes: Vec<Node>,
    /// Per nonterminal, the nodes that an edge with it leads to.
    pub uses: Vec<Vec<u32>>,
}

impl Trie {
    /// Leaves out the rules that no sentence uses: of weight zero, or with a symbol of mass zero.
    pub fn of(grammar: &Grammar, masses: &[Wide]) -> Trie {
        let mut trie = Trie {
            nodes: grammar.nonterminals().map(|n| Node::new(n, None)).collect(),
            uses: vec![Vec::new(); masses.len()],
        };
        let barren = |symbol: &Symbol| matches!(symbol, Symbol::Nonterminal(n) if masses[n.index()].is_zero());
        let mut edges = FxHashMap::default();
        for rule in grammar.rules() {
            if rule.weight.is_zero() || rule.rhs.iter().any(barren) {
                continue;
            }
            let end = rule.rhs.iter().fold(root(rule.lhs), |from, &symbol| {
                *edges
                    .entry((from, symbol))
                    .or_insert_with(|| trie.grow(from, symbol))
            });
            trie.nodes[end as usize].weight += rule.weight;
        }
        for node in &mut trie.nodes {
            node.score = node.weight.ln();
            node.terminals.sort_unstable();
        }
        trie
    }

    fn grow(&mut self, from: u32, symbol: Symbol) -> u32 {
        let to = self.nodes.len() as u32;
        let parent = &mut self.nodes[from as usize];
        match symbol {
            Symbol::Terminal(terminal) => parent.terminals.push((terminal, to)),
            Symbol::Nonterminal(nonterminal) => {
                parent.nonterminals.push((nonterminal, to));
                self.uses[nonterminal.index()].push(to);
            }
        }
        let child = Node::new(parent.lhs, Some((from, symbol)));
        self.nodes.push(child);
        to
    }

    #[inline]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    /// The symbols on the way to `node`, last first.
    pub fn path(&self, node: u32) -> impl Iterator<Item = Symbol> {
        std::iter::successors(self.node(node).edge, |edge| self.node(edge.0).edge)
            .map(|edge| edge.1)
    }
}

#[inline]
pub(super) fn root(nonterminal: Nonterminal) -> u32 {
    nonterminal.index() as u32
}
