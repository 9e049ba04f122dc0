//! The steps that libzstd takes to decode a block.

use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::offset_width;

use super::codes::{CODES, LITERAL_LENGTH, MATCH_LENGTH, OFFSET, REPEAT_CODES, Sequence};
use super::literals::{LiteralsType, SINGLE_STREAM_FACTOR};

/// A match from less far back is copied 8 bytes at a time, each waiting for the last.
pub(super) const NEAR: u32 = 16;

/// A branch of the decoder that the codes of a `field` come to if they are under `end`. It goes one
/// way for those from `first_code` on.
pub(super) struct Branch {
    pub(super) field: usize,
    pub(super) first_code: usize,
    pub(super) end: usize,
    pub(super) step: Step,
}

const fn branch(field: usize, first_code: usize, end: usize, step: Step) -> Branch {
    Branch { field, first_code, end, step }
}

/// For a repeat or a new offset, and for the first repeat code or the other. Then for lengths: they
/// take a second move from about 16 on, and extra bits or more turns of a loop from about 32 and 80.
pub(super) const BRANCHES: [Branch; 7] = [
    branch(OFFSET, REPEAT_CODES as usize, CODES, Step::ZstdCommonBranch),
    branch(OFFSET, 1, REPEAT_CODES as usize, Step::ZstdRareBranch),
    branch(LITERAL_LENGTH, 16, CODES, Step::ZstdRareBranch),
    branch(LITERAL_LENGTH, 22, CODES, Step::ZstdRareBranch),
    branch(MATCH_LENGTH, 14, CODES, Step::ZstdCommonBranch),
    branch(MATCH_LENGTH, 32, CODES, Step::ZstdRareBranch),
    branch(MATCH_LENGTH, 41, CODES, Step::ZstdRareBranch),
];

impl Branch {
    /// How many sequences go each way, given the `counts` of the field's codes.
    pub(super) fn sides(&self, counts: &[u32; CODES]) -> [u64; 2] {
        [&counts[..self.first_code], &counts[self.first_code..self.end]]
            .map(|counts| counts.iter().sum::<u32>().into())
    }
}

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
        5..=8 => Some(Step::ZstdWithin256),
        // A repeat offset continues a read that has already brought the source into the cache.
        _ if is_repeat => None,
        9..=20 => None,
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
    let (mut codes, mut sources) = ([[0; CODES]; 3], [[0; 33]; 2]);
    for sequence in sequences {
        for (counts, code) in codes.iter_mut().zip(sequence.codes) {
            counts[usize::from(code)] += 1;
        }
        sources[usize::from(sequence.codes[OFFSET] < REPEAT_CODES)]
            [offset_width(sequence.offset)] += 1;
        let length = u64::from(sequence.length());
        work[Step::ZstdOutputByte] += length;
        work[Step::ZstdNearByte] += if sequence.offset < NEAR { length } else { 0 };
    }
    // A branch that a share p of the sequences take is mispredicted in proportion to p·(1 − p).
    for branch in &BRANCHES {
        let [below, above] = branch.sides(&codes[branch.field]);
        work[branch.step] += below * above / (below + above).max(1);
    }
    for (counts, is_repeat) in sources.into_iter().zip([false, true]) {
        for (width, count) in counts.into_iter().enumerate() {
            source_step(width, is_repeat).into_iter().for_each(|step| work[step] += count);
        }
    }
    work
}
