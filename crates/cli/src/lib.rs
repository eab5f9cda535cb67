//! Exact prefix probabilities, next words and plans from probabilistic grammars.
