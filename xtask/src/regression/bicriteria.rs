//! The rows of `xtask/regression/bicriteria.tsv`.

use std::num::NonZeroU32;

use anyhow::Result;
use lzkit_bicriteria::exact::Solver;
use lzkit_cost::model::{Bits, IntegerCode, LogTime};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;

const LENGTH: usize = 16 * KIB;
const CODES: [(&str, IntegerCode); 6] = [
    ("gamma", IntegerCode::Gamma),
    ("delta", IntegerCode::Delta),
    ("golomb", IntegerCode::Golomb(NonZeroU32::new(100).unwrap())),
    ("truncated", IntegerCode::Truncated(NonZeroU32::new(3000).unwrap())),
    ("lz4", IntegerCode::Lz4),
    ("bytes", IntegerCode::Bytes),
];

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    for input in inputs(&[Family::Text, Family::Versions, Family::Records], LENGTH) {
        for (name, code) in CODES {
            let bits = Bits::new(code);
            let mut solver = Solver::new(&input.bytes, &bits, &LogTime::new(bits))?;
            for level in [0.0, 0.5, 1.0] {
                let budget = solver.level(level)?;
                let solution = solver.solve(budget)?;
                let case = format!("{name} level={level}");
                rows.push(&input, &case, "bits", solution.cost.space);
                rows.push(&input, &case, "time", solution.cost.time);
                if level == 0.5 {
                    rows.push(&input, &case, "lower bound", solution.lower_bound);
                    rows.push(&input, &case, "phrases", solution.path.to_parse().len());
                }
            }
        }
    }
    Ok(())
}
