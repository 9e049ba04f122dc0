//! Where an archive in memory is decoded to.

use alloc::vec::Vec;

use crate::memory::{self, Advise, Refused};
use crate::{Error, Result};

/// The caller's buffer or a growing vector, filled from the front.
pub struct Output<'a> {
    /// `None` if the output goes to `vec`.
    buffer: Option<&'a mut [u8]>,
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

    /// Up to `limit` bytes in a vector, which grows only as blocks prove valid.
    pub fn in_vec(limit: u64, advise: Advise) -> Self {
        Self { buffer: None, vec: Vec::new(), advise, len: 0, limit }
    }

    /// The number of bytes so far.
    pub fn written(&self) -> usize {
        self.len
    }

    /// The output, if it is in a vector.
    pub fn into_vec(mut self) -> Vec<u8> {
        self.vec.shrink_to_fit();
        self.vec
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
            Some(_) => {}
            None => self.grow_vec(len)?,
        }
        self.len = len;
        Ok(&mut self.buffer.as_deref_mut().unwrap_or(&mut self.vec)[..len])
    }

    fn grow_vec(&mut self, len: usize) -> Result<(), Refused> {
        if len / 3 >= self.len {
            // Little has to be copied, and fresh pages cost nothing if the size turns out false.
            let mut grown = memory::zeroed(len)?;
            (self.advise)(&grown);
            grown[..self.len].copy_from_slice(&self.vec);
            self.vec = grown;
        } else {
            if len > self.vec.capacity() {
                let capacity = (2 * self.len as u64).clamp(len as u64, self.limit) as usize;
                self.vec.try_reserve_exact(capacity - self.len).map_err(|_| Refused(capacity))?;
            }
            self.vec.resize(len, 0);
        }
        Ok(())
    }
}
