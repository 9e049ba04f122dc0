//! `lzkit pages`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use lzkit_cli::progress;
use lzkit_codec::piece::{Coder, Prices};
use lzkit_partition::{Bits, PageWindows, Search, Windows};

use super::flags::{MethodName, SearchFlags};
use crate::input::{Limit, TextFormat};
use crate::report::Report;

/// The most bytes that the pages may have in all, with a separator for each.
const MAX_BYTES: usize = 1 << 29;

#[derive(Args)]
pub(crate) struct Pages {
    /// The pages, in order. Each counts one byte more, for its separator
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    format: TextFormat,
    /// The coder of the move-to-front ranks
    #[arg(long, default_value = "arithmetic")]
    coder: MethodName,
    #[command(flatten)]
    search: SearchFlags,
}

impl Pages {
    pub(super) fn run(self) -> Result<Report> {
        let options = self.search.options(1)?;
        let (mut pages, mut total) = (Vec::new(), 0);
        for path in &self.files {
            pages.push(self.format.read(path, Limit::bytes(MAX_BYTES))?);
            total += pages[pages.len() - 1].len() + 1;
            anyhow::ensure!(
                total <= MAX_BYTES,
                "the pages have more than {MAX_BYTES} bytes in all"
            );
        }
        let count = pages.len();
        if options.search == Search::Exact {
            // One more page is edited in, or its group is recounted, whichever is quicker.
            let nanoseconds = (total / count).saturating_mul(600).min(total.saturating_mul(8));
            let mut in_pages = options;
            in_pages.max_piece = options.max_piece.map(|bytes| bytes.div_ceil(total / count));
            in_pages.check_effort(count, nanoseconds + 5000)?;
        }

        let prices = Prices::new(Coder::new(self.coder.into(), 0)?, total)?;
        // A separator is stored as its row's number.
        let price = |ranks: &[u32; 256], pages: usize| {
            let rows = ranks.iter().map(|&count| u64::from(count)).sum::<u64>() + pages as u64;
            prices.of_counts(ranks) + Bits::whole(rows.next_power_of_two().ilog2().into()) * pages
        };
        let mut windows = PageWindows::new(&pages, price)?;
        let bar =
            progress::bytes("grouping", (options.search == Search::Exact).then_some(total as u64));
        let progress = |done| bar.set_position(done as u64);
        let found = windows.group(options.search, options.max_piece, progress)?;
        let ends: Vec<usize> = found.ends.iter().map(|&end| windows.pages_before(end)).collect();
        Ok(Report::new()
            .with("input_bytes", total - count)
            .with("pages", count)
            .with("whole_bits", in_groups_of(count, &mut windows).to_f64())
            .with("separate_bits", in_groups_of(1, &mut windows).to_f64())
            .with("bits", found.bits.to_f64())
            .with("groups", ends.len())
            .with("ends", ends))
    }
}

/// The size of the pages in groups of `pages`, which divides their number.
fn in_groups_of(pages: usize, windows: &mut impl Windows) -> Bits {
    windows.open(1);
    let groups = windows.units() / pages;
    let next = |_| {
        (0..pages).for_each(|_| windows.append(0));
        let size = windows.size(0);
        windows.clear();
        (0..pages).for_each(|_| windows.remove());
        size
    };
    (0..groups).map(next).sum()
}
