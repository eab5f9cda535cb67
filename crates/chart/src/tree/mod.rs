//! The likeliest derivation.
