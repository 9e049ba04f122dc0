//! The `.lzk` container, as `docs/format.md` specifies it.
//!
//! An archive is one or more members. A member is a [`MemberHeader`], typed blocks, and a trailer
//! that holds the end mark and an index of the blocks. This module finds payloads and checks them;
//! it never looks inside one.

#![forbid(unsafe_code)]

mod block;
mod checksum;
mod encoded;
mod error;
mod index;
mod member;
mod reader;

pub use block::{BlockHeader, BlockKind};
pub use checksum::BlockChecksum;
pub use error::Error;
pub use index::{BlockEntry, MemberIndex};
pub use member::{LATEST_VERSION, MAGIC, MemberHeader, VERSION};
pub use reader::MemberReader;
#[doc(hidden)]
pub use {checksum::ChecksumSeed, encoded::EncodedFields};

use crate::io::Read;
use crate::varint;

/// The byte that stands in place of a block's kind after a member's last block.
const END_MARK: u8 = 0;

#[inline]
fn read_array<const N: usize>(input: &mut impl Read) -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

#[inline]
fn read_varint(input: &mut impl Read) -> Result<u64, Error> {
    varint::read(|| read_array(input).map(|[byte]| byte))?.ok_or(Error::Varint)
}
