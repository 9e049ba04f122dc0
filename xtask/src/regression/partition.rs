//! The rows of `xtask/regression/partition.tsv`.

use anyhow::Result;
use lzkit_codec::piece::{Coder, Method, Prices};
use lzkit_partition::{Bits, Bwt, Cost, Measure, Options, Partition, Search, Words, partition};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    let (fine, stepped) = (Options::default(), Options::default().with_step(64));
    let h0 = Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(128));
    for input in inputs(&[Family::Text, Family::Mixed], 32 * KIB) {
        let text = &input.bytes;
        let mut record = |case: &str, found: Partition| {
            rows.push(&input, case, "pieces", found.ends.len());
            rows.push(&input, case, "bits", format_args!("{:.3}", found.bits.to_f64()));
        };
        record("h0", partition(text, &h0, &fine)?);
        record("h0 step 64", partition(text, &h0, &stepped)?);
        record(
            "h0 step 64 exact",
            partition(text, &h0, &Options::new(Search::Exact).with_step(64))?,
        );
        record("adaptive h2 step 64", partition(text, &Cost::adaptive(2, 256), &stepped)?);
        let words = Words::new(text);
        record("words", partition(words.symbols(), &Cost::plain(0, words.distinct()), &fine)?);
        let transform = Bwt::new(text)?;
        record("bwt", partition(transform.symbols(), &h0, &fine)?);
        record("booster", transform.booster(&h0)?);
        for (&method, order) in Method::ALL.iter().flat_map(|method| [(method, 0), (method, 1)]) {
            let coder = Coder::new(method, order)?;
            let ends = partition(text, &Prices::new(coder, text.len())?.estimate(), &stepped)?.ends;
            let case = format_args!("{} order {order}", method.name());
            rows.push(&input, case, "bytes", coder.encode(text, &ends)?.len());
        }
    }
    Ok(())
}
