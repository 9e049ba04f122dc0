//! Where an archive in memory is decoded to.

use alloc::vec::Vec;

use crate::block::Blocks;
use crate::memory::{self, Advise, Refused};
use crate::{Error, Result};

/// Room is taken for at most this many times the archive's length before its blocks prove valid.
/// Few archives expand more, and a false one gains little.
const MAX_TRUSTED_RATIO: u64 = 64;

/// The output of a shorter archive grows too seldom to pay for reading its headers twice.
const MIN_RESERVING_LEN: usize = 64 << 10;

/// The caller's buffer or a growing vector, filled from the front.
pub struct Output<'a> {
    /// `None` if the output goes to `vec`.
    buffer: Option<&'a mut [u8]>,
    /// At least `len` long, if it is in use.
    vec: Vec<u8>,
    advise: Advise,
    /// The bytes handed out so far: at most `limit`.
    len: usize,
    limit: u64,
}

impl<'a> Output<'a> {
    /// Up to `limit` bytes at the start of `buffer`.
    pub fn in_buffer(buffer: &'a mut [u8], limit: u64) -> Self {
        Self { buffer: Some(buffer), ..Self::in_vec(limit, memory::NO_ADVICE) }
    }

    /// Up to `limit` bytes in a vector.
    pub fn in_vec(limit: u64, advise: Advise) -> Self {
        Self { buffer: None, vec: Vec::new(), advise, len: 0, limit }
    }

    /// The number of bytes so far.
    pub fn written(&self) -> usize {
        self.len
    }

    /// The bytes so far.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer.as_deref().unwrap_or(&self.vec)[..self.len]
    }

    /// Starts again from the front, in the same memory.
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    pub(crate) fn set_limit(&mut self, limit: u64) {
        self.limit = limit;
    }

    /// The output, if it is in a vector.
    pub fn into_vec(mut self) -> Vec<u8> {
        self.vec.truncate(self.len);
        self.vec.shrink_to_fit();
        self.vec
    }

    /// Tries to give an empty vector room for the members that `archive` starts with. Growing it
    /// block by block takes longer than decoding them.
    #[inline]
    pub fn reserve_for(&mut self, archive: &[u8]) {
        if self.buffer.is_none() && self.vec.is_empty() && archive.len() >= MIN_RESERVING_LEN {
            let (mut blocks, mut size) = (Blocks::new(archive), 0);
            let most = self.limit.min(MAX_TRUSTED_RATIO * archive.len() as u64);
            while let Ok(Some(block)) = blocks.next_block()
                && size + block.header.size() as u64 <= most
            {
                size += block.header.size() as u64;
            }
            // If this fails, so will the block that does not fit, unless damage comes first.
            let _ = self.grow_vec(size.try_into().unwrap_or(usize::MAX));
        }
    }

    /// Adds `size` bytes with any content, and returns the whole output. A failure changes nothing.
    #[inline]
    pub fn grow(&mut self, size: u64) -> Result<&mut [u8]> {
        let needed = size.saturating_add(self.len as u64);
        if needed > self.limit {
            return Err(Error::OutputLimit { limit: self.limit });
        }
        let len = usize::try_from(needed).unwrap_or(usize::MAX);
        match &self.buffer {
            Some(buffer) if len > buffer.len() => {
                return Err(Error::OutputTooSmall { needed, available: buffer.len() });
            }
            None if len > self.vec.len() => self.grow_vec(len)?,
            _ => {}
        }
        self.len = len;
        Ok(&mut self.buffer.as_deref_mut().unwrap_or(&mut self.vec)[..len])
    }

    fn grow_vec(&mut self, len: usize) -> Result<(), Refused> {
        if len / 3 >= self.len {
            // Little has to be copied, and fresh pages cost nothing if the size turns out false.
            let mut grown = memory::zeroed(len)?;
            (self.advise)(&grown);
            grown[..self.len].copy_from_slice(&self.vec[..self.len]);
            self.vec = grown;
        } else {
            if len > self.vec.capacity() {
                let capacity = (2 * self.len as u64).clamp(len as u64, self.limit) as usize;
                self.vec
                    .try_reserve_exact(capacity - self.vec.len())
                    .map_err(|_| Refused(capacity))?;
            }
            self.vec.resize(len, 0);
        }
        Ok(())
    }
}
