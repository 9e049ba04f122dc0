//! Finding earlier occurrences of strings of many lengths, in space that follows their number.
//!
//! Strings within a factor of 1.5 in length share a window length, and each is known by the two
//! windows at its ends. (Length classes and the treatment of periodic strings follow Fischer,
//! Gagie, Gawrychowski and Kociumaka, ESA 2015.) A first pass finds where each end first occurs,
//! which resolves most strings. A second compares the others wherever their rarer end occurs.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

use super::ParseState;
use crate::cursor::Comparer;
use crate::window::FingerprintTable;

/// The most that a search holds for each string.
pub(super) const BYTES_EACH: u64 = 2 * (16 + FingerprintTable::BYTES_PER_KEY + 24) + 96;

/// Shorter strings are their own windows: their ends would occur too often.
const EXACT_BELOW: u64 = 16;

/// The text of two neighbouring phrases.
#[derive(Clone, Copy)]
pub(super) struct Union {
    pub(super) start: u64,
    pub(super) length: u64,
}

/// The window for a string of `length` bytes, which is more than two thirds of it.
pub(super) fn window_for(length: u64) -> u64 {
    let dropped_bits = if length < EXACT_BELOW { 0 } else { length.ilog2() - 1 };
    length >> dropped_bits << dropped_bits
}

/// A string that the first pass did not resolve.
struct Unresolved {
    /// The fingerprint of the end that it is sought by, and that end's offset in it.
    fingerprint: u64,
    offset: u64,
    /// Whether both ends have a short period, and so the whole has.
    periodic: bool,
    index: usize,
    /// It does not occur before this.
    earliest: u64,
    /// Its first known occurrence, which at first is its own start.
    first: AtomicU64,
}

/// How one window has occurred. Threads may lose each other's updates, which costs only time.
#[derive(Default)]
struct Occurrences {
    /// One more than the latest start, or 0.
    latest: AtomicU64,
    count: AtomicU32,
    periodic: AtomicBool,
}

impl Occurrences {
    /// Returns true only if the window also starts at most a quarter of its length earlier.
    fn record(&self, start: u64, window: u64) -> bool {
        let latest = self.latest.load(Relaxed);
        self.latest.store(start + 1, Relaxed);
        self.count.store(self.count.load(Relaxed).saturating_add(1), Relaxed);
        let continues_run = latest > 0 && start.wrapping_sub(latest) < window / 4;
        if continues_run {
            self.periodic.store(true, Relaxed);
        }
        continues_run
    }

    fn for_each_slot(sought_table: &FingerprintTable) -> Vec<Self> {
        (0..sought_table.slot_count()).map(|_| Self::default()).collect()
    }
}

