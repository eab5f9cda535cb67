//! Which column of a table holds what.

use prefixprob_text::{Diagnostic, Header, Row, excerpt};

use super::LogOptions;

/// A part that a column plays.
pub(super) struct Role {
    pub noun: &'static str,
    pub flag: &'static str,
    /// In order of preference. Letter case, spaces and `_` do not count.
    pub usual_names: &'static [&'static str],
}

pub(super) const CASE: Role = Role {
    noun: "case",
    flag: "--case-column",
    usual_names: &["case:concept:name", "case_id", "case", "trace_id", "id"],
};
pub(super) const ACTION: Role = Role {
    noun: "action",
    flag: "--action-column",
    usual_names: &["activity", "action", "concept:name", "activity_name"],
};
const SEQUENCE: Role = Role {
    noun: "actions",
    flag: "--sequence-column",
    usual_names: &["actions"],
};
pub(super) const TIME: Role = Role {
    noun: "time",
    flag: "--time-column",
    usual_names: &[
        "time:timestamp",
        "timestamp",
        "time",
        "datetime",
        "start_timestamp",
        "start_time",
        "complete_timestamp",
        "date",
    ],
};
pub(super) const PLAN: Role = Role {
    noun: "plan",
    flag: "--plan-column",
    usual_names: &["plan", "case:plan"],
};
pub(super) const LIFECYCLE: &str = "lifecycle:transition";

impl Role {
    fn find(&self, header: &Header, given: &Option<String>) -> Option<usize> {
        match given {
            Some(name) => header.column(&[name]),
            None => header.column(self.usual_names),
        }
    }

    /// The column, if there is one; a column that the user named must be there.
    fn optional(
        &self,
        header: &Header,
        given: &Option<String>,
    ) -> Result<Option<usize>, Diagnostic> {
        match given {
            Some(_) => self.required(header, given).map(Some),
            None => Ok(self.find(header, given)),
        }
    }

    fn required(&self, header: &Header, given: &Option<String>) -> Result<usize, Diagnostic> {
        let names = header.names().iter().map(String::as_str);
        (self.find(header, given)).ok_or_else(|| self.missing("the table", "column", given, names))
    }

    /// Says that `owner` lacks the `thing` for this role, and lists those that it has.
    pub fn missing<'a>(
        &self,
        owner: &str,
        thing: &str,
        given: &Option<String>,
        found: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        const LISTED: usize = 40;
        let mut found: Vec<String> = found.filter(|name| !name.is_empty()).map(excerpt).collect();
        if found.len() > LISTED {
            found.splice(LISTED.., ["...".to_owned()]);
        }
        let wanted = match given {
            Some(name) => format!("{thing} {}", excerpt(name)),
            None => format!("{} {thing}", self.noun),
        };
        let found = match found.is_empty() {
            true => "it has none".to_owned(),
            false => format!("it has {}", found.join(", ")),
        };
        Diagnostic::new(format!("{owner} has no {wanted}; {found}"))
            .with_help(format!("name the {} {thing} with {}", self.noun, self.flag))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Columns {
    /// Whether a row is a whole case, and not one event.
    pub holds_sequences: bool,
    pub case: Option<usize>,
    pub action: usize,
    pub time: Option<usize>,
    /// The date that goes with a time of day in `time`.
    pub date: Option<usize>,
    pub plan: Option<usize>,
    pub lifecycle: Option<usize>,
}

impl Columns {
    /// How many of the roles that a log can have this header fills.
    pub fn known(header: &Header, options: &LogOptions) -> usize {
        let roles = [
            (CASE, &options.case_column),
            (ACTION, &options.action_column),
            (SEQUENCE, &options.sequence_column),
            (TIME, &options.time_column),
            (PLAN, &options.plan_column),
        ];
        let fills = |(role, given): &&(Role, &Option<String>)| {
            role.find(header, given)
                .or(role.find(header, &None))
                .is_some()
        };
        roles.iter().filter(fills).count()
    }

    pub fn of(header: &Header, options: &LogOptions) -> Result<Columns, Diagnostic> {
        let has_action = options.action_column.is_some() || ACTION.find(header, &None).is_some();
        let sequence = (SEQUENCE.optional(header, &options.sequence_column)?)
            .filter(|_| options.sequence_column.is_some() || !has_action);
        let case = match sequence {
            Some(_) => CASE.optional(header, &options.case_column),
            None => CASE.required(header, &options.case_column).map(Some),
        };
        let action = sequence.map_or_else(|| ACTION.required(header, &options.action_column), Ok);
        let (case, action) = match (case, action) {
            (Err(both), Err(_)) => {
                return Err(both.with_help(
                    "name the columns with --case-column and --action-column (or \
                     --sequence-column), or read plain lines with --log-format lines",
                ));
            }
            (case, action) => (case?, action?),
        };
        let time = TIME.optional(header, &options.time_column)?;
        let plan = (options.labelled).then(|| PLAN.required(header, &options.plan_column));
        let lifecycle = header.column(&[LIFECYCLE, "lifecycle"]);
        if options.lifecycle.is_some() && lifecycle.is_none() {
            let message = format!("the table has no column `{LIFECYCLE}` for --lifecycle to read");
            return Err(Diagnostic::new(message));
        }
        Ok(Columns {
            holds_sequences: sequence.is_some(),
            case,
            action,
            time: time.filter(|_| !options.no_sort),
            date: header.column(&["date"]).filter(|&date| Some(date) != time),
            plan: plan.transpose()?,
            lifecycle,
        })
    }
}

/// The cell in `column`, which must not be empty.
pub(super) fn filled<'a>(row: Row<'a>, column: usize, role: &Role) -> Result<&'a str, Diagnostic> {
    match row.get(column) {
        "" => Err(row.diagnostic(column, format!("this row has no {}", role.noun))),
        cell => Ok(cell),
    }
}
