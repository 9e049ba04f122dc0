//! The paper's algorithm, for monotone cost models.
