//! Decoding an archive in memory, straight from its bytes into the output.

use lzkit_codec::container::{BlockKind, MemberHeader, MemberReader};

use super::block::Payload;
use super::frame::FrameReader;
use super::opening::Opening;
use crate::{Error, Result, long, memory};

/// Decodes a whole archive, on the calling thread.
///
/// The output grows block by block as they prove valid, but a small archive can be valid and huge.
/// To bound what untrusted input takes, use [`decompress_into`] or a [`Decoder`](crate::Decoder).
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    decode(archive, &mut out)?;
    out.shrink_to_fit();
    Ok(out)
}

/// Decodes a whole archive into the start of `out`, on the calling thread, and returns its length.
///
/// `out` may be exactly that long, and any more of it is left alone. Blocks are decoded from where
/// they lie to where they belong, with no copy between. [`Archive::len`](crate::Archive::len) tells
/// the length beforehand. After an error, the content of `out` is unspecified.
pub fn decompress_into(archive: &[u8], out: &mut [u8]) -> Result<usize> {
    let mut out = Buffer { bytes: out, len: 0 };
    decode(archive, &mut out)?;
    Ok(out.len)
}

trait Output {
    /// Makes room for `size` more bytes, and returns the output before them, and them.
    fn grow(&mut self, size: usize) -> Result<(&[u8], &mut [u8])>;
}

struct Buffer<'a> {
    bytes: &'a mut [u8],
    len: usize,
}

impl Output for Buffer<'_> {
    fn grow(&mut self, size: usize) -> Result<(&[u8], &mut [u8])> {
        let (needed, available) = (self.len as u64 + size as u64, self.bytes.len());
        let (earlier, room) = self.bytes.split_at_mut(self.len);
        let Some(block) = room.get_mut(..size) else {
            return Err(Error::OutputTooSmall { needed, available });
        };
        self.len += size;
        Ok((earlier, block))
    }
}

impl Output for Vec<u8> {
    fn grow(&mut self, size: usize) -> Result<(&[u8], &mut [u8])> {
        let len = self.len();
        if size / 2 >= len {
            // Fresh pages cost nothing if the size turns out to be false.
            let mut grown = memory::zeroed(len.saturating_add(size))?;
            grown[..len].copy_from_slice(self);
            *self = grown;
        } else {
            self.try_reserve(size).map_err(|_| Error::Allocation(len.saturating_add(size)))?;
            self.resize(len + size, 0);
        }
        let (earlier, block) = self.split_at_mut(len);
        Ok((earlier, block))
    }
}

fn decode(archive: &[u8], out: &mut impl Output) -> Result<()> {
    let mut rest = archive;
    loop {
        let offset = (archive.len() - rest.len()) as u64;
        match Opening::read(&mut rest, offset)? {
            Opening::Member(header) => decode_member(header, &mut rest, out)?,
            Opening::Frame(reader) => decode_frame(reader, &mut rest, out)?,
            Opening::Skipped => {}
            Opening::End => return Ok(()),
        }
    }
}

fn decode_member(header: MemberHeader, rest: &mut &[u8], out: &mut impl Output) -> Result<()> {
    let mut reader = MemberReader::new(header);
    let mut start = 0;
    while let Some(header) = reader.read_block_header(rest)? {
        let Some(bytes) = rest.split_off(..header.payload_len()) else {
            return Err(Error::Truncated);
        };
        reader.read_seal(header, rest)?.verify(bytes)?;
        let payload = Payload::read(header.kind(), bytes, start as u64, header.size())?;
        let (earlier, block) = out.grow(header.size())?;
        payload.decode_rest(block)?;
        if header.kind() == BlockKind::Long {
            long::join(&payload.copies, &&earlier[earlier.len() - start..], block)?;
        }
        start += header.size();
    }
    Ok(())
}

fn decode_frame(mut reader: FrameReader, rest: &mut &[u8], out: &mut impl Output) -> Result<()> {
    let (mut scratch, mut block) = (Vec::new(), Vec::new());
    while reader.read_block(rest, &mut scratch, &mut block)? {
        out.grow(block.len())?.1.copy_from_slice(&block);
    }
    Ok(())
}
