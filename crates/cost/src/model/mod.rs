//! Space and time models of LZ77 phrases.
