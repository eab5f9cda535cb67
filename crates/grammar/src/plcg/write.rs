//! A PLCG as text: a version line, the rules, and the switches that have something to say.

use std::fmt::{self, Write};

use prefixprob_text::Diagnostic;

use super::read::VERSION;
use super::switch::of_switch;
use super::{Outcome, Plcg, Switch};
use crate::write::Quoted;
use crate::{Format, Grammar, Symbol, Wide};

impl Plcg {
    /// The text of a `.plcg` file, which reads back exactly.
    ///
    /// It fails, naming the symbol, if the syntax of rules cannot hold one.
    ///
    /// ```
    /// use prefixprob_grammar::{Grammar, Plcg};
    ///
    /// let pcfg: Grammar = "s -> s s : 0.5 | a : 0.5".parse()?;
    /// let text = Plcg::from_pcfg(&pcfg)?.write()?;
    /// assert!(text.starts_with("%plcg 1\n%start s\ns -> s s\ns -> 'a'\n"));
    /// assert!(text.ends_with("%att s\n  attach [0.5]\n  project [0.5]\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self) -> Result<String, Diagnostic> {
        let mut text = format!("%plcg {VERSION}\n");
        for line in crate::write(&self.cfg, Format::Nltk)?.lines() {
            text.push_str(line.strip_suffix(" [1.0]").unwrap_or(line));
            text.push('\n');
        }
        self.write_switches(&mut text)
            .expect("a string takes any text");
        Ok(text)
    }

    fn write_switches(&self, text: &mut String) -> fmt::Result {
        let spelled = |symbol: Symbol| Spelled(&self.cfg, symbol);
        for given in self.given.iter().filter(|given| !given.is_empty()) {
            let possible = self.possible_choices(given[0].switch.goal());
            let goal = spelled(given[0].switch.goal().into());
            // Most switches have one outcome, which goes without saying.
            let switches = given.chunk_by(|a, b| a.switch == b.switch).filter(|given| {
                given[0].prob != Wide::ONE || of_switch(&possible, given[0].switch).len() > 1
            });
            for (place, outcomes) in switches.enumerate() {
                text.push_str(if place == 0 { "\n" } else { "" });
                match outcomes[0].switch {
                    Switch::First(_) => writeln!(text, "%first {goal}")?,
                    Switch::Lc(_, corner) => writeln!(text, "%lc {goal} {}", spelled(corner))?,
                    Switch::Att(_) => writeln!(text, "%att {goal}")?,
                }
                for choice in outcomes {
                    match choice.outcome {
                        Outcome::Word(word) => write!(text, "  {}", spelled(word.into()))?,
                        Outcome::Rule(number) => {
                            let rule = self.cfg.rule(number);
                            write!(text, "  {} ->", spelled(rule.lhs.into()))?;
                            (rule.rhs.iter()).try_for_each(|&s| write!(text, " {}", spelled(s)))?;
                        }
                        Outcome::Attach => text.push_str("  attach"),
                        Outcome::Project => text.push_str("  project"),
                    }
                    writeln!(text, " [{}]", choice.prob)?;
                }
            }
        }
        Ok(())
    }
}

struct Spelled<'a>(&'a Grammar, Symbol);

impl fmt::Display for Spelled<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Symbol::Nonterminal(_) => formatter.write_str(self.0.name(self.1)),
            Symbol::Terminal(_) => Quoted(self.0.name(self.1)).fmt(formatter),
        }
    }
}
