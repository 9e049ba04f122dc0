//! Whole archives and LZ4 and zstd frames, from the front.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    lzkit_fuzz::decode_archive(data);
});
