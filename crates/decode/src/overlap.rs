//! Copying a match that may overlap its source, in safe code.

use core::ops::Range;

/// Makes each byte of `target` equal the one `offset` before it, as if one byte at a time.
#[inline]
pub(crate) fn copy_match(bytes: &mut [u8], target: Range<usize>, offset: usize) {
    let mut written = target.start;
    while written < target.end {
        // What is written is a whole number of periods, so each step can be twice the last.
        let source = target.start - offset;
        let count = (written - source).min(target.end - written);
        bytes.copy_within(source..source + count, written);
        written += count;
    }
}
