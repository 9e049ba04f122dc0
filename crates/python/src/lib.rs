//! `lzkit._native`. The package in `python/lzkit` wraps it, and holds the types and the documentation.

mod archive;
mod buffer;
mod compress;
mod csv;
mod decode;
mod dictionary;
mod error;
mod interrupt;
mod join;
mod options;
mod research;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::{
        archive::Archive,
        buffer::refuse_objects,
        compress::{Compressor, Encoder},
        csv::scan_csv,
        decode::{Decoder, decompress, decompress_into},
        dictionary::{Dictionary, train},
        join::Joiner,
        research::parse::Parse,
        research::parsers::{approx, batlz, bicriteria, lz77},
        research::text::{lcp_array, measures, partition, repair, suffix_array},
    };
}
