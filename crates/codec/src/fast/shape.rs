//! The table that gives each byte of a packed section its meaning.

use lzkit_cost::token::{Reach, SHORT_COPY};

use super::Error;
use super::field::{self, peek};
use super::moves::Moves;
use crate::bits::BitWriter;

/// In place of a number of literals or a length: the number is a count in another stream.
pub(super) const COUNTED: u8 = SHORT_COPY as u8 + 1;

/// What a packed token does. Shapes are ordered as a table lists them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(align(4))]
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

/// The shapes of a section, with columns that spare the tuned decoder some arithmetic.
pub(super) struct Table {
    /// Those from `len` on are absent, but are still valid shapes.
    pub(super) shapes: [Shape; 256],
    /// The length, or `u32::MAX` if the shape is counted or absent. One comparison with the distance
    /// then tells whether two fixed moves can do the token's work.
    pub(super) quick_lengths: [u32; 256],
    /// As many low bits as the shape's width.
    pub(super) masks: [u32; 256],
    pub(super) len: usize,
    /// These cover every shape that is not counted.
    pub(super) moves: Moves,
}

impl Table {
    pub(super) const EMPTY: Self = Self {
        shapes: [Shape { literals: 0, width: 0, length: 0 }; 256],
        quick_lengths: [u32::MAX; 256],
        masks: [0; 256],
        len: 0,
        moves: Moves::WIDEST,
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
        self.quick_lengths[len.min(self.len)..self.len].fill(u32::MAX);
        self.len = len;
        let (mut key, mut bit, mut most_literals, mut longest) = (0, 0, 0, 0);
        for index in 0..len {
            let (gap, width) = field::gamma(peek(input, bit));
            (key, bit) = (key + gap, bit + width);
            let shape = Shape::from_key(key).ok_or(Error::Table)?;
            self.shapes[index] = shape;
            self.masks[index] = field::low(u64::MAX, shape.width.into());
            self.quick_lengths[index] = u32::MAX;
            if !shape.is_counted() {
                self.quick_lengths[index] = shape.length.into();
                (most_literals, longest) = (shape.literals, longest.max(shape.length));
            }
        }
        self.moves = Moves::covering(most_literals, longest);
        input.split_off(..bit.div_ceil(8)).map(drop).ok_or(Error::Truncated)
    }
}
