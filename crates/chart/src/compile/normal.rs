//! The grammar without empty rules, lost mass, useless rules, or words inside longer rules.
//!
//! Each symbol now stands for its non-empty derivations, and is divided by their total weight.
//! So whatever follows a prefix weighs exactly 1, and the chart need not look at it. The size
//! stays linear in the grammar's: a rule is cut into pieces with few symbols that may be empty,
//! and only within a piece is every choice of them tried.

use prefixprob_grammar::{Grammar, Masses, Nonterminal, Symbol, Terminal};
use prefixprob_solver::Wide;

use crate::lists::Lists;
use crate::{Error, Options};

/// The most symbols that may be empty in one piece of a rule.
const OPTIONAL_PER_PIECE: usize = 3;

/// Nonterminals keep their numbers as symbols; new symbols come after them.
#[derive(Default)]
pub(crate) struct NormalForm {
    pub(crate) symbols: usize,
    /// Rules of two symbols or more: left-hand side and weight, beside the right-hand sides.
    pub(crate) heads: Vec<(u32, Wide)>,
    pub(crate) bodies: Lists<u32>,
    /// Rules of one symbol, as (left, right, weight).
    pub(crate) units: Vec<(u32, u32, Wide)>,
    /// Rules of one word, as (left, word, weight).
    pub(crate) lexical: Vec<(u32, Terminal, Wide)>,
    pub(crate) roots: Vec<Root>,
}

/// One of the symbols that the chart follows as a start symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    /// A new symbol with one rule, to the root, and on no right-hand side.
    pub(crate) top: u32,
    /// The weight with which the start symbol chooses this root.
    pub(crate) prior: Wide,
    pub(crate) mass: Mass,
}

/// The weight of a symbol's derivations, by whether they have any word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mass {
    pub(crate) empty: Wide,
    pub(crate) nonempty: Wide,
}

impl Mass {
    const WORD: Mass = Mass {
        empty: Wide::ZERO,
        nonempty: Wide::ONE,
    };
    const NOTHING: Mass = Mass {
        empty: Wide::ONE,
        nonempty: Wide::ZERO,
    };

    pub(crate) fn total(self) -> Wide {
        self.empty + self.nonempty
    }

    fn then(self, rest: Mass) -> Mass {
        Mass {
            empty: self.empty * rest.empty,
            nonempty: self.nonempty * rest.total() + self.empty * rest.nonempty,
        }
    }

    fn of(
        grammar: &Grammar,
        masses: &Masses,
        symbol: Nonterminal,
        assume: bool,
    ) -> Result<Mass, Error> {
        let empty = masses.empty(symbol);
        if !assume {
            return Ok(Mass {
                empty,
                nonempty: masses.nonempty(symbol),
            });
        }
        if empty.to_f64() > 1.0 + 1e-12 {
            let nonterminal = grammar.name(symbol).to_owned();
            return Err(Error::CannotBeConsistent {
                nonterminal,
                weight: empty.to_f64(),
            });
        }
        // A symbol that is empty with 1 − 1e-20 still has words. Any positive divisor keeps
        // them, and one below rounding leaves the total at 1.
        let nonempty = Wide::ONE
            .saturating_sub(empty)
            .max(Wide::new(f64::EPSILON / 256.0));
        Ok(Mass { empty, nonempty })
    }
}

impl NormalForm {
    pub(crate) fn new(
        grammar: &Grammar,
        masses: &Masses,
        options: &Options,
    ) -> Result<NormalForm, Error> {
        let mass = grammar
            .nonterminals()
            .map(|symbol| Mass::of(grammar, masses, symbol, options.assume_consistent));
        let mut builder = Builder {
            form: NormalForm::default(),
            mass: mass.collect::<Result<_, _>>()?,
            wrappers: vec![None; grammar.terminals().len()],
        };
        let rules = grammar
            .rules()
            .enumerate()
            .map(|(index, rule)| (rule.lhs.index() as u32, index as u32));
        let rules = Lists::grouped(grammar.nonterminals().len(), rules);

        let mut reached = vec![false; grammar.nonterminals().len()];
        let mut waiting = Vec::new();
        for (root, prior) in priors(grammar, &options.roots)? {
            if builder.add_root(root, prior) && !std::mem::replace(&mut reached[root.index()], true)
            {
                waiting.push(root);
            }
        }
        let mut body = Vec::new();
        while let Some(lhs) = waiting.pop() {
            for rule in rules[lhs.index()]
                .iter()
                .map(|&index| grammar.rule(index as usize))
            {
                if rule.weight.is_zero() || rule.rhs.iter().any(|&symbol| builder.is_barren(symbol))
                {
                    continue;
                }
                for &symbol in rule.rhs {
                    if let Symbol::Nonterminal(child) = symbol
                        && !builder.mass[child.index()].nonempty.is_zero()
                        && !std::mem::replace(&mut reached[child.index()], true)
                    {
                        waiting.push(child);
                    }
                }
                builder.add_rule(lhs.index() as u32, rule.rhs, rule.weight, &mut body);
            }
        }
        builder.form.symbols = builder.mass.len();
        Ok(builder.form)
    }

    /// The rules of two symbols or more, as (left, right, weight).
    pub(crate) fn long_rules(&self) -> impl Iterator<Item = (u32, &[u32], Wide)> + Clone {
        self.heads
            .iter()
            .zip(self.bodies.iter())
            .map(|(&(lhs, weight), body)| (lhs, body, weight))
    }

