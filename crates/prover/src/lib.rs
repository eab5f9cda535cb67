//! A tabled prover for PRISM programs, with cyclic explanation graphs.
