//! Earley's parser with maximum for sum, in log weights.
//!
//! A *goal* is a nonterminal wanted from some position. An *item* is a node of the trie in the
//! service of a goal; it holds its best score at the current position, and the step that gave
//! it. Steps that a later one builds on are kept as *records*, which never change.
//!
//! Goals complete in order of falling origin and then of falling score, so that each does so
//! once a position, also on cycles of unit and empty rules.

use std::collections::BinaryHeap;

use prefixprob_grammar::{Nonterminal, Terminal};
use rustc_hash::FxHashMap;

use super::trie::root;
use super::{IMPOSSIBLE, MAX_REOPENINGS, Priority, Text, TreeError, beats};

/// The last step of a derivation so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub before: u32,
    /// The node of the trie that it leads to.
    pub node: u32,
    pub step: Step,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Nothing comes before.
    Begin,
    /// Over a terminal, which is the next word.
    Word,
    /// Over a terminal, in whose place the next word was seen.
    Replaced,
    /// The next word belongs to no terminal.
    Extra,
    /// Over a symbol that covers no word.
    Gap,
    /// Over a nonterminal, whose derivation ends with this record.
    Phrase(u32),
    /// Into a nonterminal, by the tail call on the edge to this node.
    Call(u32),
}

struct Item {
    node: u32,
    goal: u32,
    /// After an extra word, only a terminal may follow.
    needs_terminal: bool,
    /// The position for which the rest holds.
    position: u32,
    score: f64,
    last: Record,
    /// Where `last` is kept, once something builds on it.
    kept: Option<u32>,
    visits: u32,
}

/// A step to `item` from a kept record, which waits for its word or its phrase.
#[derive(Clone, Copy)]
struct Waiting {
    item: u32,
    before: u32,
    score: f64,
}

struct Goal {
    origin: u32,
    waiting: Vec<Waiting>,
    /// The position for which the rest holds.
    position: u32,
    score: f64,
    /// The item that completes it best.
    item: u32,
    visits: u32,
}

const NOWHERE: u32 = u32::MAX;

pub(super) struct Search<'a> {
    text: Text<'a>,
    position: u32,
    records: Vec<Record>,
    items: Vec<Item>,
    item_numbers: FxHashMap<(u32, u32, bool), u32>,
    goals: Vec<Goal>,
    waiting_count: usize,
    /// Per nonterminal, the last position at which it was wanted, and its goal there.
    latest_goals: Vec<(u32, u32)>,
    /// Per nonterminal, the last position whose word it can begin with.
    beginners: Vec<u32>,
    /// The items that have a score at this position.
    live: Vec<u32>,
    /// The items whose better score has not been passed on.
    improved: Vec<u32>,
    completions: BinaryHeap<(u32, Priority, u32)>,
    calls: BinaryHeap<(Priority, u32)>,
    scans: Vec<(Waiting, Step)>,
}

impl<'a> Search<'a> {
    /// The records, and the last one of the best derivation of a text that is not empty.
    pub fn run(
        text: Text<'a>,
        start: Nonterminal,
    ) -> Result<Option<(Vec<Record>, u32)>, TreeError> {
        let nonterminals = text.parser.trie.uses.len();
        let mut search = Search {
            text,
            position: 0,
            records: Vec::new(),
            items: Vec::new(),
            item_numbers: FxHashMap::default(),
            goals: Vec::new(),
            waiting_count: 0,
            latest_goals: vec![(NOWHERE, 0); nonterminals],
            beginners: vec![NOWHERE; nonterminals],
            live: Vec::new(),
            improved: Vec::new(),
            completions: BinaryHeap::new(),
            calls: BinaryHeap::new(),
            scans: Vec::new(),
        };
        let top = search.goal(start) as usize;
        for &word in text.words {
            search.predict(word)?;
            search.check_memory()?;
            search.scan();
            search.complete()?;
        }
        let Goal { position, item, .. } = search.goals[top];
        Ok((position == search.position).then(|| {
            let last = search.keep(item);
            (search.records, last)
        }))
    }

    fn check_memory(&self) -> Result<(), TreeError> {
        // Vectors and tables grow by doubling.
        let bytes = 2
            * (size_of_val(&self.records[..])
                + self.items.len() * (size_of::<Item>() + 20)
                + size_of_val(&self.goals[..])
                + self.waiting_count * size_of::<Waiting>());
        let limit = self.text.parser.options.max_memory;
        if bytes > limit || self.records.len().max(self.items.len()) > NOWHERE as usize / 2 {
            return Err(TreeError::Memory(limit));
        }
        Ok(())
    }

