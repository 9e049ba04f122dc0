//! The `.lzk` container, as `docs/format.md` specifies it.
//!
//! An archive is one or more members. A member is a [`MemberHeader`], typed blocks, and a trailer
//! that holds the end mark and an index of the blocks. This module frames payloads and checks
//! them; it never looks inside one. The readers are those of [`lzkit_decode::container`].
//!
//! ```
//! use lzkit_codec::container::{BlockKind, MemberHeader, MemberReader, MemberWriter};
//!
//! let mut archive = Vec::new();
//! let header = MemberHeader::new(true);
//! let mut writer = MemberWriter::start(header, &mut archive)?;
//! writer.write_block(BlockKind::Stored, 5, b"hello", &mut archive)?;
//! writer.finish(None, &mut archive)?;
//!
//! let mut rest = archive.as_slice();
//! let mut reader = MemberReader::new(MemberHeader::read(&mut rest)?);
//! let block = reader.read_block_header(&mut rest)?.expect("one block was written");
//! let payload = rest.split_off(..block.payload_len()).expect("the archive is whole");
//! reader.read_seal(block, &mut rest)?.verify(payload)?;
//! assert_eq!(payload, b"hello");
//! # Ok::<(), lzkit_codec::container::Error>(())
//! ```

#![forbid(unsafe_code)]

#[cfg(test)]
mod tests;
mod writer;

pub use lzkit_decode::container::{
    BlockChecksum as Seal, BlockEntry, BlockHeader, BlockKind, Error, LATEST_VERSION, MAGIC,
    MemberHeader, MemberIndex, MemberReader, VERSION,
};
pub use writer::MemberWriter;
