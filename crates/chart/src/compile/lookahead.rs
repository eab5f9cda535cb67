//! The part of the compiled grammar that matters once the next word is known.
//!
//! A symbol is *viable* if it can begin with that word. Cutting all else out beforehand, and
//! numbering what is left anew, keeps tests out of the inner loops and their data in the cache.
//! A lookahead costs one pass over the grammar, and is made when its category is first met.

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::column::Span;
use crate::compile::Compiled;
use crate::compile::closure::Operation;
use crate::compile::network::{Extension, Slot, Then};
use crate::compile::panels::Row;
use crate::compile::roles::reached;
use crate::lists::Lists;
use crate::number::{Number, OutOfRange};
use crate::pass::accumulator::GROUP;
use crate::vector::prefetch_all;

/// The local number of a node or slot that is of no use.
pub(crate) const UNUSED: u32 = u32::MAX;

/// With fewer nodes and slots than this, a grammar's lookaheads stay in the processor's cache.
const ALWAYS_CACHED: usize = 2048;

/// What comes after the words read so far.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Next {
    /// A word of the lexicon.
    Word(Terminal),
    /// Any word: forward weights are wanted, and no column.
    Any,
    End,
}

/// What becomes of a slot's vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It only tells how much its symbol is wanted.
    Dropped,
    /// It joins this list of the column.
    Last(Span),
    Inner(Span),
}

impl Fate {
    pub(crate) const ALL: [Fate; 5] = [
        Fate::Dropped,
        Fate::Last(Span::Any),
        Fate::Last(Span::OneWord),
        Fate::Inner(Span::Any),
        Fate::Inner(Span::OneWord),
    ];

    fn index(self) -> u32 {
        match self {
            Fate::Dropped => 0,
            Fate::Last(span) => 1 + span as u32,
            Fate::Inner(span) => 3 + span as u32,
        }
    }
}

/// A slot's entry, should it join a column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalSlot {
    pub(crate) lhs: u32,
    pub(crate) symbol: u32,
    /// The slot that it goes on to, counted on from the nodes, if its symbol is an inner one.
    pub(crate) target: u32,
}

pub(crate) struct Lookahead<N> {
    /// For each node, then each slot: its local number. Local nodes come first, and local slots
    /// from `first_slot`, where a group of the accumulator begins.
    pub(crate) local: Vec<u32>,
    pub(crate) first_slot: usize,
    /// By local node: local numbers of slots, with weights.
    pub(crate) feeds: Lists<(u32, N)>,
    /// By panel. The local nodes begin with those of the panels.
    pub(crate) rows: Lists<Row<N>>,
    /// By local node, then by the span of their symbols.
    pub(crate) extensions: Lists<Extension>,
    /// By fate. `fate_ends` has the local number after the last slot of each.
    pub(crate) slots: Vec<LocalSlot>,
    pub(crate) fate_ends: [u32; Fate::ALL.len()],
    /// By slot: pairs of variables of the same root, at its left-hand side and at its symbol.
    /// There are none for a single root, whose variables are the symbols.
    pub(crate) links: Lists<(u32, u32)>,
    /// By root: its variables at the viable symbols, ascending, and the closure that runs on them.
    pub(crate) variables: Lists<u32>,
    pub(crate) corners: Lists<Operation<N>>,
    pub(crate) units: Vec<Operation<N>>,
    /// The part of `units` that spans of several words need.
    pub(crate) long_units: Vec<Operation<N>>,
}

