//! The sections of `cargo xtask bench-all`, in the order of the report.

pub(crate) mod batlz;
mod bicriteria;
mod budgets;
mod c;
mod classic;
mod compressor;
mod efforts;
mod lz4;
pub(crate) mod partition;
mod programs;
mod python;
mod scaling;
mod small_data;
mod small_space;
mod wasm;
mod zstd;

use anyhow::Result;

use crate::bench::Context;
use crate::report::Section;

pub(crate) struct Entry {
    /// The name for `--only`.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// Whether a run without `--full` includes it.
    pub(crate) quick: bool,
    pub(crate) run: Run,
}

type Run = fn(&Context, &mut Section) -> Result<()>;

pub(crate) const SECTIONS: &[Entry] = &[
    entry("compressor", "Size and decode speed of each preset, beside its peers", compressor::run),
    entry("efforts", "Compression speed and size at each effort, beside its peers", efforts::run),
    entry("programs", "The lzk, lz4 and zstd programs, from start to exit", programs::run),
    entry("scaling", "Threads, memory and degenerate inputs, at each effort", scaling::run),
    Entry {
        quick: false,
        ..entry("classic", "Presets beside snappy, gzip, bzip2 and xz", classic::run)
    },
    entry("speeds", "Speed budgets, by the clock", budgets::speeds::run),
    entry("budgets", "Budgets beside the presets that fit them", budgets::search::run),
    entry("loading", "Which preset is quickest to read and then decode", budgets::loading::run),
    entry("zstd", "Standard zstd frames", zstd::run),
    entry("lz4", "Standard LZ4 frames", lz4::run),
    entry("records", "Small records, with a dictionary", small_data::records::run),
    entry("seekable", "Seekable archives", small_data::seekable::run),
    entry("python", "From Python: threads, Zarr and Dask", python::run),
    entry("c", "Decoding from C", c::run),
    entry("wasm", "Decoding in a browser, beside its own gzip", wasm::run),
    entry("bicriteria", "Exact bicriteria parsing", bicriteria::run),
    entry("batlz", "BAT-LZ and random access", batlz::run),
    entry("partition", "Optimal partitioning", partition::run),
    entry("small-space", "LZ77 in small space, and long-range repeats", small_space::run),
];

const fn entry(name: &'static str, title: &'static str, run: Run) -> Entry {
    Entry { name, title, quick: true, run }
}
