//! From a position in the text to its group: a table of equal buckets, then a short binary search.

use core::ops::Range;

use super::pages::Pages;
use super::{Error, u32_at};

/// Checks all of the directory, of which a read sees little: that the groups tile the text, and
/// that each bucket names its own.
pub(super) fn verify(pages: &Pages) -> Result<(), Error> {
    let header = pages.header();
    let (mut bucket, mut position) = (0, 0);
    for group in 0..header.groups {
        let (positions, _) = extents(pages, group)?;
        if positions.start != position || positions.is_empty() {
            return Err(Error::Malformed("its groups are out of order"));
        }
        position = positions.end;
        let buckets_end = match group + 1 == header.groups {
            true => header.bucket_entries() as usize,
            false => position.div_ceil(1 << header.bucket_shift),
        };
        while bucket < buckets_end {
            if u32_at(pages.window(header.buckets_start() + 4 * bucket)?, 0)? != group {
                return Err(Error::Malformed("a bucket names the wrong group"));
            }
            bucket += 1;
        }
    }
    let is_whole = position == header.size as usize;
    if is_whole { Ok(()) } else { Err(Error::Malformed("its groups end before the text does")) }
}

/// The number of the group that holds `position`, if the directory is sound.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn find(pages: &Pages, position: usize) -> Result<u32, Error> {
    let header = pages.header();
    let bucket = pages.window(header.buckets_start() + 4 * (position >> header.bucket_shift))?;
    let (mut first, last) = (u32_at(bucket, 0)?, u32_at(bucket, 4)?);
    if first > last || last >= header.groups {
        return Err(Error::Malformed("a bucket names groups that do not exist"));
    }
    let mut candidates = last - first + 1;
    while candidates > 1 {
        let middle = first + candidates / 2;
        let start = u32_at(entry(pages, middle)?, 0)? as usize;
        first = core::hint::select_unpredictable(start <= position, middle, first);
        candidates -= candidates / 2;
    }
    Ok(first)
}

/// A group's positions in the text, and its bytes in the content.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn extents(pages: &Pages, group: u32) -> Result<(Range<usize>, Range<usize>), Error> {
    let header = pages.header();
    if group >= header.groups {
        return Err(Error::Malformed("its groups end before the text does"));
    }
    let entries = entry(pages, group)?;
    let positions = u32_at(entries, 0)? as usize..u32_at(entries, 8)? as usize;
    let (start, end) = (u32_at(entries, 4)?, u32_at(entries, 12)?);
    let base = header.groups_start() as u32;
    if start > end || end > header.content_len - base || positions.end > header.size as usize {
        return Err(Error::Malformed("a group lies beyond the end"));
    }
    Ok((positions, (base + start) as usize..(base + end) as usize))
}

#[inline(always)]
fn entry<'a>(pages: &'a Pages, group: u32) -> Result<&'a [u8], Error> {
    pages.window(pages.header().entries_start() as usize + 8 * group as usize)
}
