//! Grammars as text, in every format.
//!
//! What is written reads back as the same distribution, or is refused: see `fit`.

mod fit;
mod lexicon;
mod spelling;
mod tools;

use std::fmt::{self, Write};

use prefixprob_text::Diagnostic;

pub(crate) use spelling::Quoted;
use spelling::{Decimal, Number};

use crate::{Format, Grammar, Plcg, Rule, Symbol};

/// The text of `grammar` in `format`, which is any that is one file, but for `prism`.
///
/// It fails, naming the symbol, if the format cannot hold the grammar.
///
/// ```
/// use prefixprob_grammar::{Format, Grammar, write};
///
/// let grammar: Grammar = "s -> s s : 0.4 | a : 0.6".parse()?;
/// assert_eq!(write(&grammar, Format::Nltk)?, "%start s\ns -> s s [0.4]\ns -> 'a' [0.6]\n");
/// # Ok::<(), prefixprob_grammar::Diagnostic>(())
/// ```
pub fn write(grammar: &Grammar, format: Format) -> Result<String, Diagnostic> {
    let write_all: fn(&Grammar, &mut String) -> fmt::Result = match format {
        Format::Nltk => nltk,
        Format::Paper => paper,
        Format::Genlm => genlm,
        Format::Earleyx => earleyx,
        Format::Johnson => johnson,
        Format::Eisner => eisner,
        Format::Plcg => {
            let failed = |error: &dyn fmt::Display| Diagnostic::new(error.to_string());
            let plcg = Plcg::from_pcfg(grammar).map_err(|error| failed(&error))?;
            return plcg.write().map_err(|error| failed(&error));
        }
        Format::Prism => {
            return Err(Diagnostic::new(
                "the format prism is written by the crate prefixprob-compiler",
            ));
        }
        Format::Berkeley | Format::Bitpar => {
            let error = Diagnostic::new(format!(
                "the format {format} is two files, a grammar and a lexicon"
            ));
            return Err(error.with_help("`gramtool convert` writes both, given --output-lexicon"));
        }
    };
    fit::check(grammar, format)?;
    let text = collect(|text| write_all(&fit::rooted(grammar, format), text));
    fit::check_looks(&text, format).map(|()| text)
}

/// The text of `grammar` in `berkeley` or `bitpar`, and that of its lexicon.
pub fn write_with_lexicon(
    grammar: &Grammar,
    format: Format,
) -> Result<(String, String), Diagnostic> {
    fit::check(grammar, format)?;
    let (rules, lexicon) = match format {
        Format::Berkeley => lexicon::berkeley(grammar),
        Format::Bitpar => lexicon::bitpar(grammar),
        _ => {
            return Err(Diagnostic::new(format!(
                "a grammar in the format {format} has no lexicon"
            )));
        }
    };
    fit::check_looks(&rules, format).map(|()| (rules, lexicon))
}

fn collect(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    write(&mut text).expect("a string takes any text");
    text
}

/// The rules with the start symbol's first, which is how most formats declare it.
fn start_first(grammar: &Grammar) -> impl Iterator<Item = Rule<'_>> {
    let is_start = |rule: &Rule<'_>| rule.lhs == grammar.start();
    let leading = grammar
        .rules()
        .position(|rule| is_start(&rule))
        .filter(|&first| first > 0);
    let moved = grammar
        .rules()
        .filter(move |rule| leading.is_some() && is_start(rule));
    moved.chain(
        grammar
            .rules()
            .filter(move |rule| leading.is_none() || !is_start(rule)),
    )
}

/// How a format marks its terminals.
#[derive(Clone, Copy)]
enum Mark {
    None,
    Quotes,
    Underscore,
}

/// A right-hand side, with `lead` before its first symbol and a space before the others.
struct Rhs<'a>(&'a Grammar, &'a [Symbol], Mark, &'static str);

impl fmt::Display for Rhs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Rhs(grammar, symbols, mark, lead) = self;
        for (index, &symbol) in symbols.iter().enumerate() {
            f.write_str(if index == 0 { lead } else { " " })?;
            let name = grammar.name(symbol);
            match (symbol, mark) {
                (Symbol::Terminal(_), Mark::Quotes) => Quoted(name).fmt(f)?,
                (Symbol::Terminal(_), Mark::Underscore) => write!(f, "_{name}")?,
                _ => f.write_str(name)?,
            }
        }
        Ok(())
    }
}

fn nltk(grammar: &Grammar, text: &mut String) -> fmt::Result {
    writeln!(text, "%start {}", grammar.name(grammar.start()))?;
    grammar.rules().try_for_each(|rule| {
        let rhs = Rhs(grammar, rule.rhs, Mark::Quotes, " ");
        writeln!(
            text,
            "{} ->{rhs} [{}]",
            grammar.name(rule.lhs),
            Decimal(rule.weight)
        )
    })
}

fn paper(grammar: &Grammar, text: &mut String) -> fmt::Result {
    let mark = if fit::needs_quotes(grammar) {
        Mark::Quotes
    } else {
        Mark::None
    };
    writeln!(text, "%start {}", grammar.name(grammar.start()))?;
    grammar.rules().try_for_each(|rule| {
        let rhs = Rhs(grammar, rule.rhs, mark, " ");
        writeln!(
            text,
            "{} ->{rhs} : {}",
            grammar.name(rule.lhs),
            Number(rule.weight)
        )
    })
}

fn genlm(grammar: &Grammar, text: &mut String) -> fmt::Result {
    start_first(grammar).try_for_each(|rule| {
        let rhs = Rhs(grammar, rule.rhs, Mark::None, " ");
        writeln!(
            text,
            "{}: {} →{rhs}",
            Number(rule.weight),
            grammar.name(rule.lhs)
        )
    })
}

fn earleyx(grammar: &Grammar, text: &mut String) -> fmt::Result {
    start_first(grammar).try_for_each(|rule| {
        let rhs = Rhs(grammar, rule.rhs, Mark::Underscore, "");
        writeln!(
            text,
            "{}->[{rhs}] : {}",
            grammar.name(rule.lhs),
            Number(rule.weight)
        )
    })
}

fn johnson(grammar: &Grammar, text: &mut String) -> fmt::Result {
    start_first(grammar).try_for_each(|rule| {
        let rhs = Rhs(grammar, rule.rhs, Mark::None, " ");
        writeln!(
            text,
            "{} {} -->{rhs}",
            Number(rule.weight),
            grammar.name(rule.lhs)
        )
    })
}

fn eisner(grammar: &Grammar, text: &mut String) -> fmt::Result {
    start_first(grammar).try_for_each(|rule| {
        let rhs = Rhs(grammar, rule.rhs, Mark::None, "");
        writeln!(
            text,
            "{}\t{}\t{rhs}",
            Number(rule.weight),
            grammar.name(rule.lhs)
        )
    })
}
