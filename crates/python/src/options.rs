//! Python's keyword arguments as the engine's options.

use std::fmt::Display;
use std::str::FromStr;

use prefixprob_engine::Options;
use prefixprob_text::{clean, nearest, parse_size};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::errors::Error;

type Setter = fn(&mut Options, &Bound<'_, PyAny>) -> PyResult<()>;

macro_rules! setters {
    ($($name:literal: $($field:ident).+ = $read:expr,)*) => {
        &[$(($name, |options, value| $read(value).map(|read| options.$($field).+ = read))),*]
    };
}

const SETTERS: &[(&str, Setter)] = setters! {
    "grammar_format": read.format = |value| named(value).map(Some),
    "start": read.start = |value| text(value).map(Some),
    "weights": read.weights = named,
    "engine": engine = named,
    "assume_consistent": assume_consistent = Bound::is_truthy,
    "unk": unk = |value| text(value).map(Some),
    "lowercase": lowercase = Bound::is_truthy,
    "max_words": limits.max_words = count,
    "max_memory": limits.max_memory = size,
    "max_file_size": limits.max_file_size = size,
    "max_unpacked": limits.max_unpacked = size,
    "max_line_length": limits.max_line_length = size,
    "max_nesting": limits.max_nesting = count,
};

/// An option that is `None` keeps its default.
pub fn options(given: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for (name, value) in given {
        let name: String = name.extract()?;
        let Some((_, set)) = SETTERS.iter().find(|(known, _)| *known == name) else {
            let meant = nearest(&name, SETTERS.iter().map(|(known, _)| *known));
            let guess = meant.map_or(String::new(), |meant| format!("; did you mean {meant}?"));
            return Err(PyTypeError::new_err(format!(
                "there is no option {name}{guess}"
            )));
        };
        if !value.is_none() {
            set(&mut options, &value)
                .map_err(|error| Error::new_err(format!("{name}: {}", error.value(given.py()))))?;
        }
    }
    Ok(options)
}

fn text(value: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(clean(&value.extract::<String>()?).into_owned())
}

fn named<T: FromStr<Err: Display>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    text(value)?
        .parse()
        .map_err(|error: T::Err| Error::new_err(error.to_string()))
}

fn count(value: &Bound<'_, PyAny>) -> PyResult<usize> {
    value.extract()
}

fn size(value: &Bound<'_, PyAny>) -> PyResult<u64> {
    match value.is_instance_of::<PyString>() {
        true => parse_size(&text(value)?).map_err(|error| Error::new_err(error.to_string())),
        false => value.extract(),
    }
}
