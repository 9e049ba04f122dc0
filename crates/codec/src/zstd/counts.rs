//! How often each literal and each code occurs.

use std::array;

use super::codes::{CODES, Content};
use crate::fast::count_bytes;

#[derive(Clone)]
pub(super) struct Counts {
    pub(super) literals: [u32; 256],
    /// By field.
    pub(super) codes: [[u32; CODES]; 3],
}

impl Counts {
    pub(super) const NONE: Self = Self { literals: [0; _], codes: [[0; _]; _] };

    pub(super) fn of(content: &Content) -> Self {
        let mut counts = Self { literals: count_bytes(&content.literals), ..Self::NONE };
        for sequence in &content.sequences {
            for (counts, code) in counts.codes.iter_mut().zip(sequence.codes) {
                counts[usize::from(code)] += 1;
            }
        }
        counts
    }

    /// Each count, combined with the same of `other`.
    #[inline(always)]
    pub(super) fn with(&self, other: &Self, combine: impl Fn(u32, u32) -> u32) -> Self {
        Self {
            literals: array::from_fn(|byte| combine(self.literals[byte], other.literals[byte])),
            codes: array::from_fn(|field| {
                array::from_fn(|code| combine(self.codes[field][code], other.codes[field][code]))
            }),
        }
    }
}
