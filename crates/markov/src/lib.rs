//! Reachability in discrete-time Markov chains.
//!
//! ```
//! use prefixprob_markov::Chain;
//! use prefixprob_solver::Options;
//!
//! let chain: Chain = "from,to,prob\nrally,rally,1/2\nrally,won,1/8\nrally,lost,3/8".parse()?;
//! let (won, start) = (chain.find("won")?, chain.initial());
//! let reach = chain.reach(&start, &won, &Options::default())?;
//! assert_eq!(reach.probs()[0].to_f64(), 0.25);
//! # Ok::<(), prefixprob_text::Diagnostic>(())
//! ```

mod chain;
mod draft;
mod reach;
mod read;
mod room;
mod states;

pub use chain::{Chain, State};
pub use reach::Reach;
pub use read::ReadOptions;
