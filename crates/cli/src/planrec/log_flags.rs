//! The flags that say how a log of actions is read.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use prefixprob_plan::{Log, LogFormat, LogOptions, TimeFormat};
use prefixprob_text::{Limits, clean};

use crate::Failure;

/// The columns of a log, and the spelling of its times.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct LogFlags {
    /// The kind of log [default: told from the content]
    #[arg(long, value_name = "KIND", value_parser = kind_parser(), help_heading = "Log")]
    log_format: Option<LogFormat>,
    /// The column that names the case [default: case, case_id, case:concept:name or id]
    #[arg(long, value_name = "NAME", help_heading = "Log")]
    case_column: Option<String>,
    /// The column with one action a row [default: activity, action or concept:name]
    #[arg(long, value_name = "NAME", help_heading = "Log")]
    action_column: Option<String>,
    /// The column with all the actions of a case [default: actions]
    #[arg(
        long,
        value_name = "NAME",
        conflicts_with = "action_column",
        help_heading = "Log"
    )]
    sequence_column: Option<String>,
    /// The column to sort a case's events by [default: time, timestamp or time:timestamp]
    #[arg(long, value_name = "NAME", help_heading = "Log")]
    time_column: Option<String>,
    /// The column with a case's true plan [default: plan]
    #[arg(long, value_name = "NAME", help_heading = "Log")]
    plan_column: Option<String>,
    /// day-first, month-first, year-first, decimal-point, decimal-comma, hours-first,
    /// minutes-first, or a pattern such as '%d.%m.%Y %H:%M' [default: told from the values]
    #[arg(long, value_name = "FORMAT", help_heading = "Log")]
    time_format: Option<TimeFormat>,
    /// Ignore times, and take the events in the order of the file
    #[arg(long, conflicts_with_all = ["time_column", "time_format"], help_heading = "Log")]
    no_sort: bool,
    /// Keep only the events with this lifecycle:transition, such as complete
    #[arg(long, value_name = "TRANSITION", help_heading = "Log")]
    lifecycle: Option<String>,
}

fn kind_parser() -> impl TypedValueParser<Value = LogFormat> {
    PossibleValuesParser::new(["lines", "table", "xes"]).try_map(|name| name.parse())
}

impl LogFlags {
    /// Opens a log. If it is to be `labelled`, each case must name its plan.
    pub fn open(&self, path: &Path, labelled: bool, limits: &Limits) -> Result<Log, Failure> {
        let cleaned = |name: &Option<String>| name.as_deref().map(|name| clean(name).into_owned());
        let mut options = LogOptions::default();
        options.log_format = self.log_format;
        options.case_column = cleaned(&self.case_column);
        options.action_column = cleaned(&self.action_column);
        options.sequence_column = cleaned(&self.sequence_column);
        options.time_column = cleaned(&self.time_column);
        options.plan_column = cleaned(&self.plan_column);
        options.labelled = labelled;
        options.time_format = self.time_format.clone().unwrap_or_default();
        options.no_sort = self.no_sort;
        options.lifecycle = cleaned(&self.lifecycle);
        Ok(Log::open(path, &options, limits)?)
    }
}
