//! From the records of a search to a tree in the user's symbols, left to right, on a stack.
//!
//! The weight is multiplied up afresh on the way, since a long sum of logarithms loses digits.

use prefixprob_grammar::{Nonterminal, Symbol, Wide};

use super::gaps::Filling;
use super::labelled::Role;
use super::nodes::{Tree, TreeNodeKind};
use super::search::{Record, Step};
use super::{IMPOSSIBLE, Text, TreeError};

enum Task {
    Open(Nonterminal),
    /// Ends the phrase opened last, by the rule that ends at this node of the trie.
    Close(u32),
    Gap(Symbol),
    /// A phrase, whose derivation ends with this record.
    Phrase(u32),
    Word,
    Replaced(Symbol),
    Extra,
}

struct Tracer<'a> {
    text: Text<'a>,
    records: &'a [Record],
    tasks: Vec<Task>,
    position: usize,
    /// Per open phrase, the number of its first node.
    starts: Vec<usize>,
    tree: Tree,
}

/// The tree of an empty text.
pub(super) fn of_gap(text: Text, root: Nonterminal) -> Result<Option<Tree>, TreeError> {
    (text.gaps_at(0).score(root) > IMPOSSIBLE)
        .then(|| trace(text, &[], Task::Gap(root.into())))
        .transpose()
}

/// The tree whose derivation ends with the record `last`.
pub(super) fn of_records(text: Text, records: &[Record], last: u32) -> Result<Tree, TreeError> {
    trace(text, records, Task::Phrase(last))
}

fn trace(text: Text, records: &[Record], task: Task) -> Result<Tree, TreeError> {
    let mut tracer = Tracer {
        text,
        records,
        tasks: vec![task],
        position: 0,
        starts: Vec::new(),
        tree: Tree::new(),
    };
    let limit = text.parser.options.max_memory;
    while let Some(task) = tracer.tasks.pop() {
        tracer.perform(task);
        // The likeliest empty derivation can be exponential in the size of the grammar.
        if 2 * tracer.tree.bytes() > limit {
            return Err(TreeError::Memory(limit));
        }
    }
    Ok(tracer.tree)
}

impl Tracer<'_> {
    fn perform(&mut self, task: Task) {
        let parser = self.text.parser;
        let grammar = parser.labelled.grammar();
        let noise = parser.options.noise;
        let random = noise.map_or(Wide::ZERO, |noise| noise.random);
        let start = self.tree.len();
        match task {
            Task::Open(nonterminal) => self.open(nonterminal),
            Task::Close(end) => self.close(end),
            Task::Gap(symbol) => self.gap(symbol),
            Task::Phrase(last) => self.unfold(last),
            Task::Word => self.word(noise.map_or(Wide::ONE, |noise| noise.kept)),
            Task::Replaced(symbol) => {
                self.tree.leaf(TreeNodeKind::Unseen, grammar.name(symbol));
                self.word(random);
                self.tree.wrap(TreeNodeKind::Slip, "<replaced>", start);
            }
            Task::Extra => {
                self.word(random);
                self.tree.wrap(TreeNodeKind::Slip, "<extra>", start);
            }
        }
    }

    fn word(&mut self, weight: Wide) {
        let grammar = self.text.parser.labelled.grammar();
        let word = grammar.name(self.text.words[self.position]);
        self.tree.leaf(TreeNodeKind::Word, word);
        self.tree.weigh(weight);
        self.position += 1;
    }

    fn open(&mut self, nonterminal: Nonterminal) {
        let labelled = &self.text.parser.labelled;
        match (labelled.role(nonterminal), self.starts.last()) {
            (Role::Phrase(_), _) => self.starts.push(self.tree.len()),
            (Role::Rest(Some(_)), Some(&start)) => {
                (self.tree).wrap(TreeNodeKind::Phrase, labelled.label(nonterminal), start);
            }
            (Role::Rest(_), _) => {}
        }
    }

    fn close(&mut self, end: u32) {
        let labelled = &self.text.parser.labelled;
        let node = self.text.parser.trie.node(end);
        self.tree.weigh(node.weight);
        if let Role::Phrase(_) = labelled.role(node.lhs) {
            let start = self.starts.pop().unwrap_or_default();
            (self.tree).wrap(TreeNodeKind::Phrase, labelled.label(node.lhs), start);
        }
    }

    fn gap(&mut self, symbol: Symbol) {
        let parser = self.text.parser;
        let gaps = self.text.gaps_at(self.position);
        let label = parser.labelled.label(symbol);
        let Symbol::Nonterminal(nonterminal) = symbol else {
            let start = self.tree.len();
            self.tree.leaf(TreeNodeKind::Unseen, label);
            self.tree.weigh(gaps.terminal);
            if !self.text.is_open_at(self.position) {
                self.tree.wrap(TreeNodeKind::Slip, "<missed>", start);
            }
            return;
        };
        match gaps.filling(nonterminal) {
            Filling::Bare(mass) => {
                self.tree.leaf(TreeNodeKind::Unseen, label);
                self.tree.weigh(mass);
            }
            Filling::Rule(end) => {
                self.tasks.push(Task::Close(end));
                self.tasks.extend(parser.trie.path(end).map(Task::Gap));
                self.tasks.push(Task::Open(nonterminal));
            }
        }
    }

    /// Schedules the steps of one goal, with the phrases that its tail calls went through.
    fn unfold(&mut self, last: u32) {
        let (trie, tails) = (&self.text.parser.trie, &self.text.parser.tails);
        let steps: Vec<&Record> = std::iter::successors(self.records.get(last as usize), |step| {
            self.records.get(step.before as usize)
        })
        .collect();
        let symbol_before = |node: u32| trie.path(node).next();
        for record in steps.iter().rev() {
            if let Step::Call(through) = record.step {
                let rest: Vec<u32> = tails.rest(through).collect();
                self.tasks.extend(rest.last().map(|&end| Task::Close(end)));
                let silent = rest[1..].iter().rev().filter_map(|&to| symbol_before(to));
                self.tasks.extend(silent.map(Task::Gap));
            }
        }
        self.tasks.push(Task::Close(steps[0].node));
        self.tasks
            .extend(steps.iter().filter_map(|record| match record.step {
                Step::Begin | Step::Call(_) => Some(Task::Open(trie.node(record.node).lhs)),
                Step::Word => Some(Task::Word),
                Step::Extra => Some(Task::Extra),
                Step::Phrase(last) => Some(Task::Phrase(last)),
                Step::Replaced => symbol_before(record.node).map(Task::Replaced),
                Step::Gap => symbol_before(record.node).map(Task::Gap),
            }));
    }
}
