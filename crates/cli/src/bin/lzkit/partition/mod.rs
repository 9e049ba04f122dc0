//! `lzkit partition`, `entropy`, `boost` and `pages`.

mod boost;
mod bzip2;
mod coded;
mod compressor;
mod cut;
mod deflate;
mod entropy;
mod flags;
mod huffword;
mod pages;
mod text;
mod trials;

use anyhow::Result;
use clap::Subcommand;

use crate::files::Files;
use crate::report::Report;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Cut a file into pieces that compress better one by one
    Partition(cut::Cut),
    /// Measure a file's empirical entropy, plain and adaptive
    Entropy(entropy::Entropy),
    /// Cut a file's Burrows-Wheeler transform for an order-0 coder, beside the suffix-tree booster
    Boost(boost::Boost),
    /// Group a sequence of files by their size after BWT, move-to-front and an order-0 coder
    Pages(pages::Pages),
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        match self {
            Self::Partition(command) => command.run(files),
            Self::Entropy(command) => command.run(),
            Self::Boost(command) => command.run(),
            Self::Pages(command) => command.run(),
        }
    }
}
