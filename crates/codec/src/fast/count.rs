//! Counts: a byte in a stream, and for large ones some plain bits as well.

use crate::bits::BitWriter;

/// Counts below this are their own byte.
pub(super) const DIRECT: u8 = 224;

/// The byte of `count`, and the number of plain bits that go with it.
#[inline]
pub(super) fn symbol(count: usize) -> (u8, u32) {
    match count.checked_sub(DIRECT.into()) {
        None => (count as u8, 0),
        Some(excess) => {
            let width = (excess + 1).ilog2();
            (DIRECT + width as u8, width)
        }
    }
}

pub(super) fn write(count: usize, stream: &mut Vec<u8>, bits: &mut BitWriter) {
    let (byte, width) = symbol(count);
    stream.push(byte);
    if width > 0 {
        bits.write((count + 1 - usize::from(DIRECT)) as u64, width);
    }
}

/// The count that `byte` stands for. It saturates, which no section's size can reach.
#[inline(always)]
pub(super) fn read(byte: u8, read_bits: impl FnOnce(u32) -> u32) -> u32 {
    match byte.checked_sub(DIRECT) {
        None => byte.into(),
        Some(width) => {
            ((1 << width | read_bits(width.into())).min(1 << 30)) + u32::from(DIRECT) - 1
        }
    }
}
