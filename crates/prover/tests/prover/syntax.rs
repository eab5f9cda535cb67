//! Reading terms, and writing them so that they read back.

use fastrand::Rng;
use prefixprob_prover::{Reader, Term, quote_atom};
use prefixprob_text::Source;

use crate::{assert_all_hold, error};

fn read<T>(text: &str, view: impl Fn(Term) -> T) -> T {
    let source = Source::from_text("t.pl", format!("{text} ."));
    let mut reader = Reader::new(&source);
    let clause = reader
        .next_clause()
        .unwrap_or_else(|error| panic!("{error}"));
    view(clause.unwrap().term())
}

/// A term without operators or list notation.
fn canonical(term: Term) -> String {
    let arguments: Vec<_> = term.arguments().into_iter().map(canonical).collect();
    match term.functor() {
        Some((name, 0)) => quote_atom(name).into_owned(),
        Some((name, _)) => format!("{}({})", quote_atom(name), arguments.join(",")),
        None => term.to_string(),
    }
}

#[test]
fn operators_bind_as_in_standard_prolog() {
    for (text, expected) in [
        ("1-2-3", "-(-(1,2),3)"),
        ("2^3^4", "^(2,^(3,4))"),
        ("a:-b,c;d->e", ":-(a,;(','(b,c),->(d,e)))"),
        (r"\+a=b,c", r"','(\+(=(a,b)),c)"),
        ("- 1 - -1", "-(-(1),-1)"),
        ("-a*b", "*(-(a),b)"),
        ("- (a,b)", "-(','(a,b))"),
        ("f(-,+)=[*]", "=(f((-),(+)),'.'((*),[]))"),
        ("X=table", "=(X,(table))"),
        ("[prob-1]", "'.'(-((prob),1),[])"),
        ("f(3 times a)", "f(times(3,a))"),
        ("[a,b|T]", "'.'(a,'.'(b,T))"),
        ("{a,b}", "'{}'(','(a,b))"),
        ("a/* b */+ % c\n d", "+(a,d)"),
        (r#""ab""#, "[97,98]"),
        (
            r"[0'a,0'\n,0x1f,0b11,8'17,1.5e3,1e-2]",
            "[97,10,31,3,15,1500.0,0.01]",
        ),
        (r"'it''s\x41\\101\'", r"'it\'sAA'"),
    ] {
        assert_eq!(read(text, canonical), read(expected, canonical), "{text}");
    }
}

#[test]
fn declared_operators_hold_in_the_program_and_in_goals() {
    assert_all_hold(
        ":- op(700, xfx, likes), op(200, xfy, [and, or]), op(100, yf, twice), op(150, fy, very).
         al likes very tea twice or milk and honey.",
        "al likes or(very(twice(tea)), and(milk, honey))",
    );
}

fn random_term(rng: &mut Rng, depth: usize) -> String {
    #[rustfmt::skip]
    const NAMES: &[&str] = &[
        "a", "B", "[]", "{}", ".", ",", "|", ";", "!", "-", "+", "*", "^", "=", ":-", "->", "\\+", "is",
        "mod", "table", "prob", "..", "", " ", "it's", "\\", "\n", "é", "7", "%", "/*", "$", "_",
    ];
    let name = quote_atom(NAMES[rng.usize(..NAMES.len())]);
    match rng.usize(..if depth == 0 { 2 } else { 7 }) {
        0 => name.into_owned(),
        1 => ["0", "-3", "2.5", "-1.0e-7", "9007199254740993", "A"][rng.usize(..6)].to_owned(),
        kind => {
            let arity = [1, 2, 2, 2, 3][kind - 2];
            let arguments: Vec<_> = (0..arity).map(|_| random_term(rng, depth - 1)).collect();
            format!("{name}({})", arguments.join(","))
        }
    }
}

#[test]
fn a_written_term_reads_back_the_same() {
    for seed in 0..3000 {
        let text = random_term(&mut Rng::with_seed(seed), 3);
        assert_eq!(read(&text, canonical), text);
        let written = read(&text, |term| term.to_string());
        assert_eq!(read(&written, canonical), text, "written as {written}");
    }
}

#[test]
fn nesting_needs_no_call_stack() {
    let text = format!("{}a{}", "f([".repeat(100_000), "])".repeat(100_000));
    assert!(read(&text, |term| term.to_string()) == text);
}

#[test]
fn a_syntax_error_has_its_line_and_cause() {
    for (third_line, cause) in [
        ("f(a,, b).", "expected a term, found `,`"),
        ("f(a.", "expected `,` or `)`"),
        ("f([a|b|c]).", "expected `]`"),
        ("a b.", "expected an operator"),
        ("a = b = c.", "expected an operator"),
        ("f('a).\ng.", "quote is not closed"),
        ("/* a\n\ng.", "comment is never closed"),
        ("f(a)\n\n", "no full stop"),
        (r"f('\q').", "unknown escape"),
        ("f(1e999).", "beyond a float's range"),
        ("f(99999999999999999999).", "does not fit"),
        ("f(“a”).", "only in quotes"),
        (":- op(1300, xfx, a).", "priority"),
    ] {
        let error = error(&format!("a.\n% b\n{third_line}"), "a").into_diagnostic();
        assert!(
            error.line() == Some(3) && error.message().contains(cause),
            "{third_line}: {error}"
        );
    }
}
