//! A derivation tree, and its spelling in brackets.
//!
//! Nodes lie in one vector, each after its descendants, so no depth of tree needs recursion.

use std::fmt::{self, Write};

use prefixprob_grammar::Wide;

/// What a node of a [`Tree`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeNodeKind {
    /// A nonterminal that a rule expands.
    Phrase,
    /// A word of the text.
    Word,
    /// A symbol that the text does not show: it lies beyond the text, or noise took it.
    Unseen,
    /// What noise did to its children: `<missed>`, `<replaced>` or `<extra>`.
    Slip,
}

#[derive(Clone, Debug, PartialEq)]
struct Stored {
    kind: TreeNodeKind,
    label: Box<str>,
    /// The number of its first descendant, or its own.
    start: usize,
}

/// A derivation, whole or partial, with its probability.
///
/// It displays in brackets, with the symbols not yet expanded left bare: `(S (NP kim) VP)`.
/// In labels, `(`, `)`, `\` and white space get a `\` before them.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    nodes: Vec<Stored>,
    prob: Wide,
}

/// One node of a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub struct TreeNode<'a> {
    nodes: &'a [Stored],
    number: usize,
}

impl<'a> TreeNode<'a> {
    /// What it stands for.
    pub fn kind(self) -> TreeNodeKind {
        self.nodes[self.number].kind
    }

    /// Its symbol, or its word.
    pub fn label(self) -> &'a str {
        &self.nodes[self.number].label
    }

    /// Its children, from left to right.
    pub fn children(self) -> Vec<TreeNode<'a>> {
        let (nodes, mut end) = (self.nodes, self.number);
        let mut children = Vec::new();
        while end > nodes[self.number].start {
            let number = end - 1;
            children.push(TreeNode { nodes, number });
            end = nodes[number].start;
        }
        children.reverse();
        children
    }

    pub(super) fn is_leaf(self) -> bool {
        matches!(self.kind(), TreeNodeKind::Word | TreeNodeKind::Unseen)
    }
}

impl Tree {
    /// The product of the weights of its rules and of the masses of its bare symbols.
    pub fn prob(&self) -> Wide {
        self.prob
    }

    /// Its topmost node.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode {
            nodes: &self.nodes,
            number: self.nodes.len() - 1,
        }
    }

    /// The same tree with the words as the text spells them, where the grammar read `<unk>`, say.
    pub fn spelled(mut self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Tree {
        let leaves = (self.nodes.iter_mut()).filter(|node| node.kind == TreeNodeKind::Word);
        for (leaf, word) in leaves.zip(words) {
            leaf.label = word.as_ref().into();
        }
        self
    }

    pub(super) fn new() -> Tree {
        Tree {
            nodes: Vec::new(),
            prob: Wide::ONE,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Roughly: an allocator gives a short label 32 bytes.
    pub(super) fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Stored>() + 32)
    }

    pub(super) fn weigh(&mut self, factor: Wide) {
        self.prob *= factor;
    }

    pub(super) fn leaf(&mut self, kind: TreeNodeKind, label: &str) {
        self.wrap(kind, label, self.nodes.len());
    }

    /// Adds a node above all the nodes from `start` on.
    pub(super) fn wrap(&mut self, kind: TreeNodeKind, label: &str, start: usize) {
        let label = label.into();
        self.nodes.push(Stored { kind, label, start });
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Some(self.root())];
        let mut separator = "";
        while let Some(next) = pending.pop() {
            let Some(node) = next else {
                out.write_char(')')?;
                continue;
            };
            out.write_str(std::mem::replace(&mut separator, " "))?;
            if !node.is_leaf() {
                out.write_char('(')?;
                pending.push(None);
                pending.extend(node.children().into_iter().rev().map(Some));
            }
            for character in node.label().chars() {
                if matches!(character, '(' | ')' | '\\') || character.is_whitespace() {
                    out.write_char('\\')?;
                }
                out.write_char(character)?;
            }
        }
        Ok(())
    }
}
