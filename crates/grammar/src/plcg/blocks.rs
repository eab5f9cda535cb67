//! The switches of a `.plcg` file as they are written: a heading, then an outcome a line.

use prefixprob_text::{Diagnostic, Source, excerpt, parse_weight};
use rustc_hash::FxHashMap;

use super::read::directive;
use super::{Choice, Outcome, Switch};
use crate::read::{is_arrow, unquote};
use crate::{Grammar, Nonterminal, Symbol, Wide};

/// One switch. Its symbols and rules exist, but nothing more has been checked.
pub(super) struct Block<'a> {
    pub(super) line: &'a str,
    pub(super) switch: Switch,
    /// Each with its line.
    pub(super) outcomes: Vec<(&'a str, Outcome, Wide)>,
}

impl Block<'_> {
    /// Sorted, and with the sum for an outcome that is given twice.
    pub(super) fn into_choices(self) -> Vec<Choice> {
        let choice = |(_, outcome, prob)| Choice::new(self.switch, outcome, prob);
        super::switch::merged(self.outcomes.into_iter().map(choice).collect())
    }
}

/// `text` is the part of `source` from its first switch on.
pub(super) fn parse_blocks<'a>(
    source: &'a Source,
    text: &'a str,
    cfg: &'a Grammar,
) -> Result<Vec<Block<'a>>, Diagnostic> {
    let rules = cfg.rules().map(|rule| (rule.lhs, rule.rhs)).zip(0..);
    let parser = Parser {
        source,
        cfg,
        rules: rules
            .take(if text.is_empty() { 0 } else { usize::MAX })
            .collect(),
    };
    let mut blocks: Vec<Block> = Vec::new();
    for line in text.lines().map(str::trim_ascii) {
        if let Some((keyword, rest)) = directive(line) {
            blocks.push(Block {
                line,
                switch: parser.switch(line, keyword, rest)?,
                outcomes: Vec::new(),
            });
        } else if let (false, Some(block)) = (is_blank(line), blocks.last_mut()) {
            let (outcome, prob) = parser.outcome(line, block.switch)?;
            block.outcomes.push((line, outcome, prob));
        }
    }
    Ok(blocks)
}

fn is_blank(text: &str) -> bool {
    matches!(text.trim_ascii_start().as_bytes(), [] | [b'#', ..])
}

/// The word that `text` begins with, and what follows it.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    let end = text.find(|c: char| c.is_ascii_whitespace() || c == '[');
    text.split_at(end.unwrap_or(text.len()))
}

/// The probability that `text` consists of, in either syntax of rules.
fn written_prob(text: &str) -> Option<&str> {
    let text = text.trim_ascii_start();
    let (number, rest) = match text.strip_prefix('[') {
        Some(inside) => inside.split_once(']')?,
        None => first_word(text.strip_prefix(':')?),
    };
    let is_number = text.starts_with('[')
        || number.starts_with(|c: char| c.is_ascii_digit() || ".-".contains(c));
    (is_number && is_blank(rest)).then(|| number.trim_ascii())
}

struct Parser<'a> {
    source: &'a Source,
    cfg: &'a Grammar,
    rules: FxHashMap<(Nonterminal, &'a [Symbol]), usize>,
}

impl<'a> Parser<'a> {
    /// Takes the symbol that `text` begins with. Gives `None` if the rules have no such symbol.
    fn symbol(&self, text: &mut &'a str) -> Option<Symbol> {
        let (word, rest) = first_word(text);
        if let Some(nonterminal) = self.cfg.nonterminal(word) {
            *text = rest;
            return Some(nonterminal.into());
        }
        let (name, rest) = unquote(text.trim_ascii_start()).unwrap_or((word.into(), rest));
        let terminal = self.cfg.terminal(&name)?;
        *text = rest;
        Some(terminal.into())
    }

