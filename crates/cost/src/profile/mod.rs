//! A machine's decoding costs: the time that each kind of step takes.
//!
//! The predicted time of a decode is the sum, over the kinds of [`Step`], of how many it takes (its
//! [`Work`]) times the [`Profile`]'s time for one.

mod step;
mod text;

use std::ops::{AddAssign, Index, IndexMut};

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

/// The time of each decoding step on one machine. The default describes a server core of 2024.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// Each is at most `MAX_PICOSECONDS`.
    picoseconds: [u32; Step::COUNT],
}

impl Default for Profile {
    fn default() -> Self {
        Self::from_fn(Step::built_in_picoseconds)
    }
}

impl Profile {
    /// The longest that one step may take: a millisecond.
    pub const MAX_PICOSECONDS: u64 = 1_000_000_000;

    /// A profile with the given time for each step, capped at
    /// [`MAX_PICOSECONDS`](Self::MAX_PICOSECONDS).
    pub fn from_fn(mut picoseconds: impl FnMut(Step) -> u64) -> Self {
        let time = |index| picoseconds(Step::ALL[index]).min(Self::MAX_PICOSECONDS) as u32;
        Self { picoseconds: std::array::from_fn(time) }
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
