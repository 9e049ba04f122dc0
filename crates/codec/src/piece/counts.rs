//! How often each byte follows a context, and the adaptive model that this makes.

use super::contexts::Contexts;
use super::interval::{Interval, Scale};

/// The bytes that occur, ascending, and their counts.
#[derive(Default)]
pub(super) struct Histogram {
    pub(super) bytes: Vec<u8>,
    pub(super) counts: Vec<u32>,
}

impl Histogram {
    pub(super) fn from_dense(dense: &[u32; 256]) -> Self {
        let mut bytes = Vec::with_capacity(dense.len());
        bytes.extend((0..=u8::MAX).filter(|&byte| dense[usize::from(byte)] > 0));
        Self { counts: bytes.iter().map(|&byte| dense[usize::from(byte)]).collect(), bytes }
    }

    /// One for each context of a piece, in order of first use.
    pub(super) fn per_context(leading: &[u8], rest: &[u8]) -> impl Iterator<Item = Self> {
        let (mut only, mut contexts) = (None, Contexts::after(leading));
        if leading.is_empty() {
            let mut dense = [0; 256];
            rest.iter().for_each(|&byte| dense[usize::from(byte)] += 1);
            only = Some(Self::from_dense(&dense));
        } else {
            for &byte in rest {
                contexts.model(Counts::default).add(byte);
                contexts.advance(byte);
            }
        }
        only.into_iter().chain(contexts.into_models().into_iter().map(|counts| counts.histogram()))
    }
}

/// Running counts, in space for the bytes that occur: most long contexts have one or two.
#[derive(Default)]
pub(super) struct Counts {
    /// By ascending byte: the byte in the low 8 bits, and above them the count of all bytes up to it.
    entries: Vec<u64>,
}

impl Counts {
    #[inline]
    pub(super) fn add(&mut self, byte: u8) {
        let (index, occurs) = self.find(byte);
        if !occurs {
            self.entries.insert(index, self.before(index) << 8 | u64::from(byte));
        }
        self.entries[index..].iter_mut().for_each(|entry| *entry += 1 << 8);
    }

    fn histogram(&self) -> Histogram {
        let count = |index| (self.before(index + 1) - self.before(index)) as u32;
        Histogram {
            bytes: self.entries.iter().map(|&entry| entry as u8).collect(),
            counts: (0..self.entries.len()).map(count).collect(),
        }
    }

    /// Where `byte` lies if every byte weighs 1, and 2^`gain_log` more for each occurrence.
    #[inline]
    pub(super) fn interval(&self, byte: u8, gain_log: u8) -> Interval {
        let (index, occurs) = self.find(byte);
        let weight = |bytes: u64, entries| bytes + (self.before(entries) << gain_log);
        let byte_count = u64::from(byte);
        let weights =
            weight(byte_count, index)..weight(byte_count + 1, index + usize::from(occurs));
        self.scale(gain_log).interval(byte, weights)
    }

    /// The [`interval`](Self::interval) that holds `point`, or the last one.
    #[inline]
    pub(super) fn interval_at(&self, point: u32, gain_log: u8) -> Interval {
        let scale = self.scale(gain_log);
        let ends_by_point = |&entry: &u64| {
            let bytes = (entry & 0xff) + 1;
            scale.boundary(bytes, bytes + (entry >> 8 << gain_log)) <= u64::from(point)
        };
        let index = self.entries.partition_point(ends_by_point);
        // The byte is this entry's, or one of those before it that have not occurred.
        let mut byte = self.entries.get(index).map_or(u8::MAX, |&entry| entry as u8);
        let seen = self.before(index) << gain_log;
        while scale.boundary(byte.into(), u64::from(byte) + seen) > u64::from(point) {
            byte -= 1;
        }
        self.interval(byte, gain_log)
    }

    #[inline]
    fn scale(&self, gain_log: u8) -> Scale {
        Scale::new(256 + (self.before(self.entries.len()) << gain_log))
    }

    /// Where the entry of `byte` is or belongs, and whether it is there.
    #[inline]
    fn find(&self, byte: u8) -> (usize, bool) {
        let index = self.entries.partition_point(|&entry| (entry as u8) < byte);
        (index, self.entries.get(index).is_some_and(|&entry| entry as u8 == byte))
    }

    /// The total count of the first `index` entries.
    #[inline]
    fn before(&self, index: usize) -> u64 {
        index.checked_sub(1).map_or(0, |last| self.entries[last] >> 8)
    }
}
