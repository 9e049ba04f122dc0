//! Blocks with a chain bound: a headroom parse, in the random-access store.

use lzkit_codec::store;

/// The payload of `block`, which has from 1 to [`store::MAX_SIZE`] bytes.
pub(crate) fn compress(block: &[u8], max_chain: u32, checksums: bool) -> Vec<u8> {
    let min_copy = store::shortest_useful_copy(block);
    let phrases = lzkit_batlz::headroom_phrases(block, max_chain, min_copy)
        .expect("a block is shorter than the parser's limit");
    store::encode(block, phrases, max_chain, checksums)
        .expect("the phrases spell the block, and no copy takes much more room than its bytes")
}

/// A bound on the memory that [`compress`] takes, beside the block and the payload.
pub(crate) fn memory_needed(block_size: usize, max_chain: u32) -> u64 {
    // The parser's index, and three parses with a copy of 12 bytes for every 7 bytes at most.
    let per_byte = 17 + 6 + if max_chain > 127 { 3 } else { 0 };
    per_byte * block_size as u64 + (1 << 20)
}
