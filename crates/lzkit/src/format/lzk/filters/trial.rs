//! Choosing filters by trial: a stretch keeps one only if that lowers bits + λ·time in a quick parse.

use std::ops::Range;

use lzkit_bicriteria::greedy::Strategy;
use lzkit_codec::fast::Filter;
use lzkit_codec::fast::filter::{self, Region, TRANSPOSED};
use lzkit_cost::token::{BIT, Lambda, Rates};

use super::detect::Stretch;
use super::section_starts;
use crate::Result;
use crate::format::lzk::writer::Writer;
use crate::format::{Effort, sections};
use crate::workers::Monitor;

/// Data may change its kind and keep its stride, so a stretch of records is tried in parts this long.
const PART: usize = 4 * TRANSPOSED;
/// A part's sample is one part in this many of it, or else the shortest that shows anything.
const SAMPLE_SHARE: usize = 32;
const SHORTEST_SAMPLE: usize = 8 << 10;

/// A sample's verdict may be wrong by one part in this many, either way: it has few sources to copy
/// from, and its planes are too short for tables of their own.
const SAMPLE_ERROR: u64 = 10;

/// What a filter of `len` bytes of records must save beyond its `cost` in a greedy parse. A shortest
/// path gains more on the plain bytes, above all if they are nearly all matches.
fn margin(cost: u64, len: usize) -> u64 {
    cost / 60 + (cost / 7).min(len as u64 * u64::from(BIT) / 16)
}

pub(super) struct Trial<'a> {
    pub(super) writer: &'a Writer<'a>,
    pub(super) block: &'a [u8],
    pub(super) lambda: Lambda,
}

/// A range of the block, and the regions that filter it.
struct Part {
    range: Range<usize>,
    regions: Vec<Region>,
}

