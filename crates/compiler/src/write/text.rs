//! Symbols, lists and tables of facts as Prolog text.

use std::fmt::{self, Write};

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal};
use prefixprob_prover::quote_atom;

const LINE_WIDTH: usize = 100;

/// Each symbol of a grammar as an atom.
pub(super) struct Atoms {
    nonterminals: Vec<String>,
    words: Vec<String>,
    /// Each word as it stands in a rule.
    terminals: Vec<String>,
}

impl Atoms {
    /// In a rule, a word that is spelled like a nonterminal is `word(Atom)`.
    pub fn of(grammar: &Grammar) -> Atoms {
        Atoms::marking(grammar, |word| grammar.nonterminal(word).is_some())
    }

    /// In a rule, each word for which `is_marked` holds is `word(Atom)`.
    pub fn marking(grammar: &Grammar, is_marked: impl Fn(&str) -> bool) -> Atoms {
        let atom = |symbol: Symbol| quote_atom(grammar.name(symbol)).into_owned();
        let in_rule = |word: Terminal| match is_marked(grammar.name(word)) {
            true => format!("word({})", atom(word.into())),
            false => atom(word.into()),
        };
        Atoms {
            nonterminals: grammar
                .nonterminals()
                .map(|symbol| atom(symbol.into()))
                .collect(),
            words: grammar.terminals().map(|word| atom(word.into())).collect(),
            terminals: grammar.terminals().map(in_rule).collect(),
        }
    }

    pub fn nonterminal(&self, nonterminal: Nonterminal) -> &str {
        &self.nonterminals[nonterminal.index()]
    }

    /// A word as it stands in the input.
    pub fn word(&self, word: Terminal) -> &str {
        &self.words[word.index()]
    }

    /// A symbol as it stands in a rule.
    pub fn symbol(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Nonterminal(nonterminal) => self.nonterminal(nonterminal),
            Symbol::Terminal(word) => &self.terminals[word.index()],
        }
    }

    pub fn joined(&self, symbols: &[Symbol], separator: &str) -> String {
        let atoms: Vec<&str> = symbols.iter().map(|&symbol| self.symbol(symbol)).collect();
        atoms.join(separator)
    }

    pub fn list(&self, symbols: &[Symbol]) -> String {
        format!("[{}]", self.joined(symbols, ","))
    }

    pub fn rule(&self, lhs: Nonterminal, rhs: &[Symbol]) -> String {
        format!("rule({}, {})", self.nonterminal(lhs), self.list(rhs))
    }
}

/// Appends `head[item, item, …]).`, in lines of a readable length.
pub(super) fn push_list_clause(text: &mut String, head: &str, items: &[String]) {
    let mut line_start = text.len();
    *text += head;
    text.push('[');
    for (place, item) in items.iter().enumerate() {
        if place > 0 && text.len() - line_start + item.len() + 5 > LINE_WIDTH {
            *text += ",\n";
            line_start = text.len();
            *text += "    ";
        } else if place > 0 {
            *text += ", ";
        }
        *text += item;
    }
    *text += "]).\n";
}

/// The facts of one predicate.
pub(super) struct Facts {
    name: &'static str,
    arity: usize,
    text: String,
    is_empty: bool,
}

impl Facts {
    /// `arguments` and `meaning` make the comment above them.
    pub fn new(name: &'static str, arguments: &[&str], meaning: &str) -> Facts {
        Facts {
            name,
            arity: arguments.len(),
            text: format!("% {name}({}): {meaning}\n", arguments.join(", ")),
            is_empty: true,
        }
    }

    pub fn add(&mut self, arguments: fmt::Arguments) {
        self.is_empty = false;
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{}({arguments}).", self.name);
    }

    /// Adds a comment to the line of the last fact.
    pub fn remark(&mut self, remark: &str) {
        self.text.pop();
        self.text.extend(["  % ", remark, "\n"]);
    }

    /// A predicate without facts is still defined, so that it may be called.
    pub fn finish(mut self) -> String {
        if self.is_empty {
            self.text += &format!(
                "{}({}) :- fail.\n",
                self.name,
                vec!["_"; self.arity].join(", ")
            );
        }
        self.text
    }
}
