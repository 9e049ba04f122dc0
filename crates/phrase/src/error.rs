use crate::text::TextError;

/// Why a phrase cannot follow the phrases before it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PhraseError {
    /// The phrase has neither a copy nor a byte.
    #[error("it copies nothing and has no byte")]
    Empty,
    /// The copy starts at or after the phrase itself.
    #[error("its source {from} is not before its own position {position}")]
    SourceNotEarlier {
        /// Where the copy starts reading.
        from: u64,
        /// Where the phrase starts.
        position: u64,
    },
    /// The text's length no longer fits in 64 bits.
    #[error("it takes the text past 2^64 - 1 bytes")]
    TextTooLong,
}

/// Why a parse could not be built, replayed or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A phrase does not fit where it stands.
    #[error("phrase {index} is invalid: {cause}")]
    Phrase {
        /// The phrase's index, from 0.
        index: usize,
        /// What is wrong with it.
        cause: PhraseError,
    },
    /// The allocator refused room for one entry per byte of the text.
    #[error("a text of {text_len} bytes does not fit in memory")]
    OutOfMemory {
        /// The length of the text.
        text_len: u64,
    },
    /// A phrase list is not text.
    #[error("not a phrase list: {0}")]
    Text(TextError),
    /// A phrase list has no header.
    #[error(
        "not a phrase list: no line is the header `source length byte`; it starts with {found:?}"
    )]
    MissingHeader {
        /// The start of its first line.
        found: String,
    },
    /// A line of a phrase list is not a valid phrase.
    #[error("line {line} of the phrase list: {cause}")]
    Line {
        /// The line's number, from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// A saved parse is truncated, malformed or at odds with itself.
    #[error("the saved parse is damaged: {0}")]
    Damaged(String),
    /// A saved parse has a version that this library does not read.
    #[error("the saved parse has format version {found}, and this lzkit reads version {supported}")]
    Version {
        /// The file's version.
        found: u64,
        /// The version that this library reads.
        supported: u64,
    },
}
