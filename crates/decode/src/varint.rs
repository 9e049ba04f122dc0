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

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    fn read_from(mut bytes: &[u8]) -> Option<u64> {
        read(|| bytes.split_off_first().copied().ok_or(())).unwrap()
    }

    #[test]
    fn a_value_has_one_encoding() {
        for value in (0..64).flat_map(|shift| [(1 << shift) - 1, 1 << shift]).chain([u64::MAX]) {
            let mut bytes = Vec::new();
            write(value, &mut bytes);
            assert_eq!((bytes.len(), read_from(&bytes)), (len(value), Some(value)));
        }
        for malformed in [&[0x80, 0][..], &[0xff; 11], &[[0xff; 9].as_slice(), &[2]].concat()] {
            assert_eq!(read_from(malformed), None);
        }
    }
}
