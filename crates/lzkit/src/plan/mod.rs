//! One budget for a whole input. For now every block is stored.

#![allow(dead_code)]

use lzkit_approx::Source;

use crate::Result;
use crate::block::Compressed;
use crate::settings::Settings;

pub(crate) enum Budget {
    Level(f64),
    Time { picoseconds: u64 },
    Size { bytes: u64 },
}

pub(crate) fn solve(
    input: &dyn Source,
    settings: &Settings,
    _: Budget,
    _: &mut dyn FnMut(u64),
    emit: &mut dyn FnMut(Compressed) -> Result<()>,
) -> Result<()> {
    let mut starts = (0..input.len()).step_by(settings.block_size);
    starts.try_for_each(|_| emit(Compressed { payload: None, predicted_ps: 0 }))
}
