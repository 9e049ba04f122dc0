//! Compressing one block. For now every block is stored.

#![allow(dead_code)]

use crate::Result;
use crate::settings::Settings;

pub(crate) enum Target {
    Preset(u8),
    Level(f64),
    Time { picoseconds: u64 },
}

pub(crate) struct Compressed {
    pub(crate) payload: Option<Vec<u8>>,
    pub(crate) predicted_ps: u64,
}

pub(crate) struct BlockCompressor;

impl BlockCompressor {
    pub(crate) fn new(_: &Settings) -> Self {
        Self
    }

    pub(crate) fn compress(&mut self, _: &[u8], _: Target) -> Result<Compressed> {
        Ok(Compressed { payload: None, predicted_ps: 0 })
    }
}

pub(crate) fn memory_needed(_: &Settings) -> u64 {
    0
}
