//! From a grammar to the text of its program.
//!
//! A program is a parser, which is the same for every PCFG or for every PLCG, and tables that are
//! made for the grammar: its switches, its rules in the shape that the parser wants, its first
//! sets, and its masses. The parsers are in `parsers/`.

mod first;
mod pcfg;
mod plcg;
mod switches;
mod text;

use prefixprob_grammar::{AnyGrammar, Grammar};

use crate::{Error, Options};
pub(crate) use pcfg::NO_RULE;
pub(crate) use switches::two_to;
use switches::{RAW_WEIGHTS, Switches};
use text::{Atoms, Facts};

const COMMON: &str = include_str!("../parsers/common.psm");
const SCALED: &str = include_str!("../parsers/scaled.psm");
/// A mass or a sum of weights this close to 1 is 1.
const ROUNDING: f64 = 4e-15;

/// The program for a grammar, in PRISM's syntax.
///
/// It defines `prefix/1`, `sentence/1`, `next/2` and, for a PCFG, `infix/1`, over lists of atoms.
///
/// ```
/// use prefixprob_compiler::{Options, compile};
/// use prefixprob_grammar::AnyGrammar;
///
/// let grammar = AnyGrammar::Pcfg("s -> s s : 0.4 | a : 0.6".parse()?);
/// assert!(compile(&grammar, &Options::default())?.contains("values(s, [[s,s], [a]])."));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compile(grammar: &AnyGrammar, options: &Options) -> Result<String, Error> {
    let parts = match grammar.as_plcg() {
        None => pcfg::parts(grammar.cfg(), options)?,
        Some(plcg) => plcg::parts(plcg, options)?,
    };
    Ok(parts.assemble(options))
}

/// A PCFG in the `prism` format: a `values/2` declaration and a `set_sw/2` for each nonterminal.
pub fn write_grammar(grammar: &Grammar) -> String {
    let atoms = Atoms::of(grammar);
    let switches = pcfg::switches(&pcfg::rules_by_lhs(grammar), grammar, &atoms);
    let start = atoms.nonterminal(grammar.start());
    format!(
        "{}start({start}).\n\n{}",
        switches.flag(),
        switches.finish()
    )
}

/// What differs between the programs of two grammars.
struct Parts {
    /// The comment on top.
    summary: &'static str,
    start: String,
    /// The grammar's own switches.
    switches: Switches,
    /// A switch for each mass, or none if all count as 1.
    masses: Option<Switches>,
    /// The arguments of `ends` and `mass`, for each of their arities.
    mass_arguments: &'static [&'static [&'static str]],
    tabled: &'static str,
    parser: &'static str,
    tables: Vec<Facts>,
}

impl Parts {
    fn assemble(self, options: &Options) -> String {
        let all_switches = || self.masses.iter().chain([&self.switches]);
        let is_scaled = all_switches().any(Switches::is_scaled);
        let mut parser = format!("{COMMON}\n{}\n{}", self.parser, self.ends(options));
        let mut tabled = self.tabled.to_owned();
        if is_scaled {
            parser = format!("{}\n{SCALED}", parser.replace("msw(", "draw("));
            tabled += ", two_to/1";
        }
        let mut text = format!(
            "{}\n:- set_prism_flag(error_on_cycle, off).\n{RAW_WEIGHTS}:- p_table {tabled}.\n\n\
             %%% The grammar\n\nstart({}).\n\n",
            self.summary, self.start
        );
        text += &self.switches.finish();
        text += "\n%%% The parser\n\n";
        text += &parser;
        text += "\n%%% Tables that follow from the grammar\n";
        for table in self.tables {
            text += "\n";
            text += &table.finish();
        }
        if let Some(masses) = self.masses {
            text += "\n% The total weight of finite derivations.\n";
            text += &masses.finish();
        }
        text
    }

    /// The clauses by which what follows a prefix gets its weight.
    fn ends(&self, options: &Options) -> String {
        let mut text = String::from(match (&self.masses, options.assume_consistent) {
            (Some(_), _) => {
                "% The masses are not all 1, so what follows a prefix weighs its mass.\n"
            }
            (None, true) => {
                "% The grammar is assumed consistent: what follows a prefix weighs 1.\n"
            }
            (None, false) => "% The grammar is consistent, so what follows a prefix weighs 1.\n",
        });
        for arguments in self.mass_arguments {
            let (named, unnamed) = (arguments.join(", "), vec!["_"; arguments.len()].join(", "));
            text += &match self.masses {
                Some(_) => format!("ends({named}) :- msw(mass({named}), finite).\n"),
                None => format!("ends({unnamed}).\n"),
            };
        }
        text
    }
}

fn is_one(weight: prefixprob_grammar::Wide) -> bool {
    (weight.to_f64() - 1.0).abs() <= ROUNDING
}
