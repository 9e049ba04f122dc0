//! A standard gzip file of one member (RFC 1952), in which a deflate block ends at each cut.
//!
//! A piece is compressed on its own, with the window before it as a preset dictionary. So its size
//! does not depend on the other cuts, and a cut costs new Huffman codes but loses no matches.

use std::ops::Range;

use lzkit_partition::{Bits, Partition};
use rayon::prelude::*;
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush};

use super::compressor::Compressor;

pub(super) const DEFLATE: Compressor = Compressor {
    // A deflate block's codes take about 80 bytes, so it pays to change them far sooner than bzip2's.
    block_sizes: [256 << 10, 64 << 10, 16 << 10],
    frame_bits: 8 * (HEADER.len() + LAST_BLOCK.len() + TRAILER_LEN) as u64,
    price: |text, piece| Bits::whole(8) * blocks(text, piece).len(),
    encode,
};

/// Deflate, with no name or time, at the slowest level, from an unknown system.
const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 2, 255];
/// An empty block that is marked as the last, so that no piece has to be.
const LAST_BLOCK: [u8; 2] = [3, 0];
/// The text's checksum and length.
const TRAILER_LEN: usize = 8;
/// The most that a flush adds: an empty stored block.
const FLUSH_LEN: usize = 6;
const WINDOW_BITS: i32 = 15;

fn encode(text: &[u8], cuts: &Partition) -> Vec<u8> {
    let pieces = Vec::from_iter(cuts.pieces());
    let mut file = HEADER.to_vec();
    file.par_extend(pieces.into_par_iter().flat_map_iter(|piece| blocks(text, piece)));
    file.extend(LAST_BLOCK);
    file.extend([crc32fast::hash(text), text.len() as u32].map(u32::to_le_bytes).as_flattened());
    file
}

/// The deflate blocks of one piece. They end on a byte, so that those of the next can follow.
fn blocks(text: &[u8], piece: Range<usize>) -> Vec<u8> {
    // Negative window bits leave out zlib's frame. The most memory gives the longest blocks, which
    // leaves the most to the cuts.
    let config =
        DeflateConfig { level: 9, window_bits: -WINDOW_BITS, mem_level: 9, ..Default::default() };
    let mut deflate = Deflate::new_with_config(config);
    let window = &text[piece.start.saturating_sub(1 << WINDOW_BITS)..piece.start];
    deflate.set_dictionary(window).expect("the stream is new");
    let mut blocks = vec![0; zlib_rs::compress_bound(piece.len()) + FLUSH_LEN];
    // One call takes all of the input, unless the output would pass 4 GiB.
    while deflate.total_in() < piece.len() as u64 || deflate.total_out() == u64::from(u32::MAX) {
        let (read, written) = (deflate.total_in() as usize, deflate.total_out() as usize);
        let rest = &text[piece.start + read..piece.end];
        deflate
            .compress(rest, &mut blocks[written..], DeflateFlush::SyncFlush)
            .expect("it has room");
    }
    blocks.truncate(deflate.total_out() as usize);
    blocks
}
