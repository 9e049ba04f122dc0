//! The loops over dense tokens. The first reads a batch and prefetches its sources; the second
//! makes the copies, by when the sources have arrived.

use std::hint::select_unpredictable;

use lzkit_cost::token::Token;

use super::copy::{self, OVERSHOOT, vector};
use crate::fast::Error;
use crate::fast::count::DIRECT;
use crate::fast::field::low;
use crate::fast::plain::Output;
use crate::fast::section::Section;
use crate::fast::token::{COUNTED_LITERALS, Cursor, REACH_BITS, dense_repeats, dense_width};

const BATCH: usize = 64;
/// The most bytes of plain bits that one token takes: three fields of under 32 bits.
const MOST_BIT_BYTES: usize = 12;

#[inline(always)]
pub(super) fn decode(section: &Section, lengths: &[u8], block: &mut [u8]) -> Result<(), Error> {
    let (mut cursor, mut output) = (Cursor::default(), Output::new(section, block));
    let mut batch = [Token::default(); BATCH];
    for (heads, lengths) in section.heads.bytes().chunks(BATCH).zip(lengths.chunks(BATCH)) {
        let batch = &mut batch[..heads.len().min(lengths.len())];
        let (end, literals) = read(section, heads, lengths, &mut cursor, &output, batch)?;
        if end + OVERSHOOT as u64 <= output.bytes.len() as u64
            && literals + (output.literal + OVERSHOOT) as u64 <= output.literals.room.len() as u64
        {
            // SAFETY: both buffers have room for the whole batch and the overshoot.
            unsafe { apply(batch, &mut output)? };
        } else {
            batch.iter().try_for_each(|&token| copy::apply(&mut output, token))?;
        }
    }
    cursor.finish(section)?;
    output.finish()
}

/// Fills `batch`, and returns the position after it and the number of its literals.
#[inline(always)]
fn read(
    section: &Section,
    heads: &[u8],
    lengths: &[u8],
    cursor: &mut Cursor,
    output: &Output,
    batch: &mut [Token],
) -> Result<(u64, u64), Error> {
    let (bits, counts) = (section.bits.room, section.counts.room);
    let has_room = cursor.bit / 8 + MOST_BIT_BYTES * batch.len() + 8 <= bits.len()
        && cursor.count + batch.len() <= counts.len();
    // Without room, every token takes the path for large counts, which checks what it reads.
    let large = if has_room { DIRECT.into() } else { 0 };
    let (mut position, mut all_literals) = (output.position as u64, 0);
    for ((&head, &length), token) in heads.iter().zip(lengths).zip(batch) {
        *token = 'token: {
            if u32::from(length) < large {
                let (literals, reach) =
                    (u32::from(head) >> REACH_BITS, low(head.into(), REACH_BITS));
                let is_counted = literals == COUNTED_LITERALS;
                // SAFETY: `has_room` holds, and no token takes more than it allows for.
                let (count, word) = unsafe {
                    let word = bits.as_ptr().add(cursor.bit / 8).cast::<[u8; 8]>().read();
                    (*counts.as_ptr().add(cursor.count), u64::from_le_bytes(word))
                };
                let count = select_unpredictable(is_counted, u32::from(count), 0);
                if count < DIRECT.into() {
                    let field = low(word >> (cursor.bit % 8), dense_width(reach));
                    cursor.repeats = dense_repeats(cursor.repeats, reach, field);
                    cursor.bit += dense_width(reach) as usize;
                    cursor.count += usize::from(is_counted);
                    let (literals, length) = (literals + count, u32::from(length) + 1);
                    break 'token Token { literals, length, distance: cursor.repeats.0[0] };
                }
            }
            std::hint::cold_path();
            cursor.dense(section, head, length)?
        };
        all_literals += u64::from(token.literals);
        position += u64::from(token.literals);
        prefetch(
            output
                .bytes
                .as_ptr()
                .wrapping_add(position as usize)
                .wrapping_sub(token.distance as usize),
        );
        position += u64::from(token.length);
    }
    Ok((position, all_literals))
}

/// # Safety
///
/// The output and the literals must have room for all of `batch`, and [`OVERSHOOT`] more. No
/// distance may be 0.
#[inline(always)]
unsafe fn apply(batch: &[Token], output: &mut Output) -> Result<(), Error> {
    let (base, all_literals) = (output.bytes.as_mut_ptr(), output.literals.room.as_ptr());
    let (mut position, mut literal) = (output.position, output.literal);
    for token in batch {
        let (literals, length, distance) =
            (token.literals as usize, token.length as usize, token.distance as usize);
        // SAFETY: the caller leaves room, and the source is checked to lie within the block.
        unsafe {
            vector::<32>(all_literals.add(literal), base.add(position));
            if literals > 32 {
                std::hint::cold_path();
                copy::run(all_literals.add(literal), base.add(position), literals);
            }
            (position, literal) = (position + literals, literal + literals);
            let Some(source) = position.checked_sub(distance) else {
                return Err(Error::Distance { position, distance: token.distance });
            };
            if length <= distance.min(32) {
                vector::<32>(base.add(source), base.add(position));
            } else {
                copy::back(base.add(position), distance, length);
            }
        }
        position += length;
    }
    (output.position, output.literal) = (position, literal);
    Ok(())
}

/// Starts to load both cache lines that a move from `source` can touch.
#[inline(always)]
fn prefetch(source: *const u8) {
    #[cfg(target_arch = "x86_64")]
    for address in [source, source.wrapping_add(31)] {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch cannot fault, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
    let _ = source;
}