impl Trial<'_> {
    /// The regions that pay, ascending.
    pub(super) fn choose(
        &self,
        stretches: &[Stretch],
        monitor: &mut Monitor,
    ) -> Result<Vec<Region>> {
        let is_greedy = matches!(self.writer.effort, Effort::Greedy(_));
        let mut parts = Vec::new();
        for Stretch { range, filter } in stretches {
            let Filter::Transpose(stride) = *filter else {
                // A sample is too short to call a function twice, so only the time can be weighed.
                parts.extend(
                    Some(self.part(range.clone(), *filter))
                        .filter(|it| self.code_may_pay(it, is_greedy)),
                );
                continue;
            };
            let size =
                range.len().div_ceil(range.len().div_ceil(PART)).next_multiple_of(stride.into());
            for start in range.clone().step_by(size) {
                let range = start..range.end.min(start + size);
                let filter = self.best_on_sample(&range, stride, is_greedy, monitor)?;
                parts.extend(filter.map(|filter| self.part(range, filter)));
            }
        }
        if !is_greedy && !parts.is_empty() {
            parts = self.confirm(parts, monitor)?;
        }
        Ok(parts.into_iter().flat_map(|part| part.regions).collect())
    }

    fn rates(&self) -> Rates<'_> {
        Rates { profile: self.writer.profile, lambda: self.lambda }
    }

    fn part(&self, range: Range<usize>, filter: Filter) -> Part {
        Part { regions: filter::regions(self.block, range.clone(), filter, &self.rates()), range }
    }

    /// The price of restoring `regions`.
    fn price(&self, regions: &[Region]) -> u64 {
        self.lambda.price(filter::picoseconds(regions, self.writer.profile))
    }

    /// Whether a filter of code is quick enough for what it usually saves, or at best.
    fn code_may_pay(&self, part: &Part, is_usual: bool) -> bool {
        let saved_bytes = part.range.len() / if is_usual { 20 } else { 8 };
        self.price(&part.regions) < self.lambda.cost(saved_bytes, 0)
    }

    /// The filter at `stride` that does best on a sample of `range`, if it is sure to beat none. Unless
    /// this trial `is_final`, it need only have a chance.
    fn best_on_sample(
        &self,
        range: &Range<usize>,
        stride: u8,
        is_final: bool,
        monitor: &mut Monitor,
    ) -> Result<Option<Filter>> {
        // Slices from all over the part, each of whole records.
        const SLICES: usize = 4;
        let records = range.len() / usize::from(stride);
        let len = (range.len() / SAMPLE_SHARE)
            .max(SHORTEST_SAMPLE)
            .div_ceil(SLICES * usize::from(stride));
        let len = len.min(records / SLICES);
        let slice = |slice: usize| {
            let first = (records - len) * (2 * slice + 1) / (2 * SLICES);
            &self.block[range.start + first * usize::from(stride)..][..len * usize::from(stride)]
        };
        let sample = (0..SLICES).map(slice).collect::<Vec<_>>().concat();
        if sample.is_empty() {
            return Ok(None);
        }
        let (trial, whole) = (Trial { block: &sample, ..*self }, 0..sample.len());
        let effort = if is_final { Effort::Greedy(Strategy::OneTable) } else { Effort::HashPath };
        let mut cost = |filter: Option<Filter>| {
            let regions = filter.map_or(Vec::new(), |it| trial.part(whole.clone(), it).regions);
            trial.costs(&regions, &[], effort, monitor).map(|costs| costs[0])
        };
        let plain = cost(None)?;
        let error = plain / SAMPLE_ERROR;
        let mut best = (if is_final { plain - error } else { plain + error }, None);
        let delta = (!is_final && stride > 1).then_some(Filter::Delta(stride));
        for filter in [Filter::Transpose(stride)].into_iter().chain(delta) {
            best = best.min((cost(Some(filter))?, Some(filter)));
        }
        Ok(best.1)
    }

    /// Keeps the parts that also win in a parse of the whole block, which sees their far sources.
    fn confirm(&self, mut parts: Vec<Part>, monitor: &mut Monitor) -> Result<Vec<Part>> {
        let bounds: Vec<_> =
            parts.iter().flat_map(|part| [part.range.start, part.range.end]).collect();
        // The cost of each gap and each part in turn, with the margin on those that are filtered.
        let mut costs = |is_kept: &[bool]| -> Result<Vec<u64>> {
            let kept = || parts.iter().enumerate().filter(|&(index, _)| is_kept[index]);
            let regions: Vec<_> = kept().flat_map(|(_, part)| part.regions.clone()).collect();
            let mut costs =
                self.costs(&regions, &bounds, Effort::Greedy(Strategy::TwoTables), monitor)?;
            for (index, part) in kept() {
                let is_code = matches!(part.regions[0].filter, Filter::X86 | Filter::Arm64);
                costs[2 * index + 1] +=
                    if is_code { 0 } else { margin(costs[2 * index + 1], part.range.len()) };
            }
            Ok(costs)
        };
        let [none, all] = [false, true].map(|is_kept| vec![is_kept; parts.len()]);
        let (plain, filtered) = (costs(&none)?, costs(&all)?);
        let wins: Vec<_> =
            (0..parts.len()).map(|it| filtered[2 * it + 1] < plain[2 * it + 1]).collect();
        // A part cannot copy from one that is filtered otherwise, so a mix may lose to both.
        let mixed = if wins == none || wins == all { None } else { Some((costs(&wins)?, wins)) };
        let choices = [(plain, none), (filtered, all)].into_iter().chain(mixed);
        let best = choices.min_by_key(|(costs, _)| costs.iter().sum::<u64>());
        let mut is_kept = best.into_iter().flat_map(|(_, is_kept)| is_kept);
        parts.retain(|_| is_kept.next() == Some(true));
        Ok(parts)
    }

    /// The bits + λ·time of the block with these `regions`, between each two of the ascending
    /// `bounds` and its ends.
    fn costs(
        &self,
        regions: &[Region],
        bounds: &[usize],
        effort: Effort,
        monitor: &mut Monitor,
    ) -> Result<Vec<u64>> {
        let filtered = filter::apply(self.block, regions);
        let mut starts = [section_starts(regions).as_slice(), bounds].concat();
        starts.sort_unstable();
        let writer = Writer { effort, section_starts: starts, ..*self.writer };
        let mut coder = sections::coder(&writer, effort, &filtered);
        let payload = monitor.aside(|monitor| coder.encode(self.lambda, monitor))?;

        let (mut costs, mut start) = (vec![0; bounds.len() + 1], 0);
        let place = |start: usize| bounds.partition_point(|&bound| bound <= start);
        for section in &payload.sections {
            costs[place(start)] += self.lambda.cost(section.cost.space as usize, section.cost.time);
            start += section.size;
        }
        for region in regions {
            costs[place(region.range.start)] += self.price(std::slice::from_ref(region));
        }
        Ok(costs)
    }
}
