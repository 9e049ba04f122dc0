//! Writing a member from front to back.

use std::io::{self, Write};

use lzkit_decode::container::{ChecksumSeed, EncodedFields};

use super::{BlockHeader, BlockKind, MemberHeader};

/// Frames the blocks of one member. It keeps the index, at most 11 bytes a block, in memory.
#[derive(Debug)]
pub struct MemberWriter {
    header: MemberHeader,
    seed: ChecksumSeed,
    index: Vec<u8>,
}

impl MemberWriter {
    /// Writes the member's header.
    pub fn start(header: MemberHeader, out: &mut impl Write) -> io::Result<Self> {
        out.write_all(&header.to_bytes())?;
        Ok(Self { header, seed: ChecksumSeed::first(header), index: Vec::new() })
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
            let checksum = self.seed.checksum(block, payload);
            out.write_all(&checksum)?;
            self.seed = self.seed.next(checksum);
        }
        self.index.extend_from_slice(&entry);
        Ok(())
    }

    /// Writes the trailer, which records the member's predicted decode time if there is one.
    pub fn finish(self, predicted_ns: Option<u64>, out: &mut impl Write) -> io::Result<()> {
        let mut bytes = self.header.trailer_prefix(predicted_ns.unwrap_or(0)).to_vec();
        bytes.extend_from_slice(&self.index);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        let trailer = &bytes[self.header.encoded_len()..];
        out.write_all(trailer)?;
        out.write_all(&EncodedFields::backwards(trailer.len() as u64))
    }
}
