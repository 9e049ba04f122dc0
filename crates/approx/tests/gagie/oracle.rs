//! The paper's recursion, word for word, over a longest-previous-factor array made by brute force.

use lzkit_phrase::Phrase;

pub(crate) struct Oracle<'a> {
    text: &'a [u8],
    /// The length of the longest string at each position that also starts earlier.
    longest_previous: Vec<usize>,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        let mut longest_previous = vec![0; text.len()];
        for distance in 1..text.len() {
            let mut run = 0;
            for at in (distance..text.len()).rev() {
                run = if text[at] == text[at - distance] { run + 1 } else { 0 };
                longest_previous[at] = longest_previous[at].max(run);
            }
        }
        Self { text, longest_previous }
    }

    pub(crate) fn occurs_earlier(&self, start: usize, length: usize) -> bool {
        self.longest_previous[start] >= length
    }

    /// The number of LZ77 pairs, z.
    pub(crate) fn pairs(&self) -> usize {
        let (mut at, mut count) = (0, 0);
        while at < self.text.len() {
            (at, count) = (at + self.longest_previous[at].max(1), count + 1);
        }
        count
    }

    /// The copy of a string from its first occurrence.
    pub(crate) fn copy(&self, start: usize, length: usize) -> Phrase {
        let first = self.text.windows(length).position(|it| it == &self.text[start..][..length]);
        Phrase::copy(first.unwrap() as u64, length as u64)
    }

    /// The parse for B = `tenths` / 10.
    pub(crate) fn parse(&self, tenths: usize) -> Vec<Phrase> {
        let mut phrases = Vec::new();
        self.recurse(0, self.text.len(), self.text.len().max(1), tenths, &mut phrases);
        phrases
    }

    fn recurse(&self, from: usize, to: usize, length: usize, tenths: usize, out: &mut Vec<Phrase>) {
        if length == 1 {
            return out.extend(self.text[from..to].iter().map(|&byte| Phrase::literal(byte)));
        }
        let shorter = (length * (tenths - 10)).div_ceil(tenths).min(length - 1);
        let mut blocks = (0..(to - from) / length).map(|block| from + block * length);
        if to - from >= length && self.occurs_earlier(to - length, length) {
            self.recurse(from, to - length, length, tenths, out);
            out.push(self.copy(to - length, length));
        } else if let Some(start) = blocks.find(|&start| self.occurs_earlier(start, length)) {
            self.recurse(from, start, shorter, tenths, out);
            out.push(self.copy(start, length));
            self.recurse(start + length, to, length, tenths, out);
        } else {
            self.recurse(from, to, shorter, tenths, out);
        }
    }
}
