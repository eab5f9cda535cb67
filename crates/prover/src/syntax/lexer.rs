//! Prolog text to tokens, in one pass.

use std::borrow::Cow;

use super::SyntaxError;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Name(&'a str),
    Quoted(Cow<'a, str>),
    Variable(&'a str),
    /// Without its sign, which is a token of its own.
    Integer(u64),
    Float(f64),
    String(Cow<'a, str>),
    /// One of `()[]{},|`.
    Punctuation(char),
    FullStop,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub start: usize,
    pub end: usize,
}

pub(super) fn is_symbolic(c: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(c)
}

pub(super) fn is_alphanumeric(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, offset: 0 }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn take_char(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.offset += c.len_utf8();
        Some(c)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.offset += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_layout(&mut self) -> Result<(), SyntaxError> {
        loop {
            self.take_while(char::is_whitespace);
            let start = self.offset;
            if self.take("%") {
                self.take_while(|c| c != '\n' && c != '\r');
            } else if self.take("/*") {
                let unclosed = || SyntaxError::new(start, "this comment is never closed");
                self.offset += self.rest().find("*/").ok_or_else(unclosed)? + 2;
            } else {
                return Ok(());
            }
        }
    }

    pub fn next_token(&mut self) -> Result<Token<'a>, SyntaxError> {
        self.skip_layout()?;
        let start = self.offset;
        let kind = self.kind()?;
        let end = self.offset;
        Ok(Token { kind, start, end })
    }

    fn kind(&mut self) -> Result<Kind<'a>, SyntaxError> {
        let start = self.offset;
        let Some(first) = self.take_char() else {
            return Ok(Kind::End);
        };
        let second = self.rest().chars().next();
        Ok(match first {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Kind::Punctuation(first),
            '!' | ';' => Kind::Name(&self.text[start..self.offset]),
            '\'' => Kind::Quoted(self.quoted('\'')?),
            '"' => Kind::String(self.quoted('"')?),
            '0'..='9' => self.number(start)?,
            '.' if second.is_none_or(|c| c.is_whitespace() || c == '%') => Kind::FullStop,
            '.' if self.rest().starts_with("/*") => Kind::FullStop,
            // B-Prolog lets a name begin with a dollar.
            _ if is_alphanumeric(first)
                || first == '$' && second.is_some_and(char::is_alphabetic) =>
            {
                self.take_while(is_alphanumeric);
                let name = &self.text[start..self.offset];
                if first == '_' || first.is_uppercase() {
                    Kind::Variable(name)
                } else {
                    Kind::Name(name)
                }
            }
            _ if is_symbolic(first) => {
                self.take_while(is_symbolic);
                Kind::Name(&self.text[start..self.offset])
            }
            _ => {
                let cause = format!("the character {first:?} can stand only in quotes");
                return Err(SyntaxError::new(start, cause));
            }
        })
    }

    fn number(&mut self, start: usize) -> Result<Kind<'a>, SyntaxError> {
        self.offset = start;
        if self.take("0'") {
            return self.character_code(start);
        }
        for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if self.take_before_digit(prefix, radix) {
                return self.integer(start, radix);
            }
        }
        self.take_while(|c| c.is_ascii_digit());
        let whole = self.offset;
        let radix = self.text[start..whole].parse().unwrap_or(0);
        if (2..=36).contains(&radix) && self.take_before_digit("'", radix) {
            return self.integer(start, radix);
        }
        if self.take_before_digit(".", 10) {
            self.take_while(|c| c.is_ascii_digit());
        }
        let mantissa = &self.text[start..self.offset];
        let exponents = ["e", "E", "e-", "E-", "e+", "E+"];
        if exponents.iter().any(|e| self.take_before_digit(e, 10)) {
            self.take_while(|c| c.is_ascii_digit());
        }
        if self.offset == whole {
            self.offset = start;
            return self.integer(start, 10);
        }
        let is_zero = mantissa.bytes().all(|byte| b"0.".contains(&byte));
        match self.text[start..self.offset].parse::<f64>() {
            Ok(value) if value.is_finite() && (value > 0.0 || is_zero) => Ok(Kind::Float(value)),
            _ => Err(SyntaxError::new(
                start,
                "this number is beyond a float's range",
            )),
        }
    }

    fn take_before_digit(&mut self, prefix: &str, radix: u32) -> bool {
        let after = self.rest().strip_prefix(prefix);
        after.is_some_and(|rest| rest.starts_with(|c: char| c.is_digit(radix))) && self.take(prefix)
    }

    fn integer(&mut self, start: usize, radix: u32) -> Result<Kind<'a>, SyntaxError> {
        u64::from_str_radix(self.take_while(|c| c.is_digit(radix)), radix)
            .map(Kind::Integer)
            .map_err(|_| SyntaxError::new(start, "this integer does not fit 64 bits"))
    }

    fn character_code(&mut self, start: usize) -> Result<Kind<'a>, SyntaxError> {
        let character = match self.take_char() {
            Some('\\') => self.escape()?,
            Some('\'') => {
                self.take("'");
                Some('\'')
            }
            other => other,
        };
        character
            .map(|c| Kind::Integer(c.into()))
            .ok_or_else(|| SyntaxError::new(start, "a character must follow 0'"))
    }

    /// The text up to the closing `quote`; the opening one has been taken.
    fn quoted(&mut self, quote: char) -> Result<Cow<'a, str>, SyntaxError> {
        let start = self.offset - 1;
        let is_plain = |c| c != quote && c != '\\' && c != '\n';
        let mut text = Cow::Borrowed(self.take_while(is_plain));
        loop {
            match self.take_char() {
                Some('\\') => text.to_mut().extend(self.escape()?),
                Some(c) if c == quote && self.rest().starts_with(quote) => {
                    text.to_mut().extend(self.take_char());
                }
                Some(c) if c == quote => return Ok(text),
                _ => {
                    return Err(SyntaxError::new(
                        start,
                        "this quote is not closed on its line",
                    ));
                }
            }
            text.to_mut().push_str(self.take_while(is_plain));
        }
    }

    /// The character after a backslash; none if the backslash joins two lines.
    fn escape(&mut self) -> Result<Option<char>, SyntaxError> {
        let start = self.offset - 1;
        let unknown = || SyntaxError::new(start, "unknown escape; a backslash is written \\\\");
        if self.take("\n") || self.take("\r\n") {
            return Ok(None);
        }
        let radix = if self.take("x") { 16 } else { 8 };
        let digits = self.take_while(|c| c.is_digit(radix));
        if radix == 16 || !digits.is_empty() {
            self.take("\\");
            let code = u32::from_str_radix(digits, radix).ok();
            return code.and_then(char::from_u32).map(Some).ok_or_else(unknown);
        }
        Ok(Some(match self.take_char().ok_or_else(unknown)? {
            'a' => '\x07',
            'b' => '\x08',
            'e' => '\x1b',
            'f' => '\x0c',
            'n' => '\n',
            'r' => '\r',
            's' => ' ',
            't' => '\t',
            'v' => '\x0b',
            c @ ('\\' | '\'' | '"' | '`') => c,
            _ => return Err(unknown()),
        }))
    }
}
