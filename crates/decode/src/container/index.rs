//! Reading a member's index from its end, for random access.

use alloc::vec::Vec;
use core::ops::Range;

use super::checksum::{CHECKSUM_LEN, ChecksumSeed};
use super::{BlockChecksum, BlockHeader, END_MARK, Error, MemberHeader, read_array, read_varint};
use crate::crc::Hasher;
use crate::cursor::Cursor;
use crate::{ReadAt, varint};

/// Where a member's blocks are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MemberIndex {
    /// The member's header.
    pub header: MemberHeader,
    /// The offset of that header in the archive, which is where the member before ends.
    pub start: u64,
    /// The blocks, in order.
    pub blocks: Vec<BlockEntry>,
    /// The decode time that the member predicts.
    pub predicted_ns: Option<u64>,
}

impl MemberIndex {
    /// Reads the index of the member that ends at offset `end` of `archive`.
    ///
    /// Reads only the trailer and the header, and takes 32 bytes of memory a block.
    #[cfg(feature = "std")]
    pub fn read_backwards(
        archive: &mut (impl std::io::Read + std::io::Seek),
        end: u64,
    ) -> Result<Self, Error> {
        Self::read_ending_at(&crate::SeekReader::new(archive), end)
    }

    pub(crate) fn read_ending_at(archive: &dyn ReadAt, end: u64) -> Result<Self, Error> {
        let trailer = locate_trailer(archive, end)?;
        let (blocks_end, body_end) = (trailer.start, trailer.end - CHECKSUM_LEN as u64);
        let mut input = Cursor::new(archive, trailer);
        let (predicted_ns, headers) = read_body(&mut input, body_end)?;
        let stored_checksum = read_array(&mut input)?;

        // The header is before the blocks, but says how long they are: try each layout.
        let bare_len: u64 = headers.iter().map(|&block| bare_len(block)).sum();
        let header_lens = [MemberHeader::MIN_LEN, MemberHeader::MAX_LEN];
        for (header_len, checksums) in
            header_lens.into_iter().flat_map(|len| [(len, true), (len, false)])
        {
            let checksums_len = if checksums { (headers.len() * CHECKSUM_LEN) as u64 } else { 0 };
            let member_len = header_len as u64 + bare_len + checksums_len;
            let Some(start) = blocks_end.checked_sub(member_len) else { continue };
            let mut bytes = [0; MemberHeader::MAX_LEN];
            archive.read_exact_at(start, &mut bytes[..header_len])?;
            let Ok(header) = MemberHeader::read(&mut &bytes[..header_len]) else { continue };
            if header.encoded_len() == header_len
                && (header.checksums == checksums || headers.is_empty())
                && trailer_checksum(header, predicted_ns, &headers) == stored_checksum
            {
                let blocks = lay_out(header, start, &headers)?;
                let predicted_ns = (predicted_ns != 0).then_some(predicted_ns);
                return Ok(Self { header, start, blocks, predicted_ns });
            }
        }
        Err(Error::TrailerChecksum)
    }
}

/// One block's header and place.
#[derive(Clone, Copy, Debug)]
pub struct BlockEntry {
    header: BlockHeader,
    /// The offset of the block's header in the archive.
    offset: u64,
    header_len: u8,
    ordinal: u64,
    checksums: bool,
}

impl BlockEntry {
    /// The block's kind and lengths.
    #[inline]
    pub fn header(&self) -> BlockHeader {
        self.header
    }

    /// The offset in the archive at which the block starts.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The offsets of the payload in the archive.
    #[inline]
    pub fn payload(&self) -> Range<u64> {
        let start = self.offset + u64::from(self.header_len);
        start..start + self.header.payload_len() as u64
    }

    /// The offsets of all that [`verify`](Self::verify) needs.
    pub fn record(&self) -> Range<u64> {
        let checksum_len = if self.checksums { CHECKSUM_LEN as u64 } else { 0 };
        self.offset - CHECKSUM_LEN as u64..self.payload().end + checksum_len
    }

    /// Checks the bytes at [`record`](Self::record), and returns the payload among them.
    pub fn verify<'a>(&self, mut record: &'a [u8]) -> Result<&'a [u8], Error> {
        let seed = ChecksumSeed { ordinal: self.ordinal, preceding: read_array(&mut record)? };
        let mut record = record.strip_prefix(&*self.header.to_bytes()).ok_or(Error::Index)?;
        let payload = record.split_off(..self.header.payload_len()).ok_or(Error::Truncated)?;
        let stored = self.checksums.then(|| read_array(&mut record)).transpose()?;
        BlockChecksum { seed, header: self.header, stored }.verify(payload)?;
        Ok(payload)
    }
}

/// The offsets of a trailer, from its end mark to its checksum.
fn locate_trailer(archive: &dyn ReadAt, end: u64) -> Result<Range<u64>, Error> {
    let mut last_bytes = [0; varint::MAX_LEN];
    let start = end.checked_sub(last_bytes.len() as u64).ok_or(Error::Truncated)?;
    archive.read_exact_at(start, &mut last_bytes)?;
    last_bytes.reverse();
    let len = read_varint(&mut last_bytes.as_slice())?;
    let end = end - varint::len(len) as u64;
    let start = end.checked_sub(len).filter(|_| len > CHECKSUM_LEN as u64);
    Ok(start.ok_or(Error::Index)?..end)
}

/// Reads entry by entry, so that a false length costs no more memory than the entries it covers.
fn read_body(body: &mut Cursor, end: u64) -> Result<(u64, Vec<BlockHeader>), Error> {
    if read_array(body)? != [END_MARK] {
        return Err(Error::Index);
    }
    let predicted_ns = read_varint(body)?;
    let mut headers = Vec::new();
    while body.position() < end {
        let [kind] = read_array(body)?;
        headers.push(BlockHeader::read_after(kind, body)?);
    }
    if body.position() == end { Ok((predicted_ns, headers)) } else { Err(Error::Index) }
}

fn trailer_checksum(
    header: MemberHeader,
    predicted_ns: u64,
    blocks: &[BlockHeader],
) -> [u8; CHECKSUM_LEN] {
    let mut hasher = Hasher::new();
    hasher.update(&header.trailer_prefix(predicted_ns));
    blocks.iter().for_each(|block| hasher.update(&block.to_bytes()));
    hasher.finalize().to_le_bytes()
}

fn lay_out(
    member: MemberHeader,
    start: u64,
    headers: &[BlockHeader],
) -> Result<Vec<BlockEntry>, Error> {
    let mut offset = start + member.encoded_len() as u64;
    let entries = (0..).zip(headers).map(|(ordinal, &header)| {
        let (header_len, checksums) = (header.to_bytes().len() as u8, member.checksums);
        let entry = BlockEntry { header, offset, header_len, ordinal, checksums };
        offset = entry.record().end;
        member.admit(header).map(|_| entry)
    });
    entries.collect()
}

/// The bytes of a block without its checksum.
fn bare_len(block: BlockHeader) -> u64 {
    (block.to_bytes().len() + block.payload_len()) as u64
}
