//! Repeats at any distance.
