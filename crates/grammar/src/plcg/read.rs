//! A PLCG from text: perhaps a version line, the rules as in `nltk` or `paper`, then any switches.
//!
//! ```text
//! %plcg 1
//! s -> s s | 'a' | 'b'
//! %first s
//!   'a' [0.9]
//!   'b' [0.1]
//! ```

use prefixprob_text::{Diagnostic, Source, excerpt};

use super::blocks::{Block, parse_blocks};
use super::error::Budget;
use super::switch::of_switch;
use super::{Choice, Plcg, PlcgError};
use crate::read::{is_off_one, read_rules, rounded};
use crate::{ReadOptions, Weights, Wide};

pub(super) const VERSION: u32 = 1;
/// The largest sum that may be probabilities, rounded.
const LARGEST_SUM: f64 = 1.01 + 1e-12;

/// The word after the `%` that `line` begins with, and the rest of the line.
pub(super) fn directive(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_ascii().strip_prefix('%')?;
    let end = line.find(|c: char| c.is_ascii_whitespace());
    Some(line.split_at(end.unwrap_or(line.len())))
}

fn begins_switch(line: &str) -> bool {
    matches!(directive(line), Some(("first" | "lc" | "att", _)))
}

/// Whether `text` has the version line or a switch of a PLCG.
pub(crate) fn is_plcg(text: &str) -> bool {
    directives(text)
        .any(|(_, line)| begins_switch(line) || matches!(directive(line), Some(("plcg", _))))
}

/// The lines that begin with `%`, from there on, each with its offset.
fn directives(text: &str) -> impl Iterator<Item = (usize, &str)> {
    memchr::memchr_iter(b'%', text.as_bytes()).filter_map(|offset| {
        let before = text[..offset].trim_end_matches([' ', '\t']);
        let begins_line = before.is_empty() || before.ends_with('\n');
        begins_line.then(|| (offset, text[offset..].lines().next().unwrap_or_default()))
    })
}

impl Plcg {
    /// Reads a `.plcg` file. With it come warnings of likely slips.
    ///
    /// ```
    /// use prefixprob_grammar::{Plcg, ReadOptions, Source};
    ///
    /// let source = Source::from_text("g.plcg", "s -> a | b\n%att s\n  attach [1]");
    /// let error = Plcg::read(&source, &ReadOptions::default()).unwrap_err();
    /// assert_eq!(error.message(), "the rules have no switch att(s)");
    /// assert_eq!(error.line(), Some(2));
    /// ```
    pub fn read(
        source: &Source,
        options: &ReadOptions,
    ) -> Result<(Plcg, Vec<Diagnostic>), Diagnostic> {
        let text = source.text();
        let first_switch = directives(text).find(|(_, line)| begins_switch(line));
        let (rules, switches) =
            text.split_at(first_switch.map_or(text.len(), |(offset, _)| offset));
        let rules = read_rules(&without_version(source, rules)?, options)?;
        let mut warnings = Vec::from_iter(source.warning().cloned());
        warnings.extend(rules.warnings);
        if rules.has_weights {
            let warning = source.diagnostic("the weights of the rules are ignored in a PLCG");
            let help = "`gramtool convert --to plcg` gives the PLCG with a PCFG's distribution";
            warnings.push(warning.with_help(help));
        }
        let mut plcg =
            Plcg::uniform(&rules.grammar).map_err(|error| source.diagnostic(error.to_string()))?;
        let mut blocks = parse_blocks(source, switches, &plcg.cfg)?;
        blocks.sort_by_key(|block| (block.switch.goal(), block.switch));
        check_names(&plcg, &blocks, source)?;
        warnings.extend(settle_sums(&plcg, &mut blocks, source, options.weights)?);
        for block in blocks {
            plcg.given[block.switch.goal().index()].extend(block.into_choices());
        }
        Ok((plcg, warnings))
    }
}

