//! Archives that arrive in pieces, which must decode as they do whole.

#![no_main]

use lzkit_decode::{Decompressor, Result, StreamDecoder};
use lzkit_fuzz::{MAX_LEN, SMALL_DICTIONARY};

fn feed(decoder: &mut StreamDecoder, archive: &[u8], piece_len: usize) -> Result<Vec<u8>> {
    let mut original = Vec::new();
    let fed = archive.chunks(piece_len).try_for_each(|mut piece| {
        while !piece.is_empty() {
            original.extend_from_slice(decoder.decode(&mut piece)?);
        }
        Ok(())
    });
    fed.and(decoder.finish()).map(|()| original)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let decompressor = Decompressor::new().dictionary(&SMALL_DICTIONARY);
    let whole = decompressor.max_output(MAX_LEN as u64).decompress(data);
    let mut decoder = StreamDecoder::new().dictionary(&SMALL_DICTIONARY).max_output(MAX_LEN as u64);
    let piece_len = 1 + crc32fast::hash(data) as usize % 64;
    let [in_pieces, in_one] = [piece_len, usize::MAX]
        .map(|len| feed(&mut decoder, data, len).map_err(|error| error.to_string()));
    assert!(in_pieces == in_one, "the pieces change the outcome");
    assert!(in_one.ok() == whole.ok(), "the decoders disagree");
});
