//! What the fuzz targets share. Beyond not panicking or hanging, a parser must give messages
//! that are short and safe for a terminal.

use std::fmt::Display;
use std::io::Cursor;

use prefixprob_text::{Limits, Lines, Source};

/// Limits that a small gzip file cannot pass slowly.
pub fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.max_unpacked = 1 << 16;
    limits.max_memory = 1 << 26;
    limits
}

/// The value, or `None` once the error's message has been checked.
pub fn checked<T>(result: Result<T, impl Display>) -> Option<T> {
    result.map_err(check_message).ok()
}

/// Panics if a terminal would obey `message`, or if it is no message at all.
pub fn check_message(message: impl Display) {
    let message = message.to_string();
    let is_harmless = |c: char| c == '\n' || !c.is_control();
    assert!(
        !message.is_empty() && message.chars().all(is_harmless),
        "{message:?}"
    );
}

/// `bytes` as a whole file.
pub fn source(name: &str, bytes: &[u8]) -> Option<Source> {
    checked(Source::from_bytes(name, bytes, &limits()))
}

/// `bytes` as a stream.
pub fn lines(name: &str, bytes: &[u8]) -> Lines {
    Lines::from_reader(name, Cursor::new(bytes.to_vec()), &limits())
}

/// One file, or two with a form feed between them.
pub fn two_files(bytes: &[u8]) -> (&[u8], Option<&[u8]>) {
    match bytes.iter().position(|&byte| byte == b'\x0c') {
        Some(at) => (&bytes[..at], Some(&bytes[at + 1..])),
        None => (bytes, None),
    }
}
