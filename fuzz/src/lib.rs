//! What the fuzz targets share.

use std::io::Cursor;
use std::sync::LazyLock;

use lzkit::{Archive, Decoder, Decompressor, Dictionary, Error, Format, ReadAt};
use lzkit_codec::store;

/// The most that a target decodes, since a few valid bytes can stand for gigabytes.
pub const MAX_LEN: usize = 1 << 17;

/// Every reader of archives is given this dictionary, which some of the seeds name.
const DICTIONARY_FILE: &[u8] =
    include_bytes!("../../crates/decode/tests/fixtures/0.1.1/trained.dictionary");
static DICTIONARY: LazyLock<Dictionary> =
    LazyLock::new(|| Dictionary::new(DICTIONARY_FILE).unwrap());
/// The same, for `lzkit-decode`.
pub static SMALL_DICTIONARY: LazyLock<lzkit_decode::Dictionary> =
    LazyLock::new(|| lzkit_decode::Dictionary::new(DICTIONARY_FILE).unwrap());

/// The in-memory decoder, with the dictionary.
pub fn decompressor() -> Decompressor {
    Decompressor::new().dictionary(&DICTIONARY)
}

/// The streaming decoder, with the dictionary and a cap on its memory.
pub fn decoder(bytes: &[u8]) -> Decoder<&[u8]> {
    Decoder::new(bytes).dictionary(&DICTIONARY).memory(16 << 20)
}

/// Splits a block's size, which is not 0, from its payload.
pub fn sized(data: &[u8]) -> Option<(usize, &[u8])> {
    let (size, payload) = data.split_first_chunk()?;
    Some((u16::from_le_bytes(*size).max(1).into(), payload))
}

/// Decodes into two differently filled buffers, which exposes any byte that is left unwritten.
pub fn decode_twice<E>(
    size: usize,
    decode: impl Fn(&mut [u8]) -> Result<usize, E>,
) -> Result<Vec<u8>, E> {
    let [first, second] = [0, 0xff].map(|fill| {
        let mut out = vec![fill; size];
        decode(&mut out).map(|len| out[..len].to_vec())
    });
    assert!(first.as_ref().ok() == second.as_ref().ok(), "the buffer's old content shows");
    first
}

/// Requires the in-memory and streaming decoders to agree, and returns what they decode.
pub fn decode_archive(bytes: &[u8]) -> Option<Vec<u8>> {
    let decoded = decode_twice(MAX_LEN, |out| decompressor().decompress_into(bytes, out));
    let mut streamed = vec![0; MAX_LEN];
    let len = decoder(bytes).copy_to(streamed.as_mut_slice());
    if matches!(len, Err(Error::Memory { .. })) && has_frame(bytes) {
        // A zstd frame can claim a window that it does not use.
        return decoded.ok();
    }
    let streamed = len.map(|len| &streamed[..len as usize]);
    assert!(decoded.as_deref().ok() == streamed.ok(), "the decoders disagree");
    // The small decoder reads no LZ4 or zstd.
    let small = || lzkit_decode::Decompressor::new().dictionary(&SMALL_DICTIONARY);
    match decode_twice(MAX_LEN, |out| small().decompress_into(bytes, out)) {
        Ok(small) => assert!(decoded.as_ref().ok() == Some(&small), "the small decoder disagrees"),
        Err(error) => {
            assert!(decoded.is_err() || has_frame(bytes), "the small decoder fails: {error}")
        }
    }
    decoded.ok()
}

fn has_frame(bytes: &[u8]) -> bool {
    bytes.windows(4).any(|magic| Format::detect(magic).is_some_and(|it| it != Format::Lzk))
}

/// Reads ranges that `bytes` itself picks. Whatever decodes as a whole must give the same in parts.
pub fn read_ranges(bytes: &[u8]) {
    let mut whole = vec![0; MAX_LEN];
    let whole = decompressor().decompress_into(bytes, &mut whole).ok().map(|len| &whole[..len]);
    match (Archive::from_bytes(bytes), Archive::from_reader(Cursor::new(bytes))) {
        (Ok(in_memory), Ok(through_reader)) => {
            compare_ranges(bytes, in_memory, whole);
            compare_ranges(bytes, through_reader, whole);
        }
        (Err(error), Err(_)) => assert!(whole.is_none(), "a valid archive does not open: {error}"),
        _ => panic!("it opens only in memory, or only through a reader"),
    }
}

fn compare_ranges(bytes: &[u8], archive: Archive<impl ReadAt>, whole: Option<&[u8]>) {
    let archive = archive.dictionary(&DICTIONARY).memory(16 << 20);
    assert!(archive.filters().is_ok() || whole.is_none(), "the filters cannot be listed");
    let hash = u64::from(crc32fast::hash(bytes));
    for (offset, len) in [(0, MAX_LEN), (hash % (archive.len() + 2), (hash >> 22) as usize)] {
        let mut part = vec![0xee; len];
        match (archive.read_at(offset, &mut part), whole) {
            (Ok(count), Some(whole)) => {
                assert!(
                    part[..count] == whole[offset as usize..whole.len().min(offset as usize + len)]
                );
            }
            (Err(Error::Offset { .. }), _) => assert!(offset > archive.len()),
            // Only a read in place follows chains, and so can tell that their bound is false.
            (Err(Error::Store(store::Error::ChainTooLong { .. })), _) => {}
            (Err(Error::Memory { .. }), _) if has_frame(bytes) => {}
            (Err(error), Some(_)) => panic!("a range of a valid archive fails: {error}"),
            (_, None) => {}
        }
    }
}
