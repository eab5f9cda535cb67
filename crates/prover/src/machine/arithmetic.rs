//! Arithmetic on 64-bit integers and floats. A result that does not fit is an error.
//!
//! An expression is evaluated where it stands in the clause, without being built.

use super::Machine;
use super::walk::Allowance;
use crate::database::HEADER;
use crate::error::{Fallible, Fault};
use crate::term::Number::{Float, Integer};
use crate::term::symbols::{MINUS, PLUS, TIMES};
use crate::term::{Cell, Number, Symbol, Tag};

enum Task {
    Evaluate(Cell),
    Apply(Symbol),
}

impl Machine {
    /// The value of an expression, which is live or has the running clause's slots.
    #[inline]
    pub(super) fn evaluate(&mut self, expression: Cell) -> Fallible<Number> {
        let (store, expression) = (&self.database.store, self.resolved(expression));
        if let Some(number) = store.as_number(expression) {
            return Ok(number);
        }
        if let Some((symbol, &[left, right])) = self.heap.parts(store, expression)
            && let Some(left) = store.as_number(self.resolved(left))
            && let Some(right) = store.as_number(self.resolved(right))
        {
            return self.apply(symbol, &[left, right]);
        }
        self.evaluate_nested(expression)
    }

    #[inline]
    fn resolved(&self, term: Cell) -> Cell {
        self.heap.get(match term.tag() {
            Tag::Slot => self.stack[self.frame as usize + HEADER + term.index()],
            _ => term,
        })
    }

