//! The `prism` grammar format: a grammar read out of a program's declarations.
//!
//! A switch whose values are lists is a nonterminal, and the lists are its rules. A program with
//! switches `lc(G, B)` over terms `rule(A, Rhs)` is a PLCG. All else in the program is passed over.

mod declarations;
mod plcg;
mod terms;

use prefixprob_grammar::{AnyGrammar, Draft, Format, Grammar, ReadOptions, Symbol};
use prefixprob_text::{Diagnostic, Limits, Source, excerpt};
use rustc_hash::FxHashSet;

use crate::write::NO_RULE;
use declarations::{Declarations, Switch};
use terms::{Item, Role, Value};

/// Reads the grammar that a PRISM program declares. With it come warnings of likely slips.
///
/// The start symbol is that of `options`, else of a fact `start/1`, else the first switch.
///
/// ```
/// use prefixprob_grammar::{ReadOptions, Source};
///
/// let source = Source::from_text("g.psm", "values(s, [[s,s], [a]]).\n:- set_sw(s, [0.4, 0.6]).");
/// let (grammar, _warnings) = prefixprob_compiler::read_grammar(&source, &ReadOptions::default())?;
/// assert_eq!(grammar.cfg().rule(1).weight.to_f64(), 0.6);
/// # Ok::<(), prefixprob_grammar::Diagnostic>(())
/// ```
pub fn read_grammar(
    source: &Source,
    options: &ReadOptions,
) -> Result<(AnyGrammar, Vec<Diagnostic>), Diagnostic> {
    let declarations = Declarations::of(source, &Limits::default())?;
    let is_lc = |switch: &Switch| {
        matches!(
            (&switch.role, switch.values.first()),
            (Role::Lc(..), Some(Value::Rule(..)))
        )
    };
    if declarations.switches.iter().any(is_lc) {
        let (plcg, warnings) = plcg::read(&declarations, source, options)?;
        return Ok((AnyGrammar::Plcg(plcg), warnings));
    }
    let (grammar, warnings) = read_pcfg(&declarations, source, options)?;
    Ok((AnyGrammar::Pcfg(grammar), warnings))
}

fn read_pcfg(
    declarations: &Declarations,
    source: &Source,
    options: &ReadOptions,
) -> Result<(Grammar, Vec<Diagnostic>), Diagnostic> {
    let is_rule = |value: &Value| matches!(value, Value::Rhs(_));
    let has_no_rules =
        |switch: &Switch| matches!(&switch.values[..], [Value::Other(name)] if name == NO_RULE);
    let switches = declarations.switches.iter();
    let switches: Vec<_> = switches
        .filter(|switch| switch.values.iter().any(is_rule) || has_no_rules(switch))
        .collect();
    if switches.iter().all(|switch| has_no_rules(switch)) {
        let help = "a nonterminal's rules are declared as in `values(s, [[s,s], [a]]).`; probquery runs any program";
        return Err(source
            .diagnostic("the program declares no grammar rules")
            .with_help(help));
    }
    let nonterminals: FxHashSet<&str> = switches.iter().map(|switch| &*switch.symbol).collect();
    let (mut draft, mut warnings) = (Draft::new(source, Format::Prism, options)?, Vec::new());
    for switch in switches.into_iter().filter(|switch| !has_no_rules(switch)) {
        let lhs = draft.nonterminal(&switch.symbol);
        let (weights, place) = declarations.weights(switch, &mut warnings)?;
        for (value, weight) in switch.values.iter().zip(weights) {
            let Value::Rhs(items) = value else {
                let message = format!(
                    "some values of {} are lists, and so rules, and some are not",
                    excerpt(&switch.symbol)
                );
                return Err(switch.place.diagnostic(message));
            };
            let rhs = symbols(&mut draft, items, |name| nonterminals.contains(name));
            draft.add_rule(lhs, &rhs, Some(weight), place.offset_in_main());
        }
    }
    if let Some(start) = declarations
        .start
        .as_deref()
        .filter(|start| nonterminals.contains(start))
    {
        draft.declare_start(start)?;
    }
    let (grammar, more) = draft.finish()?;
    warnings.extend(more);
    Ok((grammar, warnings))
}

fn symbols(
    draft: &mut Draft,
    items: &[Item],
    is_nonterminal: impl Fn(&str) -> bool,
) -> Vec<Symbol> {
    let symbol = |item: &Item| match !item.is_word && is_nonterminal(&item.name) {
        true => draft.nonterminal(&item.name).into(),
        false => draft.terminal(&item.name).into(),
    };
    items.iter().map(symbol).collect()
}
