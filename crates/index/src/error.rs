//! The one limit that the indexes share.

/// The longest text, or sequence, that an index takes: 2 GiB less one byte.
pub const MAX_TEXT_LEN: usize = i32::MAX as usize;

/// Why an index could not be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is longer than [`MAX_TEXT_LEN`].
    #[error("the input has {len} symbols, but an in-memory index takes at most {MAX_TEXT_LEN}")]
    TooLong {
        /// The input's length.
        len: usize,
    },
}

/// Past this check every position and length fits in a `u32`, and so does the sum of any two.
pub(crate) fn check_len(len: usize) -> Result<(), Error> {
    if len > MAX_TEXT_LEN { Err(Error::TooLong { len }) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_inclusive_and_named() {
        assert_eq!(check_len(MAX_TEXT_LEN), Ok(()));
        let message = check_len(MAX_TEXT_LEN + 1).unwrap_err().to_string();
        assert!(message.contains("2147483648") && message.contains("2147483647"), "{message}");
    }
}
