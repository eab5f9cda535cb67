//! The syntax of Penn Treebank files, read in one pass with an explicit stack.
//!
//! A misplaced bracket shows only further on, so errors point to where the tree began.

use prefixprob_text::{Diagnostic, Limits, Source, excerpt};

use super::{ROOT, Treebank};

const TRACE: &str = "-NONE-";
/// What the copyright banners, comments and SGML tags between trees begin with.
const COMMENTS: [&str; 5] = ["*x*", "#", ";", "%", "<"];

struct OpenPhrase<'a> {
    place: usize,
    label: &'a str,
    has_phrases: bool,
}

struct Reader<'a> {
    treebank: &'a mut Treebank,
    source: &'a Source,
    limits: &'a Limits,
    offset: usize,
    open: Vec<OpenPhrase<'a>>,
    /// The offset of the bracket that opened the current or last tree.
    tree_began: usize,
    /// The offset and column of the last tree that looks like one. After a `)` too many, the rest
    /// of a tree reads as further trees, which stand further to the right.
    outermost: Option<(usize, usize)>,
    /// The offset of the line on which `tree_began` lies.
    line_began: usize,
    wordless: Vec<usize>,
    /// The offsets of the phrases that hold nothing as they are written, such as `(NP)`.
    hollow: Vec<usize>,
}

pub(super) fn read(
    treebank: &mut Treebank,
    source: &Source,
    limits: &Limits,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let trees_before = treebank.roots.len();
    let mut reader = Reader {
        treebank,
        source,
        limits,
        offset: 0,
        open: Vec::new(),
        tree_began: 0,
        outermost: None,
        line_began: 0,
        wordless: Vec::new(),
        hollow: Vec::new(),
    };
    reader.read_all()?;
    let mut warnings = Vec::from_iter(source.warning().cloned());
    if let Some(&first) = reader.hollow.first() {
        let message = match reader.hollow.len() {
            1 => "this phrase is empty, and is left out".to_owned(),
            count => format!("{count} phrases are empty, and are left out; this is the first"),
        };
        let help = "a bracket that is a word is written -LRB- or -RRB-";
        warnings.push(source.diagnostic_at(first, message).with_help(help));
    }
    if let Some(&first) = reader.wordless.first() {
        let message = match reader.wordless.len() {
            1 => "this tree has no words, and is left out".to_owned(),
            count => format!("{count} trees have no words, and are left out; this is the first"),
        };
        warnings.push(source.diagnostic_at(first, message));
    } else if reader.treebank.roots.len() == trees_before {
        warnings.push(source.diagnostic("the file holds no trees"));
    }
    Ok(warnings)
}

impl<'a> Reader<'a> {
    fn read_all(&mut self) -> Result<(), Diagnostic> {
        while let Some(next) = self.rest().bytes().next() {
            match next {
                b'(' => self.open_phrase()?,
                b')' => self.close_phrase()?,
                _ if self.open.is_empty() => self.skip_comment()?,
                _ => {
                    let word = self.token();
                    self.treebank.push_word(word);
                    self.check_memory()?;
                }
            }
        }
        match self.open.is_empty() {
            true => Ok(()),
            false => Err(self.unclosed("at the end of the file")),
        }
    }

