//! Grammars as PRISM programs.
