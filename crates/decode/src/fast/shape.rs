//! The table that gives each head byte of a packed section its meaning.

use super::{Error, field};
use crate::bits::{low_bits, peek};

/// In place of a number of literals or a match length: the number is a count in another stream.
/// Anything less fits one move of 32 bytes.
pub const COUNTED: u8 = 33;

/// The bits of the largest offset, which spans a block of 256 MiB.
pub const MAX_OFFSET_WIDTH: u8 = 28;

/// All that a packed token has but its literals' values and its offset's. Shapes are ordered as a
/// table lists them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(align(4))]
pub struct Shape {
    /// The number of literals, up to [`COUNTED`].
    pub literals: u8,
    /// The bits of the offset field, up to [`MAX_OFFSET_WIDTH`].
    pub width: u8,
    /// The match length, up to [`COUNTED`]. If it is 0, so is the width, and `literals` is not.
    pub length: u8,
}

impl Shape {
    /// The number that stands for the shape in a table.
    pub fn key(self) -> u32 {
        u32::from(self.literals) << 11 | u32::from(self.width) << 6 | u32::from(self.length)
    }

    #[inline]
    fn from_key(key: u32) -> Option<Self> {
        let (literals, width, length) = (key >> 11, key >> 6 & 31, key & 63);
        let valid = (literals <= COUNTED.into())
            & (width <= MAX_OFFSET_WIDTH.into())
            & (length <= COUNTED.into())
            & ((length > 0) | (width == 0));
        valid.then_some(Self { literals: literals as u8, width: width as u8, length: length as u8 })
    }

    /// Whether a token of this shape reads a count.
    #[inline]
    pub fn is_counted(self) -> bool {
        (self.literals == COUNTED) | (self.length == COUNTED)
    }
}

/// How many bytes the decoder moves at once for a packed token's literals and for its match. A
/// table with only short shapes allows narrow moves, which cross fewer cache lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MoveWidths {
    /// The bytes moved for literals.
    pub literals: u8,
    /// The bytes moved for matches.
    pub matches: u8,
}

impl MoveWidths {
    /// Those that serve any table.
    pub const WIDEST: Self = Self { literals: 32, matches: 32 };
    /// Those that the tuned decoder has a loop for, narrowest first.
    pub const ALL: [Self; 5] = [
        Self { literals: 8, matches: 16 },
        Self { literals: 16, matches: 16 },
        Self { literals: 8, matches: 32 },
        Self { literals: 16, matches: 32 },
        Self::WIDEST,
    ];

    /// The narrowest that carry this many literals and a match of this length.
    pub fn covering(literals: u8, length: u8) -> Self {
        let covers = |widths: &Self| widths.literals >= literals && widths.matches >= length;
        Self::ALL.into_iter().find(covers).unwrap_or(Self::WIDEST)
    }
}

/// The shapes of a section, with columns that spare the tuned decoder some arithmetic.
pub struct ShapeTable {
    /// Those from `len` on are absent, but are still valid shapes.
    pub(super) shapes: [Shape; 256],
    /// The length, or `u32::MAX` if the shape is counted or absent. One comparison with the offset
    /// then tells whether two fixed moves can do the token's work.
    pub(super) quick_lengths: [u32; 256],
    /// As many low bits as the shape's width.
    pub(super) masks: [u32; 256],
    len: usize,
    /// These cover every shape that is not counted.
    moves: MoveWidths,
}

impl ShapeTable {
    pub(super) const EMPTY: Self = Self {
        shapes: [Shape { literals: 0, width: 0, length: 0 }; 256],
        quick_lengths: [u32::MAX; 256],
        masks: [0; 256],
        len: 0,
        moves: MoveWidths::WIDEST,
    };

    /// The shapes, which a head indexes.
    #[inline(always)]
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes[..self.len]
    }

    /// The narrowest moves that cover every shape that is not counted.
    #[inline(always)]
    pub fn moves(&self) -> MoveWidths {
        self.moves
    }

    /// Replaces the table with the one that `input` starts with.
    #[inline(always)]
    pub(super) fn read(&mut self, input: &mut &[u8]) -> Result<(), Error> {
        let len = usize::from(field::read_byte(input)?) + 1;
        self.quick_lengths[len.min(self.len)..self.len].fill(u32::MAX);
        self.len = len;
        let (mut key, mut bit, mut most_literals, mut longest) = (0, 0, 0, 0);
        for index in 0..len {
            let (gap, width) = field::gamma(peek(input, bit));
            (key, bit) = (key + gap, bit + width);
            let shape = Shape::from_key(key).ok_or(Error::Table)?;
            self.shapes[index] = shape;
            self.masks[index] = low_bits(u64::MAX, shape.width.into());
            self.quick_lengths[index] = u32::MAX;
            if !shape.is_counted() {
                self.quick_lengths[index] = shape.length.into();
                // Keys ascend, so the last such shape has the most literals.
                (most_literals, longest) = (shape.literals, longest.max(shape.length));
            }
        }
        self.moves = MoveWidths::covering(most_literals, longest);
        input.split_off(..bit.div_ceil(8)).map(drop).ok_or(Error::Truncated)
    }
}
