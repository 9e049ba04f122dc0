//! Telling what comes next in an archive, from its magic number.

use std::io::{self, Read};

use lzkit_codec::container::{MAGIC, MemberHeader};

use super::frame::{self, FrameReader};
use crate::{Error, Format, Result};

const FOREIGN: [(&[u8], &str); 8] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zX", "xz"),
    (b"BZh", "bzip2"),
    (b"LZIP", "lzip"),
    (b"PK\x03\x04", "zip"),
    (b"7z\xbc\xaf", "7z"),
    (b"\x02\x21\x4c\x18", "legacy LZ4"),
];

/// The start of one of the parts that an archive is joined from.
pub(crate) enum Opening {
    Member(MemberHeader),
    Frame(FrameReader),
    /// A frame that LZ4 decoders skip, and that has been skipped.
    Skipped,
    /// The archive has no more parts.
    End,
}

impl Opening {
    /// Reads the header of the part that starts at `offset`.
    pub(crate) fn read(input: &mut impl Read, offset: u64) -> Result<Self> {
        let mut buffer = [0; 4];
        let magic = read_up_to(input, &mut buffer).map_err(Error::Read)?;
        match Format::detect(magic) {
            Some(Format::Lzk) => Ok(Self::Member(MemberHeader::read(&mut magic.chain(input))?)),
            Some(Format::Lz4) if magic == frame::MAGIC => FrameReader::new(input).map(Self::Frame),
            Some(Format::Lz4) => frame::skip(input).map(|()| Self::Skipped),
            None if magic.is_empty() && offset > 0 => Ok(Self::End),
            None => Err(diagnose(magic, offset)),
        }
    }
}

impl Format {
    /// The format of the archive that starts with `bytes`, of which it needs four.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        match *bytes.first_chunk()? {
            MAGIC => Some(Self::Lzk),
            frame::MAGIC | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => Some(Self::Lz4),
            _ => None,
        }
    }
}

fn diagnose(magic: &[u8], offset: u64) -> Error {
    if magic.is_empty() {
        Error::Empty
    } else if MAGIC.starts_with(magic) || frame::MAGIC.starts_with(magic) {
        Error::Truncated
    } else if let Some((_, name)) = FOREIGN.iter().find(|(start, _)| magic.starts_with(start)) {
        Error::Foreign(name)
    } else if offset > 0 {
        Error::TrailingJunk { offset }
    } else {
        Error::NotAnArchive
    }
}

/// Fills `buffer`, or as much of it as the input has left.
fn read_up_to<'a>(input: &mut impl Read, buffer: &'a mut [u8]) -> io::Result<&'a [u8]> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(&buffer[..filled])
}
