//! A tree drawn for a terminal, a branch a line. The size of the drawing is linear in the tree's.

use std::fmt::Write;

use super::nodes::{Tree, TreeNode, TreeNodeKind};

/// Deeper nodes are indented no further, and say how deep they are.
const MAX_INDENT: usize = 24;

impl Tree {
    /// The tree as lines of text, where `…` marks a symbol that the text does not show.
    /// Control characters in labels are escaped.
    ///
    /// ```text
    /// S
    /// ├─ NP ─ kim
    /// └─ VP …
    /// ```
    pub fn drawing(&self) -> String {
        let mut out = String::new();
        // Per level above the current node, whether its branch goes on below.
        let mut goes_on: Vec<bool> = Vec::new();
        let mut pending = vec![(self.root(), 0, false)];
        while let Some((node, depth, has_sibling)) = pending.pop() {
            if depth > 0 {
                goes_on.truncate(depth - 1);
                indent(&mut out, &goes_on, has_sibling);
                goes_on.push(has_sibling);
            }
            let children = line(&mut out, node).into_iter().rev().enumerate();
            pending.extend(children.map(|(from_end, child)| (child, depth + 1, from_end > 0)));
        }
        out
    }
}

fn indent(out: &mut String, goes_on: &[bool], has_sibling: bool) {
    for &goes_on in goes_on.iter().take(MAX_INDENT) {
        out.push_str(if goes_on { "│  " } else { "   " });
    }
    if goes_on.len() > MAX_INDENT {
        let _ = write!(out, "[{}] ", goes_on.len() + 1);
    }
    out.push_str(if has_sibling { "├─ " } else { "└─ " });
}

/// Writes a node, with its only child if that is a leaf. Returns the children left to draw.
fn line<'a>(out: &mut String, node: TreeNode<'a>) -> Vec<TreeNode<'a>> {
    let mut children = node.children();
    label(out, node);
    match children[..] {
        _ if node.kind() == TreeNodeKind::Slip => {
            for (place, child) in children.drain(..).enumerate() {
                out.push_str(if place == 0 { " " } else { " by " });
                escape(out, child.label());
            }
        }
        [] if !node.is_leaf() => out.push_str(" ─ ε"),
        [only] if only.is_leaf() => {
            out.push_str(" ─ ");
            label(out, only);
            children.clear();
        }
        _ => {}
    }
    out.push('\n');
    children
}

fn label(out: &mut String, node: TreeNode) {
    escape(out, node.label());
    if node.kind() == TreeNodeKind::Unseen {
        out.push_str(" …");
    }
}

fn escape(out: &mut String, label: &str) {
    for character in label.chars() {
        if character.is_control() {
            out.extend(character.escape_default());
        } else {
            out.push(character);
        }
    }
}
