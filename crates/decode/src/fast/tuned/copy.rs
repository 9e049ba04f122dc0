//! Copies in whole vectors, which may overshoot their end by up to [`OVERSHOOT`] bytes.

use core::hint::select_unpredictable;

use crate::fast::Error;
use crate::fast::history::History;
use crate::fast::plain::Output;
use crate::fast::token::Token;

/// Long copies go in steps of two 32-byte vectors.
pub(super) const OVERSHOOT: usize = 64;

const _: () = assert!(OVERSHOOT <= History::PADDING);

/// A load from this far back no longer waits for the stores just made, which may still be queued.
const SETTLED_OFFSET: usize = 512;

/// Loads `N` bytes, then stores them.
///
/// # Safety
///
/// `N` bytes must be readable at `from`, and writable at `to`.
#[inline(always)]
pub(super) unsafe fn vector<const N: usize>(from: *const u8, to: *mut u8) {
    // SAFETY: as the caller promises; an array of bytes has no alignment.
    unsafe { to.cast::<[u8; N]>().write(from.cast::<[u8; N]>().read()) }
}

/// Starts to load the cache lines that a move of 32 bytes from `source` reads.
#[inline(always)]
pub(super) fn prefetch(source: *const u8) {
    for address in [source, source.wrapping_add(31)] {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch cannot fault, whatever the address.
        unsafe {
            use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }
        #[cfg(all(target_arch = "aarch64", not(miri)))]
        // SAFETY: `prfm` cannot fault, whatever the address, and changes no register or flag.
        unsafe {
            let address = address.addr();
            core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nomem, nostack));
        }
        let _ = address;
    }
}

/// At least 57 bits, from bit `position` on.
///
/// # Safety
///
/// Eight bytes must be readable from byte `position / 8`.
#[inline(always)]
pub(super) unsafe fn bits(bytes: *const u8, position: usize) -> u64 {
    // SAFETY: as the caller promises.
    u64::from_le_bytes(unsafe { bytes.add(position / 8).cast::<[u8; 8]>().read() })
        >> (position % 8)
}

/// Copies `length` bytes from a source that they do not overlap, or that is at least 32 bytes back.
///
/// # Safety
///
/// `length + OVERSHOOT` bytes must be readable at `from`, and writable at `to`.
#[inline(always)]
pub(super) unsafe fn wild_copy(from: *const u8, to: *mut u8, length: usize) {
    let mut done = 0;
    loop {
        // SAFETY: `done` is at most `length`, and 64 bytes follow it.
        unsafe {
            vector::<32>(from.add(done), to.add(done));
            vector::<32>(from.add(done + 32), to.add(done + 32));
        }
        done += 64;
        if done >= length {
            return;
        }
    }
}

/// Copies a match of any length at any offset.
///
/// # Safety
///
/// `offset` must not be 0. The bytes from `offset` before `to` until `length + OVERSHOOT` after
/// it must be readable and writable.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) unsafe fn copy_match(to: *mut u8, offset: usize, length: usize) {
    // SAFETY: every access starts between the source and `to + length`, and spans at most 64 bytes.
    unsafe {
        let source = to.sub(offset);
        if offset >= length.min(SETTLED_OFFSET) {
            return wild_copy(source, to, length);
        }
        if offset == 1 {
            let splat = [*source; 64];
            return (0..length)
                .step_by(64)
                .for_each(|at| to.add(at).cast::<[u8; 64]>().write(splat));
        }
        // The period doubles until its loads no longer wait for the stores just made.
        let mut done = 0;
        while done < length {
            let period = offset + done;
            let step =
                if period < SETTLED_OFFSET { period.min(length - done) } else { length - done };
            wild_copy(source, to.add(done), step);
            done += step;
        }
    }
}

/// Writes `count` literals that are differences from the bytes `offset` before them.
///
/// # Safety
///
/// `count + OVERSHOOT` bytes must be readable at `from`. The bytes from `offset` before `to` until
/// `count + OVERSHOOT` after it must be readable and writable.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) unsafe fn add_literals(from: *const u8, to: *mut u8, offset: usize, count: usize) {
    // SAFETY: every access starts before `count`, and spans at most 16 bytes.
    unsafe {
        if offset < 16 {
            return (0..count).for_each(|at| add::<1>(from.add(at), to.add(at), offset));
        }
        (0..count).step_by(16).for_each(|at| add::<16>(from.add(at), to.add(at), offset));
    }
}

