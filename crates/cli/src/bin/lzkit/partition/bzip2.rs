//! A standard bzip2 file, in which a block ends at each cut.

use std::num::NonZeroUsize;
use std::ops::Range;

use anyhow::Result;
use bzip2::{Action, Compress, Compression, Status};
use lzkit_partition::{Bits, Options, Partition, Search};

use super::coded::{Coded, on_grid};
use super::trials::Trials;

/// The fixed block sizes, which are those of `bzip2 -9`, `-3` and `-1`. The first leaves room for
/// bzip2's first stage, which can lengthen its input a little.
const BLOCKS: [usize; 3] = [891_000, 297_000, 99_000];
/// A stream's header, its end mark and its checksum.
const FRAME_BITS: u64 = 32 + 48 + 32;
const END_MARK: u128 = 0x1772_4538_5090;
/// The search may compress the text this many times over, the whole and the fixed blocks included.
const PASSES: usize = 7;
/// A short text may take as long as one of this length.
const SHORT: usize = 256 << 10;

/// The output is never larger than that of `bzip2 -9`, unless `options` forbid one whole piece.
pub(super) fn compress(text: &[u8], options: &Options) -> Result<Coded> {
    let price = |piece: Range<usize>| price(&text[piece]);
    let longest = BLOCKS[0].min(options.max_piece.unwrap_or(usize::MAX));
    if options.search == Search::Exact {
        let bytes = text.len().min(options.max_piece.unwrap_or(usize::MAX));
        options.check_effort(text.len(), bytes.saturating_mul(50).saturating_add(200_000))?;
    }
    let mut trials = Trials::new(text, options, price, PASSES * text.len().max(SHORT));
    // The last size makes sure of one partition that the options allow.
    let allowed = (longest / options.step).max(1) * options.step;
    let sizes = [text.len().max(1), BLOCKS[0], BLOCKS[1], BLOCKS[2], allowed];
    let ends = sizes.map(|size| {
        Partition::block_ends(text.len(), NonZeroUsize::new(size).expect("no size is 0"))
    });
    let fixed = trials.price_all(ends);
    let mut partition = match options.search {
        Search::Exact => on_grid(text.len(), options, price)?,
        _ => trials.improve(longest)?,
    };

    let bytes = |cuts: &Partition| ((cuts.bits.raw() >> Bits::FRACTION) + FRAME_BITS).div_ceil(8);
    let best = (0..fixed.len()).min_by_key(|&index| fixed[index].bits).unwrap_or(0);
    partition.bits += Bits::whole(FRAME_BITS);
    Ok(Coded {
        file: encode(partition.pieces().map(|piece| &text[piece])),
        partition,
        whole_bytes: bytes(&fixed[0]) as usize,
        best_fixed_bytes: bytes(&fixed[best]) as usize,
        best_fixed_block: sizes[best],
    })
}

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
