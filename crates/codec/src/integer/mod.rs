//! Integer codes.
