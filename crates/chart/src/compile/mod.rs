//! All that is computed once for a grammar, and shared by every prefix and thread.

pub(crate) mod closure;
pub(crate) mod forward;
pub(crate) mod lexicon;
pub(crate) mod lookahead;
pub(crate) mod lookaheads;
pub(crate) mod network;
pub(crate) mod normal;
pub(crate) mod panels;
pub(crate) mod roles;

use std::sync::OnceLock;

use prefixprob_grammar::{Grammar, Masses};
use prefixprob_solver::{self as solver, Wide};

use self::closure::{Chains, Operation};
use self::forward::Variables;
use self::lexicon::Lexicon;
use self::lookaheads::Lookaheads;
use self::network::Network;
use self::normal::{NormalForm, Root};
use self::roles::Roles;
use crate::lists::Lists;
use crate::ranking::Ranking;
use crate::{Error, Options};

pub(crate) struct Compiled {
    pub(crate) grammar: Grammar,
    pub(crate) options: Options,
    pub(crate) total_mass: Wide,
    pub(crate) warnings: Vec<String>,
    pub(crate) symbols: usize,
    pub(crate) roots: Vec<Root>,
    /// The probability of the empty prefix.
    pub(crate) start_prob: Wide,
    pub(crate) roles: Roles,
    pub(crate) network: Network,
    pub(crate) lexicon: Lexicon,
    pub(crate) variables: Variables,
    /// By symbol: the symbols with a rule that begins with it.
    pub(crate) corner_parents: Lists<u32>,
    /// Carries forward weights down all chains of left corners. It runs on variables.
    pub(crate) corners: Vec<Operation<Wide>>,
    /// Carries inside weights up all chains of unit rules. It runs on symbols.
    pub(crate) units: Vec<Operation<Wide>>,
    pub(crate) narrow_lookaheads: Lookaheads<f64>,
    pub(crate) wide_lookaheads: Lookaheads<Wide>,
    pub(crate) ranking: OnceLock<Ranking>,
}

impl Compiled {
    pub(crate) fn new(grammar: &Grammar, options: &Options) -> Result<Compiled, Error> {
        let masses = Masses::of(grammar)?;
        let form = NormalForm::new(grammar, &masses, options)?;
        let roles = Roles::new(&form);
        let variables = Variables::new(&form, options.max_memory)?;
        let lexicon = Lexicon::new(&form, grammar.terminals().len());

        let solving = solver::Options::default().max_memory(options.max_memory as u64);
        let closure =
            |chains: &Chains| chains.closure(!options.assume_consistent, grammar, &solving);
        let left_corners = Chains::of_left_corners(&form);
        let mut corners = Vec::new();
        // Forward weights flow against the matrix: the program runs backwards, sides swapped.
        for Operation {
            to: parent,
            from: child,
            factor,
        } in closure(&left_corners)?.into_iter().rev()
        {
            corners.extend(variables.links(parent, child).map(|(from, to)| Operation {
                to,
                from,
                factor,
            }));
        }
        let parents = (0..).zip(left_corners.steps.iter());
        let parents = parents
            .flat_map(|(parent, steps)| steps.iter().map(move |&(child, _)| (child, parent)));

        Ok(Compiled {
            grammar: grammar.clone(),
            options: options.clone(),
            total_mass: masses.total(grammar.start()),
            warnings: masses.warnings().to_vec(),
            symbols: form.symbols,
            start_prob: form
                .roots
                .iter()
                .map(|root| root.prior * root.mass.total())
                .sum(),
            network: Network::new(&form, &roles),
            corner_parents: Lists::grouped(form.symbols, parents),
            corners,
            units: closure(&Chains::of_units(&form, &roles))?,
            narrow_lookaheads: Lookaheads::new(lexicon.symbols.len()),
            wide_lookaheads: Lookaheads::new(lexicon.symbols.len()),
            ranking: OnceLock::new(),
            roots: form.roots,
            roles,
            lexicon,
            variables,
        })
    }
}
