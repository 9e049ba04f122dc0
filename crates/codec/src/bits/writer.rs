use super::low_bits;

/// The most bits that fit a word beside those of an unfinished byte.
const SHORT: u32 = 56;

/// Packs numbers of any width into bytes.
#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The bits not yet in `bytes`. All above the low `pending_len` are zero.
    pending: u64,
    /// Below 8.
    pending_len: u32,
}

impl BitWriter {
    /// An empty stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// A stream that goes on after `bytes`.
    pub fn after(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }

    /// Appends the low `width` bits of `value`, for a width from 0 to 64.
    #[inline(always)]
    pub fn write(&mut self, value: u64, width: u32) {
        if width > SHORT {
            self.write_short(value, SHORT);
            return self.write_short(value >> SHORT, width - SHORT);
        }
        self.write_short(value, width);
    }

    /// Storing a whole word and keeping only its full bytes spares a branch that is hard to predict.
    #[inline(always)]
    fn write_short(&mut self, value: u64, width: u32) {
        let word = self.pending | low_bits(value, width) << self.pending_len;
        let bits = self.pending_len + width;
        let len = self.bytes.len() + bits as usize / 8;
        self.bytes.extend_from_slice(&word.to_le_bytes());
        self.bytes.truncate(len);
        (self.pending, self.pending_len) = (word >> (bits & SHORT), bits % 8);
    }

    /// Appends `zeros` zero bits and then a one.
    #[inline]
    pub fn write_unary(&mut self, zeros: u64) {
        for _ in 0..zeros / 64 {
            self.write(0, 64);
        }
        let rest = (zeros % 64) as u32;
        self.write(1 << rest, rest + 1);
    }

    /// Appends the Elias gamma code of `value`, which must not be 0.
    pub(crate) fn write_gamma(&mut self, value: u32) {
        self.write_unary(value.ilog2().into());
        self.write(value.into(), value.ilog2());
    }

    /// The length of the stream in bits.
    pub fn bit_len(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.pending_len)
    }

    /// The stream, padded with zeros to a whole byte.
    pub fn finish(mut self) -> Vec<u8> {
        let tail = self.pending_len.div_ceil(8) as usize;
        self.bytes.extend_from_slice(&self.pending.to_le_bytes()[..tail]);
        self.bytes
    }
}
