//! One model behind the chart and the prover, loaded from a grammar in any format.
