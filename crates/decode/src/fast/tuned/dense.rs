//! The loops over dense tokens. The first reads a batch and prefetches its sources; the second
//! copies the literals and matches, by when the sources have arrived.

use core::hint::{cold_path, select_unpredictable};

use super::copy::{self, OVERSHOOT, vector};
use crate::bits::low_bits;
use crate::fast::count::DIRECT;
use crate::fast::plain::Output;
use crate::fast::section::Section;
use crate::fast::stream::Stream;
use crate::fast::token::{
    COUNTED_LITERALS, OFFSET_CODE_BITS, QUICK_LITERALS, Token, TokenReader, extra_bits,
    next_repeat_offsets,
};
use crate::fast::{Error, MAX_SECTION};

/// The tokens read before any is applied: enough to hide a load from memory, and few enough that
/// their sources stay in the first-level cache.
pub(super) const BATCH: usize = 128;

/// [`Batch::read`] and [`Batch::apply_quickly`], compiled for some processor.
#[derive(Clone, Copy)]
pub(super) struct Loops {
    pub(super) read: fn(&mut Batch, &Section, &mut TokenReader, *const u8, *const u8) -> *const u8,
    pub(super) apply: ApplyQuickly,
}

pub(super) type ApplyQuickly = unsafe fn(&Batch, usize, &mut Output) -> Result<(), Error>;

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn decode(
    section: &Section,
    lengths: &[u8],
    block: &mut [u8],
    loops: Loops,
) -> Result<(), Error> {
    let (mut reader, mut output) = (TokenReader::default(), Output::new(section, block));
    let mut batch = Batch::EMPTY;
    for (heads, lengths) in section.heads.bytes().chunks(BATCH).zip(lengths.chunks(BATCH)) {
        batch.start(heads, lengths);
        let base = output.bytes.as_ptr();
        let mut target = base.wrapping_add(output.position);
        loop {
            target = (loops.read)(&mut batch, section, &mut reader, base, target);
            let index = batch.ready;
            let Some((&head, &length)) = heads.get(index).zip(lengths.get(index)) else { break };
            let token = reader.dense(section, head, length)?;
            if token.span() > MAX_SECTION {
                return Err(Error::Mismatch);
            }
            (batch.literals[index], batch.lengths[index]) = (token.literals, token.length);
            (batch.offsets[index], batch.ready) = (token.distance, index + 1);
            target = target.wrapping_add(token.span());
        }
        batch.apply(&mut output, loops.apply)?;
    }
    reader.finish(section)?;
    output.finish()
}

/// Tokens by column, so that one pointer reaches them all and whole columns are made in vectors.
pub(super) struct Batch {
    /// None is much more than [`MAX_SECTION`], so the sum of all is below 2³¹.
    pub(super) literals: [u32; BATCH],
    pub(super) lengths: [u32; BATCH],
    /// Never 0.
    pub(super) offsets: [u32; BATCH],
    offset_codes: [u8; BATCH],
    /// The extra bits of each offset code: at most 28.
    widths: [u8; BATCH],
    /// The tokens before `ready` are complete. Both are at most [`BATCH`].
    pub(super) ready: usize,
    len: usize,
}

impl Batch {
    pub(super) const EMPTY: Self = Self {
        literals: [0; _],
        lengths: [0; _],
        offsets: [1; _],
        offset_codes: [0; _],
        widths: [0; _],
        ready: 0,
        len: 0,
    };

    /// Takes in what each token's two bytes say by themselves.
    #[inline(always)]
    fn start(&mut self, heads: &[u8], lengths: &[u8]) {
        (self.ready, self.len) = (0, heads.len().min(lengths.len()).min(BATCH));
        for index in 0..self.len {
            let offset_code = heads[index] % (1 << OFFSET_CODE_BITS);
            self.literals[index] = u32::from(heads[index] >> OFFSET_CODE_BITS);
            self.lengths[index] = u32::from(lengths[index]) + 1;
            (self.offset_codes[index], self.widths[index]) =
                (offset_code, extra_bits(offset_code.into()) as u8);
        }
    }

