//! Whole archives and LZ4 and zstd frames, through their indexes.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| lzkit_fuzz::read_ranges(data));
