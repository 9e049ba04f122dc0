//! The table that gives each byte of a packed section its meaning.

use lzkit_cost::token::{Reach, SHORT_COPY};

use super::Error;
use super::field::{self, peek};
use crate::bits::BitWriter;

/// In place of a number of literals or a length: the number is a count in another stream.
pub(super) const COUNTED: u8 = SHORT_COPY as u8 + 1;

/// What a packed token does. Shapes are ordered as a table lists them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    /// Up to [`COUNTED`].
    pub(super) literals: u8,
    /// The bits of the distance field, up to [`Reach::MAX_WIDTH`].
    pub(super) width: u8,
    /// Up to [`COUNTED`]. If it is 0, so is the width, and the number of literals is not.
    pub(super) length: u8,
}

impl Shape {
    fn key(self) -> u32 {
        u32::from(self.literals) << 11 | u32::from(self.width) << 6 | u32::from(self.length)
    }

    #[inline]
    fn from_key(key: u32) -> Option<Self> {
        let (literals, width, length) = (key >> 11, key >> 6 & 31, key & 63);
        let valid = (literals <= COUNTED.into())
            & (width as usize <= Reach::MAX_WIDTH)
            & (length <= COUNTED.into())
            & ((length > 0) | (width == 0));
        valid.then_some(Self { literals: literals as u8, width: width as u8, length: length as u8 })
    }

    #[inline]
    pub(super) fn is_counted(self) -> bool {
        (self.literals == COUNTED) | (self.length == COUNTED)
    }
}

/// A shape, laid out for the tuned decoder.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Entry {
    /// The length, or `u32::MAX` if the shape is counted or absent. One comparison with the distance
    /// then tells whether two fixed moves can do the token's work.
    pub(super) quick_length: u32,
    pub(super) shape: Shape,
}

pub(super) struct Table {
    /// Those from `len` on are absent.
    pub(super) entries: [Entry; 256],
    pub(super) len: usize,
    /// The most literals and the longest length of the shapes that are not counted.
    pub(super) most_literals: u8,
    pub(super) longest: u8,
}

impl Table {
    pub(super) const EMPTY: Self = {
        let shape = Shape { literals: 0, width: 0, length: 0 };
        let entries = [Entry { quick_length: u32::MAX, shape }; 256];
        Self { entries, len: 0, most_literals: 0, longest: 0 }
    };

    /// Appends a table of 1 to 256 ascending shapes.
    pub(super) fn write(shapes: &[Shape], out: &mut Vec<u8>) {
        out.push((shapes.len() - 1) as u8);
        let (mut bits, mut last) = (BitWriter::new(), 0);
        for key in shapes.iter().map(|shape| shape.key()) {
            field::write_gamma(key - last, &mut bits);
            last = key;
        }
        out.extend(bits.finish());
    }

    /// Replaces the table with the one that `input` starts with.
    #[inline(always)]
    pub(super) fn read(&mut self, input: &mut &[u8]) -> Result<(), Error> {
        let len = usize::from(*input.split_off_first().ok_or(Error::Truncated)?) + 1;
        self.entries[len.min(self.len)..self.len].fill(Self::EMPTY.entries[0]);
        self.len = len;
        let (mut key, mut bit, mut most_literals, mut longest) = (0, 0, 0, 0);
        for entry in &mut self.entries[..len] {
            let (gap, width) = field::gamma(peek(input, bit));
            (key, bit) = (key + gap, bit + width);
            let shape = Shape::from_key(key).ok_or(Error::Table)?;
            *entry = Entry { quick_length: u32::MAX, shape };
            if !shape.is_counted() {
                entry.quick_length = shape.length.into();
                (most_literals, longest) = (shape.literals, longest.max(shape.length));
            }
        }
        (self.most_literals, self.longest) = (most_literals, longest);
        input.split_off(..bit.div_ceil(8)).map(drop).ok_or(Error::Truncated)
    }
}
