//! A machine's decoding costs.
