//! A grammar while it is being read: its rules as written, and where each stands in the file.

use std::ops::Range;

use prefixprob_text::{
    Diagnostic, NumberError, Source, excerpt, format_size, nearest, parse_count, parse_weight,
};

use super::syntax::{first_word, is_arrow};
use super::{ReadOptions, slips, weights};
use crate::{Format, Grammar, Nonterminal, PlcgError, Symbol, Terminal, Wide};

/// Solving and compiling a grammar take about this many times the memory of its rules.
const WORKING_COPIES: usize = 3;

/// Where a rule was written, and how.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    /// Into the grammar's text, followed by the lexicon's.
    pub(super) offset: usize,
    pub(super) has_weight: bool,
}

/// What a reader fills with rules, to get the checks and warnings that all formats share.
///
/// ```
/// use prefixprob_grammar::{Draft, Format, ReadOptions, Source};
///
/// let source = Source::from_text("g.psm", "values(s,[[s,s],[a]]).");
/// let options = ReadOptions::default();
/// let mut draft = Draft::new(&source, Format::Prism, &options)?;
/// let (s, a) = (draft.nonterminal("s"), draft.nonterminal("a"));
/// draft.add_rule(s, &[s.into(), s.into()], None, 10);
/// draft.add_rule(s, &[a.into()], None, 16);
/// draft.ruleless_symbols_are_terminals();
/// let (grammar, _warnings) = draft.finish()?;
/// assert_eq!(grammar.rule(1).weight.to_f64(), 0.5);
/// # Ok::<(), prefixprob_grammar::Diagnostic>(())
/// ```
#[derive(Debug)]
pub struct Draft<'a> {
    pub(super) source: &'a Source,
    pub(super) options: &'a ReadOptions,
    pub(super) format: Format,
    pub(super) grammar: Grammar,
    /// One for each rule.
    pub(super) origins: Vec<Origin>,
    pub(super) warnings: Vec<Diagnostic>,
    declared_start: Option<&'a str>,
}

