use super::{CostModel, IntegerCode};

/// The size of a phrase in bits: a flag, and then a byte, or the words for a distance and a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits {
    /// The code for distances.
    pub distance: IntegerCode,
    /// The code for lengths.
    pub length: IntegerCode,
}

impl Bits {
    /// One code for both distances and lengths.
    pub const fn new(code: IntegerCode) -> Self {
        Self { distance: code, length: code }
    }
}

impl CostModel for Bits {
    fn literal(&self) -> u32 {
        1 + u8::BITS
    }

    /// `u32::MAX` for a copy that has no words.
    fn copy(&self, distance: u32, length: u32) -> u32 {
        let words = [self.distance.bits(distance), self.length.bits(length)];
        words.into_iter().map(|bits| bits.unwrap_or(u32::MAX)).fold(1, u32::saturating_add)
    }

    fn max_distance(&self) -> u32 {
        self.distance.max_value()
    }

    fn max_length(&self) -> u32 {
        self.length.max_value()
    }
}

/// The paper's "fixed" model: every phrase costs 1, so greedy LZ77 is among the smallest parses.
///
/// It wraps the code that will write the phrases, to allow only the copies that this can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrases(Bits);

impl Phrases {
    /// Counts the phrases that `code` can write.
    pub const fn new(code: Bits) -> Self {
        Self(code)
    }
}

impl CostModel for Phrases {
    fn literal(&self) -> u32 {
        1
    }

    fn copy(&self, _distance: u32, _length: u32) -> u32 {
        1
    }

    fn max_distance(&self) -> u32 {
        self.0.max_distance()
    }

    fn max_length(&self) -> u32 {
        self.0.max_length()
    }
}
