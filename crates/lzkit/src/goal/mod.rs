//! From a goal to a λ, and so to a payload for each block.
//!
//! A preset or a read speed is a λ that needs no search. A budget searches for one: over the whole
//! input if that can be read again, and otherwise in each block. Either way, a [`Schedule`] gives
//! each block a [`Task`].

mod budget;
mod coders;
mod curve;
mod graph;
mod ladder;
mod payloads;

use std::mem;

use lzkit_approx::Source;
use lzkit_cost::profile::Step;
use lzkit_cost::token::Lambda;

use crate::format::Payload;
use crate::options::Goal;
use crate::settings::Settings;
use crate::workers::{Monitor, Progress};
use crate::{Error, Result};
use budget::Budget;
use ladder::Tradeoff;
use payloads::Plan;

const PICOSECONDS_IN_SECOND: u64 = 1_000_000_000_000;

/// What to make of one block.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    OnePass(Tradeoff),
    /// The block's share of a level or a speed.
    Search {
        budget: Budget,
        /// What was held back from that share for the last block.
        reserved_ps: u64,
        is_only_block: bool,
    },
    MaxChain(u32),
}

/// A block's task, or its payload if a search over the whole input has already found that.
pub(crate) enum Assignment {
    Task(Task),
    Payload(Payload),
}

/// Whether a goal is a total, which no part of the input can be held to.
pub(crate) fn is_total(goal: Goal) -> bool {
    matches!(goal, Goal::MaxDecodeTime(_) | Goal::MaxSize(_))
}

/// Whether a goal gains from reading the input more than once.
pub(crate) fn is_budget(goal: Goal) -> bool {
    whole_budget(goal, 0).is_some()
}

/// Gives the blocks of one input their assignments, in order.
pub(crate) enum Schedule {
    BlockByBlock {
        goal: Goal,
        /// The fixed cost of a block, which a short last block cannot earn at any speed. So the
        /// first block saves it up.
        block_ps: u64,
        is_first: bool,
    },
    Planned(Plan),
}

impl Schedule {
    /// For an input that is read once. The goal must not be [a total](is_total).
    pub(crate) fn for_stream(settings: &Settings) -> Self {
        // Two more nanoseconds cover rounding, and the checksum of the block's header.
        let block_ps = (settings.profile.picoseconds(Step::Block).div_ceil(1000) + 2) * 1000;
        Self::BlockByBlock { goal: settings.goal, block_ps, is_first: true }
    }

    /// For an input that can be read again. A budget is met, or refused, before this returns.
    pub(crate) fn for_source(
        input: &dyn Source,
        settings: &Settings,
        progress: Progress,
    ) -> Result<Self> {
        let Some(budget) = whole_budget(settings.goal, input.len()) else {
            return Ok(Self::for_stream(settings));
        };
        match (budget::solve(input, true, settings, budget, progress), settings.goal) {
            (Err(error), Goal::MinDecodeSpeed(_)) => Err(as_speed(error, input.len(), 0)),
            (plan, _) => plan.map(Self::Planned),
        }
    }

    /// The assignment of the next block, which has `size` bytes.
    pub(crate) fn next(&mut self, size: usize, is_last: bool) -> Result<Assignment> {
        let (goal, block_ps, is_first) = match self {
            Self::Planned(plan) => return plan.next_payload().map(Assignment::Payload),
            Self::BlockByBlock { goal, block_ps, is_first } => {
                (*goal, *block_ps, mem::take(is_first))
            }
        };
        let is_only_block = is_first && is_last;
        Ok(Assignment::Task(match goal {
            Goal::Preset(preset) => Task::OnePass(Tradeoff::Preset(preset)),
            // In a second, the decoder's time is worth as many bits as could be read in it.
            Goal::ReadSpeed(speed) => Task::OnePass(Tradeoff::Lambda(Lambda::new(
                speed.saturating_mul(8),
                PICOSECONDS_IN_SECOND,
            ))),
            Goal::MaxChain(max_chain) => Task::MaxChain(max_chain),
            Goal::Level(level) => {
                Task::Search { budget: Budget::Level(level), reserved_ps: 0, is_only_block }
            }
            Goal::MinDecodeSpeed(speed) => {
                let reserved_ps = if is_first && !is_last { block_ps } else { 0 };
                let granted_ps = if is_last && !is_first { block_ps } else { 0 };
                let earned = picoseconds(nanoseconds_at(speed, size as u64));
                let picoseconds = earned.saturating_sub(reserved_ps).saturating_add(granted_ps);
                Task::Search { budget: Budget::Time { picoseconds }, reserved_ps, is_only_block }
            }
            Goal::MaxDecodeTime(_) | Goal::MaxSize(_) => unreachable!("a total is always planned"),
        }))
    }
}

impl Task {
    /// The payload of `block`, which must not be empty, for any task but a chain bound.
    pub(crate) fn payload(
        self,
        block: &[u8],
        settings: &Settings,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        match self {
            Self::OnePass(tradeoff) => {
                let lambda = tradeoff.lambda(&*settings.format, block.len());
                settings.format.coder(block).encode(lambda, monitor)
            }
            Self::Search { budget, reserved_ps, is_only_block } => {
                let spare_memory = settings.spare_memory / settings.threads as u64;
                let threads = monitor.take_threads();
                let settings = Settings { threads, spare_memory, ..settings.clone() };
                // A cancel reaches the search through the settings.
                let mut progress = |done| _ = monitor.advance(done as usize);
                budget::solve(&block, is_only_block, &settings, budget, &mut progress)
                    .map_err(|error| as_speed(error, block.len() as u64, reserved_ps))?
                    .next_payload()
            }
            Self::MaxChain(_) => unreachable!("a chain bound has a parser and a block of its own"),
        }
    }
}

/// The budget that `goal` sets for an input of `len` bytes, if it sets one.
fn whole_budget(goal: Goal, len: u64) -> Option<Budget> {
    let nanoseconds = match goal {
        Goal::Preset(_) | Goal::ReadSpeed(_) | Goal::MaxChain(_) => return None,
        Goal::Level(level) => return Some(Budget::Level(level)),
        Goal::MaxSize(bytes) => return Some(Budget::Size { bytes }),
        Goal::MaxDecodeTime(time) => time.as_nanos(),
        Goal::MinDecodeSpeed(speed) => nanoseconds_at(speed, len),
    };
    Some(Budget::Time { picoseconds: picoseconds(nanoseconds) })
}

/// Restates the refusal of a time for `len` bytes as that of a speed.
fn as_speed(error: Error, len: u64, reserved_ps: u64) -> Error {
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
