//! A machine's decoding costs: the time that each kind of step takes.
//!
//! The predicted time of a decode is the sum, over the kinds of [`Step`], of how many it takes (its
//! [`Work`]) times the [`Profile`]'s time for one.

mod step;
mod text;

use std::ops::{AddAssign, Index, IndexMut};

pub use lzkit_phrase::text::TextError;
pub use step::Step;
pub use text::ProfileError;

/// How many steps of each kind a decode takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Work([u64; Step::COUNT]);

impl Default for Work {
    fn default() -> Self {
        Self([0; Step::COUNT])
    }
}

impl Work {
    /// What a block that decodes to `size` bytes takes beyond its tokens: its start, its checksum,
    /// and the cache misses of reading `payload` bytes and writing its output. A block that is no
    /// longer than its payload is stored.
    #[doc(hidden)]
    pub fn of_block(size: u64, payload: u64, has_checksum: bool) -> Self {
        let (mut work, payload) = (Self::default(), payload.min(size));
        work[Step::Block] = 1;
        work[Step::StoredByte] = if payload == size { size } else { 0 };
        work[Step::ChecksumByte] = if has_checksum { payload } else { 0 };
        for (step, cached) in [
            (Step::ByteBeyond512K, 512 << 10),
            (Step::ByteBeyond8M, 8 << 20),
            (Step::ByteBeyond16M, 16 << 20),
        ] {
            work[step] = size.saturating_add(payload).saturating_sub(cached);
        }
        work
    }
}

impl Index<Step> for Work {
    type Output = u64;

    fn index(&self, step: Step) -> &u64 {
        &self.0[step as usize]
    }
}

impl IndexMut<Step> for Work {
    fn index_mut(&mut self, step: Step) -> &mut u64 {
        &mut self.0[step as usize]
    }
}

impl AddAssign<&Self> for Work {
    fn add_assign(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }
}

/// The time of each decoding step on one machine. The default was measured on the
/// [`machine`](Self::machine) that it names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// Each is at most `MAX_PICOSECONDS`.
    picoseconds: [u32; Step::COUNT],
    machine: Option<String>,
}

impl Default for Profile {
    fn default() -> Self {
        Self::from_fn(Step::built_in_picoseconds).with_machine(step::BUILT_IN_MACHINE)
    }
}

impl Profile {
    /// The longest that one step may take: a millisecond.
    pub const MAX_PICOSECONDS: u64 = 1_000_000_000;

    /// A profile with the given time for each step, capped at
    /// [`MAX_PICOSECONDS`](Self::MAX_PICOSECONDS).
    pub fn from_fn(mut picoseconds: impl FnMut(Step) -> u64) -> Self {
        let time = |index| picoseconds(Step::ALL[index]).min(Self::MAX_PICOSECONDS) as u32;
        Self { picoseconds: std::array::from_fn(time), machine: None }
    }

    /// Names the processor that the times are for.
    #[must_use]
    pub fn with_machine(self, name: impl Into<String>) -> Self {
        Self { machine: Some(name.into()), ..self }
    }

    /// The processor that the times are for, if the profile names it.
    pub fn machine(&self) -> Option<&str> {
        self.machine.as_deref()
    }

    /// The time of one step.
    pub fn picoseconds(&self, step: Step) -> u64 {
        self.picoseconds[step as usize].into()
    }

    /// The predicted time of `work`, in picoseconds.
    pub fn predict(&self, work: &Work) -> u64 {
        let times = Step::ALL.iter().map(|&step| work[step].saturating_mul(self.picoseconds(step)));
        times.fold(0, u64::saturating_add)
    }

    /// The memory hierarchy, for solvers that need a time that never falls with distance: each
    /// tier's largest distance and the time of a copy from it. The last tier has no limit.
    pub fn cache_tiers(&self) -> Vec<(u64, u64)> {
        let mut slowest = 0;
        let tier = |&(width, step): &(u32, Step)| {
            slowest = slowest.max(self.picoseconds(step));
            (u64::MAX >> (u64::BITS - width), self.picoseconds(Step::PackedToken) + slowest)
        };
        Step::CACHE_TIERS.iter().map(tier).collect()
    }
}
