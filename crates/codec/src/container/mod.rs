//! The `.lzk` container, as `docs/format.md` specifies it.
//!
//! An archive is one or more members. A member is a [`MemberHeader`], typed blocks, and a trailer
//! that holds the end mark and an index of the blocks. This module frames payloads and checks
//! them; it never looks inside one.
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

mod block;
mod error;
mod index;
mod member;
mod reader;
mod seal;
pub(crate) mod varint;
mod writer;

pub use block::{BlockHeader, BlockKind};
pub use error::Error;
pub use index::{BlockEntry, MemberIndex};
pub use member::{MAGIC, MemberHeader, VERSION};
pub use reader::MemberReader;
pub use seal::Seal;
pub use writer::MemberWriter;

/// The byte that stands in place of a block's kind after a member's last block.
const END_MARK: u8 = 0;

fn read_array<const N: usize>(input: &mut impl std::io::Read) -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests;