impl<'a> Draft<'a> {
    /// A draft without rules. It fails if the options have a lexicon and the format has none.
    pub fn new(
        source: &'a Source,
        format: Format,
        options: &'a ReadOptions,
    ) -> Result<Draft<'a>, Diagnostic> {
        if options.lexicon.is_some() && !format.has_lexicon() {
            let error =
                source.diagnostic(format!("a grammar in the format {format} has no lexicon"));
            return Err(error.with_help("--lexicon goes with the formats berkeley and bitpar"));
        }
        let sources = [Some(source), options.lexicon.as_ref()]
            .into_iter()
            .flatten();
        Ok(Draft {
            source,
            options,
            format,
            grammar: Grammar::without_symbols(),
            origins: Vec::new(),
            warnings: sources.filter_map(Source::warning).cloned().collect(),
            declared_start: None,
        })
    }

    /// The nonterminal of this name.
    #[inline]
    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        self.grammar.add_nonterminal(name)
    }

    /// The terminal of this name.
    #[inline]
    pub fn terminal(&mut self, name: &str) -> Terminal {
        self.grammar.add_terminal(name)
    }

    /// Adds the rule that stands at byte `offset` of the source, with its weight if it has one.
    #[inline]
    pub fn add_rule(
        &mut self,
        lhs: Nonterminal,
        rhs: &[Symbol],
        weight: Option<Wide>,
        offset: usize,
    ) {
        self.grammar.add_rule(lhs, rhs, weight.unwrap_or(Wide::ONE));
        let has_weight = weight.is_some();
        self.origins.push(Origin { offset, has_weight });
    }

    /// Notes the start symbol that the file declares. It fails if the file declared another.
    pub fn declare_start(&mut self, name: &'a str) -> Result<(), Diagnostic> {
        match self.declared_start.replace(name) {
            Some(other) if other != name => {
                let message = format!(
                    "the start symbol was already declared as {}",
                    excerpt(other)
                );
                Err(self.diagnostic_on(name, message))
            }
            _ => Ok(()),
        }
    }

    /// Makes a terminal of each nonterminal without rules, once all rules have been added.
    pub fn ruleless_symbols_are_terminals(&mut self) {
        let has_rules = self.grammar.has_rules();
        let mut grammar = Grammar::without_symbols();
        let mut renamed = Vec::with_capacity(has_rules.len());
        for terminal in self.grammar.terminals() {
            grammar.add_terminal(self.grammar.name(terminal));
        }
        for nonterminal in self.grammar.nonterminals() {
            let name = self.grammar.name(nonterminal);
            renamed.push(if has_rules[nonterminal.index()] {
                Symbol::from(grammar.add_nonterminal(name))
            } else {
                Symbol::from(grammar.add_terminal(name))
            });
        }
        self.grammar.replace_symbols(grammar, &renamed);
        let mut warnings = slips::doubtful_words(self);
        self.warnings.append(&mut warnings);
    }

    /// The grammar, with repeated rules merged and its weights as the options ask, and warnings.
    pub fn finish(mut self) -> Result<(Grammar, Vec<Diagnostic>), Diagnostic> {
        self.check_has_rules()?;
        let is_chosen = self.choose_start()?;
        slips::check_symbols(&mut self)?;
        if !is_chosen {
            slips::check_start(&mut self);
        }
        if self.format == Format::Plcg {
            self.refuse_empty_rules()?;
            self.merge_repeats();
        } else {
            weights::settle(&mut self)?;
        }
        Ok((self.grammar, self.warnings))
    }

    pub(super) fn check_has_rules(&self) -> Result<(), Diagnostic> {
        match self.origins.is_empty() {
            true => Err(self.source.diagnostic("the file has no rules")),
            false => Ok(()),
        }
    }

    fn refuse_empty_rules(&self) -> Result<(), Diagnostic> {
        let Some(index) = self.grammar.rules().position(|rule| rule.rhs.is_empty()) else {
            return Ok(());
        };
        let nonterminal = self.grammar.name(self.grammar.rule(index).lhs).to_owned();
        Err(self.diagnostic_at_rule(
            index,
            None,
            PlcgError::EmptyRule { nonterminal }.to_string(),
        ))
    }

    /// Sets the start symbol, and says whether anyone chose it.
    fn choose_start(&mut self) -> Result<bool, Diagnostic> {
        let has_rules = self.grammar.has_rules();
        let grammar = &self.grammar;
        let find = |name: &str| {
            grammar
                .nonterminal(name)
                .filter(|found| has_rules[found.index()])
        };
        let asked = self.options.start.as_deref().map(prefixprob_text::clean);
        let chosen = match asked.as_deref().or(self.declared_start) {
            Some(name) => Some(find(name).ok_or_else(|| self.no_such_start(name, &has_rules))?),
            None => self.format.start().and_then(find),
        };
        let start = chosen.unwrap_or(grammar.rule(0).lhs);
        if let (None, Some(usual)) = (chosen, self.format.start()) {
            let first = excerpt(grammar.name(start));
            let message = format!(
                "there are no rules for `{usual}`, so the start symbol is the first rule's, {first}"
            );
            self.warnings.push(
                self.source
                    .diagnostic(message)
                    .with_help("--start names another"),
            );
        }
        self.grammar.set_start(start);
        Ok(chosen.is_some())
    }

    fn no_such_start(&self, name: &str, has_rules: &[bool]) -> Diagnostic {
        let error = self.diagnostic_on(
            name,
            format!("the start symbol {} has no rules", excerpt(name)),
        );
        error.with_help(match self.nearest_with_rules(name, has_rules) {
            Some(near) => format!(
                "did you mean {}? --start names the start symbol",
                excerpt(near)
            ),
            None => "--start takes a symbol that has rules".to_owned(),
        })
    }

    pub(super) fn nearest_with_rules(&self, name: &str, has_rules: &[bool]) -> Option<&str> {
        let candidates = self
            .grammar
            .nonterminals()
            .filter(|candidate| has_rules[candidate.index()]);
        nearest(
            name,
            candidates.map(|candidate| self.grammar.name(candidate)),
        )
    }

    /// Adds each rule that is given again to its first appearance.
    pub(super) fn merge_repeats(&mut self) {
        if let Some(is_kept) = self.grammar.merge_repeats() {
            let mut is_kept = is_kept.into_iter();
            self.origins.retain(|_| is_kept.next() == Some(true));
        }
    }

    /// Fails once the text and the rules so far need more memory than the source's limit.
    #[inline]
    pub(super) fn check_memory(&self) -> Result<(), Diagnostic> {
        let limit = self.source.limits().max_memory;
        let rules = self.grammar.bytes() + size_of_val(&self.origins[..]);
        let held = self.source.text().len() + WORKING_COPIES * rules;
        if held as u64 <= limit {
            return Ok(());
        }
        let message = format!(
            "the rules up to this one need more than {} of memory",
            format_size(limit)
        );
        let error = self.diagnostic_at_rule(self.origins.len().saturating_sub(1), None, message);
        Err(error.with_help("--max-memory moves the limit"))
    }

    /// Reads `text`, a slice of the grammar or the lexicon, as a weight.
    #[inline]
    pub(super) fn weight(&self, text: &str) -> Result<Wide, Diagnostic> {
        let may_be_large =
            self.format.has_counts() || self.options.weights != super::Weights::Checked;
        let weight = if may_be_large {
            parse_count(text)
        } else {
            parse_weight(text)
        };
        weight.map_err(|error| {
            let refusal = self.diagnostic_on(text, format!("the weight {} {error}", excerpt(text)));
            match error {
                NumberError::Negative => {
                    refusal.with_help("a weight is a probability or a count, and not its logarithm")
                }
                _ => refusal,
            }
        })
    }

    /// Where `part`, a slice of the grammar or the lexicon, begins; past both if it is neither.
    #[inline]
    pub(super) fn offset_of(&self, part: &str) -> usize {
        let within = |source: &Source| {
            let offset = part
                .as_ptr()
                .addr()
                .wrapping_sub(source.text().as_ptr().addr());
            (offset < source.text().len()).then_some(offset)
        };
        let in_lexicon =
            || Some(self.source.text().len() + within(self.options.lexicon.as_ref()?)?);
        within(self.source)
            .or_else(in_lexicon)
            .unwrap_or(usize::MAX)
    }

    /// The file that `offset` lies in, and the offset in that file.
    fn locate(&self, offset: usize) -> (&'a Source, usize) {
        match (
            &self.options.lexicon,
            offset.checked_sub(self.source.text().len()),
        ) {
            (Some(lexicon), Some(offset)) => (lexicon, offset),
            _ => (self.source, offset),
        }
    }

    pub(super) fn diagnostic_on(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        match self.offset_of(part) {
            usize::MAX => self.source.diagnostic(message),
            offset => self.locate(offset).0.diagnostic_on(part, message),
        }
    }

    /// A diagnostic at the rule numbered `rule`, which marks `symbol` if that is on its line.
    pub(super) fn diagnostic_at_rule(
        &self,
        rule: usize,
        symbol: Option<Symbol>,
        message: impl Into<String>,
    ) -> Diagnostic {
        let (source, offset) = self.locate(self.origins[rule].offset);
        let line = source
            .text()
            .get(offset..)
            .and_then(|rest| rest.lines().next())
            .unwrap_or_default();
        let place = symbol
            .and_then(|symbol| find_word(line, self.grammar.name(symbol)))
            .unwrap_or(0..0);
        source.diagnostic_in(offset + place.start..offset + place.end, message)
    }

    pub(super) fn no_arrow(&self, line: &str) -> Diagnostic {
        let (lhs, rest) = first_word(line);
        if is_arrow(lhs) {
            return self.diagnostic_on(lhs, "the rule has no left-hand side");
        }
        let message = format!("expected an arrow after {}", excerpt(lhs));
        self.diagnostic_on(first_word(rest).0, message)
    }
}

fn find_word(line: &str, word: &str) -> Option<Range<usize>> {
    let mut places = line
        .match_indices(word)
        .map(|(start, _)| start..start + word.len());
    places.find(|place| {
        !line[..place.start].ends_with(char::is_alphanumeric)
            && !line[place.end..].starts_with(char::is_alphanumeric)
    })
}
