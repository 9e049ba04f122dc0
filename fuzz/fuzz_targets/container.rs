//! Whole archives and LZ4 and zstd frames, from the front.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let decoded = lzkit_fuzz::decode_archive(data);
    let mut out = vec![0; lzkit_fuzz::MAX_LEN];
    let len = lzkit_fuzz::decompressor().threads(2).decompress_into(data, &mut out);
    let threaded = len.ok().map(|len| &out[..len]);
    assert!(decoded.is_none() || threaded == decoded.as_deref(), "the threads disagree");
    let verifier = lzkit_fuzz::decoder(data).max_output(lzkit_fuzz::MAX_LEN as u64).threads(2);
    match verifier.verify_in_parallel() {
        Ok(len) => assert_eq!(decoded.map(|it| it.len() as u64), Some(len)),
        Err(lzkit::Error::Memory { .. }) => {}
        Err(error) => assert!(decoded.is_none(), "a valid archive fails its test: {error}"),
    }
});
