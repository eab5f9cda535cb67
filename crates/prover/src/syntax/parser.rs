//! Tokens to frozen terms, by operator precedence.
//!
//! What recursive descent would keep on the call stack is kept in `pending`, so a term may be
//! nested as deeply as memory allows. The cost is linear in the text.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer, Token};
use super::operators::{DECLARATION_PRIORITY, MAX_PRIORITY, Operator};
use super::{Operators, SyntaxError};
use crate::term::symbols::{AND, BRACES, CARET, DIRECTIVE, NIL, OP, QUERY};
use crate::term::{Cell, Number, Store, Tag};

/// A clause or a goal, with its variables numbered in order of appearance.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub term: Cell,
    pub variables: usize,
    pub offset: usize,
    /// Where the subterms that may be goals begin: those that are not inside an argument.
    pub goal_offsets: Vec<(Cell, usize)>,
}

/// What the term being read is a part of. The parts before it are in `operands`.
enum Whole<'a> {
    Prefix(&'a str, u16),
    Infix(&'a str, u16),
    Parentheses,
    Braces,
    Arguments(Cow<'a, str>),
    List,
    ListTail,
    /// B-Prolog's `X[I]`, which stands for `X^[I]`.
    Subscript,
}

#[derive(Clone, Copy)]
struct Context {
    /// The highest priority that the term may have.
    priority: u16,
    /// Whether a comma or a bar ends the term.
    separated: bool,
    /// Whether the term is inside an argument or a list.
    is_data: bool,
}

const CLAUSE: Context = Context {
    priority: MAX_PRIORITY,
    separated: false,
    is_data: false,
};
const ARGUMENT: Context = Context {
    priority: MAX_PRIORITY,
    separated: true,
    is_data: true,
};

struct Pending<'a> {
    whole: Whole<'a>,
    outer: Context,
    first_operand: usize,
    start: usize,
}

#[derive(Clone, Copy)]
struct Operand {
    term: Cell,
    priority: u16,
    start: usize,
}

pub(crate) struct Parser<'a> {
    /// The most bytes that the store and the unfinished terms may come to.
    pub room: usize,
    lexer: Lexer<'a>,
    /// The next token, not yet taken.
    token: Token<'a>,
    context: Context,
    pending: Vec<Pending<'a>>,
    operands: Vec<Cell>,
    names: FxHashMap<&'a str, usize>,
    variables: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parser<'a> {
        Parser {
            room: usize::MAX,
            lexer: Lexer::new(text),
            token: Token {
                kind: Kind::FullStop,
                start: 0,
                end: 0,
            },
            context: CLAUSE,
            pending: Vec::new(),
            operands: Vec::new(),
            names: FxHashMap::default(),
            variables: 0,
        }
    }

    /// The next clause. An `op/3` directive takes effect before it is returned.
    pub fn clause(
        &mut self,
        store: &mut Store,
        operators: &mut Operators,
    ) -> Result<Option<Parsed>, SyntaxError> {
        self.advance()?;
        if self.token.kind == Kind::End {
            return Ok(None);
        }
        let parsed = self.term(store, operators)?;
        match self.token.kind {
            Kind::FullStop => {}
            Kind::End => {
                return Err(SyntaxError::new(
                    parsed.offset,
                    "this clause has no full stop",
                ));
            }
            _ => return Err(self.unexpected("an operator, a comma or a full stop")),
        }
        let body = |neck| store.matching(parsed.term, neck);
        if let Some([goals]) = body(DIRECTIVE).or_else(|| body(QUERY)) {
            for goal in store.operands(goals, AND) {
                let declared = store
                    .matching(goal, OP)
                    .map(|op| operators.declare(store, op));
                if let Some(Err(cause)) = declared {
                    return Err(SyntaxError::new(parsed.offset, cause));
                }
            }
        }
        Ok(Some(parsed))
    }

    /// The whole text as one term, whose full stop may be left out.
    pub fn only_term(
        mut self,
        store: &mut Store,
        operators: &Operators,
    ) -> Result<Parsed, SyntaxError> {
        self.advance()?;
        let parsed = self.term(store, operators)?;
        if self.token.kind == Kind::FullStop {
            self.advance()?;
        }
        match self.token.kind {
            Kind::End => Ok(parsed),
            _ => Err(self.unexpected("an operator or the end")),
        }
    }

    fn advance(&mut self) -> Result<Token<'a>, SyntaxError> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next_token()?))
    }

    fn take(&mut self, punctuation: char) -> Result<bool, SyntaxError> {
        let found = self.token.kind == Kind::Punctuation(punctuation);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, punctuation: char, expected: &str) -> Result<(), SyntaxError> {
        match self.take(punctuation)? {
            true => Ok(()),
            false => Err(self.unexpected(expected)),
        }
    }

    fn unexpected(&self, expected: &str) -> SyntaxError {
        let text = &self.lexer.text()[self.token.start..self.token.end];
        let found = match self.token.kind {
            Kind::End => "the end of the text".to_owned(),
            Kind::FullStop => "a full stop".to_owned(),
            _ => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        let offset = self.token.start.min(self.lexer.text().trim_end().len());
        SyntaxError::new(offset, format!("expected {expected}, found {found}"))
    }

    fn term(&mut self, store: &mut Store, operators: &Operators) -> Result<Parsed, SyntaxError> {
        self.names.clear();
        self.pending.clear();
        self.operands.clear();
        (self.variables, self.context) = (0, CLAUSE);
        let offset = self.token.start;
        let mut goal_offsets = Vec::new();
        // None while an operand is wanted.
        let mut last: Option<Operand> = None;
        loop {
            if store.cells().len() > Cell::CAPACITY || self.bytes(store, &goal_offsets) > self.room
            {
                let error = SyntaxError::new(offset, "the text has too many terms");
                return Err(SyntaxError {
                    is_too_large: true,
                    ..error
                });
            }
            let Some(operand) = last else {
                last = self.operand(store, operators)?;
                continue;
            };
            if !self.context.is_data {
                goal_offsets.push((operand.term, operand.start));
            }
            last = if let Some((name, operator)) = self.infix(operand, operators) {
                self.advance()?;
                self.open_operator(
                    Whole::Infix(name, operator.priority),
                    operator,
                    operand.start,
                );
                self.operands.push(operand.term);
                None
            } else if let Some((name, operator)) = self.postfix(operand, operators) {
                self.advance()?;
                Some(Operand {
                    term: store.named(name, &[operand.term]),
                    priority: operator.priority,
                    ..operand
                })
            } else if let Some(pending) = self.pending.pop() {
                self.operands.push(operand.term);
                self.close(pending, store)?
            } else {
                return Ok(Parsed {
                    term: operand.term,
                    variables: self.variables,
                    offset,
                    goal_offsets,
                });
            };
        }
    }

    /// An operand that waits for the end of its list is counted as the cells that it will become.
    fn bytes(&self, store: &Store, goal_offsets: &[(Cell, usize)]) -> usize {
        store.bytes()
            + size_of_val(&self.pending[..])
            + 32 * self.operands.len()
            + size_of_val(goal_offsets)
    }

    fn fits(&self, left: Operand, operator: Operator) -> bool {
        operator.priority <= self.context.priority && left.priority <= operator.left
    }

    fn infix(&self, left: Operand, operators: &Operators) -> Option<(&'a str, Operator)> {
        let name = match self.token.kind {
            Kind::Name(name) => name,
            Kind::Punctuation(',') if !self.context.separated => ",",
            Kind::Punctuation('|') if !self.context.separated => ";",
            _ => return None,
        };
        let operator = operators.uses(name).infix?;
        self.fits(left, operator).then_some((name, operator))
    }

    fn postfix(&self, left: Operand, operators: &Operators) -> Option<(&'a str, Operator)> {
        let Kind::Name(name) = self.token.kind else {
            return None;
        };
        let operator = operators.uses(name).postfix?;
        self.fits(left, operator).then_some((name, operator))
    }

    fn open(&mut self, whole: Whole<'a>, inner: Context, start: usize) {
        self.pending.push(Pending {
            whole,
            outer: std::mem::replace(&mut self.context, inner),
            first_operand: self.operands.len(),
            start,
        });
    }

    fn open_operator(&mut self, whole: Whole<'a>, operator: Operator, start: usize) {
        let inner = Context {
            priority: operator.right.min(self.context.priority),
            ..self.context
        };
        self.open(whole, inner, start);
    }

    /// Reads a constant or a variable, or else opens a larger term.
    fn operand(
        &mut self,
        store: &mut Store,
        operators: &Operators,
    ) -> Result<Option<Operand>, SyntaxError> {
        if !self.begins_term() {
            return Err(self.unexpected("a term"));
        }
        let Token { kind, start, end } = self.advance()?;
        let adjacent = self.token.start == end;
        let has_arguments = adjacent && self.token.kind == Kind::Punctuation('(');
        let term = match kind {
            Kind::Name(name) if has_arguments => self.open_arguments(name.into(), start)?,
            Kind::Quoted(name) if has_arguments => self.open_arguments(name, start)?,
            Kind::Name("-") if adjacent && self.at_number() => {
                let digits = self.advance()?.kind;
                Some(store.number(number(digits, -1, start)?))
            }
            Kind::Name(name) => self.name(name, start, store, operators),
            Kind::Quoted(name) => Some(store.atom(&name)),
            Kind::Variable(name) => self.variable(name, adjacent, start)?,
            Kind::String(text) => Some(codes(&text, start, store)?),
            Kind::Punctuation(bracket) => self.bracket(bracket, start, store)?,
            digits => Some(store.number(number(digits, 1, start)?)),
        };
        let priority = 0;
        Ok(term.map(|term| Operand {
            term,
            priority,
            start,
        }))
    }

    fn begins_term(&self) -> bool {
        use Kind::{End, FullStop, Punctuation};
        !matches!(
            self.token.kind,
            Punctuation(')' | ']' | '}' | ',' | '|') | FullStop | End
        )
    }

    fn at_number(&self) -> bool {
        matches!(self.token.kind, Kind::Integer(_) | Kind::Float(_))
    }

    fn open_arguments(
        &mut self,
        name: Cow<'a, str>,
        start: usize,
    ) -> Result<Option<Cell>, SyntaxError> {
        self.advance()?;
        self.open(Whole::Arguments(name), ARGUMENT, start);
        Ok(None)
    }

    /// A prefix operator is a plain atom where no operand follows, as in `X = table`.
    fn name(
        &mut self,
        name: &'a str,
        start: usize,
        store: &mut Store,
        operators: &Operators,
    ) -> Option<Cell> {
        let before_infix = |operator: Operator| match self.token.kind {
            // No declaration or command begins with a sign: `prob-1` is a pair.
            Kind::Name("-" | "+") if operator.priority == DECLARATION_PRIORITY => true,
            Kind::Name(next) if !self.lexer.text()[self.token.end..].starts_with('(') => {
                let uses = operators.uses(next);
                uses.infix.is_some() && uses.prefix.is_none()
            }
            _ => false,
        };
        match operators.uses(name).prefix {
            Some(operator) if self.begins_term() && !before_infix(operator) => {
                // Most Prologs allow `X = \+ a`, although the standard does not.
                let priority = operator.priority.min(self.context.priority);
                self.open_operator(Whole::Prefix(name, priority), operator, start);
                None
            }
            _ => Some(store.atom(name)),
        }
    }

    fn variable(
        &mut self,
        name: &'a str,
        adjacent: bool,
        start: usize,
    ) -> Result<Option<Cell>, SyntaxError> {
        let slot = match name {
            "_" => self.variables,
            _ => *self.names.entry(name).or_insert(self.variables),
        };
        self.variables = self.variables.max(slot + 1);
        let variable = Cell::new(Tag::Slot, slot);
        if adjacent && self.take('[')? {
            self.open(Whole::Subscript, ARGUMENT, start);
            self.operands.push(variable);
            return Ok(None);
        }
        Ok(Some(variable))
    }

    fn bracket(
        &mut self,
        bracket: char,
        start: usize,
        store: &mut Store,
    ) -> Result<Option<Cell>, SyntaxError> {
        let is_data = self.context.is_data;
        match bracket {
            '[' if self.take(']')? => return Ok(Some(NIL)),
            '{' if self.take('}')? => return Ok(Some(store.atom("{}"))),
            '[' => self.open(Whole::List, ARGUMENT, start),
            '{' => self.open(Whole::Braces, Context { is_data, ..CLAUSE }, start),
            _ => self.open(Whole::Parentheses, Context { is_data, ..CLAUSE }, start),
        }
        Ok(None)
    }

    /// Finishes `pending` with the operand just pushed, unless a separator asks for another.
    fn close(
        &mut self,
        mut pending: Pending<'a>,
        store: &mut Store,
    ) -> Result<Option<Operand>, SyntaxError> {
        if self.goes_on(&mut pending.whole)? {
            self.pending.push(pending);
            return Ok(None);
        }
        let parts = &self.operands[pending.first_operand..];
        let last = parts.len() - 1;
        let (term, priority) = match pending.whole {
            Whole::Prefix(name, priority) | Whole::Infix(name, priority) => {
                (store.named(name, parts), priority)
            }
            Whole::Parentheses => (parts[0], 0),
            Whole::Braces => (store.compound(BRACES, parts), 0),
            Whole::Arguments(name) => (store.named(&name, parts), 0),
            Whole::List => (store.list(parts, NIL), 0),
            Whole::ListTail => (store.list(&parts[..last], parts[last]), 0),
            Whole::Subscript => {
                let indices = store.list(&parts[1..], NIL);
                (store.compound(CARET, &[parts[0], indices]), 0)
            }
        };
        self.operands.truncate(pending.first_operand);
        self.context = pending.outer;
        let start = pending.start;
        Ok(Some(Operand {
            term,
            priority,
            start,
        }))
    }

    /// Takes the separator or the closing bracket after a part of `whole`.
    fn goes_on(&mut self, whole: &mut Whole) -> Result<bool, SyntaxError> {
        match whole {
            Whole::Prefix(..) | Whole::Infix(..) => {}
            Whole::Arguments(_) | Whole::List | Whole::Subscript if self.take(',')? => {
                return Ok(true);
            }
            Whole::List if self.take('|')? => {
                *whole = Whole::ListTail;
                return Ok(true);
            }
            Whole::Parentheses => self.expect(')', "an operator or `)`")?,
            Whole::Braces => self.expect('}', "an operator or `}`")?,
            Whole::Arguments(_) => self.expect(')', "`,` or `)`")?,
            Whole::List | Whole::Subscript => self.expect(']', "`,` or `]`")?,
            Whole::ListTail => self.expect(']', "`]`")?,
        }
        Ok(false)
    }
}

fn number(digits: Kind, sign: i8, start: usize) -> Result<Number, SyntaxError> {
    match digits {
        Kind::Float(value) => Some(Number::Float(f64::from(sign) * value)),
        Kind::Integer(value) => {
            let signed = i128::from(sign) * i128::from(value);
            signed.try_into().ok().map(Number::Integer)
        }
        _ => None,
    }
    .ok_or_else(|| SyntaxError::new(start, "this integer does not fit 64 bits"))
}

fn codes(text: &str, start: usize, store: &mut Store) -> Result<Cell, SyntaxError> {
    if 3 * text.len() > Cell::CAPACITY {
        return Err(SyntaxError::new(start, "this string is too long"));
    }
    let code = |c| Cell::small(u32::from(c).into());
    Ok(store.list(&text.chars().filter_map(code).collect::<Vec<_>>(), NIL))
}
