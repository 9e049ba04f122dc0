//! Unsigned LEB128 integers, in their shortest form only, so that a value has one spelling.

use std::io::Read;
use std::ops::Deref;

use super::{Error, read_array};

pub(crate) use lzkit_decode::varint::{MAX_LEN, len, write};

/// Reads one value.
pub(crate) fn read(input: &mut impl Read) -> Result<u64, Error> {
    lzkit_decode::varint::read(|| read_array(input).map(|[byte]| byte))?.ok_or(Error::Varint)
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
