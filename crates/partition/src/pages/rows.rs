//! The transform of all pages, of which each group's transform is a subsequence (Appendix B).
//!
//! Bytes are numbered through all pages, and separators are left out. A byte is *active* for a
//! limit if its number is below that and it has not been retired. All windows share their start, so
//! this one-sided test stands in for the paper's two-sided range search.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::minima::Minima;
use crate::Error;
use crate::bwt::suffixes::ByteEncoding;

/// For each letter of the alphabet, a walk may pass so many active rows before it asks for each
/// letter directly, which takes about as long.
const WALK_PER_LETTER: usize = 16;

#[derive(Debug)]
pub(super) struct Rows {
    /// The byte in each row.
    letters: Vec<u8>,
    /// The row of each byte, and its slot in a stable sort of the rows by letter.
    row_of: Vec<u32>,
    slot_of: Vec<u32>,
    /// The row in each slot.
    slots: Vec<u32>,
    /// Each letter that occurs, with the range of its slots.
    alphabet: Vec<(u8, usize, usize)>,
    by_row: Minima,
    by_slot: Minima,
    /// A bit for each row, and one for each word of those, to sort rows by. All are 0 between calls.
    marks: [Vec<u64>; 2],
}

/// The distinct letters on one side of a row, nearest first, up to that row's own letter.
#[derive(Debug, Default)]
pub(super) struct Side {
    pub(super) letters: Vec<u8>,
    /// Whether the own letter occurs on this side.
    pub(super) is_closed: bool,
}

impl Rows {
    pub(super) fn new(pages: &[impl AsRef<[u8]>]) -> Result<Self, Error> {
        let (mut text, mut numbers) = (Vec::new(), Vec::new());
        for (index, page) in (0..).zip(pages) {
            let first = text.len() as u32 - index;
            numbers.extend((first..).take(page.as_ref().len() + 1));
            text.extend(page.as_ref().iter().map(|&byte| u32::from(byte)).chain([256 + index]));
        }
        let (mut letters, mut row_of) = (Vec::new(), vec![0; text.len() - pages.len()]);
        for before in ByteEncoding::new(&text)?.sorted().filter_map(|suffix| suffix.checked_sub(1))
        {
            if let Ok(letter) = u8::try_from(text[before]) {
                row_of[numbers[before] as usize] = letters.len() as u32;
                letters.push(letter);
            }
        }
        drop((text, numbers));

        let mut slots: Vec<u32> = (0..letters.len() as u32).collect();
        slots.sort_by_key(|&row| letters[row as usize]);
        let mut slot_of_row = vec![0; slots.len()];
        (0..).zip(&slots).for_each(|(slot, &row)| slot_of_row[row as usize] = slot);
        let slot_of: Vec<u32> = row_of.iter().map(|&row| slot_of_row[row as usize]).collect();
        let first_slot =
            |letter| slots.partition_point(|&row| usize::from(letters[row as usize]) < letter);
        let ranges =
            (0..256).map(|letter| (letter as u8, first_slot(letter), first_slot(letter + 1)));
        let alphabet = ranges.filter(|&(_, first, end)| first < end).collect();
        let (by_row, by_slot) = (Minima::new(&row_of), Minima::new(&slot_of));
        let marks =
            [64, 64 * 64].map(|rows_per_word| vec![0; letters.len().div_ceil(rows_per_word)]);
        Ok(Self { letters, row_of, slot_of, slots, alphabet, by_row, by_slot, marks })
    }

    pub(super) fn letter(&self, byte: usize) -> u8 {
        self.letters[self.row_of[byte] as usize]
    }

    pub(super) fn retire(&mut self, byte: usize) {
        self.by_row.remove(self.row_of[byte] as usize);
        self.by_slot.remove(self.slot_of[byte] as usize);
    }

    /// Brings back every retired byte.
    pub(super) fn restore(&mut self) {
        (self.by_row, self.by_slot) = (Minima::new(&self.row_of), Minima::new(&self.slot_of));
    }

    /// Visits the transform of `bytes` alone, whether or not they are active.
    pub(super) fn for_each_letter(&mut self, bytes: Range<usize>, mut visit: impl FnMut(u8)) {
        let [rows, words] = &mut self.marks;
        for row in self.row_of[bytes].iter().map(|&row| row as usize) {
            rows[row / 64] |= 1 << (row % 64);
            words[row / 64 / 64] |= 1 << (row / 64 % 64);
        }
        for word in (0..words.len()).flat_map(|index| take_ones(words, index)) {
            take_ones(rows, word).for_each(|row| visit(self.letters[row]));
        }
    }

    /// Finds one side of `byte`, which is not active, in O(σ log n) time.
    pub(super) fn find_side<const FORWARD: bool>(
        &self,
        byte: usize,
        limit: usize,
        side: &mut Side,
    ) {
        let (row, own, limit) = (self.row_of[byte], self.letter(byte), limit as u32);
        let (mut seen, mut budget) = ([false; 256], WALK_PER_LETTER * self.alphabet.len());
        side.letters.clear();
        let walk = self.by_row.scan::<FORWARD, _>(row as usize, limit, |row| {
            let letter = self.letters[row];
            if letter == own || budget == 0 {
                return Break(letter == own);
            }
            budget -= 1;
            if !std::mem::replace(&mut seen[usize::from(letter)], true) {
                side.letters.push(letter);
            }
            Continue(())
        });
        side.is_closed = walk == Break(true);
        if walk != Break(false) {
            return;
        }
        // The paper's Prev or Next, for each letter that the walk has not met.
        let nearest = |&(letter, first, end): &(u8, usize, usize)| {
            let slot = first + self.slots[first..end].partition_point(|&other| other < row);
            let found = self.by_slot.scan::<FORWARD, _>(slot, limit, Break).break_value()?;
            (first..end).contains(&found).then(|| (self.slots[found].abs_diff(row), letter))
        };
        let unmet = self.alphabet.iter().filter(|range| !seen[usize::from(range.0)]);
        let mut further: Vec<(u32, u8)> = unmet.filter_map(nearest).collect();
        further.sort_unstable();
        let own_place = further.iter().position(|&(_, letter)| letter == own);
        side.letters
            .extend(further[..own_place.unwrap_or(further.len())].iter().map(|pair| pair.1));
        side.is_closed = own_place.is_some();
    }
}

/// Clears one word of a bit set, and lists the members that it had.
#[inline]
fn take_ones(set: &mut [u64], index: usize) -> impl Iterator<Item = usize> + use<> {
    let mut word = std::mem::take(&mut set[index]);
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(64 * index + lowest as usize)
    })
}
