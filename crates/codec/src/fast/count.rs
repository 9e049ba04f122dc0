//! Writing counts: a byte in a stream, and for large ones extra bits as well.

use lzkit_decode::fast::count::DIRECT;

use crate::bits::BitWriter;

/// The byte of `count`, and the number of extra bits that go with it.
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
