//! What presets and budgets need from a format.

use lzkit_bicriteria::wcsp::Cost;
use lzkit_cost::token::Lambda;

/// One block, parsed and written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coded {
    /// The payload. If it is no shorter than the block, the block is stored instead.
    pub(crate) bytes: Vec<u8>,
    /// The payload's parts, in order. A format without sections has one.
    pub(crate) parts: Vec<Part>,
}

/// A run of a payload that decodes to a run of its block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    /// The bytes that it decodes to.
    pub(crate) size: usize,
    /// Its own bytes, and its predicted picoseconds.
    pub(crate) cost: Cost,
}

impl Coded {
    pub(crate) fn push(&mut self, size: usize, bytes: &[u8], picoseconds: u64) {
        self.bytes.extend_from_slice(bytes);
        self.parts.push(Part { size, cost: Cost { space: bytes.len() as u64, time: picoseconds } });
    }

    /// The payload's bytes and picoseconds.
    pub(crate) fn cost(&self) -> Cost {
        self.parts.iter().map(|part| part.cost).sum()
    }
}

/// A format's shortest-path oracle for one block, which is never empty. Space is in bytes, and time
/// in picoseconds.
pub(crate) trait Coder: Send + Sync {
    /// The λ of a preset from 1 to 9, for a block of `size` bytes.
    fn preset(&self, preset: u8, size: usize) -> Lambda;

    /// The payload of least bits + λ·time for each of `lambdas`, from one index of the block.
    fn code(&self, block: &[u8], lambdas: &[Lambda]) -> Vec<Coded>;

    /// Estimates of the costs of [`code`](Self::code), from about one `share`th of the block.
    fn estimate(&self, block: &[u8], lambdas: &[Lambda], share: usize) -> Vec<Cost>;

    /// The payload that follows `prefix` up to about `position`, and `suffix` from there. Both come
    /// from [`code`](Self::code), and `position` is strictly inside the block.
    fn splice(&self, block: &[u8], prefix: &Coded, suffix: &Coded, position: usize) -> Coded;

    /// What a block of `size` bytes adds to an archive, framing and checksum included, given the
    /// cost of its `payload`. One that is no shorter than the block is charged as stored.
    fn framed(&self, size: usize, payload: Cost) -> Cost;

    /// The bytes of an archive beyond its `blocks` framed blocks, which take `picoseconds`.
    fn archive_overhead(&self, blocks: u64, picoseconds: u64) -> u64;
}
