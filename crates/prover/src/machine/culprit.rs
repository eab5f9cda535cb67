//! Which predicate to blame for a search that has reached a limit.

use super::Machine;
use super::choices::Alternative;
use super::tabling::TABLE;
use crate::database::{NONE, Origin, Place, Tabling};
use crate::term::symbols::RUNNING_DIRECTIVE;

/// A predicate with fewer goals than this is not what filled the memory.
const MANY: usize = 1000;
/// How many of the predicates that are running a message names.
const NAMED: usize = 4;

impl Machine {
    /// The end of the message, and the first rule of the predicate that it names first.
    pub(super) fn culprit(&self) -> (String, Option<Place>) {
        let predicates = &self.database.predicates;
        let is_own = |&predicate: &u32| {
            predicates.get(predicate as usize).is_some_and(|predicate| {
                predicate.origin == Origin::Program && predicate.symbol != RUNNING_DIRECTIVE
            })
        };
        let name = |predicate: u32| {
            self.database
                .indicator(predicates[predicate as usize].symbol)
        };
        let mut counts = vec![0; predicates.len()];
        for predicate in self.goals_in_hand().filter(is_own) {
            counts[predicate as usize] += 1;
        }
        if let Some((count, most)) = counts.into_iter().zip(0..).max()
            && count >= MANY
        {
            let text = format!(
                ": {} was growing, and had reached {count} calls and answers",
                name(most)
            );
            return (text, self.database.first_rule(most));
        }
        let has_rules = |&predicate: &u32| self.database.first_rule(predicate).is_some();
        let latest = Some(self.last_called).filter(is_own).filter(has_rules);
        let mut running = Vec::new();
        for predicate in latest.into_iter().chain(self.running()).filter(is_own) {
            if running.len() < NAMED && !running.contains(&predicate) {
                running.push(predicate);
            }
        }
        let Some(&innermost) = running.first() else {
            return (String::new(), None);
        };
        let names: Vec<String> = running.into_iter().map(name).collect();
        (
            format!(", in {}", names.join(", called from ")),
            self.database.first_rule(innermost),
        )
    }

    /// The predicate whose clause goes on at `address`; none for the frame of a table.
    fn predicate_at(&self, address: u32) -> Option<u32> {
        let site = self.site_before(address)?;
        Some(self.database.clauses[site.clause as usize].predicate)
    }

    /// The predicates of the clauses that are running, innermost first.
    fn running(&self) -> impl Iterator<Item = u32> {
        self.continuation().map(|(frame, address)| {
            let tabled = || self.tables.list[self.word(frame, TABLE) as usize].predicate;
            self.predicate_at(address).unwrap_or_else(tabled)
        })
    }

    /// A predicate for each table, answer, frame and choice point.
    fn goals_in_hand(&self) -> impl Iterator<Item = u32> {
        let (tables, database) = (&self.tables, &self.database);
        let answered = tables
            .answers
            .iter()
            .map(|answer| &tables.list[answer.table as usize]);
        let tabled = tables
            .list
            .iter()
            .chain(answered)
            .map(|table| table.predicate);
        let chosen = self.choices.iter().map(|choice| match choice.alternative {
            Alternative::Clauses { next, .. } => database.clauses[next as usize].predicate,
            _ => self.predicate_at(choice.address).unwrap_or(NONE),
        });
        let is_untabled = |&predicate: &u32| {
            let predicate = database.predicates.get(predicate as usize);
            predicate.is_some_and(|predicate| predicate.tabling == Tabling::Off)
        };
        tabled.chain(chosen.chain(self.running()).filter(is_untabled))
    }
}
