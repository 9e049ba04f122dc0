//! Reading strided tokens, a column of a batch at a time. Only the tokens that have a count or a new
//! offset spend time on one.

use super::copy;
use super::dense::{ApplyQuickly, BATCH, Batch};
use crate::bits::{low_bits, peek};
use crate::fast::Error;
use crate::fast::plain::Output;
use crate::fast::section::Section;
use crate::fast::strided::{NEW_OFFSET, Strided, fields, offset_range, read_count};
use crate::fast::token::{TokenReader, next_repeat_offsets};

/// A byte in each lane of a word.
const ONES: u64 = u64::MAX / 0xFF;

/// [`Reader::read`] and [`Batch::apply_quickly`], compiled for some processor.
#[derive(Clone, Copy)]
pub(super) struct Loops {
    pub(super) read: fn(&mut Reader, &[u8], &mut Batch, *const u8) -> Result<(), Error>,
    pub(super) apply: ApplyQuickly,
}

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn decode(
    section: &Section,
    strided: &Strided,
    block: &mut [u8],
    loops: Loops,
) -> Result<(), Error> {
    let (mut reader, mut output) = (Reader::new(section, strided), Output::new(section, block));
    let mut batch = Batch::EMPTY;
    for heads in section.heads.bytes().chunks(BATCH) {
        let target = output.bytes.as_ptr().wrapping_add(output.position);
        (loops.read)(&mut reader, heads, &mut batch, target)?;
        batch.apply(&mut output, loops.apply)?;
    }
    reader.tokens.finish(section)?;
    output.finish()
}

pub(super) struct Reader<'a> {
    section: &'a Section<'a>,
    strided: &'a Strided<'a>,
    tokens: TokenReader,
    /// For each symbol, its least offset and its extra bits. An invalid one is beyond any block.
    least_offsets: [u32; 256],
    widths: [u8; 256],
    /// Those of a batch.
    new_offsets: [u32; BATCH],
}

impl<'a> Reader<'a> {
    fn new(section: &'a Section, strided: &'a Strided) -> Self {
        let (mut least_offsets, mut widths) = ([u32::MAX; 256], [0; 256]);
        for symbol in 0..=u8::MAX {
            let Some((least, width)) = offset_range(symbol, strided.stride) else { break };
            (least_offsets[usize::from(symbol)], widths[usize::from(symbol)]) =
                (least, width as u8);
        }
        let (tokens, new_offsets) = (TokenReader::default(), [0; _]);
        Self { section, strided, tokens, least_offsets, widths, new_offsets }
    }

    /// Fills `batch` with the tokens of `heads`, whose output goes to `target`.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        heads: &[u8],
        batch: &mut Batch,
        mut target: *const u8,
    ) -> Result<(), Error> {
        let (len, mut padded, mut ranks) = (heads.len().min(BATCH), [0; BATCH], [0; BATCH]);
        padded[..len].copy_from_slice(&heads[..len]);
        for (index, &head) in padded.iter().enumerate() {
            let (literals, rank, length) = fields(head);
            (batch.literals[index], ranks[index], batch.lengths[index]) =
                (literals, rank as u8, length);
        }
        let Self { section, strided, tokens, .. } = self;
        let counted_literals = |heads: u64| heads >> 7 & heads >> 6;
        let counted_lengths = |heads: u64| ((heads & (15 * ONES)) + ONES) >> 4;
        let (counts, lengths) = (section.counts.bytes(), strided.lengths.bytes());
        add_counts(&padded, counted_literals, counts, &mut tokens.count, &mut batch.literals)?;
        add_counts(&padded, counted_lengths, lengths, &mut tokens.length, &mut batch.lengths)?;
        let new = ranks.iter().map(|&rank| u8::from(rank == NEW_OFFSET as u8)).sum::<u8>();
        self.read_offsets(new.into())?;

        let (mut repeat_offsets, mut next) = (self.tokens.repeat_offsets, 0);
        for (index, &rank) in ranks[..len].iter().enumerate() {
            let rank = u32::from(rank);
            repeat_offsets =
                next_repeat_offsets(repeat_offsets, rank, self.new_offsets[next % BATCH]);
            next += usize::from(rank >= NEW_OFFSET);
            batch.offsets[index] = repeat_offsets[0];
            target = target.wrapping_add(batch.literals[index] as usize);
            copy::prefetch(target.wrapping_sub(repeat_offsets[0] as usize));
            target = target.wrapping_add(batch.lengths[index] as usize);
        }
        (self.tokens.repeat_offsets, batch.ready) = (repeat_offsets, len);
        Ok(())
    }

    #[inline(always)]
    fn read_offsets(&mut self, count: usize) -> Result<(), Error> {
        let (first, mut bit) = (self.tokens.offset, self.tokens.bit);
        let symbols =
            self.strided.offsets.bytes().get(first..first + count).ok_or(Error::Mismatch)?;
        let (bits, stride) = (self.section.bits.readable, u32::from(self.strided.stride));
        for (&symbol, offset) in symbols.iter().zip(&mut self.new_offsets) {
            let width = self.widths[usize::from(symbol)];
            let strides = low_bits(peek(bits, bit), width.into());
            *offset = self.least_offsets[usize::from(symbol)] + strides * stride;
            bit += usize::from(width);
        }
        (self.tokens.offset, self.tokens.bit) = (first + count, bit);
        Ok(())
    }
}

/// Adds the next count of `stream` to each number whose head is `counted`, which takes eight heads
/// and answers in the lowest bit of each.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn add_counts(
    heads: &[u8; BATCH],
    counted: impl Fn(u64) -> u64,
    stream: &[u8],
    position: &mut usize,
    numbers: &mut [u32; BATCH],
) -> Result<(), Error> {
    let mut at = *position;
    for (heads, numbers) in heads.as_chunks::<64>().0.iter().zip(numbers.as_chunks_mut::<64>().0) {
        let words = heads.as_chunks().0.iter().map(|&eight| counted(u64::from_le_bytes(eight)));
        let mut flags = words.rfold(0, |flags, word| flags << 8 | copy::gather_bits(word));
        while flags != 0 {
            numbers[flags.trailing_zeros() as usize] += read_count(stream, &mut at)?;
            flags &= flags - 1;
        }
    }
    *position = at;
    Ok(())
}