/// The `rules` of `source` as a file of their own, in which the version line is a comment.
fn without_version(source: &Source, rules: &str) -> Result<Source, Diagnostic> {
    let mut text = rules.to_owned();
    for (offset, line) in directives(rules) {
        let Some(("plcg", rest)) = directive(line) else {
            continue;
        };
        let version = rest.split('#').next().unwrap_or_default().trim_ascii();
        if version != VERSION.to_string() {
            let message = format!("this is version {} of the plcg format", excerpt(version));
            let help =
                format!("this release reads version {VERSION}; a later one may read the file");
            return Err(source.diagnostic_on(line, message).with_help(help));
        }
        text.replace_range(offset..=offset, "#");
    }
    Ok(Source::from_text(source.name(), text))
}

/// Refuses the switches and outcomes that the rules do not have. `blocks` are sorted.
fn check_names(plcg: &Plcg, blocks: &[Block], source: &Source) -> Result<(), Diagnostic> {
    if let Some(pair) = blocks
        .windows(2)
        .find(|pair| pair[0].switch == pair[1].switch)
    {
        let message = format!(
            "the switch {} is given twice",
            pair[0].switch.name(&plcg.cfg)
        );
        return Err(source.diagnostic_on(pair[1].line, message));
    }
    let mut budget = Budget::new(Budget::DEFAULT_LIMIT);
    for of_goal in blocks.chunk_by(|a, b| a.switch.goal() == b.switch.goal()) {
        let possible = plcg.possible_choices(of_goal[0].switch.goal());
        let refuse = |line, error: PlcgError| source.diagnostic_on(line, error.to_string());
        (budget.spend(possible.len())).map_err(|error| refuse(of_goal[0].line, error))?;
        for block in of_goal {
            let switch = || block.switch.name(&plcg.cfg);
            if of_switch(&possible, block.switch).is_empty() {
                let error = refuse(block.line, PlcgError::NoSuchSwitch { switch: switch() });
                return Err(error.with_help(block.switch.exists_where()));
            } else if block.outcomes.is_empty() {
                let message = format!("the switch {} is given no outcomes", switch());
                let help = "they follow it, one a line; a switch that is left out is uniform";
                return Err(source.diagnostic_on(block.line, message).with_help(help));
            }
            for &(line, outcome, prob) in &block.outcomes {
                let choice = Choice::new(block.switch, outcome, prob);
                (plcg.check(&choice, &possible)).map_err(|error| refuse(line, error))?;
            }
        }
    }
    Ok(())
}

/// Treats each switch's probabilities as a PCFG's are treated, and gives at most one warning.
fn settle_sums(
    plcg: &Plcg,
    blocks: &mut [Block],
    source: &Source,
    weights: Weights,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let mut off = Vec::new();
    for block in blocks {
        let sum: Wide = block.outcomes.iter().map(|&(_, _, prob)| prob).sum();
        if weights == Weights::Normalize && !sum.is_zero() {
            block
                .outcomes
                .iter_mut()
                .for_each(|(_, _, prob)| *prob /= sum);
        } else if weights != Weights::Raw && is_off_one(sum) {
            off.push((block.line, block.switch, sum));
        }
    }
    let too_large = off.iter().find(|(_, _, sum)| sum.to_f64() > LARGEST_SUM);
    let Some(&(line, switch, sum)) = too_large.or(off.first()) else {
        return Ok(None);
    };
    let (name, sum) = (switch.name(&plcg.cfg), rounded(sum));
    let mut message = format!("the probabilities of {name} sum to {sum}, not 1");
    if too_large.is_some() {
        let help = "--weights normalize divides them by their sum, and --weights raw uses them as they are";
        return Err(source.diagnostic_on(line, message).with_help(help));
    }
    if off.len() > 1 {
        message += &format!(" ({} switches are off)", off.len());
    }
    let help = "they are used as written, and an outcome that is left out has probability 0; \
                --weights normalize divides them by their sum";
    Ok(Some(source.diagnostic_on(line, message).with_help(help)))
}
