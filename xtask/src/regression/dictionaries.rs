//! The rows of `xtask/regression/dictionaries.tsv`.

use anyhow::Result;
use lzkit::{Dictionary, Options};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    for input in inputs(&[Family::Text, Family::Records], 96 * KIB) {
        let (earlier, later) = input.bytes.split_at(64 * KIB);
        let trained = Dictionary::train(&Vec::from_iter(earlier.chunks(KIB)), 8 * KIB)?;
        rows.push(&input, "--train", "id", trained.id());
        let content = Dictionary::new(earlier)?;
        for (effort, preset) in [(2, 5), (2, 9), (4, 5), (4, 9)] {
            let base = || Options::default().effort(effort).preset(preset);
            for (name, options, bytes) in [
                ("trained", base().dictionary(&trained).block_size(KIB), later),
                ("content", base().dictionary(&content), later),
                ("seekable", base().seekable(true).block_size(2 * KIB), &input.bytes),
            ] {
                let case = format!("{name} -e{effort} -{preset}");
                rows.push(&input, case, "bytes", lzkit::compress(bytes, &options)?.len());
            }
        }
    }
    Ok(())
}
