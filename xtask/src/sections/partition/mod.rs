//! Our cuts beside whole files and fixed blocks.

mod coders;
mod growth;
mod search;
mod transforms;

use anyhow::{Context as _, Result};
use serde_json::Value;

use crate::bench::{Context, Finished, Input};
use crate::report::{Section, Targets};
pub(crate) use coders::{decode, share};
pub(crate) use search::entropy_plot;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("Targets");
    coders::order_0(context, section, &mut targets)?;
    coders::higher_orders(context, section)?;
    coders::bzip2(context, section, &mut targets)?;
    search::speed(context, section, &mut targets)?;
    growth::fourfold(context, section, &mut targets)?;
    search::against_epsilon(context, section)?;
    search::picture(context, section)?;
    transforms::boost(context, section)?;
    transforms::pages(context, section)?;
    section.targets(targets);
    Ok(())
}

/// What a run of `lzkit` reported.
struct Figures(Value);

impl Figures {
    fn of(run: &Finished) -> Result<Self> {
        run.json().map(Self)
    }

    fn count(&self, name: &str) -> Result<u64> {
        self.0[name].as_u64().with_context(|| format!("lzkit did not report {name}"))
    }

    fn real(&self, name: &str) -> Result<f64> {
        self.0[name].as_f64().with_context(|| format!("lzkit did not report {name}"))
    }
}

/// The start of the reference file `name`, or of the file that stands in for it.
fn one_like(context: &Context, name: &str, limit: usize) -> Result<Input> {
    context.inputs_like(&[name], limit)?.into_iter().next().context("there is no file")
}
