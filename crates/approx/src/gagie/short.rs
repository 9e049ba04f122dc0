//! The paper's table for short lengths: the first occurrence of every string over the alphabet.
//!
//! One pass fills it for the longest length that fits, and each shorter length is folded from that.

use std::io;

use super::pieces::Pieces;
use crate::Source;
use crate::cursor::Cursor;

/// 8 MiB of entries: two bytes of any text, or ten of DNA.
const MAX_ENTRIES: u64 = 1 << 20;

pub(super) struct ShortTable {
    max_entries: u64,
    /// Read when the lengths become short enough for two letters.
    alphabet: Option<Alphabet>,
    /// Indexed by the code of a string of `length` bytes. Empty until its pass.
    firsts: Vec<u64>,
    length: u64,
}

impl ShortTable {
    pub(super) fn new(text_len: u64, memory_limit: Option<u64>) -> Self {
        let affordable = memory_limit.unwrap_or(u64::MAX) / 8 / size_of::<u64>() as u64;
        let max_entries = MAX_ENTRIES.min(text_len).min(affordable).max(1);
        Self { max_entries, alphabet: None, firsts: Vec::new(), length: 0 }
    }

    pub(super) fn max_bytes(&self) -> u64 {
        self.max_entries * size_of::<u64>() as u64
    }

    pub(super) fn is_filled(&self) -> bool {
        !self.firsts.is_empty()
    }

    /// Whether all strings of `length` bytes fit.
    pub(super) fn covers(
        &mut self,
        source: &dyn Source,
        pieces: &Pieces,
        length: u64,
    ) -> io::Result<bool> {
        if self.alphabet.is_none() && length <= u64::from(self.max_entries.ilog2()) {
            self.alphabet = Some(Alphabet::read(source, pieces)?);
        }
        let entries = self.alphabet.as_ref().and_then(|alphabet| alphabet.strings(length));
        Ok(entries.is_some_and(|entries| entries as u64 <= self.max_entries))
    }

    /// The first occurrences of the strings at `starts`, for a length that it covers and that is no
    /// more than the last.
    pub(super) fn first_occurrences(
        &mut self,
        source: &dyn Source,
        pieces: &Pieces,
        length: u64,
        starts: &[u64],
    ) -> io::Result<Vec<u64>> {
        let alphabet = self.alphabet.as_ref().expect("it covers this length");
        let mut cursor = Cursor::sequential(source);
        if self.firsts.is_empty() {
            (self.firsts, self.length) = (fill(source, pieces, alphabet, length)?, length);
        }
        while self.length > length {
            // A string first occurs where one of its extensions does, or at the end of the text.
            self.length -= 1;
            let shorter = self.firsts.len() / alphabet.size;
            for code in 0..shorter {
                let extensions = &self.firsts[code * alphabet.size..][..alphabet.size];
                self.firsts[code] = extensions.iter().copied().fold(u64::MAX, u64::min);
            }
            self.firsts.truncate(shorter);
            let last = source.len() - self.length;
            let first = &mut self.firsts[alphabet.code(&mut cursor, last, self.length)?];
            *first = last.min(*first);
        }
        let mut firsts = Vec::with_capacity(starts.len());
        for &start in starts {
            firsts.push(self.firsts[alphabet.code(&mut cursor, start, length)?]);
        }
        Ok(firsts)
    }
}

fn fill(
    source: &dyn Source,
    pieces: &Pieces,
    alphabet: &Alphabet,
    length: u64,
) -> io::Result<Vec<u64>> {
    let prefixes = alphabet.size.pow(length as u32 - 1);
    let mut firsts = vec![u64::MAX; prefixes * alphabet.size];
    let (mut leaving, mut entering) = (Cursor::sequential(source), Cursor::sequential(source));
    for range in pieces.windows_to_search(0..source.len() - length + 1, length, 0) {
        let mut prefix = alphabet.code(&mut entering, range.start, length - 1)?;
        let mut start = range.start;
        while start < range.end {
            let heads = leaving.fetch(start, range.end - start)?;
            let tails = entering.fetch(start + length - 1, range.end - start)?;
            for (&head, &tail) in heads.iter().zip(tails) {
                let code = prefix * alphabet.size + alphabet.rank(tail);
                // Only a text that changes between the two reads has a code out of range.
                let first = firsts.get_mut(code).ok_or(io::ErrorKind::InvalidData)?;
                *first = start.min(*first);
                prefix = code.saturating_sub(alphabet.rank(head) * prefixes);
                start += 1;
            }
        }
    }
    Ok(firsts)
}

/// The bytes that the text uses, numbered from 0. A string's code has those numbers as its digits.
struct Alphabet {
    ranks: [u8; 256],
    size: usize,
}

impl Alphabet {
    /// A byte's first occurrence is never in a copy, so the gaps have them all.
    fn read(source: &dyn Source, pieces: &Pieces) -> io::Result<Self> {
        let mut used = [false; 256];
        let mut cursor = Cursor::sequential(source);
        for gap in pieces.gaps() {
            cursor.for_each_chunk(gap.start, gap.len(), |chunk| {
                chunk.iter().for_each(|&byte| used[usize::from(byte)] = true);
            })?;
        }
        let mut alphabet = Self { ranks: [0; 256], size: 0 };
        for byte in (0..256).filter(|&byte| used[byte]) {
            alphabet.ranks[byte] = alphabet.size as u8;
            alphabet.size += 1;
        }
        Ok(alphabet)
    }

    fn strings(&self, length: u64) -> Option<usize> {
        self.size.checked_pow(length.try_into().ok()?)
    }

    fn rank(&self, byte: u8) -> usize {
        usize::from(self.ranks[usize::from(byte)])
    }

    fn code(&self, cursor: &mut Cursor<'_>, start: u64, length: u64) -> io::Result<usize> {
        let mut code = 0;
        cursor.for_each_chunk(start, length, |chunk| {
            code = chunk.iter().fold(code, |code, &byte| code * self.size + self.rank(byte));
        })?;
        Ok(code)
    }
}
