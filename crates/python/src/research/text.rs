//! Indexes, measures, grammars and partitions of a text.

use lzkit_index::{SuffixArray, lz77, measures as measure};
use lzkit_partition::{Bits, Cost, Measure, Options, Search, Symbol, partition_with_progress};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::{Refusal, array, footprint, solve, stop_if, u32_array};
use crate::buffer::Input;

#[pyfunction]
pub(crate) fn suffix_array<'py>(py: Python<'py>, text: Input) -> PyResult<Bound<'py, PyBytes>> {
    let work = |text: &[u8], _: &_| Ok(SuffixArray::new(text)?.into_positions());
    u32_array(py, &solve(py, &text, footprint(&text, 8), work)?)
}

#[pyfunction]
pub(crate) fn lcp_array<'py>(py: Python<'py>, text: Input) -> PyResult<Bound<'py, PyBytes>> {
    let work = |text: &[u8], _: &_| Ok(SuffixArray::new(text)?.lcp());
    u32_array(py, &solve(py, &text, footprint(&text, 12), work)?)
}

#[derive(IntoPyObject)]
pub(crate) struct Measures {
    sigma: usize,
    entropies: Vec<f64>,
    phrases: usize,
    max_chain: u32,
    mean_chain: f64,
    bwt_runs: usize,
    delta: f64,
}

#[pyfunction]
pub(crate) fn measures(py: Python, text: Input, order: usize) -> PyResult<Measures> {
    solve(py, &text, footprint(&text, 12), move |text, cancel| {
        let mut entropies = Vec::new();
        for order in 0..=order {
            let bits = Cost::new(Measure::Plain, order).of(text)?;
            entropies.push(bits.to_f64() / text.len().max(1) as f64);
            stop_if(cancel);
        }
        let parse = lz77::triples(text)?;
        let (phrases, chains) = (parse.len(), parse.chain_summary()?);
        drop(parse);
        stop_if(cancel);
        let suffixes = SuffixArray::new(text)?;
        Ok(Measures {
            sigma: measure::alphabet_size(text),
            entropies,
            phrases,
            max_chain: chains.max,
            mean_chain: chains.mean,
            bwt_runs: measure::bwt_runs(&suffixes),
            delta: measure::delta(&suffixes).value(),
        })
    })
}

/// Returns all the right-hand sides, the length of each, and the height.
#[pyfunction]
pub(crate) fn repair<'py>(
    py: Python<'py>,
    text: Input,
) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>, usize)> {
    let grammar =
        solve(py, &text, footprint(&text, 10), |text, _| Ok(lzkit_grammar::repair(text)?))?;
    let symbols = Vec::from_iter(grammar.rules().flatten().copied());
    let lengths = array(py, grammar.rules().map(|rule| (rule.len() as i64).to_ne_bytes()))?;
    Ok((u32_array(py, &symbols)?, lengths, grammar.height()))
}

/// The arguments of `lzkit.research.partition`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Cutting {
    /// Whether the symbols have 32 bits, not 8.
    is_wide: bool,
    alphabet: usize,
    order: usize,
    adaptive: bool,
    piece_bits: Option<f64>,
    epsilon: f64,
    step: usize,
    max_piece: Option<usize>,
}

/// Returns the ends of the pieces, and their bits.
#[pyfunction]
pub(crate) fn partition<'py>(
    py: Python<'py>,
    symbols: Input,
    cutting: Cutting,
) -> PyResult<(Bound<'py, PyBytes>, f64)> {
    let need = footprint(&symbols, if cutting.step == 1 { 4 } else { 0 });
    let cuts = solve(py, &symbols, need, move |bytes, cancel| {
        if !cutting.is_wide {
            return cutting.cut(bytes, cancel);
        }
        let wide = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes);
        cutting.cut(&Vec::from_iter(wide), cancel)
    })?;
    Ok((array(py, cuts.ends.iter().map(|&end| (end as i64).to_ne_bytes()))?, cuts.bits.to_f64()))
}

impl Cutting {
    fn cut(
        &self,
        symbols: &[impl Symbol],
        cancel: &lzkit::Cancel,
    ) -> Result<lzkit_partition::Partition, Refusal> {
        let measure = if self.adaptive { Measure::Adaptive } else { Measure::Plain };
        let cost = match self.piece_bits {
            Some(bits) => Cost::new(measure, self.order).with_piece_bits(Bits::from_f64(bits)),
            None if self.adaptive => Cost::adaptive(self.order, self.alphabet),
            None => Cost::plain(self.order, self.alphabet),
        };
        let search = if self.epsilon == 0.0 { Search::Exact } else { Search::Within(self.epsilon) };
        let mut options = Options::new(search).with_step(self.step);
        options.max_piece = self.max_piece;
        Ok(partition_with_progress(symbols, &cost, &options, |_| stop_if(cancel))?)
    }
}
