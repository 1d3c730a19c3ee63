//! The paper's experiments and ours, as plots and a table of claims.
