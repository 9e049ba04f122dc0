//! A block's sequences section (RFC 8878, 3.1.1.3.2).

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Rates};

use super::codes::{ALPHABETS, Alphabet, CODES, LITERAL_LENGTH, MATCH_LENGTH, OFFSET, Sequence};
use super::fse::{Distribution, MIN_ACCURACY, StateTable, finish_backward};
use crate::bits::BitWriter;

/// Where a field's table comes from. Each has its number in the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Predefined,
    /// All sequences have the same code.
    Run,
    Described,
    /// The table of the last block that had sequences.
    Repeat,
}

/// The least number of sequences that takes three bytes.
pub(super) const MANY_SEQUENCES: usize = 0x7F00;

/// The table of one field.
pub(super) struct Table {
    pub(super) mode: Mode,
    pub(super) distribution: Distribution,
    description: Vec<u8>,
}

impl Table {
    /// The table of least bits + λ·time for `counts`, where the decoder holds the `last`.
    pub(super) fn choose(
        rates: &Rates,
        alphabet: &Alphabet,
        counts: &[u32; CODES],
        last: Option<&Distribution>,
    ) -> Self {
        let known = |mode, distribution| Self { mode, distribution, description: Vec::new() };
        let mut tables = vec![known(Mode::Predefined, Distribution(alphabet.predefined.to_vec()))];
        tables.extend(last.map(|last| known(Mode::Repeat, last.clone())));
        let mut used = (0..).zip(counts).filter(|&(_, &count)| count > 0);
        if let (Some((code, _)), None) = (used.next(), used.next()) {
            let distribution = Distribution::lone(code);
            tables.push(Self { mode: Mode::Run, distribution, description: vec![code] });
        } else {
            tables.extend((MIN_ACCURACY..=alphabet.max_accuracy).filter_map(|accuracy| {
                let distribution = Distribution::fit(counts, accuracy)?;
                let description = distribution.description();
                Some(Self { mode: Mode::Described, distribution, description })
            }));
        }
        let cost = |table: &Self| {
            table.distribution.bits(counts).map_or(u64::MAX, |bits| {
                let time = rates.price(Step::ZstdFseState, table.built_states() as usize);
                (bits + 8 * table.description.len() as u64) * u64::from(BIT) + u64::from(time)
            })
        };
        tables.into_iter().min_by_key(cost).expect("the predefined table is always there")
    }

    /// The states that a decoder has to set up.
    pub(super) fn built_states(&self) -> u32 {
        if self.mode == Mode::Described { self.distribution.states() } else { 0 }
    }
}

/// Appends the section to `out`. There are `tables` unless there is no sequence.
pub(super) fn write(sequences: &[Sequence], tables: Option<&[Table; 3]>, out: &mut Vec<u8>) {
    match sequences.len() {
        count @ ..128 => out.push(count as u8),
        count @ ..MANY_SEQUENCES => out.extend((count as u16 | 0x8000).to_be_bytes()),
        count => {
            out.extend([255].into_iter().chain(((count - MANY_SEQUENCES) as u16).to_le_bytes()))
        }
    }
    let Some((tables, (last, others))) = tables.zip(sequences.split_last()) else { return };
    out.push(tables.iter().fold(0, |modes, table| (modes | table.mode as u8) << 2));
    tables.iter().for_each(|table| out.extend_from_slice(&table.description));

    // Everything is written in the reverse of the order in which a decoder reads it.
    let tables = tables.each_ref().map(|table| StateTable::new(&table.distribution));
    let mut states = [0, 1, 2].map(|field| tables[field].last_state(last.codes[field]));
    let mut bits = BitWriter::after(std::mem::take(out));
    let extra_bits = |sequence: &Sequence, field: usize| {
        let width = ALPHABETS[field].extra_bits[usize::from(sequence.codes[field])];
        (u64::from(sequence.values[field]) & ((1 << width) - 1), u32::from(width))
    };
    let join =
        |(low, width): (u64, u32), (high, more): (u64, u32)| (low | high << width, width + more);
    let mut write = |steps, sequence: &Sequence| {
        let (value, width) = join(steps, extra_bits(sequence, LITERAL_LENGTH));
        bits.write(value, width);
        let (value, width) = join(extra_bits(sequence, MATCH_LENGTH), extra_bits(sequence, OFFSET));
        bits.write(value, width);
    };
    write((0, 0), last);
    for sequence in others.iter().rev() {
        let mut step = |field: usize| tables[field].step(&mut states[field], sequence.codes[field]);
        write(join(join(step(OFFSET), step(MATCH_LENGTH)), step(LITERAL_LENGTH)), sequence);
    }
    for field in [MATCH_LENGTH, OFFSET, LITERAL_LENGTH] {
        tables[field].write_state(states[field], &mut bits);
    }
    *out = finish_backward(bits);
}
