//! The step before the search: filtering the regions of a block where that pays.
//!
//! [`detect`] guesses from samples which filter might suit which stretch, and [`trial`] keeps those
//! that win at the λ at hand. The filtered block is then encoded like any other.

mod detect;
mod trial;

use std::borrow::Cow;
use std::mem;

use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::fast::Filter;
use lzkit_codec::fast::filter::{self, Region};
use lzkit_cost::token::{Lambda, Rates};

use super::append;
use super::writer::Writer;
use crate::format::interface::{BlockCoder, Payload, SectionCost};
use crate::format::{Effort, sections};
use crate::memory::Pool;
use crate::workers::Monitor;
use crate::{Filtering, Result};
use detect::{Care, Stretch};
use trial::Trial;

/// Planes that are shorter share a section, as each would pay too much for its own tables.
const SHORTEST_SECTION: usize = 12 << 10;

type Borrowing<'a> = Box<dyn BlockCoder + 'a>;

/// A block with some regions filtered.
struct Filtered<'a> {
    regions: Vec<Region>,
    bytes: Cow<'a, [u8]>,
    writer: Writer<'a>,
    buffers: &'a Pool,
}

impl Drop for Filtered<'_> {
    /// The block is verified next, and can be decoded into the same memory.
    fn drop(&mut self) {
        if let Cow::Owned(buffer) = mem::take(&mut self.bytes) {
            self.buffers.recycle(buffer);
        }
    }
}

self_cell::self_cell!(
    struct Prepared<'a> {
        owner: Filtered<'a>,
        #[covariant]
        dependent: Borrowing,
    }
);

pub(super) struct FilteringCoder<'a> {
    writer: Writer<'a>,
    block: &'a [u8],
    filtering: Filtering,
    stretches: Vec<Stretch>,
    buffers: &'a Pool,
    /// The coder of the last λ. Its index serves again if the next has the same regions.
    last: Option<Prepared<'a>>,
}

impl<'a> FilteringCoder<'a> {
    pub(super) fn new(
        writer: Writer<'a>,
        block: &'a [u8],
        filtering: Filtering,
        buffers: &'a Pool,
    ) -> Self {
        let care = match writer.effort {
            // This takes about a fortieth of the time of effort 1.
            Effort::Greedy(_) => Care { sample: 512, max_stride: 32, stretch_bits: 6 },
            _ => Care { sample: 2048, max_stride: u8::MAX, stretch_bits: 1 },
        };
        let stretches =
            if filtering == Filtering::Auto { detect::stretches(block, care) } else { Vec::new() };
        Self { writer, block, filtering, stretches, buffers, last: None }
    }

    fn prepare(&mut self, lambda: Lambda, monitor: &mut Monitor) -> Result<&mut Prepared<'a>> {
        let Self { writer, block, buffers, .. } = self;
        let regions = match self.filtering {
            Filtering::Always(filter) => filter::regions(
                block,
                0..block.len(),
                filter,
                &Rates { profile: writer.profile, lambda },
            ),
            _ => Trial { writer, block, lambda }.choose(&self.stretches, monitor)?,
        };
        self.last.take_if(|last| last.borrow_owner().regions != regions);
        let is_filtered = self.last.is_none() && !regions.is_empty();
        let buffer = if is_filtered { buffers.take(block.len())? } else { Vec::new() };
        Ok(self.last.get_or_insert_with(|| {
            let writer = Writer { section_starts: section_starts(&regions), ..*writer };
            let bytes = filter::apply_in(buffer, block, &regions);
            let filtered = Filtered { bytes, regions, writer, buffers };
            Prepared::new(filtered, |it| sections::coder(&it.writer, it.writer.effort, &it.bytes))
        }))
    }
}

impl BlockCoder for FilteringCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        is_enough: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        self.prepare(lambda, monitor)?.with_dependent_mut(|filtered, coder| {
            let Some(list) =
                filter::list(&filtered.regions, filtered.bytes.len(), filtered.writer.profile)
            else {
                return coder.encode_until(lambda, is_enough, monitor);
            };
            let (mut start, mut payload) = (Payload::default(), coder.encode(lambda, monitor)?);
            append(&mut start, &list);
            // In place, since a copy could be as large as the block.
            payload.bytes.splice(..0, start.bytes);
            payload.sections.splice(..0, start.sections);
            Ok(payload)
        })
    }

    /// All rates are tried with the filters of the middle one, since an index is dear.
    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        share: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>> {
        self.prepare(lambdas[lambdas.len() / 2], monitor)?.with_dependent_mut(|filtered, coder| {
            let time = filter::picoseconds(&filtered.regions, filtered.writer.profile);
            let costs = coder.estimate(lambdas, share, monitor)?;
            Ok(costs.into_iter().map(|cost| cost + Cost { space: 0, time }).collect())
        })
    }
}

/// Where the bytes change their kind, and so want new prices and codes: at the planes.
fn section_starts(regions: &[Region]) -> Vec<usize> {
    let mut starts = Vec::new();
    for Region { range, filter, .. } in regions {
        if let Filter::Transpose(stride) = *filter {
            let plane = (range.len() / usize::from(stride)).max(1);
            let step = SHORTEST_SECTION.next_multiple_of(plane);
            starts.extend(
                range.clone().step_by(step).take((range.len() / step).max(1)).chain([range.end]),
            );
        }
    }
    starts
}
