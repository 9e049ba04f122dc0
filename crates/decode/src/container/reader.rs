//! Reading a member from front to back.

use super::checksum::{CHECKSUM_LEN, ChecksumSeed};
use super::{
    BlockChecksum, BlockHeader, END_MARK, EncodedFields, Error, MemberHeader, read_array,
    read_varint,
};
use crate::crc::Hasher;
use crate::io::Read;

/// Walks the blocks of one member, in constant space and without allocating.
///
/// The caller reads each payload itself, between [`read_block_header`](Self::read_block_header)
/// and [`read_seal`](Self::read_seal), so that a payload in memory need not be copied.
#[derive(Clone, Debug)]
pub struct MemberReader {
    header: MemberHeader,
    seed: ChecksumSeed,
    /// The length and checksum that the index must have, given the blocks so far.
    index_len: u64,
    index_checksum: Hasher,
    predicted_ns: u64,
}

impl MemberReader {
    /// Starts just after `header`.
    pub fn new(header: MemberHeader) -> Self {
        let seed = ChecksumSeed::first(header);
        Self { header, seed, index_len: 0, index_checksum: Hasher::new(), predicted_ns: 0 }
    }

    /// The member's header.
    #[inline]
    pub fn header(&self) -> MemberHeader {
        self.header
    }

    /// Reads the next block's header. At the end mark, checks the whole trailer against the blocks
    /// that were read, and returns `None`.
    pub fn read_block_header(
        &mut self,
        input: &mut impl Read,
    ) -> Result<Option<BlockHeader>, Error> {
        let [kind] = read_array(input)?;
        if kind == END_MARK {
            return self.read_trailer(input).map(|()| None);
        }
        let block = self.header.admit(BlockHeader::read_after(kind, input)?)?;
        let entry = block.to_bytes();
        self.index_len += entry.len() as u64;
        self.index_checksum.update(&entry);
        Ok(Some(block))
    }

    /// Reads the checksum that follows the payload of the block with `header`, if the member has any.
    pub fn read_seal(
        &mut self,
        header: BlockHeader,
        input: &mut impl Read,
    ) -> Result<BlockChecksum, Error> {
        let stored = self.header.checksums.then(|| read_array(input)).transpose()?;
        let checksum = BlockChecksum { seed: self.seed, header, stored };
        self.seed = self.seed.next(stored.unwrap_or_default());
        Ok(checksum)
    }

    /// The decode time that the trailer predicts, once it has been read.
    pub fn predicted_ns(&self) -> Option<u64> {
        (self.predicted_ns != 0).then_some(self.predicted_ns)
    }

    /// The bytes that [`read_seal`](Self::read_seal) reads.
    pub(crate) fn seal_len(&self) -> usize {
        if self.header.checksums { CHECKSUM_LEN } else { 0 }
    }

    /// The length of the index, if a trailer starts with `next` in place of a block.
    pub(crate) fn index_len_if_trailer(&self, next: &[u8]) -> Option<u64> {
        next.starts_with(&[END_MARK]).then_some(self.index_len)
    }

    fn read_trailer(&mut self, input: &mut impl Read) -> Result<(), Error> {
        let predicted_ns = read_varint(input)?;
        let prefix = self.header.trailer_prefix(predicted_ns);
        let (mut whole, mut index) = (Hasher::new(), Hasher::new());
        whole.update(&prefix);
        let mut buffer = [0; 256];
        let mut remaining = self.index_len;
        while remaining > 0 {
            let chunk = &mut buffer[..remaining.min(256) as usize];
            input.read_exact(chunk)?;
            whole.update(chunk);
            index.update(chunk);
            remaining -= chunk.len() as u64;
        }
        if index.finalize() != self.index_checksum.clone().finalize() {
            return Err(Error::Index);
        }
        if read_array(input)? != whole.finalize().to_le_bytes() {
            return Err(Error::TrailerChecksum);
        }

        let fixed_len = prefix.len() - self.header.encoded_len() + CHECKSUM_LEN;
        let expected = EncodedFields::backwards(fixed_len as u64 + self.index_len);
        let stored = &mut buffer[..expected.len()];
        input.read_exact(stored)?;
        if *stored != *expected {
            return Err(Error::Index);
        }
        self.predicted_ns = predicted_ns;
        Ok(())
    }
}
