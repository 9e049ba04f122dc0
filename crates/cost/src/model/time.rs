//! Both models leave out the time to move the text's bytes, which is the same for every parse.

use super::{Bits, CostModel};
use crate::profile::Profile;

/// The paper's time model: a unit for each bit of a phrase, and ⌈log₂ d⌉ to reach a source at
/// distance d.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LogTime(Bits);

impl LogTime {
    /// The time to decode phrases written in `code`.
    pub const fn new(code: Bits) -> Self {
        Self(code)
    }
}

impl CostModel for LogTime {
    fn literal(&self) -> u32 {
        self.0.literal()
    }

    fn copy(&self, distance: u32, length: u32) -> u32 {
        let access = u32::BITS - distance.saturating_sub(1).leading_zeros();
        self.0.copy(distance, length).saturating_add(access)
    }

    fn max_distance(&self) -> u32 {
        self.0.max_distance()
    }

    fn max_length(&self) -> u32 {
        self.0.max_length()
    }
}

/// A memory hierarchy: a copy takes the time of the nearest tier that holds its source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CacheTiers {
    literal: u32,
    /// Each tier's largest distance and its time. The distances rise, and the times never fall.
    tiers: Vec<(u32, u32)>,
}

impl CacheTiers {
    /// A hierarchy from the time of a literal, and each tier's largest distance and time.
    ///
    /// The tiers may come in any order. One that is faster than a nearer one takes that one's time,
    /// which keeps the model monotone. No copy reaches past the farthest.
    pub fn new(literal: u32, tiers: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut tiers = Vec::from_iter(tiers);
        tiers.sort_unstable();
        let mut slowest = 0;
        for (_, time) in &mut tiers {
            slowest = slowest.max(*time);
            *time = slowest;
        }
        Self { literal, tiers }
    }
}

/// The profile's [tiers](Profile::cache_tiers), in picoseconds. A literal takes as long as a copy
/// from the nearest.
impl From<&Profile> for CacheTiers {
    fn from(profile: &Profile) -> Self {
        let narrow = |number: u64| u32::try_from(number).unwrap_or(u32::MAX);
        let tiers = profile.cache_tiers();
        let literal = tiers.first().map_or(0, |&(_, time)| narrow(time));
        Self::new(
            literal,
            tiers.into_iter().map(|(farthest, time)| (narrow(farthest), narrow(time))),
        )
    }
}

impl CostModel for CacheTiers {
    fn literal(&self) -> u32 {
        self.literal
    }

    fn copy(&self, distance: u32, _length: u32) -> u32 {
        let tier = self.tiers.iter().find(|&&(farthest, _)| distance <= farthest);
        tier.map_or(u32::MAX, |&(_, time)| time)
    }

    fn max_distance(&self) -> u32 {
        self.tiers.last().map_or(0, |&(farthest, _)| farthest)
    }
}
