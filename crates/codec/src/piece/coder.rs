use super::{Error, MAX_ORDER};

/// How the bytes that follow one context in one piece are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A canonical Huffman code, whose lengths are stored.
    Huffman = 0,
    /// Arithmetic coding, by counts that are stored to the precision that pays.
    Arithmetic = 1,
    /// Arithmetic coding, by the counts so far. Nothing is stored.
    Adaptive = 2,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Huffman, Self::Arithmetic, Self::Adaptive];

    /// The method's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Huffman => "huffman",
            Self::Arithmetic => "arithmetic",
            Self::Adaptive => "adaptive",
        }
    }
}

/// A method, and the length k of its contexts.
///
/// Coding either way takes O(n log σ) time, or O(nσ) with a small constant for the adaptive method
/// and for k > 0. Each distinct context of the current piece takes about 100 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coder {
    method: Method,
    /// At most [`MAX_ORDER`].
    order: usize,
}

impl Coder {
    /// A coder that predicts each byte from the `order` bytes before it.
    ///
    /// # Errors
    /// If the order is above [`MAX_ORDER`].
    pub fn new(method: Method, order: usize) -> Result<Self, Error> {
        if order > MAX_ORDER {
            return Err(Error::Order(order));
        }
        Ok(Self { method, order })
    }

    /// How it codes.
    pub fn method(self) -> Method {
        self.method
    }

    /// The length of its contexts.
    pub fn order(self) -> usize {
        self.order
    }

    /// An adaptive model weighs each occurrence 2^this times a byte that it has not seen. Longer
    /// contexts have fewer different followers, so they trust what they saw more.
    pub(super) fn gain_log(self) -> u8 {
        (4 + 2 * self.order as u8).min(9)
    }
}

/// The width of the field that holds a piece's length, less one. It is the same for all pieces of a
/// text, which keeps the adaptive coder's size an exact instance of an entropy cost.
pub(super) fn length_width(text_len: usize) -> u32 {
    usize::BITS - text_len.saturating_sub(1).leading_zeros()
}
