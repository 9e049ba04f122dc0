//! Optimal partitioning of a text for a given coder.
