//! The variables that hold forward weights: one for each root and symbol that it reaches.
//!
//! Inside weights do not depend on the root, so following many roots repeats only this part.

use std::ops::Range;

use crate::Error;
use crate::compile::normal::NormalForm;
use crate::lists::Lists;

/// What a variable costs in the compiled grammar and a thread's workspace together, roughly.
const BYTES_PER_VARIABLE: usize = 256;

pub(crate) struct Variables {
    /// By symbol: the roots that reach it, ascending. A variable is a place among these items.
    roots: Lists<u32>,
    symbols: Vec<u32>,
}

impl Variables {
    pub(crate) fn new(form: &NormalForm, limit: usize) -> Result<Variables, Error> {
        let mut pairs = Vec::new();
        if let [_] = form.roots[..] {
            pairs.extend((0..form.symbols as u32).map(|symbol| (symbol, 0)));
        } else {
            let edges = form
                .phrasal_rules()
                .flat_map(|(lhs, body, _)| body.iter().map(move |&child| (lhs, child)));
            let children = Lists::grouped(form.symbols, edges);
            let mut last_root = vec![u32::MAX; form.symbols];
            for (root, top) in (0..).zip(form.roots.iter().map(|root| root.top)) {
                let mut next = pairs.len();
                pairs.push((top, root));
                while let Some(&(symbol, _)) = pairs.get(next) {
                    let is_new = |child: &&u32| {
                        std::mem::replace(&mut last_root[**child as usize], root) != root
                    };
                    pairs.extend(
                        children[symbol as usize]
                            .iter()
                            .filter(is_new)
                            .map(|&child| (child, root)),
                    );
                    next += 1;
                }
                if pairs.len() > limit / BYTES_PER_VARIABLE {
                    return Err(Error::MemoryLimit { limit });
                }
            }
        }
        let roots = Lists::grouped(form.symbols, pairs.iter().copied());
        let symbols = (0..)
            .zip(roots.iter())
            .flat_map(|(symbol, roots)| roots.iter().map(move |_| symbol))
            .collect();
        Ok(Variables { roots, symbols })
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// The variables of a symbol.
    #[inline(always)]
    pub(crate) fn of(&self, symbol: u32) -> Range<usize> {
        self.roots.range(symbol as usize)
    }

    #[inline(always)]
    pub(crate) fn root(&self, variable: usize) -> usize {
        self.roots.items()[variable] as usize
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, variable: usize) -> u32 {
        self.symbols[variable]
    }

    /// For each root that reaches `parent`: its variable there, and its variable at `child`,
    /// which `parent` must reach.
    pub(crate) fn links(&self, parent: u32, child: u32) -> impl Iterator<Item = (u32, u32)> {
        let (first, roots) = (self.of(child).start, &self.roots[child as usize]);
        self.of(parent).map(move |from| {
            let to = first + roots.partition_point(|&root| (root as usize) < self.root(from));
            (from as u32, to as u32)
        })
    }
}
