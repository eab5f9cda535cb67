//! Words that a grammar lacks.
