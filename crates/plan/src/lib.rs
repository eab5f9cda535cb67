//! Action logs, and the plans behind them.
