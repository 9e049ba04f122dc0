//! What the fuzz targets share.

use lzkit::{Archive, Decoder, Error, Format, decompress_into};
use lzkit_codec::store;

/// The most that a target decodes, since a few valid bytes can stand for gigabytes.
pub const MAX_LEN: usize = 1 << 17;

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
    let decoded = decode_twice(MAX_LEN, |out| decompress_into(bytes, out));
    let mut streamed = vec![0; MAX_LEN];
    let len = Decoder::new(bytes).memory(16 << 20).copy_to(streamed.as_mut_slice());
    if matches!(len, Err(Error::Memory { .. })) && has_frame(bytes) {
        // A zstd frame can claim a window that it does not use.
        return decoded.ok();
    }
    let streamed = len.map(|len| &streamed[..len as usize]);
    assert!(decoded.as_deref().ok() == streamed.ok(), "the decoders disagree");
    // The small decoder reads no LZ4 or zstd.
    match decode_twice(MAX_LEN, |out| lzkit_decode::decompress_into(bytes, out)) {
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
    let whole = decompress_into(bytes, &mut whole).ok().map(|len| &whole[..len]);
    let archive = match Archive::from_bytes(bytes) {
        Ok(archive) => archive.memory(16 << 20),
        Err(error) => return assert!(whole.is_none(), "a valid archive does not open: {error}"),
    };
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