/// Stores at `to` the sums of the `N` bytes at `from` and those `offset` before `to`.
///
/// # Safety
///
/// `N` bytes must be readable at both sources, and writable at `to`.
#[inline(always)]
pub(super) unsafe fn add<const N: usize>(from: *const u8, to: *mut u8, offset: usize) {
    // SAFETY: as the caller promises; an array of bytes has no alignment.
    unsafe {
        let (mut sums, earlier) =
            (from.cast::<[u8; N]>().read(), to.sub(offset).cast::<[u8; N]>().read());
        for at in 0..N {
            sums[at] = sums[at].wrapping_add(earlier[at]);
        }
        to.cast::<[u8; N]>().write(sums);
    }
}

/// The lowest bits of the eight bytes of `word`, side by side.
#[inline(always)]
pub(super) fn gather_bits(word: u64) -> u64 {
    (word & (u64::MAX / 0xFF)).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// Where a match of `length` bytes at `match_start` in the block at `base` comes from, if that lies
/// wholly in the `history`, or starts in the block. It takes no branch on which.
#[inline(always)]
pub(super) fn find_source<const HISTORY: bool>(
    base: *const u8,
    history: History,
    match_start: usize,
    offset: u32,
    length: u32,
) -> Option<*const u8> {
    let (source, is_before) = match_start.overflowing_sub(offset as usize);
    if !HISTORY {
        return (!is_before).then(|| base.wrapping_add(source));
    }
    // As an unsigned number, a source in the history wraps if its match reaches the block.
    if source.cast_signed() < -history.len().cast_signed() {
        return None;
    }
    source.checked_add(length as usize)?;
    Some(select_unpredictable(is_before, history.end(), base).wrapping_add(source))
}

/// Applies any token whose literals are not differences. Its counts saturate, so none of the sums
/// here can wrap.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn apply<const HISTORY: bool>(output: &mut Output, token: Token) -> Result<(), Error> {
    let (literals, length) = (token.literals as usize, token.length as usize);
    let (match_start, offset) = (output.position + literals, token.distance as usize);
    let has_room = (match_start + length + OVERSHOOT <= output.bytes.len())
        & (output.literal + literals + OVERSHOOT <= output.literals.readable.len());
    let base = output.bytes.as_mut_ptr();
    let source =
        find_source::<HISTORY>(base, output.history, match_start, token.distance, token.length);
    let Some(source) = source.filter(|_| has_room & (offset > 0)) else {
        return output.apply(token);
    };
    // SAFETY: both buffers have room for the overshoot, and so has the history. A source that its
    // match overlaps lies within the block.
    unsafe {
        let from = output.literals.readable.as_ptr().add(output.literal);
        if literals <= 32 {
            vector::<32>(from, base.add(output.position));
        } else {
            wild_copy(from, base.add(output.position), literals);
        }
        if HISTORY && offset >= length {
            wild_copy(source, base.add(match_start), length);
        } else if length > 0 {
            copy_match(base.add(match_start), offset, length);
        }
    }
    output.literal += literals;
    output.position = match_start + length;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fast::count;
    use crate::fast::stream::Stream;

    /// It can fail only on a 32-bit target. The buffer's pages are never touched.
    #[test]
    #[cfg_attr(miri, ignore = "the buffer is too large")]
    fn the_largest_counts_do_not_wrap_at_the_end_of_the_largest_buffer() {
        let largest = count::read(u8::MAX, |width| (1 << width) - 1);
        let token = Token { literals: largest + 7, length: largest + 1, distance: 1 };
        let Ok(mut bytes) = crate::memory::zeroed(i32::MAX as usize) else {
            // A 32-bit process has no such gap if its libraries were placed badly.
            return assert_eq!(usize::BITS, 32);
        };
        let (position, literals) = (bytes.len() - 1, Stream::default());
        let mut output = Output {
            bytes: &mut bytes,
            history: History::NONE,
            position,
            literals,
            literal: 0,
            reference: None,
        };
        assert_eq!(apply::<false>(&mut output, token), Err(Error::Mismatch));
    }
}
