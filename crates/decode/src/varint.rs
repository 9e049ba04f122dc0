//! Unsigned LEB128 integers, in their shortest form only, so that a value has one encoding.

#![forbid(unsafe_code)]

/// The most bytes that a 64-bit value takes.
pub const MAX_LEN: usize = 10;

/// Appends `value` to `out`.
#[inline]
pub fn write(mut value: u64, out: &mut impl Extend<u8>) {
    while value >= 0x80 {
        out.extend([value as u8 | 0x80]);
        value >>= 7;
    }
    out.extend([value as u8]);
}

/// Reads one value from the bytes that `next_byte` yields. It is `None` if it overflows, or is not
/// in its shortest form.
#[inline]
pub fn read<E>(mut next_byte: impl FnMut() -> Result<u8, E>) -> Result<Option<u64>, E> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = next_byte()?;
        let digit = u64::from(byte & 0x7f);
        if digit << shift >> shift != digit || (byte == 0 && shift > 0) {
            break;
        }
        value |= digit << shift;
        if byte < 0x80 {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// The bytes that `value` takes.
#[inline]
pub fn len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}
