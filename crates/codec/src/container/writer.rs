//! Writing a member from front to back.

use std::io::{self, Write};

use super::seal::Place;
use super::varint::Spelling;
use super::{BlockHeader, BlockKind, MemberHeader};

/// Frames the blocks of one member. It keeps the index, at most 11 bytes a block, in memory.
#[derive(Debug)]
pub struct MemberWriter {
    header: MemberHeader,
    place: Place,
    index: Vec<u8>,
}

impl MemberWriter {
    /// Writes the member's header.
    pub fn start(header: MemberHeader, out: &mut impl Write) -> io::Result<Self> {
        out.write_all(&header.to_bytes())?;
        let place = Place { ordinal: 0, preceding: header.tail() };
        Ok(Self { header, place, index: Vec::new() })
    }

    /// Writes a block that decodes to `size` bytes.
    ///
    /// Fails with [`io::ErrorKind::InvalidInput`], and writes nothing, if the block is outside the
    /// format's limits. In particular, a payload must be shorter than its block unless it is stored.
    pub fn write_block(
        &mut self,
        kind: BlockKind,
        size: usize,
        payload: &[u8],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let block = BlockHeader::new(kind, size as u64, payload.len() as u64)
            .and_then(|block| self.header.admit(block))
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        let entry = block.to_bytes();
        out.write_all(&entry)?;
        out.write_all(payload)?;
        if self.header.checksums {
            let checksum = self.place.checksum(block, payload);
            out.write_all(&checksum)?;
            self.place = self.place.next(checksum);
        }
        self.index.extend_from_slice(&entry);
        Ok(())
    }

    /// Writes the trailer, which records the member's predicted decode time if there is one.
    pub fn finish(self, predicted_ns: Option<u64>, out: &mut impl Write) -> io::Result<()> {
        let mut bytes = self.header.trailer_opening(predicted_ns.unwrap_or(0)).to_vec();
        bytes.extend_from_slice(&self.index);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        let trailer = &bytes[MemberHeader::LEN..];
        out.write_all(trailer)?;
        out.write_all(&Spelling::backwards(trailer.len() as u64))
    }
}
