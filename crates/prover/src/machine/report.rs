//! Errors and warnings, placed at the program's goal that was running.

use prefixprob_text::{Diagnostic, nearest};

use super::Machine;
use crate::database::{ANSWER, NONE, Origin, Place, Site, frame};
use crate::error::{Error, Fallible, Fault};
use crate::term::{Cell, Symbol};

/// More warnings than this from one search would not be read.
const MAX_NOTES: usize = 10;
/// PRISM's commands that only ask about a model.
#[rustfmt::skip]
const PRISM_QUERIES: &[&str] = &[
    "prob", "log_prob", "lin_prob", "nonlin_prob", "probf", "probfi", "viterbi", "viterbif", "viterbig",
    "viterbit", "n_viterbi", "n_viterbif", "hindsight", "hindsight_agg", "chindsight", "chindsight_agg",
];
/// Those that change its probabilities, or lead up to that.
const PRISM_LEARNING: &[&str] = &[
    "learn",
    "sample",
    "get_samples",
    "get_samples_c",
    "restore_sw",
];

impl Machine {
    /// The frames that are waiting, innermost first, each with the address at which it goes on.
    pub(super) fn continuation(&self) -> impl Iterator<Item = (u32, u32)> {
        let present = |next: (u32, u32)| Some(next).filter(|&(frame, _)| frame != NONE);
        std::iter::successors(present((self.frame, self.address)), move |&(frame, _)| {
            present((
                self.word(frame, frame::PARENT),
                self.word(frame, frame::RETURN),
            ))
        })
    }

    /// The goal after which a frame goes on; none for the frame of a table.
    pub(super) fn site_before(&self, address: u32) -> Option<&Site> {
        (address > ANSWER + 1).then(|| &self.database.sites[address as usize - 1])
    }

    fn place(&self) -> Option<Place> {
        let mut sites = self
            .continuation()
            .filter_map(|(_, address)| self.site_before(address));
        sites.find_map(|site| site.place).or(self.directive)
    }

    pub(super) fn locate(&self, fault: Fault) -> Error {
        let (culprit, place) = match fault.is_limit() {
            true => self.culprit(),
            false => (String::new(), None),
        };
        let place = place.or_else(|| self.place());
        fault.located(|message| self.database.diagnostic(place, message + &culprit))
    }

    /// Warns of something at the goal that is running.
    #[cold]
    pub fn note(&mut self, message: &str) {
        if self.notes.len() < MAX_NOTES {
            let place = self.place();
            if !self
                .notes
                .iter()
                .any(|note| note.0 == place && note.1 == message)
            {
                self.notes.push((place, message.to_owned()));
            }
        }
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let diagnostic =
            |(place, message): &(_, String)| self.database.diagnostic(*place, message.clone());
        self.notes.iter().map(diagnostic).collect()
    }

    /// The beginning of a live term, for a message.
    pub fn brief(&mut self, term: Cell) -> String {
        match self.frozen(term) {
            Ok(_) if self.heap.get(term).is_variable() => "an unbound variable".to_owned(),
            Ok((frozen, _)) => self.database.brief(frozen),
            Err(_) => "a cyclic term".to_owned(),
        }
    }

    /// The fault of a built-in that was given `found` where it needs what `expected` describes.
    #[cold]
    pub fn expected(&mut self, expected: &str, found: Cell) -> Fault {
        Fault::new(format!("expected {expected}, found {}", self.brief(found)))
    }

    /// A directive that only reports on the model ends here, and the program still loads.
    #[cold]
    pub fn call_undefined(&mut self, symbol: Symbol) -> Fallible<bool> {
        let name = self.database.store.symbols.name(symbol);
        if self.directive.is_none() || !PRISM_QUERIES.contains(&name) {
            return Err(self.undefined(symbol));
        }
        let name = self.database.indicator(symbol);
        self.note(&format!(
            "{name} is not built in, so the directive that calls it ends here"
        ));
        self.choices.clear();
        Ok(false)
    }

    fn undefined(&self, symbol: Symbol) -> Fault {
        let (database, symbols) = (&self.database, &self.database.store.symbols);
        let fault = Fault::new(format!(
            "the predicate {} is not defined",
            database.indicator(symbol)
        ));
        if [PRISM_QUERIES, PRISM_LEARNING]
            .concat()
            .contains(&symbols.name(symbol))
        {
            return fault.with_help(
                "PRISM's commands for learning, sampling and inference are not built in; \
                 ask for a goal of the model itself",
            );
        }
        let defined = || {
            let defined = database
                .predicates
                .iter()
                .filter(|known| known.origin != Origin::Undefined);
            defined
                .map(|known| known.symbol)
                .filter(|&known| !symbols.name(known).starts_with('$'))
        };
        let own = defined().filter(|&known| {
            database
                .find(known)
                .is_some_and(|known| database.predicates[known as usize].origin == Origin::Program)
        });
        let name = symbols.name(symbol);
        let similar = defined()
            .find(|&known| symbols.name(known) == name)
            .or_else(|| {
                let name = nearest(name, own.map(|known| symbols.name(known)))?;
                defined().find(|&known| symbols.name(known) == name)
            });
        fault.with_help(match similar {
            Some(similar) => format!("did you mean {}?", database.indicator(similar)),
            None => "it has no clause in the program, and is not built in".to_owned(),
        })
    }
}
