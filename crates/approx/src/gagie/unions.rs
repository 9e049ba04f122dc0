//! Finding earlier occurrences of strings of many lengths, in space that follows their number.
//!
//! Strings within a factor of 1.5 in length share a window length, and each is known by the two
//! windows at its ends. (Length classes and the treatment of periodic strings follow Fischer,
//! Gagie, Gawrychowski and Kociumaka, ESA 2015.) A first pass finds where each end first occurs,
//! which settles most strings. A second compares the others wherever their rarer end occurs.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

use super::Run;
use crate::cursor::Comparer;
use crate::window::Dictionary;

/// The most that a search holds for each string.
pub(super) const BYTES_EACH: u64 = 2 * (16 + Dictionary::BYTES_PER_KEY + 24) + 96;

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

/// A string that the first pass did not settle.
struct Suspect {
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
    fn note(&self, start: u64, window: u64) -> bool {
        let latest = self.latest.load(Relaxed);
        self.latest.store(start + 1, Relaxed);
        self.count.store(self.count.load(Relaxed).saturating_add(1), Relaxed);
        let continues_run = latest > 0 && start.wrapping_sub(latest) < window / 4;
        if continues_run {
            self.periodic.store(true, Relaxed);
        }
        continues_run
    }

    fn for_each_slot(dictionary: &Dictionary) -> Vec<Self> {
        (0..dictionary.slot_count()).map(|_| Self::default()).collect()
    }
}

impl Run<'_> {
    /// The verified first occurrence of each of the ascending `unions` that has an earlier one.
    pub(super) fn earlier_occurrences(
        &mut self,
        unions: &[Union],
        window: u64,
    ) -> io::Result<Vec<Option<u64>>> {
        self.announce_pass(window);
        let (mut sources, mut suspects) = self.settle_by_ends(unions, window)?;
        if !suspects.is_empty() {
            self.announce_pass(window);
            suspects.sort_unstable_by_key(|suspect| (suspect.fingerprint, suspect.periodic));
            self.compare_at_ends(unions, window, &suspects)?;
            for Suspect { index, first, .. } in suspects {
                sources[index] = Some(first.into_inner()).filter(|&at| at < unions[index].start);
            }
        }
        Ok(sources)
    }

    fn settle_by_ends(
        &self,
        unions: &[Union],
        window: u64,
    ) -> io::Result<(Vec<Option<u64>>, Vec<Suspect>)> {
        let windows = self.windows(window);
        let ends = |union: &Union| [union.start, union.start + union.length - window];
        let sought: Vec<u64> = unions.iter().flat_map(ends).collect();
        let fingerprints = windows.fingerprints(&sought)?;
        let dictionary = Dictionary::new(&fingerprints);
        let occurrences = Occurrences::for_each_slot(&dictionary);
        let last_start = unions.last().map_or(0, |last| ends(last)[1]);
        let slack = unions.iter().map(|union| union.length - window).max().unwrap_or(0);
        let ranges = self.pieces.windows_to_search(0..last_start, window, slack);
        windows.search(ranges, &sought, &dictionary, || {
            |slot: usize, start| {
                occurrences[slot].note(start, window);
                Ok(())
            }
        })?;

        let (mut sources, mut suspects) = (vec![None; unions.len()], Vec::new());
        let mut comparer = Comparer::new(self.source);
        for (index, (union, pair)) in unions.iter().zip(fingerprints.as_chunks::<2>().0).enumerate()
        {
            let (slots, overhang) = (pair.map(|end| dictionary.slot(end)), union.length - window);
            let earliest =
                dictionary.first(slots[0]).max(dictionary.first(slots[1]).saturating_sub(overhang));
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
            suspects.push(Suspect { fingerprint, offset, periodic, index, earliest, first });
        }
        Ok((sources, suspects))
    }

    fn compare_at_ends(
        &self,
        unions: &[Union],
        window: u64,
        suspects: &[Suspect],
    ) -> io::Result<()> {
        let groups = || suspects.chunk_by(|one, other| one.fingerprint == other.fingerprint);
        let dictionary =
            Dictionary::new(&groups().map(|group| group[0].fingerprint).collect::<Vec<_>>());
        let occurrences = Occurrences::for_each_slot(&dictionary);
        let mut sought_by = vec![&suspects[..0]; dictionary.slot_count()];
        groups().for_each(|group| sought_by[dictionary.slot(group[0].fingerprint)] = group);

        let (mut from, mut to, mut slack) = (u64::MAX, 0, 0);
        for suspect in suspects {
            let union = unions[suspect.index];
            from = from.min(suspect.earliest + suspect.offset);
            to = to.max(union.start + suspect.offset);
            slack = slack.max(union.length - window);
        }
        let ranges = self.pieces.windows_to_search(from..to, window, slack);
        let sought: Vec<u64> =
            suspects.iter().map(|it| unions[it.index].start + it.offset).collect();
        self.windows(window).search(ranges, &sought, &dictionary, || {
            let (mut comparer, occurrences, sought_by) =
                (Comparer::scattered(self.source), &occurrences, &sought_by);
            move |slot: usize, position: u64| {
                // If a periodic string occurs in the middle of a run, it also occurs at the start.
                let mid_run = occurrences[slot].note(position, window);
                for suspect in sought_by[slot].iter().take_while(|it| !(mid_run && it.periodic)) {
                    let (union, start) =
                        (unions[suspect.index], position.saturating_sub(suspect.offset));
                    // The bytes outside the window come first, as they are the ones that may differ.
                    let outside = if suspect.offset == 0 { window } else { 0 };
                    if (suspect.earliest + 1..suspect.first.load(Relaxed)).contains(&start)
                        && comparer.equal(
                            start + outside,
                            union.start + outside,
                            union.length - window,
                        )?
                        && comparer.equal(start, union.start, union.length)?
                    {
                        suspect.first.fetch_min(start, Relaxed);
                    }
                }
                Ok(())
            }
        })
    }
}
