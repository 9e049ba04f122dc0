//! Copies in whole vectors, which may overshoot their end by up to [`OVERSHOOT`] bytes.

use lzkit_cost::token::Token;

use crate::fast::Error;
use crate::fast::plain::Output;

pub(super) const OVERSHOOT: usize = 64;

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
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: `prfm` cannot fault, whatever the address, and changes no register or flag.
        unsafe {
            let address = address.addr();
            std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nomem, nostack));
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
pub(super) unsafe fn run(from: *const u8, to: *mut u8, length: usize) {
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

/// Makes a copy of any length at any distance.
///
/// # Safety
///
/// `distance` must not be 0. The bytes from `distance` before `to` until `length + OVERSHOOT` after
/// it must be readable and writable.
#[inline(always)]
pub(super) unsafe fn back(to: *mut u8, distance: usize, length: usize) {
    // SAFETY: every access starts between the source and `to + length`, and spans at most 64 bytes.
    unsafe {
        let source = to.sub(distance);
        if distance >= length.min(512) {
            return run(source, to, length);
        }
        if distance == 1 {
            let splat = [*source; 64];
            return (0..length)
                .step_by(64)
                .for_each(|at| to.add(at).cast::<[u8; 64]>().write(splat));
        }
        // The period doubles until its loads no longer wait for the stores just made.
        let mut done = 0;
        while done < length {
            let period = distance + done;
            let part = if period < 512 { period.min(length - done) } else { length - done };
            run(source, to.add(done), part);
            done += part;
        }
    }
}

/// Applies any token.
#[inline(always)]
pub(super) fn apply(output: &mut Output, token: Token) -> Result<(), Error> {
    let (literals, length) = (token.literals as usize, token.length as usize);
    let (copy_at, distance) = (output.position + literals, token.distance as usize);
    let has_room = (copy_at + length + OVERSHOOT <= output.bytes.len())
        & (output.literal + literals + OVERSHOOT <= output.literals.room.len());
    if !has_room | (distance.wrapping_sub(1) >= copy_at) {
        return output.apply(token);
    }
    // SAFETY: both buffers have room for the overshoot, and the source lies within the block.
    unsafe {
        let (from, base) =
            (output.literals.room.as_ptr().add(output.literal), output.bytes.as_mut_ptr());
        if literals <= 32 {
            vector::<32>(from, base.add(output.position));
        } else {
            run(from, base.add(output.position), literals);
        }
        if length > 0 {
            back(base.add(copy_at), distance, length);
        }
    }
    output.literal += literals;
    output.position = copy_at + length;
    Ok(())
}
