//! Counting the steps that decoding takes, which a profile turns into time.

use std::ops::Range;

use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::{SHORT_MATCH, Token};

use super::Error;
use super::section::{Layout, Section, Sections};
use super::shape::MoveWidths;
use super::stream::{Stream, StreamBuffers};
use super::token::{QUICK_LITERALS, TokenReader};

/// The steps that [`decode`](super::decode) takes on the payload of a block of `size` bytes.
///
/// # Errors
///
/// If a header or a stream is malformed. Distances and totals are not checked.
pub fn survey(payload: &[u8], size: usize) -> Result<Work, Error> {
    survey_sections(payload, 0..size)
}

pub(super) fn survey_sections(bytes: &[u8], range: Range<usize>) -> Result<Work, Error> {
    let (mut buffers, mut work) = (StreamBuffers::default(), Work::default());
    let mut sections = Sections::new(bytes, range, &mut buffers);
    while let Some(section) = sections.next()? {
        count_section(&section, &mut work);
        let (mut reader, mut spanned) = (TokenReader::default(), 0);
        let mut before = reader;
        while let Some(token) = reader.next(&section)? {
            match section.layout {
                Layout::Packed(table) => {
                    let shape = table.shapes()[usize::from(section.heads.bytes()[before.head])];
                    work[Step::PackedEscape] += u64::from(shape.is_counted() || overlaps(token));
                    count_copies(token, &before.repeat_offsets[..1], false, &mut work);
                }
                Layout::Dense { .. } => {
                    work[Step::DenseToken] += 1;
                    work[Step::DenseEscape] += u64::from(token.literals as usize > QUICK_LITERALS)
                        + u64::from(token.length as usize > SHORT_MATCH || overlaps(token));
                    count_copies(token, &before.repeat_offsets, true, &mut work);
                }
            }
            (before, spanned) = (reader, spanned + token.span() as u64);
        }
        let size = (section.end - section.start) as u64;
        work[Step::OutputByte] += spanned.min(size);
        work[Step::StoredByte] += size.saturating_sub(spanned);
    }
    Ok(work)
}

/// The steps of one packed token with these moves.
pub(super) fn token_work(moves: MoveWidths) -> Work {
    let mut work = Work::default();
    work[Step::PackedToken] = 1;
    work[Step::WideLiterals] = (moves.literals / 16).into();
    work[Step::WideCopy] = (moves.matches / 32).into();
    work
}

/// Counts the steps that do not depend on what each token says.
fn count_section(section: &Section, work: &mut Work) {
    work[Step::Section] += 1;
    let lengths = match section.layout {
        Layout::Dense { lengths } => lengths,
        Layout::Packed(table) => {
            work[Step::TableEntry] += table.shapes().len() as u64;
            let (token, tokens) = (token_work(table.moves()), section.heads.bytes().len() as u64);
            Step::ALL.iter().for_each(|&step| work[step] += token[step] * tokens);
            Stream::default()
        }
    };
    for stream in [section.counts, section.literals, section.heads, lengths] {
        work[Step::HuffmanByte] += if stream.was_coded { stream.bytes().len() as u64 } else { 0 };
        work[Step::HuffmanTable] += u64::from(stream.pieces);
    }
}

fn overlaps(token: Token) -> bool {
    token.distance < token.length
}

fn count_copies(token: Token, repeats: &[u32], prefetched: bool, work: &mut Work) {
    let long_bytes = |count: u32| u64::from(count).saturating_sub(SHORT_MATCH as u64);
    work[Step::LongByte] += long_bytes(token.literals) + long_bytes(token.length);
    if token.length > 0 {
        work[Step::Overlap] += u64::from(overlaps(token));
        let (width, repeated) = (token.distance.ilog2() + 1, repeats.contains(&token.distance));
        work[Step::source(width, repeated, prefetched)] += 1;
    }
}
