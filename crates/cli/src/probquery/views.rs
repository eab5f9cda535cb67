//! The graph, the equations and the likeliest explanation, in place of the rows.
//!
//! A graph may be far longer than its proof is large, so it goes to standard output as it is
//! written, and the goals are taken one at a time.

use std::io::{self, BufWriter, Write};

use prefixprob_prover::{Program, Prover, View};

use super::{Messages, Outcome, is_comment, prove};
use crate::Failure;
use crate::input::{Line, LineFeed};
use crate::pipeline::Feed;

#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct ViewFlags {
    /// Print the explanation graph, a formula for each goal
    #[arg(long, help_heading = "Output")]
    explain: bool,
    /// Print the graph's equations by component, with their solution
    #[arg(long, help_heading = "Output")]
    equations: bool,
    /// Print the likeliest explanation and its probability
    #[arg(long, help_heading = "Output")]
    viterbi: bool,
    /// Print the graph for Graphviz
    #[arg(long, help_heading = "Output", conflicts_with_all = ["explain", "equations", "viterbi"])]
    dot: bool,
}

impl ViewFlags {
    pub fn chosen(&self) -> Vec<View> {
        let flags = [
            (self.explain, View::Explanations),
            (self.equations, View::Equations),
            (self.viterbi, View::Viterbi),
            (self.dot, View::Dot),
        ];
        flags
            .into_iter()
            .filter_map(|(is_chosen, view)| is_chosen.then_some(view))
            .collect()
    }
}

pub fn print(
    program: &Program,
    mut feed: LineFeed,
    views: &[View],
    messages: &mut Messages,
) -> Result<(), Failure> {
    let mut prover = Prover::new(program);
    let mut gap = "";
    while let Some(line) = feed.next()? {
        if !is_comment(&line) {
            let outcome = show(&mut prover, &line, views, &mut gap).map_err(Failure::output)?;
            messages.tell(&line, outcome);
        }
    }
    Ok(())
}

/// Writes each view of one goal after `gap`, which is a blank line once anything is written.
fn show(prover: &mut Prover, line: &Line, views: &[View], gap: &mut &str) -> io::Result<Outcome> {
    let mut proof = match prove(prover, line) {
        Ok(proof) => proof,
        Err(error) => return Ok(Err(error.into_diagnostic())),
    };
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    for &view in views {
        match proof.show(view) {
            Ok(shown) => write!(out, "{}{shown}", std::mem::replace(gap, "\n"))?,
            Err(error) => return Ok(Err(error.into_diagnostic())),
        }
    }
    out.flush()?;
    Ok(Ok(proof.warnings().to_vec()))
}
