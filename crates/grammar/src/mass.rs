//! Each nonterminal's chance of ending, and of being empty.
