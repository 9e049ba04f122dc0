//! Entropy coders for the pieces of a partition.
