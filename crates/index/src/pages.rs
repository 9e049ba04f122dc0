//! A paging hint, for large buffers.

/// Asks Linux to back `slice` with huge pages when it is first written, which spares random accesses
/// most of their address translations. It never changes a result, and elsewhere it does nothing.
#[allow(unsafe_code)]
pub fn advise_huge_pages<T>(slice: &[T]) {
    #[cfg(all(target_os = "linux", not(miri)))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = slice.as_ptr().cast::<u8>();
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let len = size_of_val(slice).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if len > 0 {
            // SAFETY: the range lies within `slice`, and this advice leaves its content as it is.
            unsafe {
                libc::madvise(start.add(skipped).cast_mut().cast(), len, libc::MADV_HUGEPAGE)
            };
        }
    }
    let _ = slice;
}
