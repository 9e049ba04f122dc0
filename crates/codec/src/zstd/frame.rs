//! The frame format (RFC 8878, 3.1.1).

use std::hash::Hasher;
use std::io::{self, Write};

use twox_hash::XxHash64;

use super::block::{BlockType, Header, MAX_BLOCK_SIZE};

/// The first bytes of a frame.
pub const MAGIC: [u8; 4] = 0xFD2F_B528_u32.to_le_bytes();

/// In the header's descriptor, says that the window is the whole content.
const SINGLE_SEGMENT: u8 = 1 << 5;
const CONTENT_CHECKSUM: u8 = 1 << 2;
const MIN_WINDOW_LOG: u32 = 10;

/// The bytes of `size` bytes of content in raw blocks.
pub const fn stored_len(size: usize) -> usize {
    size + Header::LEN * size.div_ceil(MAX_BLOCK_SIZE)
}

/// Writes one frame.
#[derive(Debug)]
pub struct FrameWriter {
    /// The content that is still to come, if its size is known.
    remaining: Option<u64>,
    has_ended: bool,
    checksum: Option<XxHash64>,
}

impl FrameWriter {
    /// The bytes of a frame beyond the blocks of its content, if it is started with these arguments.
    pub fn overhead(window_log: u32, content_size: Option<u64>, checksum: bool) -> usize {
        let end = if content_size.is_some_and(|size| size > 0) { 0 } else { Header::LEN };
        header(window_log, content_size, checksum).len() + end + 4 * usize::from(checksum)
    }

    /// Writes the header of a frame whose offsets are under 2^`window_log`, and which ends with a
    /// `checksum` of its content or without.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn start(
        window_log: u32,
        content_size: Option<u64>,
        checksum: bool,
        out: &mut impl Write,
    ) -> io::Result<Self> {
        out.write_all(&header(window_log, content_size, checksum))?;
        let checksum = checksum.then(|| XxHash64::with_seed(0));
        Ok(Self { remaining: content_size, has_ended: false, checksum })
    }

    /// Writes `content` as the `blocks` of an [`Encoder`](super::Encoder), or else as raw blocks.
    /// Returns how many blocks that is.
    ///
    /// # Errors
    ///
    /// Those of `out`, or [`io::ErrorKind::InvalidInput`] if the blocks are not whole, or the
    /// content passes the size in the header.
    pub fn write(
        &mut self,
        content: &[u8],
        blocks: Option<&[u8]>,
        out: &mut impl Write,
    ) -> io::Result<u64> {
        if let Some(remaining) = &mut self.remaining {
            *remaining = remaining.checked_sub(content.len() as u64).ok_or_else(wrong_size)?;
        }
        if let Some(checksum) = &mut self.checksum {
            checksum.write(content);
        }
        let (mut rest, mut count) = (blocks.unwrap_or(content), 0);
        while !rest.is_empty() {
            let (header, bytes) = match blocks {
                Some(_) => Header::split_off(&mut rest).ok_or(io::ErrorKind::InvalidInput)?,
                None => {
                    let bytes;
                    (bytes, rest) = rest.split_at(rest.len().min(MAX_BLOCK_SIZE));
                    (Header { kind: BlockType::Raw, size: bytes.len() }, bytes)
                }
            };
            self.has_ended = rest.is_empty() && self.remaining == Some(0);
            let mut header = header.bytes();
            header[0] |= if self.has_ended { Header::LAST } else { 0 };
            out.write_all(&header)?;
            out.write_all(bytes)?;
            count += 1;
        }
        Ok(count)
    }

    /// Writes an empty last block unless one was known to be the last, and then the checksum.
    ///
    /// # Errors
    ///
    /// Those of `out`, or [`io::ErrorKind::InvalidInput`] if content is missing.
    pub fn finish(self, out: &mut impl Write) -> io::Result<()> {
        if self.remaining.is_some_and(|remaining| remaining > 0) {
            return Err(wrong_size());
        }
        if !self.has_ended {
            out.write_all(&[Header::LAST, 0, 0])?;
        }
        self.checksum
            .map_or(Ok(()), |checksum| out.write_all(&checksum.finish().to_le_bytes()[..4]))
    }
}

fn header(window_log: u32, content_size: Option<u64>, checksum: bool) -> Vec<u8> {
    let window_log = window_log.max(MIN_WINDOW_LOG);
    let is_single_segment = content_size.is_some_and(|size| size <= 1 << window_log);
    let (size_flag, size, size_bytes) = match content_size {
        None => (0, 0, 0),
        Some(size @ ..256) => (0, size, 1),
        Some(size @ ..65_792) => (1, size - 256, 2),
        Some(size @ ..=0xFFFF_FFFF) => (2, size, 4),
        Some(size) => (3, size, 8),
    };
    let descriptor = size_flag << 6
        | if is_single_segment { SINGLE_SEGMENT } else { 0 }
        | if checksum { CONTENT_CHECKSUM } else { 0 };
    let window = [((window_log - MIN_WINDOW_LOG) << 3) as u8];
    let window = if is_single_segment { &[][..] } else { &window };
    [&MAGIC[..], &[descriptor], window, &size.to_le_bytes()[..size_bytes]].concat()
}

fn wrong_size() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, "the content is not of the size in the zstd header")
}
