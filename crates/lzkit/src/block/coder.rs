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

impl Part {
    pub(crate) fn total(parts: &[Self]) -> Cost {
        parts.iter().map(|part| part.cost).sum()
    }
}

impl Coded {
    pub(crate) fn push(&mut self, size: usize, bytes: &[u8], picoseconds: u64) {
        self.bytes.extend_from_slice(bytes);
        self.parts.push(Part { size, cost: Cost { space: bytes.len() as u64, time: picoseconds } });
    }

    /// Adds the parts that `whole`, a payload of the same block, has after as many as these.
    pub(crate) fn complete(&mut self, whole: &Self) {
        let (replaced, rest) = whole.parts.split_at(self.parts.len());
        self.bytes.extend_from_slice(&whole.bytes[Part::total(replaced).space as usize..]);
        self.parts.extend_from_slice(rest);
    }

    /// The payload's bytes and picoseconds.
    pub(crate) fn cost(&self) -> Cost {
        Part::total(&self.parts)
    }
}

/// A block that can be parsed any number of times.
pub(crate) trait Index: Send {
    /// The payload of least bits + λ·time, up to the first part after which it `is_enough`. Parts
    /// cover the same bytes of the block at every λ.
    fn code_until(&mut self, lambda: Lambda, is_enough: &dyn Fn(&[Part]) -> bool) -> Coded;

    /// The whole payload of least bits + λ·time.
    fn code(&mut self, lambda: Lambda) -> Coded {
        self.code_until(lambda, &|_| false)
    }

    /// Estimates of the costs of [`code`](Self::code), from about one `share`th of the block.
    fn estimate(&mut self, lambdas: &[Lambda], share: usize) -> Vec<Cost>;
}

/// A format's shortest-path oracle for one block, which is never empty. Space is in bytes, and time
/// in picoseconds.
pub(crate) trait Coder: Send + Sync {
    /// The λ of a preset from 1 to 9, for a block of `size` bytes.
    fn preset(&self, preset: u8, size: usize) -> Lambda;

    /// Finds the matches of `block`, which is about half the work of coding it.
    fn index<'a>(&'a self, block: &'a [u8]) -> Box<dyn Index + 'a>;

    /// The payload that follows `prefix` up to about `position`, and `suffix` from there. Both come
    /// from [`Index::code`], and `position` is strictly inside the block.
    fn splice(&self, block: &[u8], prefix: &Coded, suffix: &Coded, position: usize) -> Coded;

    /// What a block of `size` bytes adds to an archive, framing and checksum included, given the
    /// cost of its `payload`. One that is no shorter than the block is charged as stored.
    fn framed(&self, size: usize, payload: Cost) -> Cost;

    /// The bytes of an archive beyond its `blocks` framed blocks, which take `picoseconds`.
    fn archive_overhead(&self, blocks: u64, picoseconds: u64) -> u64;
}

/// What `whole` should cost, if `part` of it has `cost`.
pub(crate) fn scaled(cost: Cost, whole: u64, part: u64) -> Cost {
    let scale = |it: u64| (u128::from(it) * u128::from(whole) / u128::from(part.max(1))) as u64;
    Cost { space: scale(cost.space), time: scale(cost.time) }
}
