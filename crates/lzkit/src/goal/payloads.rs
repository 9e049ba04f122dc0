//! Where payloads wait until a budget is known to hold.

use std::io::{Read, Seek, SeekFrom, Write};
use std::vec;

use lzkit_codec::container::VERSION;
use tempfile::SpooledTempFile;

use crate::format::{Payload, SectionCost};
use crate::{Error, Result, memory};

/// A payload whose bytes are in a [`PayloadStore`].
#[derive(Clone)]
pub(super) struct SavedPayload {
    offset: u64,
    pub(super) sections: Vec<SectionCost>,
}

pub(super) struct PayloadStore(SpooledTempFile);

impl PayloadStore {
    /// Payloads move from memory to a temporary file once they outgrow two blocks.
    pub(super) fn new(block_size: usize) -> Self {
        Self(SpooledTempFile::new((2 * block_size).max(1 << 20)))
    }

    pub(super) fn save(&mut self, payload: Payload) -> Result<SavedPayload> {
        let offset = self.0.seek(SeekFrom::End(0)).map_err(Error::Spool)?;
        self.0.write_all(&payload.bytes).map_err(Error::Spool)?;
        Ok(SavedPayload { offset, sections: payload.sections })
    }

    pub(super) fn load(&mut self, saved: &SavedPayload) -> Result<Payload> {
        let mut bytes = memory::zeroed(SectionCost::total(&saved.sections).space as usize)?;
        self.0.seek(SeekFrom::Start(saved.offset)).map_err(Error::Spool)?;
        self.0.read_exact(&mut bytes).map_err(Error::Spool)?;
        Ok(Payload { bytes, sections: saved.sections.clone() })
    }
}

/// A payload for each block of an input, which together meet a budget.
pub(crate) struct Plan {
    pub(super) store: PayloadStore,
    pub(super) payloads: vec::IntoIter<SavedPayload>,
}

impl Plan {
    /// The first version of the lzk format that can hold all the payloads.
    pub(crate) fn version(&self) -> u8 {
        let payloads = self.payloads.as_slice().iter();
        payloads.map(|payload| SectionCost::version(&payload.sections)).max().unwrap_or(VERSION)
    }

    pub(super) fn next_payload(&mut self) -> Result<Payload> {
        self.store.load(&self.payloads.next().ok_or(Error::Verification)?)
    }
}
