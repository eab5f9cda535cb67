//! Infix probabilities.
