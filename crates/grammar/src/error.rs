use crate::MAX_TEXT_LEN;

/// Why a grammar cannot be made, read or expanded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text, or what a rule derives, is longer than [`MAX_TEXT_LEN`].
    #[error("the text is too long: the limit is {MAX_TEXT_LEN} bytes")]
    TooLong,
    /// A rule uses itself, or a rule that comes after it.
    #[error("rule {rule} uses the symbol {symbol}, which is neither a byte nor an earlier rule")]
    UndefinedSymbol {
        /// The rule's number, from 0.
        rule: usize,
        /// The symbol.
        symbol: u32,
    },
    /// The rule with this number is empty, which only the start rule may be.
    #[error("rule {0} is empty")]
    EmptyRule(usize),
    /// A saved grammar cannot be read, for this reason.
    #[error("the saved grammar is damaged: {0}")]
    Damaged(String),
    /// A saved grammar has this version of the format, which this library does not know.
    #[error("the saved grammar has version {0} of the format, which needs a later lzkit")]
    Version(u64),
    /// There is no room for a text of this many bytes.
    #[error("cannot allocate {0} bytes for the text")]
    OutOfMemory(usize),
}
