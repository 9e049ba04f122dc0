//! A standard bzip2 file, in which a block ends at each cut.

use bzip2::{Action, Compress, Compression, Status};
use lzkit_partition::Bits;

use super::compressor::Compressor;

pub(super) const BZIP2: Compressor = Compressor {
    // Those of `bzip2 -9`, `-3` and `-1`. The first leaves room for bzip2's first stage, which can
    // lengthen its input a little.
    block_sizes: [891_000, 297_000, 99_000],
    frame_bits: FRAME_BITS,
    price: |text, piece| price(&text[piece]),
    encode: |text, cuts| encode(cuts.pieces().map(|piece| &text[piece])),
};

/// A stream's header, its end mark and its checksum.
const FRAME_BITS: u64 = 32 + 48 + 32;
const END_MARK: u128 = 0x1772_4538_5090;

/// The exact size of the blocks of `piece`, which are not padded to bytes.
fn price(piece: &[u8]) -> Bits {
    let stream = encode([piece]);
    let tail = stream[stream.len() - 11..].iter().fold(0, |tail, &b| tail << 8 | u128::from(b));
    let padding = (0..8).find(|padding| (tail >> (32 + padding)) % (1 << 48) == END_MARK);
    Bits::whole(8 * stream.len() as u64 - FRAME_BITS - padding.expect("a stream has an end mark"))
}

/// One stream, so that readers that stop after the first one get everything.
fn encode<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let (mut compressor, mut stream) = (Compress::new(Compression::best(), 30), Vec::new());
    let mut drive = |mut input: &[u8], action, done| loop {
        stream.reserve(1 << 16);
        let before = compressor.total_in();
        let status = compressor.compress_vec(input, &mut stream, action);
        input = &input[(compressor.total_in() - before) as usize..];
        if status.expect("the actions are in order") == done {
            break;
        }
    };
    // A flush ends the block.
    pieces.into_iter().for_each(|piece| drive(piece, Action::Flush, Status::RunOk));
    drive(&[], Action::Finish, Status::StreamEnd);
    stream
}