    fn item(&mut self, node: u32, goal: u32, needs_terminal: bool) -> u32 {
        let key = (node, goal, needs_terminal);
        *self.item_numbers.entry(key).or_insert_with(|| {
            self.items.push(Item {
                node,
                goal,
                needs_terminal,
                position: NOWHERE,
                score: IMPOSSIBLE,
                last: Record {
                    before: NOWHERE,
                    node,
                    step: Step::Begin,
                },
                kept: None,
                visits: 0,
            });
            self.items.len() as u32 - 1
        })
    }

    /// The goal for `nonterminal` from this position, begun if it is new.
    fn goal(&mut self, nonterminal: Nonterminal) -> u32 {
        let (position, goal) = self.latest_goals[nonterminal.index()];
        if position == self.position {
            return goal;
        }
        let goal = self.goals.len() as u32;
        self.latest_goals[nonterminal.index()] = (self.position, goal);
        self.goals.push(Goal {
            origin: self.position,
            waiting: Vec::new(),
            position: NOWHERE,
            score: IMPOSSIBLE,
            item: NOWHERE,
            visits: 0,
        });
        let item = self.item(root(nonterminal), goal, false);
        self.improve(item, 0.0, NOWHERE, Step::Begin);
        self.improved.push(item);
        goal
    }

    fn keep(&mut self, item: u32) -> u32 {
        let item = &mut self.items[item as usize];
        *item.kept.get_or_insert_with(|| {
            self.records.push(item.last);
            self.records.len() as u32 - 1
        })
    }

    #[inline]
    fn would_improve(&self, item: u32, score: f64) -> bool {
        let item = &self.items[item as usize];
        item.position != self.position || beats(score, item.score)
    }

    fn improve(&mut self, number: u32, score: f64, before: u32, step: Step) {
        let item = &mut self.items[number as usize];
        if item.position != self.position {
            (item.position, item.visits) = (self.position, 0);
            self.live.push(number);
        }
        (item.score, item.kept) = (score, None);
        (item.last.before, item.last.step) = (before, step);
    }

    /// Steps from one item to `node` at the same position. Returns the item there, if it gained.
    fn step(&mut self, from: u32, node: u32, cost: f64, step: Step) -> Option<u32> {
        let Item { goal, score, .. } = self.items[from as usize];
        if cost == IMPOSSIBLE {
            return None;
        }
        let to = self.item(node, goal, false);
        self.would_improve(to, score + cost).then(|| {
            let before = self.keep(from);
            self.improve(to, score + cost, before, step);
            to
        })
    }

    /// A → α · X β  ⇒  A → α X · β, where X covers no word.
    fn pass_gaps(&mut self, item: u32) {
        let gaps = self.text.gaps_at(self.position as usize);
        let Item {
            node,
            needs_terminal,
            ..
        } = self.items[item as usize];
        if !gaps.is_passable(node) {
            return;
        }
        let node = self.text.parser.trie.node(node);
        if !needs_terminal {
            for &(nonterminal, to) in &node.nonterminals {
                let gained = self.step(item, to, gaps.score(nonterminal), Step::Gap);
                self.improved.extend(gained);
            }
        }
        if gaps.terminal_score > IMPOSSIBLE {
            for &(_, to) in &node.terminals {
                let gained = self.step(item, to, gaps.terminal_score, Step::Gap);
                self.improved.extend(gained);
            }
        }
    }

    /// Lets every live item wait for what comes next in its rule, if `word` can begin that.
    fn predict(&mut self, word: Terminal) -> Result<(), TreeError> {
        let parser = self.text.parser;
        (parser.tails).mark_beginners(word, &mut self.beginners, self.position);
        if self.position > 0 {
            for index in 0..self.live.len() {
                self.look_ahead(self.live[index], word);
            }
        }
        loop {
            while let Some(item) = self.improved.pop() {
                self.pass_gaps(item);
                self.look_ahead(item, word);
            }
            let Some((Priority(score), number)) = self.calls.pop() else {
                return Ok(());
            };
            let item = &mut self.items[number as usize];
            if score == item.score {
                item.visits += 1;
                if item.visits > MAX_REOPENINGS {
                    return Err(self.unbounded(number));
                }
                self.improved.push(number);
            }
        }
    }