    fn evaluate_nested(&mut self, expression: Cell) -> Fallible<Number> {
        let slots = &mut self.stack[self.frame as usize + HEADER..];
        let length = self.heap.cells.len();
        // The search for a cycle starts from a live term.
        let root = self.heap.build(&self.database.store, expression, slots);
        let mut allowance = Allowance::new(&self.heap, [root, root]);
        let (mut tasks, mut values) = (vec![Task::Evaluate(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            let store = &self.database.store;
            allowance.spend(&mut self.heap, store, 4)?;
            match task {
                Task::Evaluate(term) => {
                    let term = self.heap.get(term);
                    if let Some(number) = store.as_number(term) {
                        values.push(number);
                    } else if let Some((symbol, operands)) = self.heap.callable(store, term) {
                        tasks.push(Task::Apply(symbol));
                        tasks.extend(operands.iter().rev().copied().map(Task::Evaluate));
                    } else {
                        return Err(self.expected("a number", term));
                    }
                }
                Task::Apply(symbol) => {
                    let first = values.len() - store.symbols.arity(symbol);
                    let value = self.apply(symbol, &values[first..])?;
                    values.truncate(first);
                    values.push(value);
                }
            }
        }
        self.heap.cells.truncate(length);
        Ok(values[0])
    }

    #[inline]
    fn apply(&self, symbol: Symbol, operands: &[Number]) -> Fallible<Number> {
        let quick = match (symbol, operands) {
            (PLUS, &[Integer(a), Integer(b)]) => a.checked_add(b),
            (MINUS, &[Integer(a), Integer(b)]) => a.checked_sub(b),
            (TIMES, &[Integer(a), Integer(b)]) => a.checked_mul(b),
            _ => None,
        };
        quick.map_or_else(
            || self.apply_by_name(symbol, operands),
            |value| Ok(Integer(value)),
        )
    }

    fn apply_by_name(&self, symbol: Symbol, operands: &[Number]) -> Fallible<Number> {
        let name = self.database.store.symbols.name(symbol);
        let by_zero = matches!((name, operands), ("/" | "//" | "div" | "mod" | "rem", [_, divisor]) if divisor.to_f64() == 0.0);
        let problem = match function(name, operands) {
            _ if by_zero => "divides by zero",
            Some(Some(Float(value))) if !value.is_finite() => {
                "has no value that is a finite number"
            }
            Some(Some(value)) => return Ok(value),
            Some(None) => "has no value that is a 64-bit integer",
            None if function(name, &vec![Integer(1); operands.len()]).is_some() => "needs integers",
            None => {
                let function = self.database.indicator(symbol);
                return Err(Fault::new(format!(
                    "{function} is not an arithmetic function"
                )));
            }
        };
        Err(Fault::new(match operands {
            [left, right] => format!("{left} {name} {right} {problem}"),
            _ => format!("{name}({}) {problem}", operands[0]),
        }))
    }
}

/// None if there is no such function of these types; else its value, if that fits.
fn function(name: &str, operands: &[Number]) -> Option<Option<Number>> {
    let exact = match *operands {
        [Integer(a)] => of_integer(name, a),
        [Integer(a), Integer(b)] => of_integers(name, a, b),
        [Float(a)] => rounding(name, a),
        _ => None,
    };
    if let Some(value) = exact {
        return Some(value.map(Integer));
    }
    Some(Some(match (name, operands) {
        ("min", &[a, b]) => std::cmp::min_by(a, b, |a, b| a.compare(*b)),
        ("max", &[a, b]) => std::cmp::max_by(a, b, |a, b| a.compare(*b)),
        ("pi", []) => Float(std::f64::consts::PI),
        ("e", []) => Float(std::f64::consts::E),
        ("epsilon", []) => Float(f64::EPSILON),
        (_, [a]) => Float(of_float(name, a.to_f64())?),
        (_, [a, b]) => Float(of_floats(name, a.to_f64(), b.to_f64())?),
        _ => return None,
    }))
}

fn of_integer(name: &str, a: i64) -> Option<Option<i64>> {
    Some(match name {
        "-" => a.checked_neg(),
        "abs" => a.checked_abs(),
        "sign" => Some(a.signum()),
        "\\" => Some(!a),
        "+" | "integer" | "round" | "truncate" | "floor" | "ceiling" => Some(a),
        _ => return None,
    })
}

fn of_integers(name: &str, a: i64, b: i64) -> Option<Option<i64>> {
    let floored = || {
        a.checked_rem(b).map(|rest| {
            if rest != 0 && (rest < 0) != (b < 0) {
                rest + b
            } else {
                rest
            }
        })
    };
    let count = u32::try_from(b).ok();
    Some(match name {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "//" => a.checked_div(b),
        "rem" => a.checked_rem(b),
        "mod" => floored(),
        "div" => floored().and_then(|rest| a.checked_sub(rest)?.checked_div(b)),
        "**" | "^" if b >= 0 => count.and_then(|exponent| a.checked_pow(exponent)),
        "<<" => count.and_then(|bits| a.checked_mul(2i64.checked_pow(bits)?)),
        ">>" => count.map(|bits| a >> bits.min(63)),
        "/\\" => Some(a & b),
        "\\/" => Some(a | b),
        "xor" => Some(a ^ b),
        "gcd" => {
            let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a.try_into().ok()
        }
        _ => return None,
    })
}

fn rounding(name: &str, a: f64) -> Option<Option<i64>> {
    let whole = match name {
        "integer" | "round" => a.round(),
        "truncate" => a.trunc(),
        "floor" => a.floor(),
        "ceiling" => a.ceil(),
        _ => return None,
    };
    Some((whole as i128).try_into().ok())
}

fn of_float(name: &str, a: f64) -> Option<f64> {
    Some(match name {
        "-" => -a,
        "+" | "float" => a,
        "abs" => a.abs(),
        "sign" if a == 0.0 => 0.0,
        "sign" => a.signum(),
        "float_integer_part" => a.trunc(),
        "float_fractional_part" => a.fract(),
        "sqrt" => a.sqrt(),
        "exp" => a.exp(),
        "log" => a.ln(),
        "log2" => a.log2(),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "tan" => a.tan(),
        "asin" => a.asin(),
        "acos" => a.acos(),
        "atan" => a.atan(),
        _ => return None,
    })
}

fn of_floats(name: &str, a: f64, b: f64) -> Option<f64> {
    Some(match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "**" | "^" => a.powf(b),
        "log" => b.ln() / a.ln(),
        "atan" | "atan2" => a.atan2(b),
        _ => return None,
    })
}
