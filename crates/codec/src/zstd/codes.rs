//! Sequences, and the three codes that each is written as (RFC 8878, 3.1.1.3.2 and 3.1.1.5).

use std::ops::Range;

use lzkit_cost::token::Token;

pub(super) const SHORTEST_MATCH: u32 = 3;

/// The fields of a sequence, in the order of their tables. They index arrays of three.
pub(super) const LITERAL_LENGTH: usize = 0;
pub(super) const OFFSET: usize = 1;
pub(super) const MATCH_LENGTH: usize = 2;

/// The offset codes below this name repeat offsets.
pub(super) const REPEAT_CODES: u8 = 2;

/// No field has more codes. It is rounded up to whole vectors.
pub(super) const CODES: usize = 56;

/// The codes of one field. Each stands for the next 2^n values, and n extra bits tell which.
pub(super) struct Alphabet {
    pub(super) extra_bits: &'static [u8],
    pub(super) baselines: [u32; CODES],
    /// The distribution that needs no description.
    pub(super) predefined: &'static [i16],
    pub(super) max_accuracy: u32,
    /// The codes of small values. Beyond these, each code covers twice as much as the last.
    small: [u8; 128],
}

/// The values are the literal length, the offset value, and the match length less 3.
#[rustfmt::skip]
pub(super) static ALPHABETS: [Alphabet; 3] = [
    Alphabet::new(0, 9, &[
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
    ], &[
        4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1,
        2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
    ]),
    Alphabet::new(1, 8, &[
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28,
    ], &[
        1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1,
        1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
    ]),
    Alphabet::new(0, 9, &[
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
    ], &[
        1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1,
        1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
        1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
    ]),
];

impl Alphabet {
    const fn new(
        mut value: u32,
        max_accuracy: u32,
        extra_bits: &'static [u8],
        predefined: &'static [i16],
    ) -> Self {
        let (mut baselines, mut small, mut code) = ([u32::MAX; CODES], [0; 128], 0);
        while code < extra_bits.len() {
            baselines[code] = value;
            let end = value + (1 << extra_bits[code]);
            while value < end && (value as usize) < small.len() {
                small[value as usize] = code as u8;
                value += 1;
            }
            (value, code) = (end, code + 1);
        }
        Self { extra_bits, baselines, predefined, max_accuracy, small }
    }

    /// The code of `value`, or the last if it is too large. The extra bits are its lowest.
    #[inline(always)]
    pub(super) fn code(&self, value: u32) -> usize {
        let doublings = (u32::BITS - (value >> 7).leading_zeros()) as usize;
        let small = usize::from(self.small[value.min(127) as usize]);
        (small + doublings).min(self.extra_bits.len() - 1)
    }
}

/// A match at a known place. The bytes between matches are literals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) offset: u32,
}

impl Match {
    /// Appends the matches of `tokens`, which start at `position`. One that only continues the
    /// match before it is joined to that.
    pub(super) fn extend(matches: &mut Vec<Self>, position: usize, tokens: &[Token]) {
        let mut end = position as u32;
        for &Token { literals, length, distance: offset } in tokens {
            let start = end + literals;
            end = start + length;
            match matches.last_mut() {
                Some(last) if (last.end, last.offset) == (start, offset) => last.end = end,
                _ if length > 0 => matches.push(Self { start, end, offset }),
                _ => {}
            }
        }
    }
}

/// Some literals, and then a match.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sequence {
    /// The value of each field.
    pub(super) values: [u32; 3],
    pub(super) codes: [u8; 3],
    pub(super) offset: u32,
}

impl Sequence {
    #[inline(always)]
    pub(super) fn new(values: [u32; 3], offset: u32) -> Self {
        let code = |field: usize| ALPHABETS[field].code(values[field]) as u8;
        Self { values, codes: [code(0), code(1), code(2)], offset }
    }

    pub(super) fn literals(&self) -> u32 {
        self.values[LITERAL_LENGTH]
    }

    pub(super) fn length(&self) -> u32 {
        self.values[MATCH_LENGTH] + SHORTEST_MATCH
    }
}

/// The repeat offsets that a decoder has. 0 stands for one from before the section.
#[derive(Clone, Copy, Default)]
pub(super) struct Repeats(pub(super) [u32; 3]);

impl Repeats {
    /// The offsets of the values 1 to 3. Right after a match, its own offset would be of no use.
    #[inline(always)]
    pub(super) fn named(self, literals: u32) -> [u32; 3] {
        let [first, second, third] = self.0;
        if literals > 0 { self.0 } else { [second, third, first.saturating_sub(1)] }
    }

    /// Moves on past a sequence with this offset `value`, which stands for `offset`.
    #[inline(always)]
    pub(super) fn update(&mut self, literals: u32, value: u32, offset: u32) {
        let ([first, second, third], rank) = (self.0, value - u32::from(literals > 0));
        self.0 =
            [offset, if rank > 0 { first } else { second }, if rank > 1 { second } else { third }];
    }
}

/// The two sections of a block, before they are coded.
#[derive(Default)]
pub(super) struct Content {
    pub(super) literals: Vec<u8>,
    pub(super) sequences: Vec<Sequence>,
}

impl Content {
    /// Becomes what `matches` make of `range` of `text`, and advances `repeats` past that.
    pub(super) fn fill(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        matches: &[Match],
        repeats: &mut Repeats,
    ) {
        self.literals.clear();
        self.sequences.clear();
        let (mut anchor, limit) = (range.start as u32, range.end as u32);
        let matches = &matches[matches.partition_point(|it| it.end <= anchor)..];
        for &Match { start, end, offset } in matches.iter().take_while(|it| it.start < limit) {
            let (start, end) = (start.max(anchor), end.min(limit));
            let Some(length) = (end - start).checked_sub(SHORTEST_MATCH) else { continue };
            let literals = start - anchor;
            let named = repeats.named(literals);
            let value = (1..4).rfold(offset + 3, |value, repeat| {
                if named[repeat as usize - 1] == offset { repeat } else { value }
            });
            repeats.update(literals, value, offset);
            self.sequences.push(Sequence::new([literals, value, length], offset));
            self.push_literals(&text[anchor as usize..], literals as usize);
            anchor = end;
        }
        self.literals.extend_from_slice(&text[anchor as usize..range.end]);
    }

    /// Moving a fixed 16 bytes, of which some are dropped, spares a call for most runs.
    #[inline(always)]
    fn push_literals(&mut self, text: &[u8], count: usize) {
        match text.first_chunk::<16>() {
            Some(chunk) if count <= chunk.len() => {
                let len = self.literals.len() + count;
                self.literals.extend_from_slice(chunk);
                self.literals.truncate(len);
            }
            _ => self.literals.extend_from_slice(&text[..count]),
        }
    }
}
