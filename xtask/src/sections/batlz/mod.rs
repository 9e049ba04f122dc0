//! Phrases against the chain bound, the parsers' speed and memory, and size against read latency.

mod counts;
mod mean;
mod memory;
mod reads;
mod speed;

use anyhow::Result;
use lzkit_batlz::Parser;

use crate::bench::Context;
use crate::report::{Section, Targets};

/// The bound at which parsers and archives are timed.
const MAX_CHAIN: u32 = 8;

pub(crate) const PARSERS: [(&str, Parser); 6] = [
    ("baseline1", Parser::Baseline1),
    ("baseline2", Parser::Baseline2),
    ("greedy", Parser::Greedy),
    ("minmax", Parser::Minmax),
    ("greedier", Parser::Greedier),
    ("headroom", Parser::Headroom),
];

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("BAT-LZ targets");
    counts::plot(context, section)?;
    speed::measure(context, section, &mut targets)?;
    speed::scaling(context, section, &mut targets)?;
    mean::measure(context, section, &mut targets)?;
    reads::measure(context, section, &mut targets)?;
    if context.is_full() {
        memory::measure(context, section, &mut targets)?;
        speed::small_bounds(context, section, &mut targets)?;
        speed::paper_parsers(context, &mut targets)?;
        counts::reproduce(context, section, &mut targets)?;
    }
    section.targets(targets);
    Ok(())
}
