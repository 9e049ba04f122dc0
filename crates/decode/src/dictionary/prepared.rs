//! Reading a dictionary file, as `docs/format-dictionaries.md` specifies it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Dictionary, DictionaryError};
use crate::fast::history::History;
use crate::fast::shared::Tables;
use crate::{Result, memory};

/// The first bytes of a dictionary that has tables.
pub const MAGIC: [u8; 4] = *b"\x89LZD";

/// The version of the dictionary file.
pub const VERSION: u8 = 1;

/// A dictionary's bytes and tables, in the form that the token loops want.
pub struct Prepared {
    /// The bytes, then [`History::PADDING`] zeros.
    padded: Vec<u8>,
    content_start: usize,
    tables: Option<Box<Tables>>,
}

impl Prepared {
    /// Prepares the `len` bytes that `fill` writes.
    pub(crate) fn new(len: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<Self> {
        if len > Dictionary::MAX_LEN {
            return Err(DictionaryError::TooLong.into());
        }
        let mut padded = memory::zeroed(len + History::PADDING)?;
        fill(&mut padded[..len])?;
        let Some(mut rest) = padded[..len].strip_prefix(&MAGIC) else {
            return Ok(Self { padded, content_start: 0, tables: None });
        };
        let tables = read_tables(&mut rest)?;
        Ok(Self { content_start: len - rest.len(), padded, tables: Some(tables) })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.padded[..self.padded.len() - History::PADDING]
    }

    #[inline]
    pub(crate) fn history(&self) -> History<'_> {
        History::new(&self.padded[self.content_start..])
    }

    /// The tables, unless it is all content.
    #[inline]
    pub fn tables(&self) -> Option<&Tables> {
        self.tables.as_deref()
    }
}

/// Reads what lies between the magic number and the content.
fn read_tables(input: &mut &[u8]) -> Result<Box<Tables>, DictionaryError> {
    let (&[version, checksum @ ..], rest) =
        input.split_first_chunk::<5>().ok_or(DictionaryError::Damaged)?;
    if version != VERSION {
        return Err(DictionaryError::Version(version));
    }
    if crate::crc::hash(rest).to_le_bytes() != checksum {
        return Err(DictionaryError::Damaged);
    }
    *input = rest;
    Tables::read(input).map_err(|_| DictionaryError::Damaged)
}
