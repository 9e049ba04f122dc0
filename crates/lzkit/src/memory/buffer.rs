//! Large buffers that are filled again and again. Mapping a fresh one takes about as long as
//! decoding into it, so these are kept, and never cleared.

use std::ops::{Deref, DerefMut};

use crate::Result;

const HUGE_PAGE: usize = 2 << 20;

/// Aligned room is a multiple of this, so most payloads of default blocks fit the first that is made.
const ROOM_STEP: usize = 8 << 20;

/// Bytes with any content.
#[derive(Default)]
pub(crate) struct Buffer {
    /// Its pages cost nothing until they are written.
    room: Vec<u8>,
    /// The bytes of `room` that are in use.
    start: usize,
    len: usize,
}

impl Buffer {
    /// The most memory that [`reserve_aligned`](Self::reserve_aligned) adds to the bytes in use.
    pub(crate) const ALIGNED_OVERHEAD: u64 = HUGE_PAGE as u64;

    /// Changes the length. The content is lost if the buffer must grow.
    pub(crate) fn set_len(&mut self, len: usize) -> Result<()> {
        if len > self.room.len() - self.start {
            *self = Self::default();
            self.room = super::zeroed(len)?;
        }
        self.len = len;
        Ok(())
    }

    /// Tries to have room for `len` bytes and some more, wholly on huge pages. It pays only if the
    /// buffer is used again, since the allocator may clear all of the room.
    pub(crate) fn reserve_aligned(&mut self, len: usize) {
        if len > self.room.len() - self.start {
            *self = Self::default();
            if let Ok(room) = super::zeroed(len.next_multiple_of(ROOM_STEP) + HUGE_PAGE) {
                *self =
                    Self { start: room.as_ptr().addr().wrapping_neg() % HUGE_PAGE, room, len: 0 };
            }
        }
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.room[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.room[self.start..][..self.len]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aligned_room_stays_put_for_similar_lengths() {
        let mut buffer = Buffer::default();
        buffer.reserve_aligned(5 << 20);
        let start = buffer.as_ptr();
        assert_eq!(start.addr() % HUGE_PAGE, 0);
        for len in [1, 8 << 20] {
            buffer.set_len(len).unwrap();
            assert_eq!((buffer.as_ptr(), buffer.len()), (start, len));
        }
    }
}
