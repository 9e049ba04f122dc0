//! Fingerprints of the text's prefixes at a fixed stride, which spare long windows most of a pass.
//!
//! Every occurrence of a long string has a checkpoint within a stride of its start, and from there
//! a whole number of strides, its *core*, whose fingerprint the table gives without any reading.
//! So sliding over one stride of each sought string shows which checkpoints can have an occurrence.

use std::io;
use std::ops::Range;

use super::{FingerprintTable, Fingerprinter, Windows};
use crate::Source;
use crate::cursor::Cursor;

/// Closer checkpoints would save less than the reads that they cost.
const MIN_STRIDE: u64 = 1024;
/// Keeps the checkpoints of any text within a few tens of megabytes.
const MAX_COUNT: u64 = 1 << 18;
/// A prefix, and while ranges are narrowed, a core and its share of a table.
const BYTES_EACH: u64 = 16 + FingerprintTable::BYTES_PER_KEY;
/// Entering a core in a table takes about as long as sliding over this many windows.
const WINDOWS_PER_CORE: u64 = 16;

pub(crate) struct Checkpoints {
    stride: u64,
    /// The fingerprint of each prefix of a whole number of strides, from the empty one.
    prefixes: Vec<u64>,
}

impl Checkpoints {
    /// The stride at which the table takes at most 12 MiB, and an eighth of any limit.
    pub(crate) fn stride_for(text_len: u64, memory_limit: Option<u64>) -> u64 {
        let affordable = memory_limit.unwrap_or(u64::MAX) / 8 / BYTES_EACH;
        text_len.div_ceil(affordable.clamp(1, MAX_COUNT)).max(MIN_STRIDE)
    }

    /// Reads the text once, on all threads.
    pub(crate) fn new(
        source: &dyn Source,
        fingerprinter: &Fingerprinter,
        stride: u64,
    ) -> io::Result<Self> {
        let mut table = Self { stride, prefixes: vec![0] };
        let starts: Vec<u64> = (0..source.len() / stride).map(|index| index * stride).collect();
        let strides = Windows { source, fingerprinter, checkpoints: &table, length: stride };
        let fingerprints = strides.fingerprints(&starts)?;
        let (shift, mut prefix) = (fingerprinter.shift(stride), 0);
        table.prefixes.extend(fingerprints.into_iter().map(|next| {
            prefix = shift.join(prefix, next);
            prefix
        }));
        Ok(table)
    }

    pub(crate) fn stride(&self) -> u64 {
        self.stride
    }

    pub(crate) fn max_bytes(&self) -> u64 {
        self.prefixes.len() as u64 * BYTES_EACH
    }
}

impl Windows<'_> {
    /// The fingerprint of the window at `start`, from reading at most two strides.
    pub(super) fn fingerprint(&self, cursor: &mut Cursor<'_>, start: u64) -> io::Result<u64> {
        let Checkpoints { stride, prefixes } = self.checkpoints;
        let mut extend = |mut value, from, length| {
            let append = |chunk: &[u8]| value = self.fingerprinter.append(value, chunk);
            cursor.for_each_chunk(from, length, append).map(|()| value)
        };
        if self.length < 2 * stride {
            return extend(0, start, self.length);
        }
        let mut prefix =
            |end: u64| extend(prefixes[(end / stride) as usize], end - end % stride, end % stride);
        let (before, through) = (prefix(start)?, prefix(start + self.length)?);
        Ok(self.fingerprinter.shift(self.length).tail(through, before))
    }

    /// Parts of the ascending `ranges` that hold every occurrence in them of the windows at
    /// `sought`. They are all of it where a search for less would not pay.
    pub(super) fn narrow(
        &self,
        ranges: Vec<Range<u64>>,
        sought: &[u64],
    ) -> io::Result<Vec<Range<u64>>> {
        let Checkpoints { stride, ref prefixes } = *self.checkpoints;
        // Each sought window costs a stride here, and then one around its own occurrence.
        let work = 3 * stride * sought.len() as u64 + WINDOWS_PER_CORE * prefixes.len() as u64;
        if self.length < 4 * stride || ranges.iter().map(|it| it.end - it.start).sum::<u64>() < work
        {
            return Ok(ranges);
        }
        let strides = (self.length + 1) / stride - 1;
        let shift = self.fingerprinter.shift(strides * stride);
        let ends = prefixes.iter().zip(&prefixes[strides as usize..]);
        let cores: Vec<u64> = ends.map(|(&before, &through)| shift.tail(through, before)).collect();
        let table = FingerprintTable::new(&cores);
        let heads = sought.iter().map(|&start| start..start + stride).collect();
        Windows { length: strides * stride, ..*self }.slide(heads, &table, || |_, _| Ok(()))?;

        let mut chunks: Vec<Range<u64>> = Vec::new();
        for range in ranges {
            let last = (range.end - 1).div_ceil(stride).min(cores.len() as u64 - 1);
            for index in range.start.div_ceil(stride)..=last {
                if table.first(table.slot(cores[index as usize])) == u64::MAX {
                    continue;
                }
                let end = index * stride + 1;
                let chunk = end.saturating_sub(stride).max(range.start)..end.min(range.end);
                match chunks.last_mut() {
                    Some(before) if before.end == chunk.start => before.end = chunk.end,
                    _ => chunks.push(chunk),
                }
            }
        }
        Ok(chunks)
    }
}
