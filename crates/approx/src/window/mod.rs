//! Searching a text for many strings of one length, in one pass of a Karp-Rabin window.

mod checkpoints;
mod fingerprint;
mod table;

use std::io;
use std::ops::Range;

use rayon::prelude::*;

use crate::Source;
use crate::cursor::{CURSOR_BYTES, Cursor};
pub(crate) use checkpoints::Checkpoints;
pub(crate) use fingerprint::Fingerprinter;
use fingerprint::{RollingHash, reduce};
use table::Filter;
pub(crate) use table::FingerprintTable;

/// The windows that are rolled between two rounds of table look-ups.
const BATCH: usize = 1024;
/// A thread takes at least this many windows at a time.
const MIN_WINDOWS_PER_TASK: u64 = 1 << 16;

/// The windows of one length in a text.
#[derive(Clone, Copy)]
pub(crate) struct Windows<'a> {
    pub(crate) source: &'a dyn Source,
    pub(crate) fingerprinter: &'a Fingerprinter,
    pub(crate) checkpoints: &'a Checkpoints,
    pub(crate) length: u64,
}

impl Windows<'_> {
    /// The most that each thread holds in buffers.
    pub(crate) const THREAD_BYTES: u64 = 5 * CURSOR_BYTES as u64;

    /// The fingerprints of the windows at `starts`, which should mostly ascend.
    pub(crate) fn fingerprints(&self, starts: &[u64]) -> io::Result<Vec<u64>> {
        let mut fingerprints = starts.to_vec();
        fingerprints.par_iter_mut().try_for_each_init(
            || Cursor::sequential(self.source),
            |cursor, entry| self.fingerprint(cursor, *entry).map(|value| *entry = value),
        )?;
        Ok(fingerprints)
    }

    /// Records in the table where, among the windows that start in the ascending `ranges`, each
    /// of its fingerprints first occurs. They are those of the windows at `sought`.
    ///
    /// A visitor gets the slot and start of every occurrence. Each thread makes its own.
    pub(crate) fn search<V: FnMut(usize, u64) -> io::Result<()>>(
        &self,
        ranges: Vec<Range<u64>>,
        sought: &[u64],
        table: &FingerprintTable,
        new_visitor: impl Fn() -> V + Sync,
    ) -> io::Result<()> {
        self.slide(self.narrow(ranges, sought)?, table, new_visitor)
    }

    /// Tries every window that starts in `ranges`, on all threads.
    fn slide<V: FnMut(usize, u64) -> io::Result<()>>(
        &self,
        ranges: Vec<Range<u64>>,
        table: &FingerprintTable,
        new_visitor: impl Fn() -> V + Sync,
    ) -> io::Result<()> {
        let rolling_hash = self.fingerprinter.rolling_hash(self.length);
        self.split_among_threads(ranges).into_par_iter().try_for_each_init(
            || (RollingWindow::new(self.source), new_visitor()),
            |(slide, visit), range| {
                slide.run(self, &rolling_hash, table.filter(), range, |value, start| {
                    table.record(value, start).map_or(Ok(()), |slot| visit(slot, start))
                })
            },
        )
    }

    /// Cuts long ranges so that all threads have work. Each cut costs one fingerprint.
    fn split_among_threads(&self, ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
        let total: u64 = ranges.iter().map(|range| range.end - range.start).sum();
        let share = total.div_ceil(rayon::current_num_threads() as u64);
        let share = share.min(self.length.saturating_mul(16)).max(MIN_WINDOWS_PER_TASK);
        let cut = |range: Range<u64>| {
            let starts = std::iter::successors(Some(range.start), move |start| Some(start + share));
            starts
                .take_while(move |&start| start < range.end)
                .map(move |start| start..range.end.min(start + share))
        };
        ranges.into_iter().flat_map(cut).collect()
    }
}

/// One thread's window.
struct RollingWindow<'a> {
    leaving: Cursor<'a>,
    entering: Cursor<'a>,
    batch: Box<Batch>,
}

impl<'a> RollingWindow<'a> {
    fn new(source: &'a dyn Source) -> Self {
        Self {
            leaving: Cursor::sequential(source),
            entering: Cursor::sequential(source),
            batch: Box::new(Batch { values: [0; _], offsets: [0; _], len: 0 }),
        }
    }

    /// Gives `candidate` the fingerprint and start of at least the windows that `filter` holds.
    fn run(
        &mut self,
        windows: &Windows<'_>,
        rolling_hash: &RollingHash,
        filter: Filter<'_>,
        range: Range<u64>,
        mut candidate: impl FnMut(u64, u64) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut value = windows.fingerprint(&mut self.entering, range.start)?;
        candidate(value, range.start)?;
        let mut start = range.start;
        while start + 1 < range.end {
            let leaving = self.leaving.fetch(start, range.end - 1 - start)?;
            let entering = self.entering.fetch(start + windows.length, range.end - 1 - start)?;
            let count = leaving.len().min(entering.len()).min(BATCH);
            value =
                self.batch.roll(rolling_hash, filter, value, &leaving[..count], &entering[..count]);
            for (&value, &offset) in
                self.batch.values[..self.batch.len].iter().zip(&self.batch.offsets)
            {
                candidate(reduce(value), start + 1 + u64::from(offset))?;
            }
            start += count as u64;
        }
        Ok(())
    }
}

/// The windows of a batch that passed the filter.
struct Batch {
    values: [u64; BATCH],
    offsets: [u16; BATCH],
    len: usize,
}

impl Batch {
    /// The hot loop. It has no branch that depends on the text.
    #[inline(never)]
    fn roll(
        &mut self,
        rolling_hash: &RollingHash,
        filter: Filter<'_>,
        mut value: u64,
        leaving: &[u8],
        entering: &[u8],
    ) -> u64 {
        let mut len = 0;
        for (offset, (&leaving, &entering)) in leaving.iter().zip(entering).enumerate() {
            value = rolling_hash.roll(value, leaving, entering);
            self.values[len % BATCH] = value;
            self.offsets[len % BATCH] = offset as u16;
            len += usize::from(filter.may_hold(value));
        }
        self.len = len;
        value
    }
}
