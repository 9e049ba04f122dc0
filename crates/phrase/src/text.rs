//! Text files as editors and shells save them.

use std::borrow::Cow;

/// Why a file is not text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// The file is not UTF-16, and breaks UTF-8's rules.
    #[error("line {line} is not valid UTF-8; save the file as UTF-8 or UTF-16")]
    InvalidUtf8 {
        /// The line of the first bad byte, from 1.
        line: usize,
    },
    /// The file starts as UTF-16, but has half a code unit or half a surrogate pair.
    #[error("the file starts as UTF-16, but is cut short or damaged")]
    InvalidUtf16,
    /// The file starts with UTF-32's byte order mark.
    #[error("the file is UTF-32; save it as UTF-8 or UTF-16")]
    Utf32,
}

/// Decodes UTF-8 or UTF-16, drops a byte order mark, and turns CRLF and CR line ends into LF.
///
/// UTF-16 without a mark is recognised if its first character is ASCII. Plain UTF-8 is borrowed.
///
/// ```
/// assert_eq!(lzkit_phrase::text::decode(b"\xFF\xFEa\0\r\0\n\0").unwrap(), "a\n");
/// ```
///
/// # Errors
/// If the bytes are in neither encoding.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(TextError::Utf32),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest)?,
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8(bytes)?,
    };
    if text.contains('\r') {
        return Ok(text.replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    str::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
        let line_ends = bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n');
        TextError::InvalidUtf8 { line: line_ends.count() + 1 }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, TextError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(TextError::InvalidUtf16) };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|_| TextError::InvalidUtf16)
}
