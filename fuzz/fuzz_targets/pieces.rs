//! Files of coded pieces, and stream files. The final checksum is mended, so that the decoders are
//! reached.

#![no_main]

use lzkit_codec::integer::StreamFile;
use lzkit_codec::piece::{HuffwordFile, PieceFile};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((body, _)) = data.split_last_chunk::<4>() else { return };
    let bytes = [body, &crc32fast::hash(body).to_le_bytes()].concat();
    if let Ok(file) = PieceFile::parse(&bytes)
        && file.text_len() <= lzkit_fuzz::MAX_LEN
        && let Ok(text) = file.decode()
    {
        assert_eq!(text.len(), file.text_len());
    }
    if let Ok(file) = HuffwordFile::parse(&bytes)
        && file.text_len() <= lzkit_fuzz::MAX_LEN
        && let Ok(text) = file.decode()
    {
        assert_eq!(text.len(), file.text_len());
    }
    if let Ok(file) = StreamFile::parse(&bytes)
        && file.text_len() <= lzkit_fuzz::MAX_LEN as u64
        && let Ok(text) = file.decode()
    {
        assert_eq!(text.len() as u64, file.text_len());
    }
});