impl<N: Number> Lookahead<N> {
    pub(super) fn new(compiled: &Compiled, next: Next) -> Result<Lookahead<N>, OutOfRange> {
        let viable = match next {
            Next::Word(word) => reached(
                &compiled.corner_parents,
                compiled.lexicon.of(word).iter().map(|entry| entry.0),
            ),
            Next::Any => vec![true; compiled.symbols],
            Next::End => vec![false; compiled.symbols],
        };
        let is_viable = |symbol: u32| viable[symbol as usize];
        let variables = &compiled.variables;
        let is_viable_at = |variable: u32| is_viable(variables.symbol(variable as usize));
        let root = |variable: u32| variables.root(variable as usize) as u32;
        let viable_variables: Vec<_> = (0..variables.len() as u32)
            .filter(|&at| is_viable_at(at))
            .map(|at| (root(at), at))
            .collect();
        let corners = compiled.corners.iter().filter(|step| is_viable_at(step.to));
        let corners: Vec<_> = corners
            .map(|step| Ok((root(step.to), step.converted()?)))
            .collect::<Result<_, OutOfRange>>()?;
        let units = compiled.units.iter().filter(|step| is_viable(step.from));
        let units: Vec<_> = units
            .map(|step| step.converted())
            .collect::<Result<_, _>>()?;
        let is_long = |step: &&Operation<N>| compiled.roles.span(step.from) == Span::Any;
        let mut lookahead = Lookahead {
            local: vec![UNUSED; compiled.network.feeds.len() + compiled.network.slots.len()],
            first_slot: 0,
            feeds: Lists::default(),
            rows: Lists::default(),
            extensions: Lists::default(),
            slots: Vec::new(),
            fate_ends: Default::default(),
            links: Lists::default(),
            variables: Lists::grouped(compiled.roots.len(), viable_variables.iter().copied()),
            corners: Lists::grouped(compiled.roots.len(), corners.iter().copied()),
            long_units: units.iter().filter(is_long).copied().collect(),
            units,
        };
        let keeps_column = matches!(next, Next::Word(_));
        let network = &compiled.network;
        let is_fed = |row: &Row<Wide>| is_viable(network.slots[row.0 as usize].symbol);
        let panels: Vec<usize> = (0..network.panels.nodes.len())
            .filter(|&panel| network.panels.rows[panel].iter().any(is_fed))
            .collect();
        let mut nodes: Vec<u32> = panels
            .iter()
            .flat_map(|&panel| network.panels.nodes[panel])
            .collect();
        nodes.extend(nodes_by_shape(compiled, &viable));
        lookahead.first_slot = nodes.len().next_multiple_of(GROUP);
        lookahead.add_slots(compiled, &viable, keeps_column);
        lookahead.add_nodes(compiled, &nodes, &viable, keeps_column)?;
        lookahead.add_panels(compiled, &panels)?;
        Ok(lookahead)
    }

    fn add_panels(&mut self, compiled: &Compiled, panels: &[usize]) -> Result<(), OutOfRange> {
        let local_slots = &self.local[compiled.network.feeds.len()..];
        let mut rows = Vec::new();
        for &panel in panels {
            for &(slot, [a, b, c, d]) in &compiled.network.panels.rows[panel] {
                if local_slots[slot as usize] != UNUSED {
                    let weights = [
                        N::from_wide(a)?,
                        N::from_wide(b)?,
                        N::from_wide(c)?,
                        N::from_wide(d)?,
                    ];
                    rows.push((local_slots[slot as usize], weights));
                }
            }
            self.rows.push(rows.drain(..));
        }
        Ok(())
    }

    fn add_slots(&mut self, compiled: &Compiled, viable: &[bool], keeps_column: bool) {
        let network = &compiled.network;
        let nodes = network.feeds.len();
        let fate = |slot: &Slot| match slot.then {
            Then::Complete if keeps_column => Fate::Last(compiled.roles.span(slot.symbol)),
            Then::Slot(_) if keeps_column => Fate::Inner(compiled.roles.span(slot.symbol)),
            _ => Fate::Dropped,
        };
        let slots = network
            .slot_order
            .iter()
            .map(|&number| (number, &network.slots[number as usize]));
        let keyed = slots
            .filter(|(_, slot)| viable[slot.symbol as usize])
            .map(|(number, slot)| (fate(slot).index(), number));
        let by_fate = Lists::grouped(Fate::ALL.len(), keyed.collect::<Vec<_>>().iter().copied());
        for (fate, numbers) in Fate::ALL.into_iter().zip(by_fate.iter()) {
            let mut previous = None;
            for &number in numbers {
                let Slot { lhs, symbol, then } = network.slots[number as usize];
                // Slots that only want the same symbol for the same left-hand side can be one.
                if fate != Fate::Dropped || previous.replace((lhs, symbol)) != Some((lhs, symbol)) {
                    let target = if let Then::Slot(next) = then {
                        nodes as u32 + next
                    } else {
                        UNUSED
                    };
                    self.slots.push(LocalSlot {
                        lhs,
                        symbol,
                        target,
                    });
                    if compiled.roots.len() > 1 {
                        self.links.push(compiled.variables.links(lhs, symbol));
                    }
                }
                self.local[nodes + number as usize] = (self.targets() - 1) as u32;
            }
            self.fate_ends[fate.index() as usize] = self.targets() as u32;
        }
    }

