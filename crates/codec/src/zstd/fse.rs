//! Finite state entropy: distributions, their descriptions, and their states (RFC 8878, 4.1).

use crate::bits::{BitReader, BitWriter};
use crate::fast::log2;

pub(super) const MIN_ACCURACY: u32 = 5;
/// The share of a symbol that is too rare for a state. It gets one of the least visited.
const RARE: i16 = -1;

/// How many of a table's 2^accuracy states each symbol has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Distribution(pub(super) Vec<i16>);

impl Distribution {
    /// The single state of a symbol that takes no bits.
    pub(super) fn lone(symbol: u8) -> Self {
        Self((0..=symbol).map(|it| i16::from(it == symbol)).collect())
    }

    /// The shares that code `counts` in the fewest bits, if there are states for all symbols.
    pub(super) fn fit(counts: &[u32], accuracy: u32) -> Option<Self> {
        let counts = &counts[..=counts.iter().rposition(|&count| count > 0)?];
        let (states, total) = (1u64 << accuracy, u64::from(counts.iter().sum::<u32>()));
        let rounded = |count: u64| ((count * states + total / 2) / total).max(count.min(1));
        let mut shares: Vec<_> = counts.iter().map(|&count| rounded(count.into())).collect();
        // Going from n states to n + 1 saves count · log((n + 1) / n), or about count / (n + ½).
        let gain = |symbol: usize, share: u64| (u64::from(counts[symbol]) << 20) / (2 * share + 1);
        let given: u64 = shares.iter().sum();
        for _ in given..states {
            let best = (0..shares.len()).max_by_key(|&symbol| gain(symbol, shares[symbol]))?;
            shares[best] += 1;
        }
        for _ in states..given {
            let spare = (0..shares.len()).filter(|&symbol| shares[symbol] > 1);
            let best = spare.min_by_key(|&symbol| gain(symbol, shares[symbol] - 1))?;
            shares[best] -= 1;
        }
        let share = |(&count, share): (&u32, u64)| match share {
            1 if u64::from(count) * states < total => RARE,
            share => share as i16,
        };
        Some(Self(counts.iter().zip(shares).map(share).collect()))
    }

    pub(super) fn states(&self) -> u32 {
        self.0.iter().map(|share| u32::from(share.unsigned_abs())).sum()
    }

    /// About the bits of symbols with these `counts`, unless one of them has no state.
    pub(super) fn bits(&self, counts: &[u32]) -> Option<u64> {
        let accuracy = self.states().ilog2() as f32;
        let mut bits = accuracy;
        for (symbol, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let share = self.0.get(symbol).filter(|&&share| share != 0)?.unsigned_abs();
            bits += count as f32 * (accuracy - log2(share.into()));
        }
        Some(bits as u64)
    }

    /// The table description, for an accuracy of at least [`MIN_ACCURACY`].
    pub(super) fn description(&self) -> Vec<u8> {
        let (mut bits, mut left, mut rest) = (BitWriter::new(), self.states(), self.0.as_slice());
        bits.write((left.ilog2() - MIN_ACCURACY).into(), 4);
        while let Some(&share) = rest.split_off_first() {
            let (value, (width, first_long, long)) = ((share + 1) as u32, share_field(left));
            match value {
                _ if value < first_long => bits.write(value.into(), width),
                _ if value < 1 << width => bits.write(value.into(), width + 1),
                _ => bits.write((value - long + (1 << width)).into(), width + 1),
            }
            left -= u32::from(share.unsigned_abs());
            if share == 0 {
                let zeros = rest.iter().take_while(|&&share| share == 0).count();
                (0..zeros / 3).for_each(|_| bits.write(3, 2));
                bits.write(zeros as u64 % 3, 2);
                rest = &rest[zeros..];
            }
        }
        bits.finish()
    }

