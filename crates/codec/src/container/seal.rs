//! The checksum that ties a block to its content and to its place.

use crc32fast::Hasher;

use super::{BlockHeader, Error};

pub(super) const CHECKSUM_LEN: usize = 4;

/// A block's stored checksum, with all that is needed to verify it on any thread.
#[derive(Clone, Copy, Debug)]
#[must_use = "a payload is unchecked until its seal is verified"]
pub struct Seal {
    pub(super) place: Place,
    pub(super) header: BlockHeader,
    /// `None` if the member has no checksums.
    pub(super) stored: Option<[u8; CHECKSUM_LEN]>,
}

impl Seal {
    /// Checks `payload`, in time linear in its length. Always succeeds without checksums.
    pub fn verify(&self, payload: &[u8]) -> Result<(), Error> {
        match self.stored {
            Some(stored) if stored != self.place.checksum(self.header, payload) => {
                Err(Error::BlockChecksum { ordinal: self.place.ordinal })
            }
            _ => Ok(()),
        }
    }
}

/// Where a block stands in its member.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// Tells a moved run of blocks from one in its place.
    pub(super) ordinal: u64,
    /// The bytes before the block, which tell a block of another member from one of this.
    pub(super) preceding: [u8; CHECKSUM_LEN],
}

impl Place {
    pub(super) fn checksum(self, header: BlockHeader, payload: &[u8]) -> [u8; CHECKSUM_LEN] {
        let mut hasher = Hasher::new();
        hasher.update(&self.preceding);
        hasher.update(&header.to_bytes());
        hasher.update(payload);
        (hasher.finalize() ^ self.ordinal as u32).to_le_bytes()
    }

    /// The place after a block that ends with `checksum`.
    pub(super) fn next(self, checksum: [u8; CHECKSUM_LEN]) -> Self {
        Self { ordinal: self.ordinal + 1, preceding: checksum }
    }
}
