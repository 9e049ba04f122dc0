//! Plugs a new time model into the exact solver: `cargo run --release --example own_model -- FILE`.

use std::error::Error;

use lzkit_bicriteria::exact::Solver;
use lzkit_bicriteria::model::{Bits, CostModel, IntegerCode};

/// A microcontroller that keeps its last 2 KiB of output in RAM, and the rest in flash.
struct Flash;

impl CostModel for Flash {
    fn literal(&self) -> u32 {
        4
    }

    /// In cycles. A source in flash costs a command for each page of 256 bytes.
    fn copy(&self, distance: u32, length: u32) -> u32 {
        if distance <= 2048 { 10 } else { 10 + 150 * length.div_ceil(256) }
    }

    fn max_length(&self) -> u32 {
        4096
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => include_bytes!("../src/exact/mod.rs").to_vec(),
    };
    let mut solver = Solver::new(&text, &Bits::new(IntegerCode::Delta), &Flash)?;
    println!("level        bits  lower bound      cycles");
    for level in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let budget = solver.level(level)?;
        let found = solver.solve_strictly(budget)?;
        let (bits, cycles) = (found.cost.space, found.cost.time);
        println!("{level:5.2} {bits:11} {:12} {cycles:11}", found.lower_bound);
    }
    Ok(())
}