    fn switch(
        &self,
        line: &'a str,
        keyword: &str,
        arguments: &'a str,
    ) -> Result<Switch, Diagnostic> {
        let malformed = |message: &str| {
            let help = "after the rules come `%first GOAL`, `%lc GOAL CORNER` and `%att GOAL`";
            self.source.diagnostic_on(line, message).with_help(help)
        };
        let expected = match keyword {
            "first" | "att" => 1,
            "lc" => 2,
            _ => return Err(malformed("this is no switch")),
        };
        let (mut rest, mut symbols) = (arguments, Vec::new());
        while symbols.len() < expected && !is_blank(rest) {
            symbols.push(self.symbol(&mut rest).ok_or_else(|| {
                let name = arguments.split_ascii_whitespace().take(expected);
                let name = format!("{keyword}({})", name.collect::<Vec<_>>().join(","));
                self.unknown_symbol(
                    rest,
                    &format!("the rules have no switch {}", excerpt(&name)),
                )
            })?);
        }
        match (keyword, &symbols[..], is_blank(rest)) {
            ("first", &[Symbol::Nonterminal(goal)], true) => Ok(Switch::First(goal)),
            ("att", &[Symbol::Nonterminal(goal)], true) => Ok(Switch::Att(goal)),
            ("lc", &[Symbol::Nonterminal(goal), corner], true) => Ok(Switch::Lc(goal, corner)),
            (_, [Symbol::Terminal(_), ..], _) => Err(malformed("a word cannot be a goal")),
            _ => Err(malformed("this switch has too few symbols, or too many")),
        }
    }

    fn unknown_symbol(&self, text: &str, consequence: &str) -> Diagnostic {
        let word = first_word(text).0;
        let message = format!("{consequence}: no rule has the symbol {}", excerpt(word));
        self.source.diagnostic_on(word, message)
    }

    fn outcome(&self, line: &'a str, switch: Switch) -> Result<(Outcome, Wide), Diagnostic> {
        let mut rest = line;
        let outcome = match switch {
            Switch::First(_) => match self.symbol(&mut rest) {
                Some(Symbol::Terminal(word)) => Some(Outcome::Word(word)),
                _ => None,
            },
            Switch::Lc(..) => self.rule(&mut rest).map(Outcome::Rule),
            Switch::Att(_) => {
                let word;
                (word, rest) = first_word(line);
                match word {
                    "attach" | "att" => Some(Outcome::Attach),
                    "project" | "pro" => Some(Outcome::Project),
                    _ => None,
                }
            }
        };
        let Some(outcome) = outcome else {
            let written = line.rsplit_once('[').map_or(line, |(before, _)| before);
            let (name, written) = (switch.name(self.cfg), excerpt(written.trim_ascii_end()));
            let message = format!("the switch {name} has no outcome {written}");
            return Err(self
                .source
                .diagnostic_on(line, message)
                .with_help(switch.chooses()));
        };
        let number = written_prob(rest).ok_or_else(|| {
            let error = self
                .source
                .diagnostic_on(rest, "expected a probability, and no more");
            error.with_help("an outcome takes a line, and ends with its probability, as in `[0.5]`")
        })?;
        let prob = parse_weight(number).map_err(|error| {
            let message = format!("the probability {} {error}", excerpt(number));
            self.source.diagnostic_on(number, message)
        })?;
        Ok((outcome, prob))
    }

    /// Takes the rule that `text` begins with, if there is such a rule.
    fn rule(&self, text: &mut &'a str) -> Option<usize> {
        let Symbol::Nonterminal(lhs) = self.symbol(text)? else {
            return None;
        };
        let (arrow, rest) = first_word(text);
        *text = is_arrow(arrow).then_some(rest)?;
        let mut rhs = Vec::new();
        while !is_blank(text) && written_prob(text).is_none() && !first_word(text).0.is_empty() {
            rhs.push(self.symbol(text)?);
        }
        self.rules.get(&(lhs, &rhs[..])).copied()
    }
}
