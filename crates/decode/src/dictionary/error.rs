use core::fmt;

use super::{Dictionary, DictionaryId};

/// Why a dictionary cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DictionaryError {
    /// The archive was written with a dictionary, and none was given.
    Missing {
        /// The one that it names.
        needed: DictionaryId,
    },
    /// The archive was written with another dictionary.
    Wrong {
        /// The one that it names.
        needed: DictionaryId,
        /// The one that was given.
        given: DictionaryId,
    },
    /// The bytes start as a dictionary file does, but fail its checksum or are malformed.
    Damaged,
    /// The dictionary file has a version that this release does not read.
    Version(u8),
    /// There are more bytes than [`Dictionary::MAX_LEN`].
    TooLong,
}

impl fmt::Display for DictionaryError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing { needed } => {
                write!(out, "the archive needs the dictionary {needed}, and none was given")
            }
            Self::Wrong { needed, given } => {
                write!(out, "wrong dictionary: the archive needs {needed}, and was given {given}")
            }
            Self::Damaged => write!(out, "the dictionary is damaged"),
            Self::Version(version) => {
                write!(out, "dictionary version {version} is unknown; a newer lzkit may read it")
            }
            Self::TooLong => {
                write!(out, "a dictionary has a limit of {} MiB", Dictionary::MAX_LEN >> 20)
            }
        }
    }
}

impl core::error::Error for DictionaryError {}
