//! `gramtool check`: what a grammar holds, and whether it is sound.

use prefixprob_engine::{Error, Options, mass_warning};
use prefixprob_grammar::{AnyGrammar, Masses, Wide};
use prefixprob_text::{Diagnostic, Limits};

use crate::flags::{GrammarFlags, LimitFlags, OutputFlags};
use crate::output::{Cell, Column};
use crate::{Failure, progress, warn};

/// Count a grammar's rules and symbols, and find its total mass and its useless symbols
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES, mut_arg("max_words", |flag| flag.hide(true)))]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

const EXAMPLES: &str = "\
Examples:
  gramtool check --grammar english.pcfg
  gramtool check --grammar counts.pcfg --weights normalize --format json";

const COLUMNS: [Column; 8] = [
    Column::text("start"),
    Column::number("rules"),
    Column::number("nonterminals"),
    Column::number("terminals"),
    Column::number("total_mass"),
    Column::text("consistent"),
    Column::text("left_recursive"),
    Column::text("useless").elastic(),
];

pub fn run(args: Args) -> Result<(), Failure> {
    let limits = args.limits.limits();
    let (grammar, file) = args.grammar.read_named(&limits)?;
    let about = |message: &str| Diagnostic::new(message).in_file(&file);
    let solved = progress::during("solving for the mass", || total_mass(&grammar, &limits));
    let (mass, doubts) = solved.map_err(|error| error.diagnostic().clone().in_file(&file))?;
    doubts.iter().for_each(|doubt| warn(about(doubt)));
    let lost_mass = mass_warning(mass, &Options::default());
    // Its help is about flags of other programs.
    lost_mass
        .iter()
        .for_each(|warning| warn(about(warning.message())));

    let cfg = grammar.cfg();
    let useless: Vec<&str> = cfg
        .useless()
        .into_iter()
        .map(|symbol| cfg.name(symbol))
        .collect();
    let mut writer = args.output.writer(COLUMNS);
    writer
        .row()?
        .cell(cfg.name(cfg.start()))
        .cell(cfg.rules().len())
        .cell(cfg.nonterminals().len())
        .cell(cfg.terminals().len())
        .cell(mass)
        .cell(lost_mass.is_none())
        .cell(!cfg.left_recursive().is_empty())
        .cell(Cell::List(&useless));
    writer.finish()
}

/// The weight of all finite sentences, and the solver's warnings about it.
fn total_mass(grammar: &AnyGrammar, limits: &Limits) -> Result<(Wide, Vec<String>), Error> {
    let weighted = grammar.weighted(limits.max_memory)?;
    let masses = Masses::of(&weighted)?;
    Ok((masses.total(weighted.start()), masses.warnings().to_vec()))
}
