//! The rules of two symbols or more, as one acyclic network that shares their common parts.
//!
//! A rule `A -> X1 … Xm` is split once. Its beginnings up to the split are *nodes* of a trie that
//! all left-hand sides share, and carry no rule weight. From the split on, it runs through
//! *slots*: a slot waits for one symbol, and is shared by all rules of `A` that have the same
//! symbols still to come. The rule's weight stands on the *feed* from its last node to its first
//! slot. A node or slot holds a vector of inside weights, over the origins where its rules began.
//!
//! The symbols themselves are the first nodes: a beginning of one symbol is that symbol.

use prefixprob_solver::Wide;
use rustc_hash::FxHashMap;

use crate::compile::normal::NormalForm;
use crate::compile::panels::Panels;
use crate::compile::roles::Roles;
use crate::lists::Lists;

/// Where a slot's weights go once its symbol is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Then {
    /// The rule is complete.
    Complete,
    /// They wait in this slot.
    Slot(u32),
    /// Nowhere: the slot only tells how much its symbol is wanted.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) lhs: u32,
    pub(crate) symbol: u32,
    pub(crate) then: Then,
}

/// The step from a node to a longer one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extension {
    pub(crate) symbol: u32,
    pub(crate) node: u32,
}

pub(crate) struct Network {
    /// By node.
    pub(crate) extensions: Lists<Extension>,
    /// By node: a slot, and the weight by which the node adds to it. A panel holds its nodes' feeds.
    pub(crate) feeds: Lists<(u32, Wide)>,
    pub(crate) panels: Panels,
    pub(crate) slots: Vec<Slot>,
    /// The slots by left-hand side, then by symbol. A column's entries come out in this order.
    pub(crate) slot_order: Vec<u32>,
}

impl Network {
    pub(crate) fn new(form: &NormalForm, roles: &Roles) -> Network {
        let beginnings = Beginnings::count(form);
        let mut builder = Builder {
            nodes: (0..beginnings.rules.len() as u32)
                .map(|id| (id < form.symbols as u32).then_some(id))
                .collect(),
            node_count: form.symbols as u32,
            ..Builder::default()
        };
        for ((lhs, body, weight), path) in form.long_rules().zip(beginnings.paths.iter()) {
            // A node pays for itself only if it serves several rules.
            let split = 1 + path[1..]
                .iter()
                .take_while(|&&id| beginnings.rules[id as usize] >= 2)
                .count();
            let mut node = body[0];
            for (&symbol, &beginning) in body[1..split].iter().zip(&path[1..]) {
                builder.feed(
                    node,
                    Slot {
                        lhs,
                        symbol,
                        then: Then::Nothing,
                    },
                    weight,
                );
                node = builder.extend(node, symbol, beginning);
            }
            let last = body[body.len() - 1];
            let then = if roles.closing[last as usize] {
                Then::Nothing
            } else {
                Then::Complete
            };
            let mut slot = Slot {
                lhs,
                symbol: last,
                then,
            };
            for &symbol in body[split..body.len() - 1].iter().rev() {
                slot = Slot {
                    lhs,
                    symbol,
                    then: Then::Slot(builder.slot(slot)),
                };
            }
            builder.feed(node, slot, weight);
        }
        builder.finish(|node| {
            if node < form.symbols as u32 {
                roles.span(node) as u8
            } else {
                u8::MAX
            }
        })
    }
}

/// The proper beginnings of all right-hand sides, numbered.
struct Beginnings {
    /// By rule: its beginnings, shortest first.
    paths: Lists<u32>,
    /// By beginning: how many rules have it.
    rules: Vec<u32>,
}

impl Beginnings {
    fn count(form: &NormalForm) -> Beginnings {
        let mut numbers = FxHashMap::default();
        let (mut paths, mut rules) = (Lists::default(), vec![0; form.symbols]);
        for (_, body, _) in form.long_rules() {
            let longer = body[1..body.len() - 1]
                .iter()
                .scan(body[0], |beginning, &symbol| {
                    *beginning = *numbers.entry((*beginning, symbol)).or_insert_with(|| {
                        rules.push(0);
                        rules.len() as u32 - 1
                    });
                    rules[*beginning as usize] += 1;
                    Some(*beginning)
                });
            paths.push(std::iter::once(body[0]).chain(longer));
        }
        Beginnings { paths, rules }
    }
}

#[derive(Default)]
struct Builder {
    /// By beginning: its node, once it has one.
    nodes: Vec<Option<u32>>,
    node_count: u32,
    extensions: Vec<(u32, Extension)>,
    feeds: Vec<(u32, (u32, Wide))>,
    slots: Vec<Slot>,
    slot_numbers: FxHashMap<Slot, u32>,
}

impl Builder {
    fn extend(&mut self, parent: u32, symbol: u32, beginning: u32) -> u32 {
        *self.nodes[beginning as usize].get_or_insert_with(|| {
            let node = self.node_count;
            self.node_count += 1;
            self.extensions.push((parent, Extension { symbol, node }));
            node
        })
    }

    fn slot(&mut self, slot: Slot) -> u32 {
        *self.slot_numbers.entry(slot).or_insert_with(|| {
            self.slots.push(slot);
            self.slots.len() as u32 - 1
        })
    }

    fn feed(&mut self, node: u32, slot: Slot, weight: Wide) {
        let slot = self.slot(slot);
        self.feeds.push((node, (slot, weight)));
    }

    fn finish(self, kind: impl Fn(u32) -> u8) -> Network {
        let nodes = self.node_count as usize;
        let mut slot_order: Vec<u32> = (0..self.slots.len() as u32).collect();
        slot_order.sort_by_key(|&slot| {
            let Slot { lhs, symbol, .. } = self.slots[slot as usize];
            (lhs, symbol)
        });
        let mut feeds = summed(
            &Lists::grouped(nodes, self.feeds.iter().copied()),
            self.slots.len(),
        );
        let panels = Panels::find(&feeds, self.slots.len(), kind);
        feeds.empty(panels.nodes.as_flattened());
        Network {
            slot_order,
            extensions: Lists::grouped(nodes, self.extensions.iter().copied()),
            feeds,
            panels,
            slots: self.slots,
        }
    }
}

/// The same lists with each key once, under the sum of its weights. Keys are below `keys`.
pub(crate) fn summed(lists: &Lists<(u32, Wide)>, keys: usize) -> Lists<(u32, Wide)> {
    let mut sums = vec![Wide::ZERO; keys];
    let mut summed = Lists::default();
    for list in lists.iter() {
        for &(key, weight) in list {
            sums[key as usize] += weight;
        }
        let taken = list
            .iter()
            .map(|&(key, _)| (key, std::mem::take(&mut sums[key as usize])));
        summed.push(taken.filter(|(_, sum)| !sum.is_zero()));
    }
    summed
}
