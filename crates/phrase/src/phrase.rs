/// One step of a parse: a copy of earlier text, then an explicit byte. Either may be absent.
///
/// The copy may overlap the bytes that it writes, and then repeats them with that period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    /// The position where the copy starts reading, or 0 when nothing is copied.
    pub source: u64,
    /// The number of bytes copied.
    pub length: u64,
    /// The explicit byte that follows the copy.
    pub byte: Option<u8>,
}

impl Phrase {
    /// An explicit byte alone.
    pub const fn literal(byte: u8) -> Self {
        Self { source: 0, length: 0, byte: Some(byte) }
    }

    /// A copy alone.
    pub const fn copy(source: u64, length: u64) -> Self {
        Self { source, length, byte: None }
    }

    /// A copy, then an explicit byte.
    pub const fn triple(source: u64, length: u64, byte: u8) -> Self {
        let source = if length == 0 { 0 } else { source };
        Self { source, length, byte: Some(byte) }
    }

    /// The number of text bytes that the phrase stands for.
    pub const fn span(&self) -> u64 {
        self.length.saturating_add(self.byte.is_some() as u64)
    }
}
