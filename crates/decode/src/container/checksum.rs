//! The checksum that ties a block to its content and to its place.

use super::{BlockHeader, Error, MemberHeader};
use crate::crc::Hasher;

pub(super) const CHECKSUM_LEN: usize = 4;

/// A block's stored checksum, with all that is needed to verify it on any thread.
#[derive(Clone, Copy, Debug)]
#[must_use = "a payload is unchecked until its checksum is verified"]
pub struct BlockChecksum {
    pub(super) seed: ChecksumSeed,
    pub(super) header: BlockHeader,
    /// `None` if the member has no checksums.
    pub(super) stored: Option<[u8; CHECKSUM_LEN]>,
}

impl BlockChecksum {
    /// Checks `payload`, in time linear in its length. Always succeeds without checksums.
    pub fn verify(&self, payload: &[u8]) -> Result<(), Error> {
        match self.stored {
            Some(stored) if stored != self.seed.checksum(self.header, payload) => {
                Err(Error::BlockChecksum { ordinal: self.seed.ordinal })
            }
            _ => Ok(()),
        }
    }
}

/// What a block's checksum covers besides the block: where that stands in its member.
#[derive(Clone, Copy, Debug)]
pub struct ChecksumSeed {
    /// Tells a moved run of blocks from one in its place.
    pub(super) ordinal: u64,
    /// The bytes before the block. After the first block they are a checksum, which tells a block
    /// of another member from one of this.
    pub(super) preceding: [u8; CHECKSUM_LEN],
}

impl ChecksumSeed {
    /// The seed of a member's first block.
    pub fn first(header: MemberHeader) -> Self {
        let preceding = *header.to_bytes().last_chunk().expect("a header has six bytes or more");
        Self { ordinal: 0, preceding }
    }

    /// The checksum of the block that has this seed.
    pub fn checksum(self, header: BlockHeader, payload: &[u8]) -> [u8; CHECKSUM_LEN] {
        let mut hasher = Hasher::new();
        hasher.update(&self.preceding);
        hasher.update(&header.to_bytes());
        hasher.update(payload);
        (hasher.finalize() ^ self.ordinal as u32).to_le_bytes()
    }

    /// The seed after a block that ends with `checksum`.
    #[must_use]
    pub fn next(self, checksum: [u8; CHECKSUM_LEN]) -> Self {
        Self { ordinal: self.ordinal + 1, preceding: checksum }
    }
}
