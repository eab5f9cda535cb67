//! Trees from Penn Treebank brackets, with traces and function tags removed as they are read.
//!
//! All trees lie in one array in preorder, so their depth costs no stack. Every phrase that is
//! kept has a word below it.

mod reader;

use std::borrow::Cow;
use std::ops::Range;

use prefixprob_text::{Diagnostic, Limits, Source};
use rustc_hash::FxHashMap;

/// The name of a root that has none, and of the one put above roots that differ.
pub(crate) const ROOT: &str = "ROOT";

/// What to keep of a treebank's annotation. By default traces and function tags go, and words
/// stay as they are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TreeOptions {
    /// Keep the empty elements under `-NONE-` as words.
    pub keep_traces: bool,
    /// Keep `NP-SBJ` apart from `NP`. Indices, as in `NP-SBJ-1` and `NP=2`, go in either case.
    pub keep_function_tags: bool,
    /// Drop the words, and make their tags the terminals.
    pub tags: bool,
    /// Put the terminals in lower case.
    pub lowercase: bool,
}

/// A label or a word, by its number in a [`Treebank`].
pub(crate) type Name = u32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) name: Name,
    /// The nodes of its subtree, itself included: 1 for a word.
    pub(crate) size: u32,
}

impl Node {
    pub(crate) fn is_word(self) -> bool {
        self.size == 1
    }
}

/// The trees of one or more files.
///
/// ```
/// use prefixprob_learn::{TreeOptions, Treebank};
/// use prefixprob_text::{Limits, Source};
///
/// let text = "( (S (NP-SBJ (-NONE- *)) (VP (VB Look) (PRT (RP up)))) )";
/// let mut treebank = Treebank::new(TreeOptions::default());
/// treebank.read(&Source::from_text("wsj.mrg", text), &Limits::default())?;
/// assert_eq!(treebank.sentences().collect::<Vec<_>>(), ["Look up"]);
/// # Ok::<(), prefixprob_text::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Treebank {
    pub(crate) options: TreeOptions,
    pub(crate) nodes: Vec<Node>,
    /// Where each tree begins in `nodes`.
    pub(crate) roots: Vec<usize>,
    pub(crate) names: Vec<Box<str>>,
    numbers: FxHashMap<Box<str>, Name>,
}

impl Treebank {
    /// A treebank without trees.
    pub fn new(options: TreeOptions) -> Treebank {
        Treebank {
            options,
            nodes: Vec::new(),
            roots: Vec::new(),
            names: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// Adds the trees of `source`, and returns any warnings. After an error it has added none.
    pub fn read(
        &mut self,
        source: &Source,
        limits: &Limits,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let (nodes, roots) = (self.nodes.len(), self.roots.len());
        reader::read(self, source, limits).inspect_err(|_| {
            self.nodes.truncate(nodes);
            self.roots.truncate(roots);
        })
    }

    /// Each tree's terminals, with spaces between them.
    pub fn sentences(&self) -> impl ExactSizeIterator<Item = String> {
        self.roots.iter().map(|&root| {
            let words = self.nodes[self.below(root)].iter().filter(|n| n.is_word());
            let words: Vec<&str> = words.map(|word| self.name(word.name)).collect();
            words.join(" ")
        })
    }

    pub(crate) fn name(&self, name: Name) -> &str {
        &self.names[name as usize]
    }

    /// The places of all nodes below the one at `place`.
    pub(crate) fn below(&self, place: usize) -> Range<usize> {
        place + 1..place + self.nodes[place].size as usize
    }

    fn number(&mut self, name: &str) -> Name {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        let number = self.names.len() as Name;
        self.names.push(name.into());
        self.numbers.insert(name.into(), number);
        number
    }

    fn push_word(&mut self, word: &str) {
        let word = match self.options.lowercase {
            true => Cow::Owned(word.to_lowercase()),
            false => Cow::Borrowed(word),
        };
        self.push_node(&word);
    }

    fn push_node(&mut self, name: &str) {
        let name = self.number(name);
        self.nodes.push(Node { name, size: 1 });
    }

    /// `label` without the annotation that is not wanted.
    fn category<'a>(&self, label: &'a str) -> &'a str {
        match self.options.keep_function_tags {
            true => without_indices(label),
            false => without_function_tags(label),
        }
    }
}

fn without_function_tags(label: &str) -> &str {
    // The hyphens around a label such as -LRB- are part of its name.
    let kept = match label.strip_prefix('-') {
        Some(rest) => rest.find('-').map_or(label.len(), |end| end + 2),
        None => label.chars().next().map_or(0, char::len_utf8),
    };
    let end = label[kept..].find(['-', '=']);
    end.map_or(label, |end| &label[..kept + end])
}

fn without_indices(mut label: &str) -> &str {
    while let Some((rest, index)) = label.rsplit_once(['-', '='])
        && !rest.is_empty()
        && !index.is_empty()
        && index.bytes().all(|byte| byte.is_ascii_digit())
    {
        label = rest;
    }
    label
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_lose_their_function_tags_and_indices() {
        for (label, bare, tagged) in [
            ("NP-SBJ-1", "NP", "NP-SBJ"),
            ("PP-LOC-PRD=2", "PP", "PP-LOC-PRD"),
            ("NP=2-1", "NP", "NP"),
            ("-LRB-", "-LRB-", "-LRB-"),
            ("-LRB--HL", "-LRB-", "-LRB--HL"),
            ("--", "--", "--"),
            ("-", "-", "-"),
            ("=", "=", "="),
            ("É-1", "É", "É"),
        ] {
            assert_eq!(without_function_tags(label), bare);
            assert_eq!(without_indices(label), tagged);
        }
    }
}
