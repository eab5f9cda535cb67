//! Action logs, and the plans behind them.
//!
//! A *plan* is an alternative of a grammar's start symbol, and a *case* is the actions of one run
//! of a plan, as far as they were seen. A [`Recognizer`] ranks the plans of a case, a [`Log`]
//! reads cases from a file, and an [`Inducer`] learns a grammar from cases that are labelled.
//!
//! ```
//! use prefixprob_grammar::AnyGrammar;
//! use prefixprob_plan::{Options, Recognizer};
//!
//! let grammar = "
//!     drink  -> tea : 0.4 | coffee : 0.6
//!     tea    -> boil steep : 1
//!     coffee -> boil brew : 0.25 | grind coffee : 0.75
//! ";
//! let recognizer = Recognizer::new(&AnyGrammar::Pcfg(grammar.parse()?), &Options::default())?;
//! let mut run = recognizer.start();
//! run.push("boil");
//! let best = run.ranking()?.plans[0];
//! assert_eq!(recognizer.plans()[best.plan], "tea");
//! assert!((best.posterior.to_f64() - 0.4 / (0.4 + 0.6 * 0.25)).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod backend;
mod error;
mod induce;
mod log;
mod marks;
mod noise;
mod open_runs;
mod ranking;
mod recognizer;
mod roots;
mod run;
mod summary;

pub use error::Error;
pub use induce::{Inducer, Smoothing};
pub use log::{Case, Event, EventLog, Log, LogFormat, LogOptions, TimeFormat};
pub use noise::{Noise, NoiseError};
pub use open_runs::OpenRuns;
pub use prefixprob_chart::{Observed, Tree};
pub use ranking::{RankedPlan, Ranking, Unexplained};
pub use recognizer::{Options, Recognizer};
pub use run::Run;
pub use summary::{LabelSummary, Summary};

/// The terminal that stands for every action that a grammar lacks.
const UNKNOWN_ACTION: &str = "<unk>";
