//! The output formats. Each is one module, which implements [`OutputFormat`].

mod interface;
mod lz4;
mod lzk;
mod presets;

use std::sync::Arc;

pub(crate) use interface::{BlockCoder, Framer, OutputFormat, Payload, SectionCost, scaled};

use crate::options::{Format, Options};

/// The format that `options` ask for.
pub(crate) fn of(options: &Options) -> Arc<dyn OutputFormat> {
    match options.format {
        Format::Lzk => Arc::new(lzk::Lzk::new(options)),
        Format::Lz4 => Arc::new(lz4::Lz4::new(options)),
    }
}
