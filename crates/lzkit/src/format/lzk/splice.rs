//! Joining the start of one payload to the end of another.

use lzkit_codec::fast::filter::{self, Region, Regions};
use lzkit_codec::fast::{Encoded, Encoder, Error, Filter};
use lzkit_cost::token::{Lambda, Rates};

use super::{append, cuts};
use crate::Profile;
use crate::format::interface::{KeptSection, Payload, kept_sections};

/// A filter of code can change so many bytes before the end of its region, if that moves.
const INSTRUCTION: usize = 8;

/// See [`OutputFormat::splice`](crate::format::OutputFormat::splice).
pub(super) fn splice(
    profile: &Profile,
    block: &[u8],
    [prefix, suffix]: [&Payload; 2],
    mut position: usize,
) -> Result<Payload, Error> {
    let (mut regions, later) = (regions_of(prefix)?, regions_of(suffix)?);
    // The sections from here on were parsed in a text that differs from the joined one.
    let mut stale = usize::MAX;
    if regions != later {
        position -= position % 4;
        // Part of a transposition is another transposition, for which no token is of use.
        let is_cut = |region: &&Region, at: usize| {
            matches!(region.filter, Filter::Transpose(_))
                && region.range.start < at
                && at < region.range.end
        };
        while let Some(region) = regions.iter().chain(&later).find(|it| is_cut(it, position)) {
            position = region.range.start;
        }
        regions.iter_mut().for_each(|region| region.range.end = region.range.end.min(position));
        regions.extend(later.into_iter().map(|mut region| {
            region.range.start = region.range.start.max(position);
            region
        }));
        regions.retain(|region| !region.range.is_empty());
        stale = position.saturating_sub(INSTRUCTION);
    }

    let (text, mut spliced) = (filter::apply(block, &regions), Payload::default());
    filter::list(&regions, block.len(), profile).inspect(|list| append(&mut spliced, list));
    let encoder = Encoder::new(Rates { profile, lambda: Lambda::SMALLEST }, cuts::optimal);
    for KeptSection { section, bytes, range, kept } in kept_sections([prefix, suffix], position) {
        let is_intact = kept == range && kept.end <= stale;
        let (picoseconds, version) = (section.cost.time, section.version);
        let section = Encoded { range, bytes: bytes.to_vec(), picoseconds, version };
        append(
            &mut spliced,
            &if is_intact { section } else { encoder.cut(&text, &section, kept)? },
        );
    }
    Ok(spliced)
}

/// Ascending.
fn regions_of(payload: &Payload) -> Result<Vec<Region>, Error> {
    let regions = Regions::split_off(&mut payload.bytes.as_slice(), payload.size())?;
    let mut regions = regions.collect::<Result<Vec<_>, _>>()?;
    regions.reverse();
    Ok(regions)
}
