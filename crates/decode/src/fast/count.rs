//! Counts of literals and match lengths: a byte in a stream, and for large ones extra bits as well.

use super::MAX_SECTION;

/// Counts below this are their own byte. The other 32 bytes give the number of extra bits.
pub const DIRECT: u8 = 224;

/// Larger counts are read as about this one, which is as invalid. A token then spans so little that
/// adding it to a position in a slice, which is below 2³¹ on a 32-bit target, cannot wrap.
const SATURATION: u32 = 2 * MAX_SECTION as u32;

/// The count that `byte` stands for.
#[inline(always)]
pub(super) fn read(byte: u8, read_bits: impl FnOnce(u32) -> u32) -> u32 {
    match byte.checked_sub(DIRECT) {
        None => byte.into(),
        Some(width) => {
            (1 << width | read_bits(width.into())).min(SATURATION) + u32::from(DIRECT) - 1
        }
    }
}
