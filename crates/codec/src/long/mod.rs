//! The copy list of a long-range block: repeats of anything earlier in the archive member.
//!
//! The bytes that no copy covers, *the rest*, are coded together as an ordinary block.
//! `docs/small-space.md` specifies the format.

#![forbid(unsafe_code)]

mod error;
#[cfg(test)]
mod tests;

use crate::container::{self, varint};
pub use error::CopyListError;

/// The shortest copy. It keeps a decoded list smaller than its block.
pub const MIN_COPY_LENGTH: u64 = 32;

/// `length` bytes at `start` that repeat those `distance` earlier. The two may overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LongCopy {
    /// The position of the first byte written, counted from the start of the member.
    pub start: u64,
    /// The number of bytes written.
    pub length: u64,
    /// How far before `start` the copy reads.
    pub distance: u64,
}

impl LongCopy {
    /// The position after the last byte written.
    pub const fn end(&self) -> u64 {
        self.start.saturating_add(self.length)
    }
}

/// The checked copies of one block, in 24 bytes each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Copies {
    block_start: u64,
    block_len: usize,
    /// Ascending, disjoint and inside the block. Each reads at or after position 0.
    copies: Vec<LongCopy>,
    /// `block_len` less the copies' lengths.
    rest_len: usize,
}

impl Copies {
    /// The empty list, which describes an ordinary block.
    pub const fn none(block_start: u64, block_len: usize) -> Self {
        Self { block_start, block_len, copies: Vec::new(), rest_len: block_len }
    }

    /// Reads the list at the front of `payload`, and returns it with the bytes that follow it.
    pub fn read(
        mut payload: &[u8],
        block_start: u64,
        block_len: usize,
    ) -> Result<(Self, &[u8]), CopyListError> {
        let mut list = Self::none(block_start, block_len);
        let mut distance = 0_u64;
        // The count is not trusted with an allocation: the list grows as copies pass their checks.
        for _ in 0..read_number(&mut payload)? {
            let start = list.covered_end().saturating_add(read_number(&mut payload)?);
            let length = read_number(&mut payload)?.saturating_add(MIN_COPY_LENGTH);
            let code = read_number(&mut payload)?;
            distance = match code & 3 {
                0 => distance.wrapping_add(code >> 2),
                2 => distance.wrapping_sub(code >> 2),
                _ => code >> 1,
            };
            list.push(LongCopy { start, length, distance })?;
        }
        Ok((list, payload))
    }

    /// Adds a copy after those that the list has.
    pub fn push(&mut self, copy: LongCopy) -> Result<(), CopyListError> {
        let LongCopy { start, length, distance } = copy;
        let block_end = self.block_start.saturating_add(self.block_len as u64).min(POSITION_LIMIT);
        if length < MIN_COPY_LENGTH || start < self.covered_end() || copy.end() > block_end {
            return Err(CopyListError::Placement { start, length });
        }
        if distance == 0 || distance > start {
            return Err(CopyListError::Distance { start, distance });
        }
        self.rest_len -= length as usize;
        self.copies.push(copy);
        Ok(())
    }

    /// Appends the list's stored form to `out`.
    pub fn write(&self, out: &mut Vec<u8>) {
        varint::write(self.copies.len() as u64, out);
        let (mut end, mut previous) = (self.block_start, 0);
        for copy in &self.copies {
            varint::write(copy.start - end, out);
            varint::write(copy.length - MIN_COPY_LENGTH, out);
            let change =
                copy.distance.abs_diff(previous) << 2 | u64::from(copy.distance < previous) << 1;
            varint::write(change.min(copy.distance << 1 | 1), out);
            (end, previous) = (copy.end(), copy.distance);
        }
    }

    /// The copies, in the order of their positions.
    pub fn as_slice(&self) -> &[LongCopy] {
        &self.copies
    }

    /// The position of the block's first byte in the member.
    pub const fn block_start(&self) -> u64 {
        self.block_start
    }

    /// The number of bytes in the block.
    pub const fn block_len(&self) -> usize {
        self.block_len
    }

    /// The number of the block's bytes that no copy covers.
    pub const fn rest_len(&self) -> usize {
        self.rest_len
    }

    fn covered_end(&self) -> u64 {
        self.copies.last().map_or(self.block_start, LongCopy::end)
    }
}

/// Leaves room for the two tag bits of a distance.
const POSITION_LIMIT: u64 = 1 << 62;

fn read_number(input: &mut &[u8]) -> Result<u64, CopyListError> {
    varint::read(input).map_err(|error| match error {
        container::Error::Truncated => CopyListError::Truncated,
        _ => CopyListError::Number,
    })
}
