//! The parsers. Where they take one of several arguments, the Python side has checked that.

use lzkit_approx::Shrink;
use lzkit_batlz::{MeanChainIndex, Parser};
use lzkit_bicriteria::exact::Solver;
use lzkit_bicriteria::model::{Bits, CacheTiers, CostModel, IntegerCode, LogTime};
use lzkit_bicriteria::wcsp::Budget;
use pyo3::prelude::*;

use super::parse::Parse;
use super::{footprint, solve, stop_if};
use crate::buffer::Input;
use crate::error::OptionError;
use crate::options;

#[pyfunction]
pub(crate) fn lz77(py: Python, text: Input, form: &str) -> PyResult<Parse> {
    let is_pairs = choose("form", form, &[("triples", false), ("pairs", true)])?;
    let parse = if is_pairs { lzkit_index::lz77::pairs } else { lzkit_index::lz77::triples };
    solve(py, &text, footprint(&text, 5), move |text, _| Ok(Parse(parse(text)?)))
}

#[pyfunction]
pub(crate) fn batlz(py: Python, text: Input, bound: ChainBound, parser: &str) -> PyResult<Parse> {
    let parsers = [
        ("headroom", Parser::Headroom),
        ("greedier", Parser::Greedier),
        ("greedy", Parser::GreedyCompact),
        ("minmax", Parser::Minmax),
        ("baseline1", Parser::Baseline1),
        ("baseline2", Parser::Baseline2),
    ];
    let (parser, len) = (choose("parser", parser, &parsers)?, text.bytes().len());
    match bound {
        ChainBound::Mean(mean, max) => {
            let need = MeanChainIndex::memory(len, mean, max).least;
            solve(py, &text, need, move |text, _| {
                Ok(Parse(MeanChainIndex::new(text)?.parse(mean, max)))
            })
        }
        ChainBound::Max(max) => solve(py, &text, parser.memory(len, max).least, move |text, _| {
            Ok(Parse(lzkit_batlz::parse(text, max, parser)?))
        }),
    }
}

#[derive(FromPyObject)]
pub(crate) enum ChainBound {
    Mean(f64, Option<u32>),
    Max(u32),
}

/// `trade` is the paper's ε if `is_epsilon`, and otherwise the shrink factor.
#[pyfunction]
pub(crate) fn approx(
    py: Python,
    text: Input,
    trade: f64,
    is_epsilon: bool,
    merge: bool,
) -> PyResult<Parse> {
    solve(py, &text, 0, move |text, cancel| {
        let len = text.len() as u64;
        let shrink = if is_epsilon { Shrink::from_epsilon(trade, len) } else { Shrink::new(trade) };
        let mut options = lzkit_approx::Options::new(shrink?);
        options.merge = merge;
        // The global pool would have no threads in a forked process, and hang.
        let pool = rayon::ThreadPoolBuilder::new().build()?;
        Ok(Parse(pool.install(|| lzkit_approx::parse(&text, &options, |_| stop_if(cancel)))?.parse))
    })
}

/// `goal` is a level, a time and a size, of which one is given. Returns the parse, its bits, its
/// time and the lower bound.
#[pyfunction]
pub(crate) fn bicriteria(
    py: Python,
    text: Input,
    goal: (Option<f64>, Option<u64>, Option<u64>),
    encoder: &str,
    profile: Option<Bound<PyAny>>,
    epsilon: Option<f64>,
    strict: bool,
) -> PyResult<(Parse, u64, u64, u64)> {
    let codes = [
        ("gamma", IntegerCode::Gamma),
        ("delta", IntegerCode::Delta),
        ("bytes", IntegerCode::Bytes),
    ];
    let bits = Bits::new(choose("encoder", encoder, &codes)?);
    let time: Box<dyn CostModel + Send> = match profile {
        Some(profile) => Box::new(CacheTiers::from(&options::profile(&profile)?)),
        None => Box::new(LogTime::new(bits)),
    };
    solve(py, &text, footprint(&text, 12), move |text, cancel| {
        let mut solver = Solver::new(text, &bits, &*time)?;
        solver.on_pass(|_| stop_if(cancel));
        let budget = match goal {
            (_, Some(time), _) => Budget::Time(time),
            (_, _, Some(bits)) => Budget::Space(bits),
            (level, ..) => solver.level(level.unwrap_or(f64::NAN))?,
        };
        let found = match epsilon {
            Some(epsilon) => solver.approximate(budget, epsilon),
            None if strict => solver.solve_strictly(budget),
            None => solver.solve(budget),
        }?;
        Ok((Parse(found.path.to_parse()), found.cost.space, found.cost.time, found.lower_bound))
    })
}

fn choose<T: Copy>(argument: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    found.ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
        OptionError::new_err(format!("{argument} must be one of {names}, not {name:?}"))
    })
}