impl ParseState<'_> {
    /// The verified first occurrence of each of the ascending `unions` that has an earlier one.
    pub(super) fn earlier_occurrences(
        &mut self,
        unions: &[Union],
        window: u64,
    ) -> io::Result<Vec<Option<u64>>> {
        self.report_pass(window);
        let (mut sources, mut unresolved) = self.resolve_by_ends(unions, window)?;
        if !unresolved.is_empty() {
            self.report_pass(window);
            unresolved.sort_unstable_by_key(|string| (string.fingerprint, string.periodic));
            self.compare_at_ends(unions, window, &unresolved)?;
            for Unresolved { index, first, .. } in unresolved {
                sources[index] = Some(first.into_inner()).filter(|&at| at < unions[index].start);
            }
        }
        Ok(sources)
    }

    fn resolve_by_ends(
        &self,
        unions: &[Union],
        window: u64,
    ) -> io::Result<(Vec<Option<u64>>, Vec<Unresolved>)> {
        let windows = self.windows(window);
        let ends = |union: &Union| [union.start, union.start + union.length - window];
        let sought: Vec<u64> = unions.iter().flat_map(ends).collect();
        let fingerprints = windows.fingerprints(&sought)?;
        let sought_table = FingerprintTable::new(&fingerprints);
        let occurrences = Occurrences::for_each_slot(&sought_table);
        let last_start = unions.last().map_or(0, |last| ends(last)[1]);
        let slack = unions.iter().map(|union| union.length - window).max().unwrap_or(0);
        let ranges = self.pieces.windows_to_search(0..last_start, window, slack);
        windows.search(ranges, &sought, &sought_table, || {
            |slot: usize, start| {
                occurrences[slot].record(start, window);
                Ok(())
            }
        })?;

        let (mut sources, mut unresolved) = (vec![None; unions.len()], Vec::new());
        let mut comparer = Comparer::new(self.source);
        for (index, (union, pair)) in unions.iter().zip(fingerprints.as_chunks::<2>().0).enumerate()
        {
            let (slots, overhang) = (pair.map(|end| sought_table.slot(end)), union.length - window);
            let earliest = sought_table
                .first(slots[0])
                .max(sought_table.first(slots[1]).saturating_sub(overhang));
            if earliest >= union.start {
                continue;
            }
            if comparer.equal(earliest, union.start, union.length)? {
                sources[index] = Some(earliest);
                continue;
            }
            let [prefix, suffix] = slots.map(|slot| {
                (occurrences[slot].periodic.load(Relaxed), occurrences[slot].count.load(Relaxed))
            });
            let periodic = prefix.0 && suffix.0;
            let (fingerprint, offset) =
                if periodic || prefix <= suffix { (pair[0], 0) } else { (pair[1], overhang) };
            let first = AtomicU64::new(union.start);
            unresolved.push(Unresolved { fingerprint, offset, periodic, index, earliest, first });
        }
        Ok((sources, unresolved))
    }

    fn compare_at_ends(
        &self,
        unions: &[Union],
        window: u64,
        unresolved: &[Unresolved],
    ) -> io::Result<()> {
        let groups = || unresolved.chunk_by(|one, other| one.fingerprint == other.fingerprint);
        let sought_table =
            FingerprintTable::new(&groups().map(|group| group[0].fingerprint).collect::<Vec<_>>());
        let occurrences = Occurrences::for_each_slot(&sought_table);
        let mut sought_by = vec![&unresolved[..0]; sought_table.slot_count()];
        groups().for_each(|group| sought_by[sought_table.slot(group[0].fingerprint)] = group);

        let (mut from, mut to, mut slack) = (u64::MAX, 0, 0);
        for string in unresolved {
            let union = unions[string.index];
            from = from.min(string.earliest + string.offset);
            to = to.max(union.start + string.offset);
            slack = slack.max(union.length - window);
        }
        let ranges = self.pieces.windows_to_search(from..to, window, slack);
        let sought: Vec<u64> =
            unresolved.iter().map(|it| unions[it.index].start + it.offset).collect();
        self.windows(window).search(ranges, &sought, &sought_table, || {
            let (mut comparer, occurrences, sought_by) =
                (Comparer::scattered(self.source), &occurrences, &sought_by);
            move |slot: usize, position: u64| {
                // If a periodic string occurs in the middle of a run, it also occurs at the start.
                let mid_run = occurrences[slot].record(position, window);
                for string in sought_by[slot].iter().take_while(|it| !(mid_run && it.periodic)) {
                    let (union, start) =
                        (unions[string.index], position.saturating_sub(string.offset));
                    // The bytes outside the window come first, as they are the ones that may differ.
                    let outside = if string.offset == 0 { window } else { 0 };
                    if (string.earliest + 1..string.first.load(Relaxed)).contains(&start)
                        && comparer.equal(
                            start + outside,
                            union.start + outside,
                            union.length - window,
                        )?
                        && comparer.equal(start, union.start, union.length)?
                    {
                        string.first.fetch_min(start, Relaxed);
                    }
                }
                Ok(())
            }
        })
    }
}
