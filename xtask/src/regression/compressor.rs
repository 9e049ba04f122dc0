//! The rows of `xtask/regression/compressor.tsv`.

use anyhow::Result;
use lzkit::Options;

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family::{Fibonacci, Genomes, Mixed, Random, Records, Text, Versions};

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    for input in inputs(&[Text, Versions, Genomes, Records, Mixed, Random, Fibonacci], 128 * KIB) {
        for preset in [1, 3, 5, 7, 9] {
            let archive = lzkit::compress(&input.bytes, &Options::default().preset(preset))?;
            rows.push(&input, format_args!("-{preset}"), "bytes", archive.len());
        }
    }
    Ok(())
}
