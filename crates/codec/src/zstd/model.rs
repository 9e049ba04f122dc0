//! The steps that libzstd takes to decode a block.

use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::offset_width;

use super::codes::{LITERAL_LENGTH, MATCH_LENGTH, OFFSET, REPEAT_CODES, Sequence};
use super::literals::{LiteralsType, SINGLE_STREAM_FACTOR};

/// A match from less far back is copied 8 bytes at a time, each waiting for the last.
pub(super) const NEAR: u32 = 16;

/// A branch of the decoder that goes one way for the codes of a `field` from `first_code` on.
pub(super) struct Branch {
    pub(super) field: usize,
    pub(super) first_code: u8,
    pub(super) step: Step,
}

/// For the first repeat code or any other, and for a repeat or a new offset. Then for lengths, which
/// take a second move or extra bits from about 16 on, and a loop from about 32.
pub(super) const BRANCHES: [Branch; 6] = [
    Branch { field: OFFSET, first_code: 1, step: Step::ZstdOffsetBranch },
    Branch { field: OFFSET, first_code: REPEAT_CODES, step: Step::ZstdOffsetBranch },
    Branch { field: LITERAL_LENGTH, first_code: 16, step: Step::ZstdShortBranch },
    Branch { field: LITERAL_LENGTH, first_code: 22, step: Step::ZstdLongBranch },
    Branch { field: MATCH_LENGTH, first_code: 14, step: Step::ZstdShortBranch },
    Branch { field: MATCH_LENGTH, first_code: 32, step: Step::ZstdLongBranch },
];

/// What a compressed block has, beyond its sequences.
pub(super) struct Outline {
    pub(super) literals: usize,
    /// The bytes of their section.
    pub(super) literals_len: usize,
    pub(super) literals_type: LiteralsType,
    pub(super) is_single_stream: bool,
    /// The states of the tables that it describes.
    pub(super) built_states: u32,
}

/// The step of reading a source whose offset has `width` bits, if that takes any time.
pub(super) fn source_step(width: usize, is_repeat: bool) -> Option<Step> {
    match width {
        ..=4 => Some(Step::ZstdWithin16),
        // A repeat offset continues a read that has already brought the source into the cache.
        _ if is_repeat => None,
        5..=20 => None,
        21 => Some(Step::ZstdWithin2M),
        22 => Some(Step::ZstdWithin4M),
        23.. => Some(Step::ZstdBeyond4M),
    }
}

/// The steps of a raw block, or of a run.
pub(super) fn stored_work(size: usize) -> Work {
    let mut work = Work::default();
    work[Step::StoredByte] = size as u64;
    work
}

/// The steps of a compressed block.
pub(super) fn work(outline: &Outline, sequences: &[Sequence]) -> Work {
    let (mut work, literals, all) =
        (Work::default(), outline.literals as u64, sequences.len() as u64);
    work[Step::ZstdBlock] = 1;
    work[Step::ZstdFseState] = outline.built_states.into();
    work[Step::ZstdHuffmanTable] = (outline.literals_type == LiteralsType::NewCode).into();
    if matches!(outline.literals_type, LiteralsType::NewCode | LiteralsType::LastCode) {
        work[Step::ZstdHuffmanByte] =
            literals * if outline.is_single_stream { SINGLE_STREAM_FACTOR } else { 1 };
        work[Step::ZstdHuffmanBit] = 8 * outline.literals_len as u64;
    }
    work[Step::ZstdSequence] = all;
    work[Step::ZstdOutputByte] = literals;
    let (mut taken, mut sources) = ([0; BRANCHES.len()], [[0; 33]; 2]);
    for sequence in sequences {
        for (taken, branch) in taken.iter_mut().zip(&BRANCHES) {
            *taken += u64::from(sequence.codes[branch.field] >= branch.first_code);
        }
        sources[usize::from(sequence.codes[OFFSET] < REPEAT_CODES)]
            [offset_width(sequence.offset)] += 1;
        let length = u64::from(sequence.length());
        work[Step::ZstdOutputByte] += length;
        work[Step::ZstdNearByte] += if sequence.offset < NEAR { length } else { 0 };
    }
    // A branch that a share p of the sequences take is mispredicted in proportion to p·(1 − p).
    for (taken, branch) in taken.into_iter().zip(&BRANCHES) {
        work[branch.step] += taken * (all - taken) / all.max(1);
    }
    work[Step::ZstdRepeatOffset] = sources[1].iter().sum();
    for (counts, is_repeat) in sources.into_iter().zip([false, true]) {
        for (width, count) in counts.into_iter().enumerate() {
            source_step(width, is_repeat).into_iter().for_each(|step| work[step] += count);
        }
    }
    work
}
