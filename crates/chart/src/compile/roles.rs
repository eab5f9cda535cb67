//! Which symbols can stay out of the chart's cubic loop.

use crate::column::Span;
use crate::compile::normal::NormalForm;
use crate::lists::Lists;

pub(crate) struct Roles {
    /// The symbol always spans one word, so only the next column ever completes it.
    one_word: Vec<bool>,
    /// Wherever the symbol ends, the sentence ends. Nothing waits for it to complete: its
    /// forward weight already holds all that lies above it. This is what makes a right-linear
    /// grammar take linear time, as Leo's chains of completions do.
    pub(crate) closing: Vec<bool>,
}

impl Roles {
    pub(crate) fn new(form: &NormalForm) -> Roles {
        let unit_parents = form.units.iter().map(|&(lhs, child, _)| (child, lhs));
        let long = form.long_rules().map(|(lhs, ..)| lhs);
        let last_children = form
            .phrasal_rules()
            .map(|(lhs, body, _)| (lhs, body[body.len() - 1]));
        let followed = form
            .long_rules()
            .flat_map(|(_, body, _)| body[..body.len() - 1].iter().copied());
        Roles {
            one_word: unreached(&Lists::grouped(form.symbols, unit_parents), long),
            closing: unreached(&Lists::grouped(form.symbols, last_children), followed),
        }
    }

    #[inline(always)]
    pub(crate) fn span(&self, symbol: u32) -> Span {
        if self.one_word[symbol as usize] {
            Span::OneWord
        } else {
            Span::Any
        }
    }
}

fn unreached(successors: &Lists<u32>, sources: impl Iterator<Item = u32>) -> Vec<bool> {
    reached(successors, sources)
        .iter()
        .map(|is_reached| !is_reached)
        .collect()
}

/// For each vertex, whether it is one of `sources` or a path leads to it from one.
pub(crate) fn reached(successors: &Lists<u32>, sources: impl Iterator<Item = u32>) -> Vec<bool> {
    let mut reached = vec![false; successors.len()];
    let mut is_new = |vertex: &u32| !std::mem::replace(&mut reached[*vertex as usize], true);
    let mut waiting: Vec<u32> = sources.filter(&mut is_new).collect();
    while let Some(vertex) = waiting.pop() {
        waiting.extend(
            successors[vertex as usize]
                .iter()
                .copied()
                .filter(&mut is_new),
        );
    }
    reached
}