    /// Takes a description from the start of `bytes`.
    pub(super) fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (mut bits, mut shares) = (BitReader::new(bytes), Vec::new());
        let mut read = |width| bits.read(width).ok().map(|value| value as u32);
        let mut left = 1 << Some(read(4)? + MIN_ACCURACY).filter(|&accuracy| accuracy <= 9)?;
        while left > 0 {
            let (width, first_long, long) = share_field(left);
            let value = read(width)?;
            let share = (value + if value >= first_long { read(1)? * long } else { 0 }) as i16 - 1;
            shares.push(share);
            left -= u32::from(share.unsigned_abs());
            let mut has_zeros = share == 0;
            while has_zeros {
                let zeros = read(2)? as usize;
                shares.resize(shares.len() + zeros, 0);
                has_zeros = zeros == 3;
            }
        }
        *bytes = &bytes[bits.position().div_ceil(8) as usize..];
        (shares.len() <= 256).then_some(Self(shares))
    }

    /// The symbol of each state.
    pub(super) fn spread(&self) -> Vec<u8> {
        let states = self.states() as usize;
        let (mut symbols, mut common) = (vec![0; states], states);
        for (symbol, _) in (0..=u8::MAX).zip(&self.0).filter(|&(_, &share)| share == RARE) {
            common -= 1;
            symbols[common] = symbol;
        }
        let step = states / 2 + states / 8 + 3;
        let mut places = (0..states).map(|it| (it * step) & (states - 1)).filter(|&it| it < common);
        for (symbol, &share) in (0..=u8::MAX).zip(&self.0) {
            places.by_ref().take(share.max(0) as usize).for_each(|place| symbols[place] = symbol);
        }
        symbols
    }
}

/// How a share is written while so many states are `left`: in `width` bits, and with one more for
/// the `long` values from `first_long` on. Returns those three.
fn share_field(left: u32) -> (u32, u32, u32) {
    let width = (left + 1).ilog2();
    let long = left + 2 - (1 << width);
    (width, (1 << width) - long, long)
}

/// Codes symbols from the last to the first. States count from the size of the table, not from 0.
pub(super) struct StateTable {
    accuracy: u32,
    /// The states of each symbol in turn, ascending.
    states: Vec<u16>,
    symbols: Vec<SymbolStates>,
}

#[derive(Clone, Copy)]
struct SymbolStates {
    first: u32,
    count: u32,
    /// The most bits that a step from one of them reads.
    max_bits: u32,
}

impl StateTable {
    pub(super) fn new(distribution: &Distribution) -> Self {
        let (accuracy, mut end) = (distribution.states().ilog2(), 0);
        let place = |share: &i16| {
            let (first, count) = (end, u32::from(share.unsigned_abs()));
            end += count;
            SymbolStates { first, count, max_bits: accuracy - count.max(1).ilog2() }
        };
        let symbols: Vec<_> = distribution.0.iter().map(place).collect();
        let (mut states, mut next) = (vec![0; 1 << accuracy], symbols.clone());
        for (state, symbol) in (1 << accuracy..).zip(distribution.spread()) {
            let place = &mut next[usize::from(symbol)].first;
            states[*place as usize] = state;
            *place += 1;
        }
        Self { accuracy, states, symbols }
    }

    /// A state for the last `symbol`. A step from it would read the most bits, which is how a
    /// decoder finds the end of Huffman weights.
    pub(super) fn last_state(&self, symbol: u8) -> u32 {
        self.states[self.symbols[usize::from(symbol)].first as usize].into()
    }

    /// Goes back from `state` to one of `symbol`. Returns the bits that lead forth, and how many.
    #[inline(always)]
    pub(super) fn step(&self, state: &mut u32, symbol: u8) -> (u64, u32) {
        let SymbolStates { first, count, max_bits } = self.symbols[usize::from(symbol)];
        let width = max_bits - u32::from(*state >> max_bits < count);
        let bits = *state & ((1 << width) - 1);
        *state = self.states[(first + (*state >> width) - count) as usize].into();
        (bits.into(), width)
    }

    /// Writes the state that a decoder starts in.
    pub(super) fn write_state(&self, state: u32, bits: &mut BitWriter) {
        bits.write(state.into(), self.accuracy);
    }
}

/// Ends a stream that is read backwards, with the bit that marks where it starts.
pub(super) fn finish_backward(mut bits: BitWriter) -> Vec<u8> {
    bits.write(1, 1);
    bits.finish()
}