    fn look_ahead(&mut self, item: u32, word: Terminal) {
        let parser = self.text.parser;
        self.await_word(item, word);
        let Item {
            node,
            needs_terminal,
            ..
        } = self.items[item as usize];
        if needs_terminal {
            return;
        }
        let unfiltered =
            parser.options.noise.is_some() || self.text.is_open_at(self.position as usize);
        for &(nonterminal, to) in &parser.trie.node(node).nonterminals {
            if !unfiltered && self.beginners[nonterminal.index()] != self.position {
                continue;
            }
            if let Some(rest) = parser.tails.call(to) {
                if let Some(callee) = self.step(item, root(nonterminal), rest, Step::Call(to)) {
                    let score = self.items[callee as usize].score;
                    self.calls.push((Priority(score), callee));
                }
            } else {
                let waiting = self.waiting(item, to, false, 0.0);
                let goal = self.goal(nonterminal);
                self.goals[goal as usize].waiting.push(waiting);
                self.waiting_count += 1;
            }
        }
    }

    fn waiting(&mut self, from: u32, node: u32, needs_terminal: bool, cost: f64) -> Waiting {
        let Item { goal, score, .. } = self.items[from as usize];
        Waiting {
            item: self.item(node, goal, needs_terminal),
            before: self.keep(from),
            score: score + cost,
        }
    }

    /// A → α · w β  ⇒  A → α w · β at the next position, and the ways in which noise makes w.
    fn await_word(&mut self, item: u32, word: Terminal) {
        let here = self.items[item as usize].node;
        let node = self.text.parser.trie.node(here);
        let noise = self.text.parser.options.noise;
        let mut offer = |to: u32, cost: f64, step: Step| {
            if cost > IMPOSSIBLE {
                let waiting = self.waiting(item, to, matches!(step, Step::Extra), cost);
                self.scans.push((waiting, step));
            }
        };
        if let Some(to) = node.child(word) {
            offer(to, noise.map_or(0.0, |noise| noise.kept.ln()), Step::Word);
        }
        if let Some(noise) = noise.filter(|_| !node.terminals.is_empty()) {
            let random = noise.random.ln();
            offer(here, random, Step::Extra);
            for &(_, to) in &node.terminals {
                offer(to, random, Step::Replaced);
            }
        }
    }

    fn scan(&mut self) {
        self.position += 1;
        self.live.clear();
        let mut scans = std::mem::take(&mut self.scans);
        for (waiting, step) in scans.drain(..) {
            if self.would_improve(waiting.item, waiting.score) {
                self.improve(waiting.item, waiting.score, waiting.before, step);
            }
        }
        self.scans = scans;
        self.improved.extend(&self.live);
    }

    /// B → γ ·  and  A → α · B β  ⇒  A → α B · β.
    fn complete(&mut self) -> Result<(), TreeError> {
        loop {
            while let Some(item) = self.improved.pop() {
                self.pass_gaps(item);
                self.finish(item);
            }
            let Some((_, Priority(score), number)) = self.completions.pop() else {
                return Ok(());
            };
            let goal = &mut self.goals[number as usize];
            if score != goal.score {
                continue;
            }
            goal.visits += 1;
            let (item, visits) = (goal.item, goal.visits);
            if visits > MAX_REOPENINGS {
                return Err(self.unbounded(item));
            }
            let phrase = Step::Phrase(self.keep(item));
            let waiting = std::mem::take(&mut self.goals[number as usize].waiting);
            for next in &waiting {
                if self.would_improve(next.item, next.score + score) {
                    self.improve(next.item, next.score + score, next.before, phrase);
                    self.improved.push(next.item);
                }
            }
            self.goals[number as usize].waiting = waiting;
        }
    }

    /// Offers an item to its goal, if a rule ends at it.
    fn finish(&mut self, number: u32) {
        let item = &self.items[number as usize];
        let score = item.score + self.text.parser.trie.node(item.node).score;
        if score == IMPOSSIBLE || item.needs_terminal {
            return;
        }
        let goal = &mut self.goals[item.goal as usize];
        if goal.position != self.position {
            (goal.position, goal.score, goal.visits) = (self.position, IMPOSSIBLE, 0);
        }
        if beats(score, goal.score) {
            (goal.score, goal.item) = (score, number);
            (self.completions).push((goal.origin, Priority(score), item.goal));
        }
    }

    fn unbounded(&self, item: u32) -> TreeError {
        let parser = self.text.parser;
        let lhs = parser.trie.node(self.items[item as usize].node).lhs;
        TreeError::Unbounded(parser.labelled.label(lhs).to_owned())
    }
}
