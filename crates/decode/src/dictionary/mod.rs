//! Dictionaries: what a compressor and a decoder both know before a block starts.

#![forbid(unsafe_code)]

mod error;
mod prepared;

use core::fmt;
use core::hash::Hasher;

pub use error::DictionaryError;
pub use prepared::{MAGIC, Prepared, VERSION};

use crate::Result;
use crate::sync::Shared;

/// A dictionary that is ready for decoding. Clones share it, and so can threads.
///
/// It holds *content*, which matches can refer to as if it came just before each block. One from
/// `lzk --train` also holds tables, which spare a small block its own. Any other file is all content.
#[derive(Clone)]
pub struct Dictionary {
    prepared: Shared<Prepared>,
    id: DictionaryId,
}

impl Dictionary {
    /// The longest dictionary: 240 MiB, so that offsets can span it and a block of 16 MiB.
    pub const MAX_LEN: usize = 240 << 20;

    /// Copies and prepares the bytes of a dictionary file, or of any other. The tables of a trained
    /// one take up to 250 KiB more.
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let prepared = Prepared::new(bytes.len(), |copy| {
            copy.copy_from_slice(bytes);
            Ok(())
        })?;
        Ok(Self { prepared: Shared::new(prepared), id: DictionaryId::of(bytes) })
    }

    /// The name by which archives ask for it.
    pub fn id(&self) -> DictionaryId {
        self.id
    }

    /// The bytes that it was made from.
    pub fn as_bytes(&self) -> &[u8] {
        self.prepared.bytes()
    }

    /// The part of those that matches can refer to.
    pub fn content(&self) -> &[u8] {
        self.prepared.history().bytes()
    }

    /// What the token loops use.
    #[doc(hidden)]
    #[inline]
    pub fn prepared(&self) -> &Prepared {
        &self.prepared
    }

    /// What to decode a member with, if it `names` a dictionary and the caller has `given` one.
    #[doc(hidden)]
    #[inline]
    pub fn resolve(names: Option<DictionaryId>, given: Option<&Self>) -> Result<Option<&Prepared>> {
        match (names, given) {
            (None, _) => Ok(None),
            (Some(needed), Some(given)) if given.id == needed => Ok(Some(given.prepared())),
            (Some(needed), Some(given)) => Err(DictionaryError::Wrong { needed, given: given.id })?,
            (Some(needed), None) => Err(DictionaryError::Missing { needed })?,
        }
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let len = self.as_bytes().len();
        out.debug_struct("Dictionary").field("id", &self.id).field("len", &len).finish()
    }
}

/// A hash of all of a dictionary's bytes. It is shown as 16 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DictionaryId(pub u64);

impl DictionaryId {
    /// A CRC would not do: all files that end in their own CRC, as firmware does, have the same one.
    #[expect(deprecated, reason = "its successors may change their function, and this cannot")]
    fn of(bytes: &[u8]) -> Self {
        let mut hasher = core::hash::SipHasher::new_with_keys(0, 0);
        hasher.write(bytes);
        Self(hasher.finish())
    }
}

impl fmt::Display for DictionaryId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:016x}", self.0)
    }
}
