//! Exact prefix probabilities, word by word, on a vectorised chart.
