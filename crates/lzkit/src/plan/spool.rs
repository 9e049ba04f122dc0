//! Where payloads wait until a budget is known to hold.

use std::io::{Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use crate::block::{Coded, Part};
use crate::{Error, Result, memory};

/// A payload whose bytes are in the spool.
#[derive(Clone)]
pub(super) struct Spooled {
    offset: u64,
    pub(super) parts: Vec<Part>,
}

pub(super) struct Spool(SpooledTempFile);

impl Spool {
    /// Payloads move from memory to a temporary file once they outgrow two blocks.
    pub(super) fn new(block_size: usize) -> Self {
        Self(SpooledTempFile::new((2 * block_size).max(1 << 20)))
    }

    pub(super) fn keep(&mut self, coded: Coded) -> Result<Spooled> {
        let offset = self.0.seek(SeekFrom::End(0)).map_err(Error::Spool)?;
        self.0.write_all(&coded.bytes).map_err(Error::Spool)?;
        Ok(Spooled { offset, parts: coded.parts })
    }

    pub(super) fn load(&mut self, spooled: &Spooled) -> Result<Coded> {
        let mut bytes = memory::zeroed(Part::total(&spooled.parts).space as usize)?;
        self.0.seek(SeekFrom::Start(spooled.offset)).map_err(Error::Spool)?;
        self.0.read_exact(&mut bytes).map_err(Error::Spool)?;
        Ok(Coded { bytes, parts: spooled.parts.clone() })
    }
}
