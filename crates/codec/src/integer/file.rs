//! A bit stream as a file that describes and checks itself. `docs/bicriteria.md` specifies it.

use std::num::NonZeroU32;

use lzkit_cost::model::{Bits, IntegerCode};

use super::{Error, decode_into};
use crate::bits::bits_at;
use crate::checked_file::{self, WRONG_TEXT};

const MAGIC: [u8; 4] = *b"\x89LZB";
const VERSION: u8 = 1;
/// The magic, the version, two codes, and the text's length and checksum.
const HEADER_LEN: usize = 4 + 1 + 2 * 5 + 8 + 4;

/// A stream file whose header and checksum are sound.
///
/// ```
/// use lzkit_codec::bits::BitWriter;
/// use lzkit_codec::integer::{self, Bits, IntegerCode, StreamFile};
/// use lzkit_codec::phrase::Phrase;
///
/// let (code, mut stream) = (Bits::new(IntegerCode::Gamma), BitWriter::new());
/// integer::write_phrases(&mut stream, code, [Phrase::literal(b'a'), Phrase::copy(0, 3)])?;
/// let file = StreamFile::write(code, b"aaaa", &stream.finish())?;
/// assert_eq!(StreamFile::parse(&file)?.decode()?, b"aaaa");
/// # Ok::<(), integer::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct StreamFile<'a> {
    code: Bits,
    text_len: u64,
    text_checksum: u32,
    stream: &'a [u8],
}

impl<'a> StreamFile<'a> {
    /// The file for a `stream` that spells `text` in `code`. It is 31 bytes longer than the stream.
    ///
    /// # Errors
    /// [`Error::UnknownCode`] for a code that has no number in this format.
    pub fn write(code: Bits, text: &[u8], stream: &[u8]) -> Result<Vec<u8>, Error> {
        let mut file = Vec::with_capacity(HEADER_LEN + stream.len() + 4);
        file.extend(MAGIC);
        file.push(VERSION);
        for code in [code.distance, code.length] {
            let (number, parameter) = code_fields(code)?;
            file.push(number);
            file.extend(parameter.to_le_bytes());
        }
        file.extend((text.len() as u64).to_le_bytes());
        file.extend(crc32fast::hash(text).to_le_bytes());
        file.extend(stream);
        Ok(checked_file::append_checksum(file))
    }

    /// Whether `bytes` begin as a stream file does.
    pub fn has_magic(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC)
    }

    /// Checks the header and the checksum of `file`, in linear time and with no allocation.
    ///
    /// # Errors
    /// If it is no stream file, is damaged, or needs a later release.
    pub fn parse(file: &'a [u8]) -> Result<Self, Error> {
        if let [version, ..] = *file.strip_prefix(&MAGIC).ok_or(Error::Magic)?
            && version != VERSION
        {
            return Err(Error::Version(version));
        }
        let (header, stream) = checked_file::split::<HEADER_LEN>(file).map_err(Error::Damaged)?;
        let field = |offset: u64, bytes: u32| bits_at(header, 8 * offset, 8 * bytes);
        let code = |offset| code_from(field(offset, 1) as u8, field(offset + 1, 4) as u32);
        Ok(Self {
            code: Bits { distance: code(5)?, length: code(10)? },
            text_len: field(15, 8),
            text_checksum: field(23, 4) as u32,
            stream,
        })
    }

    /// The codes of its distances and lengths.
    pub fn code(&self) -> Bits {
        self.code
    }

    /// The length of its text. A few bytes can stand for gigabytes, so look before decoding.
    pub fn text_len(&self) -> u64 {
        self.text_len
    }

    /// The bare bit stream, for [`decode_into`].
    pub fn stream(&self) -> &'a [u8] {
        self.stream
    }

    /// The text, in linear time.
    ///
    /// # Errors
    /// If the stream is not valid or the text's checksum differs, or there is no room for the text.
    pub fn decode(&self) -> Result<Vec<u8>, Error> {
        // `vec!` gives pages that cost nothing until they are written, but aborts if it is refused.
        let fits = |&len: &usize| Vec::<u8>::new().try_reserve_exact(len).is_ok();
        let len = usize::try_from(self.text_len).ok().filter(fits);
        let mut text = vec![0; len.ok_or(Error::Memory(self.text_len))?];
        let bits = decode_into(self.stream, self.code, &mut text)?;
        if bits.div_ceil(8) != self.stream.len() as u64 || bits_at(self.stream, bits, 8) != 0 {
            return Err(Error::Damaged("its stream goes on after the text"));
        }
        if crc32fast::hash(&text) != self.text_checksum {
            return Err(Error::Damaged(WRONG_TEXT));
        }
        Ok(text)
    }
}

fn code_fields(code: IntegerCode) -> Result<(u8, u32), Error> {
    Ok(match code {
        IntegerCode::Gamma => (0, 0),
        IntegerCode::Delta => (1, 0),
        IntegerCode::Golomb(divisor) => (2, divisor.get()),
        IntegerCode::Truncated(range) => (3, range.get()),
        IntegerCode::Lz4 => (4, 0),
        IntegerCode::Bytes => (5, 0),
        _ => return Err(Error::UnknownCode(code)),
    })
}

fn code_from(number: u8, parameter: u32) -> Result<IntegerCode, Error> {
    Ok(match (number, NonZeroU32::new(parameter)) {
        (0, None) => IntegerCode::Gamma,
        (1, None) => IntegerCode::Delta,
        (2, Some(divisor)) => IntegerCode::Golomb(divisor),
        (3, Some(range)) => IntegerCode::Truncated(range),
        (4, None) => IntegerCode::Lz4,
        (5, None) => IntegerCode::Bytes,
        _ => return Err(Error::CodeNumber { number, parameter }),
    })
}