    /// Completes tokens up to the first with a large count, and returns where its output goes.
    #[inline(always)]
    pub(super) fn read<const HISTORY: bool>(
        &mut self,
        section: &Section,
        reader: &mut TokenReader,
        base: *const u8,
        mut target: *const u8,
    ) -> *const u8 {
        let (bits, counts) = (section.bits.readable, section.counts.readable);
        let in_bounds = (bits.len().saturating_sub(reader.bit / 8 + 8) / 4)
            .min(counts.len().saturating_sub(reader.count));
        let (mut index, end) = (self.ready, self.len.min(self.ready + in_bounds).min(BATCH));
        let (mut bit, mut repeat_offsets) = (reader.bit, reader.repeat_offsets);
        let mut next_count = counts.as_ptr().wrapping_add(reader.count);
        let to_history = section.history.end().addr().wrapping_sub(base.addr());
        while index < end {
            // SAFETY: there is room for four bytes of bits and a count for each token up to `end`.
            let (word, count) = unsafe { (copy::bits(bits.as_ptr(), bit), *next_count) };
            let (literals, length) = (self.literals[index], self.lengths[index]);
            let is_counted = literals == COUNTED_LITERALS;
            let count = select_unpredictable(is_counted, u32::from(count), 0);
            // Testing both at once also stops at a few tokens that need not.
            if count | length >= DIRECT.into() {
                cold_path();
                break;
            }
            next_count = next_count.wrapping_add(is_counted.into());
            let width = u32::from(self.widths[index]);
            // SAFETY: as the field's comment says.
            unsafe { core::hint::assert_unchecked(width < 32) };
            repeat_offsets = next_repeat_offsets(
                repeat_offsets,
                self.offset_codes[index].into(),
                1 << width | low_bits(word, width),
            );
            bit += width as usize;
            (self.literals[index], self.offsets[index]) = (literals + count, repeat_offsets[0]);
            target = target.wrapping_add((literals + count) as usize);
            let source = target.wrapping_sub(repeat_offsets[0] as usize);
            let is_before = HISTORY && source < base;
            copy::prefetch(source.wrapping_add(select_unpredictable(is_before, to_history, 0)));
            target = target.wrapping_add(length as usize);
            index += 1;
        }
        (reader.bit, reader.repeat_offsets) = (bit, repeat_offsets);
        reader.count = next_count.addr() - counts.as_ptr().addr();
        reader.head += index - self.ready;
        self.ready = index;
        target
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn apply(&self, output: &mut Output, quickly: ApplyQuickly) -> Result<(), Error> {
        let ready = self.ready.min(BATCH);
        let [mut literals, mut matched] =
            [&self.literals, &self.lengths].map(|it| it[..ready].iter().sum::<u32>() as usize);
        let reference = output.reference.unwrap_or(0) as usize;
        // The tokens that leave room for the overshoot.
        let mut quick = if reference > output.position { 0 } else { ready };
        while quick > 0
            && (output.position + literals + matched + OVERSHOOT > output.bytes.len()
                || output.literal + literals + OVERSHOOT > output.literals.readable.len())
        {
            quick -= 1;
            literals -= self.literals[quick] as usize;
            matched -= self.lengths[quick] as usize;
        }
        if quick > 0 {
            // SAFETY: as just checked.
            unsafe { quickly(self, quick, output)? };
            output.literal += literals;
        }
        for index in quick..ready {
            let (literals, length) = (self.literals[index], self.lengths[index]);
            let token = Token { literals, length, distance: self.offsets[index] };
            match output.reference {
                Some(_) => output.apply(token)?,
                None => copy::apply::<true>(output, token)?,
            }
        }
        Ok(())
    }

    /// Applies the first `count` tokens, but does not count their literals as used.
    /// `DIFFERENCES` says whether `output` has a reference.
    ///
    /// # Safety
    ///
    /// Both buffers must have room for them and the overshoot. Any reference must lie within the block.
    #[inline(always)]
    pub(super) unsafe fn apply_quickly<const DIFFERENCES: bool, const HISTORY: bool>(
        &self,
        count: usize,
        output: &mut Output,
    ) -> Result<(), Error> {
        const { assert!(!(DIFFERENCES && HISTORY), "the reference would leave the block") };
        let mut reference = output.reference.unwrap_or(0) as usize;
        let (base, mut position) = (output.bytes.as_mut_ptr(), output.position);
        let history = output.history;
        let mut from = output.literals.readable[output.literal..].as_ptr();
        for index in 0..count.min(BATCH) {
            let literals = self.literals[index] as usize;
            // SAFETY: both buffers have room for these tokens and the overshoot, and the source
            // is checked, as the reference was. One that its match overlaps lies within the block.
            unsafe {
                if !DIFFERENCES {
                    vector::<QUICK_LITERALS>(from, base.add(position));
                    if literals > QUICK_LITERALS {
                        cold_path();
                        copy::wild_copy(from, base.add(position), literals);
                    }
                } else if literals <= reference.min(QUICK_LITERALS) {
                    copy::add::<QUICK_LITERALS>(from, base.add(position), reference);
                } else {
                    cold_path();
                    copy::add_literals(from, base.add(position), reference, literals);
                }
                from = from.add(literals);
                // Loaded only now, they leave the registers free for the copy above.
                let (length, offset) = (self.lengths[index], self.offsets[index]);
                let match_start = position + literals;
                (position, reference) = (match_start + length as usize, offset as usize);
                let Some(source) =
                    copy::find_source::<HISTORY>(base, history, match_start, offset, length)
                else {
                    cold_path();
                    if !HISTORY {
                        return Err(Error::Distance { position: match_start, distance: offset });
                    }
                    let bytes = core::slice::from_raw_parts_mut(base, position);
                    let mut rest = Output {
                        bytes,
                        history,
                        position: match_start,
                        literals: Stream::default(),
                        literal: 0,
                        reference: None,
                    };
                    rest.apply(Token { literals: 0, length, distance: offset })?;
                    continue;
                };
                if length <= offset.min(32) {
                    vector::<32>(source, base.add(match_start));
                } else if HISTORY && length <= offset {
                    copy::wild_copy(source, base.add(match_start), length as usize);
                } else {
                    cold_path();
                    copy::copy_match(base.add(match_start), offset as usize, length as usize);
                }
            }
        }
        output.position = position;
        output.reference = DIFFERENCES.then_some(reference as u32);
        Ok(())
    }
}
