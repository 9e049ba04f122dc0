//! A few fields as they are stored, which checksums cover.

use core::ops::Deref;

use super::MemberHeader;
use crate::varint::{self, MAX_LEN};

/// Room on the stack for a member's header, a byte and a varint, so that reading a member
/// allocates nothing.
#[derive(Clone, Copy, Default)]
pub struct EncodedFields {
    bytes: [u8; MemberHeader::MAX_LEN + 1 + MAX_LEN],
    len: usize,
}

impl EncodedFields {
    /// `value` with its bytes reversed, to be read from the end of a file.
    pub fn backwards(value: u64) -> Self {
        let mut fields = Self::default();
        varint::write(value, &mut fields);
        fields.bytes[..fields.len].reverse();
        fields
    }
}

impl Extend<u8> for EncodedFields {
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        for byte in bytes {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }
}

impl Deref for EncodedFields {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