    /// All rules but those of one word, as (left, right, weight).
    pub(crate) fn phrasal_rules(&self) -> impl Iterator<Item = (u32, &[u32], Wide)> + Clone {
        let units = self
            .units
            .iter()
            .map(|(lhs, child, weight)| (*lhs, std::slice::from_ref(child), *weight));
        self.long_rules().chain(units)
    }
}

/// Each root, with the weight of the start symbol's rules to it.
fn priors(grammar: &Grammar, roots: &[Nonterminal]) -> Result<Vec<(Nonterminal, Wide)>, Error> {
    if roots.is_empty() {
        return Ok(vec![(grammar.start(), Wide::ONE)]);
    }
    let mut weights = vec![None; grammar.nonterminals().len()];
    for root in roots {
        if weights
            .get_mut(root.index())
            .ok_or(Error::Roots)?
            .replace(Wide::ZERO)
            .is_some()
        {
            return Err(Error::Roots);
        }
    }
    for rule in grammar.rules().filter(|rule| rule.lhs == grammar.start()) {
        let &[Symbol::Nonterminal(root)] = rule.rhs else {
            return Err(Error::Roots);
        };
        *weights[root.index()].as_mut().ok_or(Error::Roots)? += rule.weight;
    }
    Ok(roots
        .iter()
        .map(|&root| (root, weights[root.index()].unwrap_or_default()))
        .collect())
}

struct Builder {
    form: NormalForm,
    mass: Vec<Mass>,
    /// For each word that stands in a longer rule, the symbol that derives just that word.
    wrappers: Vec<Option<u32>>,
}

impl Builder {
    fn new_symbol(&mut self, mass: Mass) -> u32 {
        self.mass.push(mass);
        self.mass.len() as u32 - 1
    }

    fn is_barren(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(child) if self.mass[child.index()].total().is_zero())
    }

    /// Says whether any word can come of this root.
    fn add_root(&mut self, root: Nonterminal, prior: Wide) -> bool {
        let mass = self.mass[root.index()];
        let top = self.new_symbol(mass);
        self.form.roots.push(Root { top, prior, mass });
        let has_words = !(prior * mass.nonempty).is_zero();
        if has_words {
            self.form.units.push((top, root.index() as u32, Wide::ONE));
        }
        has_words
    }

    fn symbol(&mut self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Nonterminal(child) => child.index() as u32,
            Symbol::Terminal(word) => self.wrappers[word.index()].unwrap_or_else(|| {
                let wrapper = self.new_symbol(Mass::WORD);
                self.form.lexical.push((wrapper, word, Wide::ONE));
                *self.wrappers[word.index()].insert(wrapper)
            }),
        }
    }

    fn add_rule(&mut self, lhs: u32, rhs: &[Symbol], mut weight: Wide, body: &mut Vec<u32>) {
        if let &[Symbol::Terminal(word)] = rhs {
            self.form
                .lexical
                .push((lhs, word, weight / self.mass[lhs as usize].nonempty));
            return;
        }
        // The body is built from the right, so that a piece keeps the rule's end at its own.
        body.clear();
        let mut optional = 0;
        for &symbol in rhs.iter().rev() {
            let symbol = self.symbol(symbol);
            let mass = self.mass[symbol as usize];
            if mass.nonempty.is_zero() {
                weight *= mass.empty;
                continue;
            }
            if !mass.empty.is_zero() {
                if optional == OPTIONAL_PER_PIECE {
                    optional = usize::from(self.cut_piece(body));
                }
                optional += 1;
            }
            body.push(symbol);
        }
        self.add_variants(lhs, body, optional, weight);
    }

    /// Replaces the reversed body by a new symbol for it, and says whether that may be empty.
    fn cut_piece(&mut self, reversed: &mut Vec<u32>) -> bool {
        let mass = reversed.iter().fold(Mass::NOTHING, |rest, &symbol| {
            self.mass[symbol as usize].then(rest)
        });
        let piece = self.new_symbol(mass);
        self.add_variants(piece, reversed, OPTIONAL_PER_PIECE, Wide::ONE);
        reversed.clear();
        reversed.push(piece);
        !mass.empty.is_zero()
    }

    /// Adds a rule for each choice of the `optional` symbols to leave out.
    fn add_variants(&mut self, lhs: u32, reversed: &[u32], optional: usize, weight: Wide) {
        let mass = &self.mass;
        for left_out in 0..1u32 << optional {
            let choices = reversed.iter().rev().scan(left_out, |bits, &symbol| {
                let is_optional = !mass[symbol as usize].empty.is_zero();
                let is_kept = !is_optional || *bits & 1 == 0;
                *bits >>= u32::from(is_optional);
                Some((symbol, is_kept))
            });
            let factors = choices.clone().map(|(symbol, is_kept)| {
                let Mass { empty, nonempty } = mass[symbol as usize];
                if is_kept { nonempty } else { empty }
            });
            let weight = weight * factors.product() / mass[lhs as usize].nonempty;
            let mut kept = choices.filter_map(|(symbol, is_kept)| is_kept.then_some(symbol));
            match reversed.len() - left_out.count_ones() as usize {
                0 => {}
                1 => self
                    .form
                    .units
                    .extend(kept.next().map(|child| (lhs, child, weight))),
                _ => {
                    self.form.heads.push((lhs, weight));
                    self.form.bodies.push(kept);
                }
            }
        }
    }
}
