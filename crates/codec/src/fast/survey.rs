//! Counting the steps that decoding takes, which a profile turns into time.

use std::ops::Range;

use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::{Repeats, SHORT_COPY, Token};

use super::section::{Layout, Sections};
use super::token::{Cursor, QUICK_LITERALS};
use super::{Error, tuned};

/// The steps that [`decode`](super::decode) takes on the payload of a block of `size` bytes.
///
/// # Errors
///
/// If a header or a stream is malformed. Distances and totals are not checked.
pub fn survey(payload: &[u8], size: usize) -> Result<Work, Error> {
    survey_sections(payload, 0..size)
}

pub(super) fn survey_sections(bytes: &[u8], range: Range<usize>) -> Result<Work, Error> {
    let (mut sections, mut work) =
        (Sections::new(bytes, range, tuned::lanes::decode), Work::default());
    while let Some(section) = sections.next()? {
        let (mut cursor, mut spanned) = (Cursor::default(), 0);
        let mut before = cursor;
        while let Some(token) = cursor.next(&section)? {
            match section.layout {
                Layout::Packed(table) => {
                    let shape = table.shapes[usize::from(section.heads.room[before.head])];
                    work[Step::PackedEscape] += u64::from(shape.is_counted() || overlaps(token));
                    count_copies(token, &before.repeats.0[..1], false, &mut work);
                }
                Layout::Dense { .. } => {
                    work[Step::DenseToken] += 1;
                    work[Step::DenseEscape] += u64::from(token.literals as usize > QUICK_LITERALS)
                        + u64::from(token.length as usize > SHORT_COPY || overlaps(token));
                    let Repeats(repeats) = before.repeats;
                    count_copies(token, &repeats, true, &mut work);
                }
            }
            (before, spanned) = (cursor, spanned + token.span() as u64);
        }
        if let Layout::Packed(table) = section.layout {
            let token = table.moves.token_work();
            Step::ALL.iter().for_each(|&step| work[step] += token[step] * section.heads.len as u64);
        }
        let size = (section.end - section.start) as u64;
        work[Step::OutputByte] += spanned.min(size);
        work[Step::StoredByte] += size.saturating_sub(spanned);
    }
    work += &sections.work;
    Ok(work)
}

fn overlaps(token: Token) -> bool {
    token.distance < token.length
}

fn count_copies(token: Token, repeats: &[u32], prefetched: bool, work: &mut Work) {
    let long_bytes = |count: u32| u64::from(count).saturating_sub(SHORT_COPY as u64);
    work[Step::LongByte] += long_bytes(token.literals) + long_bytes(token.length);
    if token.length > 0 {
        work[Step::Overlap] += u64::from(overlaps(token));
        let (width, repeated) = (token.distance.ilog2() + 1, repeats.contains(&token.distance));
        work[Step::source(width, repeated, prefetched)] += 1;
    }
}
