//! The grammar as sums and products of two factors, with rule beginnings shared.
//!
//! The symbols of the normal form come first, and are sums. Every other node comes after those of
//! its children that are not symbols, and the right factor of a product is always a symbol. So a
//! row of all nodes' matrices follows from the symbols' matrices in one pass. The size is linear
//! in the grammar's.

use prefixprob_grammar::Terminal;
use prefixprob_solver::{Error, Options, System, Variable, Wide};
use rustc_hash::FxHashMap;

use crate::compile::normal::NormalForm;
use crate::lists::Lists;

/// A node that derives what `left` derives, then what the symbol `right` derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub left: u32,
    pub right: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Circuit {
    pub symbols: usize,
    /// For each node, its factors, unless it is a sum.
    pub products: Vec<Option<Product>>,
    /// For each sum, its children and their weights.
    pub terms: Lists<(u32, Wide)>,
    /// For each word, the symbols that have a rule for it, and its weight.
    pub lexicon: Lists<(u32, Wide)>,
}

impl Circuit {
    pub fn new(form: &NormalForm, words: usize) -> Circuit {
        let mut builder = Builder {
            products: vec![None; form.symbols],
            known: FxHashMap::default(),
            terms: form
                .units
                .iter()
                .map(|&(lhs, child, weight)| (lhs, (child, weight)))
                .collect(),
        };
        let mut rules = Vec::new();
        for (lhs, body, weight) in form.long_rules() {
            if let [first, middle @ .., last] = body {
                let beginning = middle
                    .iter()
                    .fold(*first, |left, &right| builder.product(left, right));
                rules.push(((lhs, *last), (beginning, weight)));
            }
        }
        rules.sort_by_key(|&(ends, _)| ends);
        for group in rules.chunk_by(|a, b| a.0 == b.0) {
            builder.add_rules(group);
        }
        let lexical = form.lexical.iter();
        Circuit {
            symbols: form.symbols,
            terms: Lists::grouped(builder.products.len(), builder.terms.iter().copied()),
            products: builder.products,
            lexicon: Lists::grouped(
                words,
                lexical.map(|&(lhs, word, weight)| (word.index() as u32, (lhs, weight))),
            ),
        }
    }

    pub fn len(&self) -> usize {
        self.products.len()
    }

    /// The symbols that derive `word` in one step.
    pub fn sources(&self, word: Terminal) -> &[(u32, Wide)] {
        &self.lexicon[word.index()]
    }

    /// Each product, with its number.
    pub fn numbered_products(&self) -> impl Iterator<Item = (u32, Product)> + Clone {
        (0..)
            .zip(&self.products)
            .filter_map(|(node, product)| Some((node, (*product)?)))
    }

    /// Each term of each sum, as (sum, child, weight).
    pub fn numbered_terms(&self) -> impl Iterator<Item = (u32, u32, Wide)> + Clone {
        let sums = (0..).zip(self.terms.iter());
        sums.flat_map(|(node, terms)| {
            terms
                .iter()
                .map(move |&(child, weight)| (node, child, weight))
        })
    }

    /// For each node, the nodes that can begin with it in one step.
    pub fn left_parents(&self) -> Lists<u32> {
        let sums = self.numbered_terms().map(|(node, child, _)| (child, node));
        let products = self
            .numbered_products()
            .map(|(node, product)| (product.left, node));
        Lists::grouped(self.len(), sums.chain(products))
    }

    /// For each node, the total weight of its rules of one word.
    pub fn lexical_weights(&self) -> Vec<Wide> {
        let mut totals = vec![Wide::ZERO; self.len()];
        for &(symbol, weight) in self.lexicon.items() {
            totals[symbol as usize] += weight;
        }
        totals
    }

    /// The weights of all terms and words.
    pub fn weights(&self) -> impl Iterator<Item = Wide> {
        self.terms
            .items()
            .iter()
            .chain(self.lexicon.items())
            .map(|&(_, weight)| weight)
    }

    /// For each node, the total weight of its finite derivations.
    pub fn masses(&self, options: &Options) -> Result<Vec<Wide>, Error> {
        let variable = |node: u32| Variable::from_index(node as usize);
        let mut system = System::with_variables(self.len());
        for &(symbol, weight) in self.lexicon.items() {
            system.add_term(variable(symbol), weight, &[]);
        }
        for (node, child, weight) in self.numbered_terms() {
            system.add_term(variable(node), weight, &[variable(child)]);
        }
        for (node, Product { left, right }) in self.numbered_products() {
            system.add_term(
                variable(node),
                Wide::ONE,
                &[variable(left), variable(right)],
            );
        }
        Ok(system.solve_with(options)?.into_values())
    }

    /// The same nodes, each conditioned on a finite derivation.
    pub fn conditioned(&self, masses: &[Wide]) -> Circuit {
        let mass = |node: u32| masses[node as usize];
        let terms = self
            .numbered_terms()
            .filter(|&(_, child, _)| !mass(child).is_zero());
        let terms =
            terms.map(|(node, child, weight)| (node, (child, weight * mass(child) / mass(node))));
        let mut lexicon = Lists::default();
        for sources in self.lexicon.iter() {
            lexicon.push(
                sources
                    .iter()
                    .map(|&(symbol, weight)| (symbol, weight / mass(symbol))),
            );
        }
        Circuit {
            symbols: self.symbols,
            products: self.products.clone(),
            terms: Lists::grouped(self.len(), terms),
            lexicon,
        }
    }
}

/// A rule as (left-hand side, last symbol), then (the node for all but that symbol, weight).
type SplitRule = ((u32, u32), (u32, Wide));

struct Builder {
    products: Vec<Option<Product>>,
    known: FxHashMap<Product, u32>,
    terms: Vec<(u32, (u32, Wide))>,
}

impl Builder {
    fn product(&mut self, left: u32, right: u32) -> u32 {
        let product = Product { left, right };
        *self.known.entry(product).or_insert_with(|| {
            self.products.push(Some(product));
            self.products.len() as u32 - 1
        })
    }

    /// Rules with the same left-hand side and last symbol share one product: the costly step.
    fn add_rules(&mut self, rules: &[SplitRule]) {
        let ((lhs, last), (mut beginning, _)) = rules[0];
        let total: Wide = rules.iter().map(|&(_, (_, weight))| weight).sum();
        if rules.len() > 1 {
            beginning = self.products.len() as u32;
            self.products.push(None);
            let shares = rules
                .iter()
                .map(|&(_, (child, weight))| (beginning, (child, weight / total)));
            self.terms.extend(shares);
        }
        let product = self.product(beginning, last);
        self.terms.push((lhs, (product, total)));
    }
}
