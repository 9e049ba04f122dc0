//! Files of coded pieces. The final checksum is mended, so that the decoders are reached.

#![no_main]

use lzkit_codec::piece::PieceFile;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((body, _)) = data.split_last_chunk::<4>() else { return };
    let bytes = [body, &crc32fast::hash(body).to_le_bytes()].concat();
    if let Ok(file) = PieceFile::parse(&bytes)
        && file.text_len() <= lzkit_fuzz::MAX_LEN
        && let Ok(text) = file.decode()
    {
        assert_eq!(text.len(), file.text_len());
    }
});
