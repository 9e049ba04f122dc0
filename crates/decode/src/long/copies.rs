//! The list of copies that a long block starts with.

use alloc::vec::Vec;

use super::CopyListError;
use crate::varint;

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
        payload: &[u8],
        block_start: u64,
        block_len: usize,
    ) -> Result<(Self, &[u8]), CopyListError> {
        let mut list = Self::none(block_start, block_len);
        list.read_list(payload).map(|rest| (list, rest))
    }

    /// Makes this the empty list of another block, and keeps its memory.
    #[inline]
    pub(crate) fn reset(&mut self, block_start: u64, block_len: usize) {
        self.copies.clear();
        (self.block_start, self.block_len, self.rest_len) = (block_start, block_len, block_len);
    }

    /// Adds the copies at the front of `payload`, and returns the bytes that follow them.
    pub(crate) fn read_list<'a>(
        &mut self,
        mut payload: &'a [u8],
    ) -> Result<&'a [u8], CopyListError> {
        let mut distance = 0_u64;
        // The count is not trusted with an allocation: the list grows as copies pass their checks.
        for _ in 0..read_number(&mut payload)? {
            let start = self.covered_end().saturating_add(read_number(&mut payload)?);
            let length = read_number(&mut payload)?.saturating_add(MIN_COPY_LENGTH);
            let code = read_number(&mut payload)?;
            distance = match code & 3 {
                0 => distance.wrapping_add(code >> 2),
                2 => distance.wrapping_sub(code >> 2),
                _ => code >> 1,
            };
            self.push(LongCopy { start, length, distance })?;
        }
        Ok(payload)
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
        let doubled = 2 * size_of_val(self.as_slice());
        self.copies.try_reserve(1).map_err(|_| CopyListError::Allocation(doubled))?;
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

    pub(super) fn covered_end(&self) -> u64 {
        self.copies.last().map_or(self.block_start, LongCopy::end)
    }
}

/// Leaves room for the two tag bits of a distance.
const POSITION_LIMIT: u64 = 1 << 62;

fn read_number(input: &mut &[u8]) -> Result<u64, CopyListError> {
    let next_byte = || input.split_off_first().copied().ok_or(CopyListError::Truncated);
    varint::read(next_byte)?.ok_or(CopyListError::Number)
}
