use super::{OutOfBits, low_bits};

/// The `width` bits, from 0 to 64, that start at bit `position`. Bits past the end read as zeros.
#[inline]
pub fn bits_at(bytes: &[u8], position: u64, width: u32) -> u64 {
    let rest = usize::try_from(position / 8).ok().and_then(|at| bytes.get(at..)).unwrap_or(&[]);
    let window = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
    low_bits((u128::from_le_bytes(window) >> (position % 8)) as u64, width)
}

#[cold]
fn padded(tail: &[u8]) -> [u8; 16] {
    let mut window = [0; 16];
    window[..tail.len()].copy_from_slice(tail);
    window
}

/// Reads what a [`BitWriter`](super::BitWriter) wrote. A failed read consumes nothing.
#[derive(Clone, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    /// In bits, and never past the end.
    position: u64,
}

impl<'a> BitReader<'a> {
    /// A reader at the first bit of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The number of bits consumed.
    #[inline]
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The number of bits left, padding included.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.bytes.len() as u64 * 8 - self.position
    }

    /// The next `width` bits, from 0 to 64, left unconsumed. Bits past the end read as zeros.
    #[inline]
    pub fn peek(&self, width: u32) -> u64 {
        bits_at(self.bytes, self.position, width)
    }

    /// Consumes `count` bits.
    ///
    /// # Errors
    /// If fewer are left.
    #[inline]
    pub fn skip(&mut self, count: u64) -> Result<(), OutOfBits> {
        if count > self.remaining() {
            return Err(OutOfBits);
        }
        self.position += count;
        Ok(())
    }

    /// Consumes a number of `width` bits, from 0 to 64.
    ///
    /// # Errors
    /// If fewer are left.
    #[inline]
    pub fn read(&mut self, width: u32) -> Result<u64, OutOfBits> {
        let value = self.peek(width);
        self.skip(width.into())?;
        Ok(value)
    }

    /// Consumes zero bits and the one that ends them, and counts the zeros.
    ///
    /// # Errors
    /// If only zeros are left.
    #[inline]
    pub fn read_unary(&mut self) -> Result<u64, OutOfBits> {
        let mut zeros = 0;
        while zeros < self.remaining() {
            let word = bits_at(self.bytes, self.position + zeros, 64);
            zeros += u64::from(word.trailing_zeros());
            if word != 0 {
                self.position += zeros + 1;
                return Ok(zeros);
            }
        }
        Err(OutOfBits)
    }
}
