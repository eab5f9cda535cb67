//! Reachability in Markov chains.
