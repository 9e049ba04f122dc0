//! Turning a goal into what the solvers take: a budget for the whole input, or a task a block.

use std::io::Write;
use std::mem;

use lzkit_approx::Source;
use lzkit_cost::profile::Step;

use super::read_block;
use super::sink::{Sink, Summary};
use super::worker::Coded;
use crate::block::Target;
use crate::plan::{self, Budget};
use crate::settings::Settings;
use crate::{Error, Goal, Result};

/// What to make of one block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Plain(Target),
    /// The block's share of a speed budget, from which `reserved` picoseconds were held back.
    Paced {
        picoseconds: u64,
        reserved: u64,
    },
    Chain(u32),
}

/// Whether a goal is a total, which no part of the input can be held to.
pub(super) fn is_total(goal: Goal) -> bool {
    matches!(goal, Goal::MaxDecodeTime(_) | Goal::MaxSize(_))
}

/// The budget that `goal` sets for an input of `len` bytes, if it sets one.
pub(super) fn for_whole(goal: Goal, len: u64) -> Option<Budget> {
    let nanoseconds = match goal {
        Goal::Preset(_) | Goal::MaxChain(_) => return None,
        Goal::Level(level) => return Some(Budget::Level(level)),
        Goal::MaxSize(bytes) => return Some(Budget::Size { bytes }),
        Goal::MaxDecodeTime(time) => time.as_nanos(),
        Goal::MinDecodeSpeed(speed) => nanoseconds_at(speed, len),
    };
    Some(Budget::Time { picoseconds: picoseconds(nanoseconds) })
}

/// Meets one budget over all of `input`.
pub(super) fn compress_whole(
    input: &dyn Source,
    out: impl Write,
    settings: &Settings,
    budget: Budget,
    progress: &mut dyn FnMut(u64),
) -> Result<Summary> {
    let mut sink = Sink::new(out, settings);
    let solved = plan::solve(input, settings, budget, progress, &mut |compressed| {
        let block = read_block(input, sink.input_bytes(), settings.block_size)?;
        sink.write(&Coded::verified(block, compressed, settings.format)?)
    });
    solved.map_err(|error| match settings.goal {
        Goal::MinDecodeSpeed(_) => as_speed(error, input.len(), 0),
        _ => error,
    })?;
    if sink.input_bytes() != input.len() {
        return Err(Error::Verification);
    }
    Ok(sink.finish()?.1)
}

/// Deals out a goal that holds block by block.
pub(super) struct Allowance {
    goal: Goal,
    /// The fixed cost of a block, which a short last block cannot earn at any speed. So the first
    /// block saves it up.
    block_ps: u64,
    saved_ps: Option<u64>,
}

impl Allowance {
    pub(super) fn new(settings: &Settings) -> Self {
        // Two more nanoseconds cover rounding, and the checksum of the block's header.
        let block_ps = (settings.profile.picoseconds(Step::Block).div_ceil(1000) + 2) * 1000;
        Self { goal: settings.goal, block_ps, saved_ps: None }
    }

    pub(super) fn task(&mut self, len: usize, is_last: bool) -> Task {
        match self.goal {
            Goal::Preset(preset) => Task::Plain(Target::Preset(preset)),
            Goal::Level(level) => Task::Plain(Target::Level(level)),
            Goal::MaxChain(max_chain) => Task::Chain(max_chain),
            Goal::MinDecodeSpeed(speed) => {
                self.pace(picoseconds(nanoseconds_at(speed, len as u64)), is_last)
            }
            Goal::MaxDecodeTime(_) | Goal::MaxSize(_) => unreachable!("a total is never dealt out"),
        }
    }

    fn pace(&mut self, earned: u64, is_last: bool) -> Task {
        let (granted, reserved) = match &mut self.saved_ps {
            Some(saved) if is_last => (mem::take(saved), 0),
            None if !is_last => (0, *self.saved_ps.insert(self.block_ps)),
            _ => (0, 0),
        };
        Task::Paced {
            picoseconds: earned.saturating_sub(reserved).saturating_add(granted),
            reserved,
        }
    }
}

/// Restates the refusal of a time for `len` bytes as that of a speed.
pub(super) fn as_speed(error: Error, len: u64, reserved_ps: u64) -> Error {
    let Error::TimeUnattainable { best } = error else { return error };
    let nanoseconds = (best.as_nanos() + u128::from(reserved_ps.div_ceil(1000))).max(1);
    let best = u128::from(len) * 1_000_000_000 / nanoseconds;
    Error::SpeedUnattainable { best: best.try_into().unwrap_or(u64::MAX) }
}

/// Rounds down to whole nanoseconds, the unit in which predictions are rounded up and reported.
fn nanoseconds_at(bytes_per_second: u64, len: u64) -> u128 {
    u128::from(len) * 1_000_000_000 / u128::from(bytes_per_second)
}

fn picoseconds(nanoseconds: u128) -> u64 {
    nanoseconds.saturating_mul(1000).try_into().unwrap_or(u64::MAX)
}