    /// The text ahead, once white space is skipped.
    fn rest(&mut self) -> &'a str {
        let text = self.source.text();
        let rest = text[self.offset..].trim_start();
        self.offset = text.len() - rest.len();
        rest
    }

    /// The next label or word, which is empty before a bracket.
    fn token(&mut self) -> &'a str {
        let rest = self.rest();
        let end = rest.find(|c: char| c == '(' || c == ')' || c.is_whitespace());
        let token = &rest[..end.unwrap_or(rest.len())];
        self.offset += token.len();
        token
    }

    fn skip_comment(&mut self) -> Result<(), Diagnostic> {
        let rest = self.rest();
        if COMMENTS.iter().any(|mark| rest.starts_with(mark)) {
            // A tree may follow an SGML tag on the same line.
            let ends_it = |c| c == '\n' || c == '>' && rest.starts_with('<');
            self.offset += rest.find(ends_it).map_or(rest.len(), |end| end + 1);
            return Ok(());
        }
        let word = self.token();
        let message = format!("{} stands outside any tree", excerpt(word));
        let help = match self.outermost {
            Some((began, _)) => format!(
                "the tree that began on line {} may have a `)` too many",
                self.source.line_at(began)
            ),
            None => "a tree is written in brackets, as in (S (NP dogs) (VP bark))".to_owned(),
        };
        Err(self.source.diagnostic_on(word, message).with_help(help))
    }

    fn open_phrase(&mut self) -> Result<(), Diagnostic> {
        let bracket = self.offset;
        self.offset += 1;
        let label = self.token();
        if self.open.is_empty() {
            self.begin_tree(bracket);
        } else if self.is_another_root(bracket, label) {
            let line = self.source.line_at(bracket);
            return Err(self.unclosed(&format!("where the next begins, on line {line}")));
        } else if label.is_empty() && !self.rest().starts_with(')') {
            let line = self.source.line_at(bracket);
            let message = format!("the tree that begins here has an unnamed phrase on line {line}");
            let help = "only a root may be unnamed: is a `)` missing before it? \
                        A bracket that is a word is written -LRB- or -RRB-";
            return Err(self.about_tree(message).with_help(help));
        }
        self.check_limits()?;
        let is_hollow = self.rest().starts_with(')');
        if let Some(parent) = self.open.last_mut() {
            parent.has_phrases = true;
            self.hollow.extend(is_hollow.then_some(bracket));
        }
        let label = match label {
            "" => ROOT,
            _ => self.treebank.category(label),
        };
        self.open.push(OpenPhrase {
            place: self.treebank.nodes.len(),
            label,
            has_phrases: false,
        });
        self.treebank.push_node(label);
        Ok(())
    }

    fn begin_tree(&mut self, bracket: usize) {
        if let Some(end) = self.source.text()[self.tree_began..bracket].rfind('\n') {
            self.line_began = self.tree_began + end + 1;
        }
        self.tree_began = bracket;
        let column = bracket - self.line_began;
        if self.outermost.is_none_or(|(_, before)| column <= before) {
            self.outermost = Some((bracket, column));
        }
    }

    /// Whether a bracket within a tree is by its label and its place the root of the next.
    fn is_another_root(&self, bracket: usize, label: &str) -> bool {
        let like_the_root = label == self.open[0].label && matches!(label, ROOT | "TOP");
        (label.is_empty() || like_the_root) && self.source.text()[..bracket].ends_with('\n')
    }

    fn check_limits(&self) -> Result<(), Diagnostic> {
        let deepest = self.limits.max_nesting;
        if self.open.len() >= deepest {
            let message = format!("the tree that begins here is more than {deepest} brackets deep");
            return Err(self
                .about_tree(message)
                .with_help("--max-nesting moves the limit"));
        }
        self.check_memory()
    }

    fn check_memory(&self) -> Result<(), Diagnostic> {
        // With the symbols, rules and text that are later made of them, and room to double.
        const BYTES_PER_NODE: u64 = 32;
        const BYTES_PER_NAME: u64 = 1000;
        let (nodes, names) = (self.treebank.nodes.len(), self.treebank.names.len());
        let bytes = nodes as u64 * BYTES_PER_NODE + names as u64 * BYTES_PER_NAME;
        if bytes > self.limits.max_memory || nodes > u32::MAX as usize / 2 {
            let message = "the trees up to here take more memory than is allowed";
            return Err(self
                .about_tree(message)
                .with_help("--max-memory moves the limit"));
        }
        Ok(())
    }

    fn close_phrase(&mut self) -> Result<(), Diagnostic> {
        let Some(phrase) = self.open.pop() else {
            return Err(self.overclosed());
        };
        self.offset += 1;
        let treebank = &mut *self.treebank;
        let size = treebank.nodes.len() - phrase.place;
        let is_root = self.open.is_empty();
        if size == 1 || phrase.label == TRACE && !treebank.options.keep_traces {
            treebank.nodes.truncate(phrase.place);
            self.wordless.extend(is_root.then_some(self.tree_began));
            return Ok(());
        }
        if treebank.options.tags && !phrase.has_phrases {
            treebank.nodes.truncate(phrase.place);
            if is_root {
                treebank.push_node(ROOT);
                treebank.nodes[phrase.place].size = 2;
            }
            treebank.push_word(phrase.label);
        } else {
            treebank.nodes[phrase.place].size = size as u32;
        }
        treebank.roots.extend(is_root.then_some(phrase.place));
        Ok(())
    }

    fn about_tree(&self, message: impl Into<String>) -> Diagnostic {
        self.source.diagnostic_at(self.tree_began, message)
    }

    fn unclosed(&self, place: &str) -> Diagnostic {
        let missing = self.open.len();
        self.about_tree(format!(
            "unbalanced brackets: the tree that begins here lacks {missing} `)` {place}"
        ))
    }

    fn overclosed(&self) -> Diagnostic {
        let Some((began, _)) = self.outermost else {
            let message = "unbalanced brackets: this `)` comes before any tree";
            return self.source.diagnostic_at(self.offset, message);
        };
        let line = self.source.line_at(self.offset);
        let message = format!(
            "unbalanced brackets: the tree that begins here has a `)` too many, \
             on or before line {line}"
        );
        self.source.diagnostic_at(began, message)
    }
}