    fn add_nodes(
        &mut self,
        compiled: &Compiled,
        nodes: &[u32],
        viable: &[bool],
        keeps_column: bool,
    ) -> Result<(), OutOfRange> {
        let network = &compiled.network;
        let (local_nodes, local_slots) = self.local.split_at_mut(network.feeds.len());
        let mut feeds = Vec::new();
        for (local, &node) in (0..).zip(nodes) {
            local_nodes[node as usize] = local;
            for &(slot, weight) in &network.feeds[node as usize] {
                if local_slots[slot as usize] != UNUSED {
                    feeds.push((local_slots[slot as usize], N::from_wide(weight)?));
                }
            }
            self.feeds.push(feeds.drain(..));
            for span in Span::ALL {
                self.extensions
                    .push(
                        network.extensions[node as usize]
                            .iter()
                            .copied()
                            .filter(|extension| {
                                keeps_column
                                    && viable[extension.symbol as usize]
                                    && compiled.roles.span(extension.symbol) == span
                            }),
                    );
            }
        }
        Ok(())
    }

    /// How many local numbers there are.
    pub(crate) fn targets(&self) -> usize {
        self.first_slot + self.slots.len()
    }

    /// A number after all local ones, whose vector takes what is to be thrown away.
    pub(crate) fn spare(&self) -> usize {
        self.targets()
    }

    /// Another word came before, so this is seldom in the cache, and a pass reads it in no order.
    pub(crate) fn prefetch(&self) {
        if self.local.len() < ALWAYS_CACHED {
            return;
        }
        prefetch_all(&self.local);
        self.feeds.prefetch();
        self.extensions.prefetch();
        prefetch_all(&self.slots);
    }

    pub(super) fn bytes(&self) -> usize {
        let lists =
            self.feeds.bytes() + self.links.bytes() + self.rows.bytes() + self.extensions.bytes();
        let numbers =
            size_of_val(&*self.local) + size_of_val(&*self.slots) + self.variables.bytes();
        lists
            + numbers
            + self.corners.bytes()
            + size_of_val(&*self.units)
            + size_of_val(&*self.long_units)
    }
}

/// The nodes that feed a viable slot, which a node with a viable extension does too. Nodes with
/// equally many extensions and feeds stand together, so that the loops over those end where the
/// processor expects.
fn nodes_by_shape(compiled: &Compiled, viable: &[bool]) -> Vec<u32> {
    const FEEDS: usize = 16;
    let network = &compiled.network;
    let shape = |node: usize| {
        let is_viable =
            |feed: &&(u32, Wide)| viable[network.slots[feed.0 as usize].symbol as usize];
        let more_feeds = network.feeds[node]
            .iter()
            .filter(is_viable)
            .count()
            .checked_sub(1)?;
        let mut extensions = [0; 2];
        for &Extension { symbol, .. } in &network.extensions[node] {
            extensions[compiled.roles.span(symbol) as usize] +=
                usize::from(viable[symbol as usize]);
        }
        let extensions = 2 * extensions[0].min(3) + extensions[1].min(1);
        Some((
            (extensions * FEEDS + more_feeds.min(FEEDS - 1)) as u32,
            node as u32,
        ))
    };
    let keyed: Vec<_> = (0..network.feeds.len()).filter_map(shape).collect();
    Lists::grouped(8 * FEEDS, keyed.iter().copied())
        .items()
        .to_vec()
}
