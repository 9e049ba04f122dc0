//! Reading the sequences of blocks back, to count their steps or to cut them. It decodes no literal
//! and copies no match: other decoders are the point of this format.

use std::ops::Range;

use lzkit_cost::profile::Work;

use super::block::{BlockType, Header};
use super::codes::{ALPHABETS, LITERAL_LENGTH, MATCH_LENGTH, Match, OFFSET, Repeats, Sequence};
use super::fse::Distribution;
use super::literals::{LiteralsType, SIZE_WIDTHS};
use super::model::{self, Outline};
use super::sequences::{MANY_SEQUENCES, Mode};
use crate::bits::bits_at;

/// The steps that libzstd takes to decode `blocks`, or `None` if they are not whole and valid.
pub fn survey(blocks: &[u8]) -> Option<Work> {
    let mut work = Work::default();
    read_blocks(blocks, 0)?.iter().for_each(|block| work += &block.work);
    Some(work)
}

pub(super) struct Block {
    /// What it decodes to.
    pub(super) range: Range<usize>,
    pub(super) matches: Vec<Match>,
    pub(super) has_coded_literals: bool,
    work: Work,
}

/// Reads `bytes`, whose content starts at `position`.
pub(super) fn read_blocks(mut bytes: &[u8], mut position: usize) -> Option<Vec<Block>> {
    let (mut blocks, mut tables, mut repeats) =
        (Vec::new(), Default::default(), Repeats([1, 4, 8]));
    while !bytes.is_empty() {
        let (Header { kind, size }, mut content) = Header::split_off(&mut bytes)?;
        let (start, mut matches) = (position, Vec::new());
        let (work, has_coded_literals) = if kind == BlockType::Compressed {
            let mut outline = skip_literals(&mut content)?;
            let sequences = read_sequences(content, &mut tables, &mut repeats, &mut outline)?;
            let mut literals = outline.literals;
            for sequence in &sequences {
                literals = literals.checked_sub(sequence.literals() as usize)?;
                let start = u32::try_from(position).ok()?.checked_add(sequence.literals())?;
                let end = start.checked_add(sequence.length())?;
                matches.push(Match { start, end, offset: sequence.offset });
                position = end as usize;
            }
            position = position.checked_add(literals)?;
            (model::work(&outline, &sequences), outline.literals_type != LiteralsType::Raw)
        } else {
            position = position.checked_add(size)?;
            (model::stored_work(size), false)
        };
        blocks.push(Block { range: start..position, matches, has_coded_literals, work });
    }
    Some(blocks)
}

fn skip_literals(bytes: &mut &[u8]) -> Option<Outline> {
    use LiteralsType::{LastCode, NewCode, Raw, Run};
    let field = |position: u32, width| bits_at(bytes, position.into(), width) as usize;
    let (literals_type, format) = ([Raw, Run, NewCode, LastCode][field(0, 2)], field(2, 2));
    let (literals, len) = if matches!(literals_type, Raw | Run) {
        let (start, width) = [(3, 5), (4, 12), (3, 5), (4, 20)][format];
        let literals = field(start, width);
        (literals, (start + width) as usize / 8 + if literals_type == Run { 1 } else { literals })
    } else {
        let width = SIZE_WIDTHS[format];
        (field(4, width), (4 + 2 * width as usize) / 8 + field(4 + width, width))
    };
    bytes.split_off(..len)?;
    Some(Outline {
        literals,
        literals_len: len,
        literals_type,
        is_single_stream: format == 0,
        built_states: 0,
    })
}

/// A decoder's state: its code, and the next state as a baseline and the width of what to add.
#[derive(Clone, Copy)]
struct State {
    code: u8,
    width: u32,
    baseline: u32,
}

fn states_of(distribution: &Distribution) -> Vec<State> {
    let size = distribution.states();
    let mut next: Vec<u32> = distribution.0.iter().map(|it| it.unsigned_abs().into()).collect();
    let state = |code: u8| {
        let number = next[usize::from(code)];
        next[usize::from(code)] += 1;
        let width = size.ilog2() - number.ilog2();
        State { code, width, baseline: (number << width) - size }
    };
    distribution.spread().into_iter().map(state).collect()
}

fn read_sequences(
    mut bytes: &[u8],
    tables: &mut [Vec<State>; 3],
    repeats: &mut Repeats,
    outline: &mut Outline,
) -> Option<Vec<Sequence>> {
    let mut byte = || bytes.split_off_first().copied().map(usize::from);
    let count = match byte()? {
        0 => return Some(Vec::new()),
        count @ ..128 => count,
        high @ ..255 => (high - 128) << 8 | byte()?,
        _ => MANY_SEQUENCES + (byte()? | byte()? << 8),
    };
    let modes = byte()?;
    for (field, table) in tables.iter_mut().enumerate() {
        let mode = [Mode::Predefined, Mode::Run, Mode::Described, Mode::Repeat];
        *table = states_of(&match mode[modes >> (6 - 2 * field) & 3] {
            Mode::Predefined => Distribution(ALPHABETS[field].predefined.to_vec()),
            Mode::Run => Distribution::lone(*bytes.split_off_first()?),
            Mode::Described => {
                Distribution::read(&mut bytes).inspect(|it| outline.built_states += it.states())?
            }
            Mode::Repeat => continue,
        });
    }

    let mut unread =
        8 * (bytes.len() as u64).checked_sub(1)? + u64::from(bytes.last()?.checked_ilog2()?);
    let mut read = |width: u32| {
        unread = unread.checked_sub(width.into())?;
        Some(bits_at(bytes, unread, width) as u32)
    };
    let mut first =
        |field: usize| Some(tables[field][read(tables[field].len().checked_ilog2()?)? as usize]);
    let (mut states, mut sequences) = ([first(0)?, first(1)?, first(2)?], Vec::new());
    for index in 0..count {
        let mut values = [0; 3];
        for field in [OFFSET, MATCH_LENGTH, LITERAL_LENGTH] {
            let (alphabet, code) = (&ALPHABETS[field], usize::from(states[field].code));
            values[field] =
                read((*alphabet.extra_bits.get(code)?).into())? + alphabet.baselines[code];
        }
        let [literals, value, _] = values;
        let named = repeats.named(literals);
        let offset = named.get(value as usize - 1).map_or_else(|| value - 3, |&offset| offset);
        repeats.update(literals, value, offset);
        sequences.push(Sequence::new(values, offset));
        if index + 1 < count {
            for field in [LITERAL_LENGTH, MATCH_LENGTH, OFFSET] {
                let State { width, baseline, .. } = states[field];
                states[field] = tables[field][(baseline + read(width)?) as usize];
            }
        }
    }
    Some(sequences)
}
