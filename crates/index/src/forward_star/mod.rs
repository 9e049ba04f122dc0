//! The longest match within each class of distances, at every position.
