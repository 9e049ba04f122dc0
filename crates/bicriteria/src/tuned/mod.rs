//! The oracle for formats that code a parse as tokens.
