//! Unsigned LEB128 integers, in their shortest form only, so that a value has one spelling.

use std::io::Read;
use std::ops::Deref;

use super::{Error, read_array};

/// The most bytes that a 64-bit value takes.
pub(crate) const MAX_LEN: usize = 10;

/// Appends `value` to `out`.
pub(crate) fn write(mut value: u64, out: &mut impl Extend<u8>) {
    while value >= 0x80 {
        out.extend([value as u8 | 0x80]);
        value >>= 7;
    }
    out.extend([value as u8]);
}

/// Reads one value.
pub(crate) fn read(input: &mut impl Read) -> Result<u64, Error> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let [byte] = read_array(input)?;
        let digit = u64::from(byte & 0x7f);
        if digit << shift >> shift != digit || (byte == 0 && shift > 0) {
            break;
        }
        value |= digit << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(Error::Varint)
}

/// The bytes that `value` takes.
pub(crate) fn len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// Room on the stack for a byte and two values, so that reading a member allocates nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    bytes: [u8; 1 + 2 * MAX_LEN],
    len: usize,
}

impl Spelling {
    /// `value` with its bytes reversed, to be read from the end of a file.
    pub(super) fn backwards(value: u64) -> Self {
        let mut spelling = Self::default();
        write(value, &mut spelling);
        spelling.bytes[..spelling.len].reverse();
        spelling
    }
}

impl Extend<u8> for Spelling {
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        for byte in bytes {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }
}

impl Deref for Spelling {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
