//! Transcripts: commands after `$ `, each followed by what it prints.
//!
//! A command goes on after a closing `\` or `|`, and through a here-document. Its output is standard
//! output and standard error together. There, `...` stands for any text, spacing within a line
//! does not count, and numbers agree to 1e-9, since their last digits depend on the processor.
//! A command must exit with 0 unless it prints `error:`; `echo $?` shows its status.

use crate::shell::Shell;

pub struct Step {
    /// The line of the file on which the command begins.
    pub line: usize,
    pub command: String,
    pub output: String,
}

/// The steps in numbered lines. Lines before the first command are ignored.
pub fn steps<'a>(mut lines: impl Iterator<Item = (usize, &'a str)>) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    while let Some((line, text)) = lines.next() {
        let Some(command) = text.strip_prefix("$ ") else {
            if let Some(step) = steps.last_mut() {
                step.output += &format!("{text}\n");
            }
            continue;
        };
        let mut command = command.to_owned();
        while is_unfinished(&command)
            && let Some((_, more)) = lines.next()
        {
            command += &format!("\n{}", more.strip_prefix("> ").unwrap_or(more));
        }
        let output = String::new();
        steps.push(Step {
            line,
            command,
            output,
        });
    }
    steps
}

fn is_unfinished(command: &str) -> bool {
    match command
        .split_once("<<")
        .filter(|(_, rest)| !rest.starts_with('<'))
    {
        Some((_, rest)) => {
            let end = rest.split_whitespace().next().unwrap_or("");
            command.lines().next_back() != Some(end.trim_matches(['\'', '"']))
        }
        None => command.ends_with(['\\', '|']),
    }
}

/// Runs the steps in one new scratch folder, and describes each that goes otherwise than shown.
pub fn faults(file: &str, steps: &[Step]) -> Vec<String> {
    let shell = Shell::new();
    let mut faults = Vec::new();
    let mut status = 0;
    for Step {
        line,
        command,
        output,
    } in steps
    {
        let outcome = shell.run(&format!("exec 2>&1; (exit {status}); {command}"));
        status = outcome.exit.unwrap_or(-1);
        let printed = outcome.stdout + &outcome.stderr;
        let may_fail = output.contains("error:") && !printed.contains("panicked at");
        if !agrees(output, &printed) || status != 0 && !may_fail {
            faults.push(format!(
                "{file}:{line}: $ {command}\n-- expected:\n{output}-- printed, with exit {status}:\n{printed}"
            ));
        }
    }
    faults
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Any,
    Number(f64),
    Char(char),
}

fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let mut rest = line;
        while let Some(first) = rest.chars().next() {
            let (token, len) = match number(rest) {
                _ if rest.starts_with("...") => (Token::Any, 3),
                Some((number, len)) => (Token::Number(number), len),
                None => (Token::Char(first), first.len_utf8()),
            };
            tokens.push(token);
            rest = rest[len..].trim_start();
        }
        if line != "..." {
            tokens.push(Token::Char('\n'));
        }
    }
    tokens
}

/// The number that `text` begins with, and its length.
fn number(text: &str) -> Option<(f64, usize)> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    digits.chars().next().filter(char::is_ascii_digit)?;
    let run = text
        .find(|c: char| !"0123456789.e+-".contains(c))
        .unwrap_or(text.len());
    let whole = |len: &usize| text[..*len].ends_with(|c: char| c.is_ascii_digit());
    let len = (1..=run)
        .rev()
        .filter(whole)
        .find(|&len| text[..len].parse::<f64>().is_ok())?;
    let number: f64 = text[..len].parse().ok()?;
    // One that an `f64` cannot hold is compared by its spelling.
    let lost = !number.is_normal() && text[..len].contains('e');
    (!lost).then_some((number, len))
}

fn same(expected: Token, printed: Token) -> bool {
    match (expected, printed) {
        // Zero and a rounding error agree, as the logarithm of 1 needs; two tiny numbers need not.
        (Token::Number(a), Token::Number(b)) if a == 0.0 || b == 0.0 => (a - b).abs() < 1e-14,
        (Token::Number(a), Token::Number(b)) => (a - b).abs() <= 1e-9 * a.abs(),
        _ => expected == printed,
    }
}

pub fn agrees(expected: &str, printed: &str) -> bool {
    let (expected, printed) = (tokens(expected), tokens(printed));
    let (mut at, mut from, mut retry) = (0, 0, None);
    while from < printed.len() {
        match expected.get(at) {
            Some(Token::Any) => {
                at += 1;
                retry = Some((at, from));
            }
            Some(&token) if same(token, printed[from]) => (at, from) = (at + 1, from + 1),
            _ => match &mut retry {
                Some((after_any, skipped)) => {
                    *skipped += 1;
                    (at, from) = (*after_any, *skipped);
                }
                None => return false,
            },
        }
    }
    expected[at..].iter().all(|&token| token == Token::Any)
}

#[test]
fn outputs_agree_up_to_spacing_rounding_and_elision() {
    assert!(agrees(
        "a  0.1\n...\nz ... 3\n",
        "a\t0.10000000000000002\nb\nc\nz y x 3.0\n"
    ));
    assert!(agrees("a\n...\n", "a\n"));
    assert!(!agrees("a 0.1\n", "a 0.1000001\n"));
    assert!(!agrees("1e-30\n", "2e-30\n"));
    assert!(!agrees("1e-400\n", "1e-500\n"));
    assert!(!agrees("a\n", "a\nb\n"));
    assert!(!agrees("a\n...\nz\n", "a\nb\n"));
}
