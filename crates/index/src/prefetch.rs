//! A cache hint, for loops that know their random accesses in advance.

/// How many iterations ahead a short loop prefetches its random access: enough to cover a miss to
/// main memory, at a few nanoseconds each.
pub(crate) const LOOKAHEAD: usize = 32;

/// Asks the processor to start loading `slice[index]`.
///
/// It never changes a result. An index out of range is harmless, and on processors other than
/// x86-64 and AArch64 it does nothing.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: a prefetch cannot fault or read into the program, whatever the address, and SSE is
    // part of every x86-64 processor.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: `prfm` cannot fault, whatever the address, and changes no register or flag.
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) address.cast::<u8>(),
            options(nostack, readonly, preserves_flags),
        );
    }
    let _ = address;
}
