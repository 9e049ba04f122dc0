//! Whether budgets hold by the clock, what they lose to presets, and what they cost to meet.

pub(super) mod loading;
pub(super) mod search;
pub(super) mod speeds;

use std::cell::RefCell;
use std::time::Duration;

use anyhow::{Context as _, Result, ensure};
use lzkit::{Archive, Options};

use crate::bench::{Input, Race};

/// An archive that is known to decode to its input.
struct Compressed {
    archive: Vec<u8>,
    input_len: usize,
    predicted: Duration,
}

impl Compressed {
    fn new(input: &Input, options: &Options) -> Result<Self> {
        Self::check(input, lzkit::compress(&input.bytes, options)?)
    }

    fn check(input: &Input, archive: Vec<u8>) -> Result<Self> {
        ensure!(lzkit::decompress(&archive)? == input.bytes, "{} did not round-trip", input.name);
        let predicted = Archive::from_bytes(&archive)?.contents().predicted_decode_time;
        let predicted = predicted.context("the archive predicts no time")?;
        Ok(Self { archive, input_len: input.bytes.len(), predicted })
    }
}

/// The best time of each archive, in the conditions that a profile describes. They all take turns,
/// so that a busy spell of the machine spoils only some rounds of each.
fn decode_times<'a>(archives: impl Iterator<Item = &'a Compressed>) -> Result<Vec<Duration>> {
    const ROUNDS: usize = 12;
    /// The first decode in a row brings the archive and the buffer into the cache.
    const IN_A_ROW: usize = 4;
    let out = &RefCell::new(Vec::new());
    let mut race = Race::new();
    for compressed in archives {
        let len = compressed.input_len.max(out.borrow().len());
        out.borrow_mut().resize(len, 1);
        race.enter(|| Ok(lzkit::decompress_into(&compressed.archive, &mut out.borrow_mut())?));
    }
    race.repeats(IN_A_ROW).best_of(ROUNDS)
}
