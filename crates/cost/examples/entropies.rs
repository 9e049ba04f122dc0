//! Prints a file's entropies in bits per byte: `cargo run --release --example entropies -- FILE`.

use std::error::Error;

use lzkit_cost::entropy::{Cost, Grams, Measure};

fn main() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => include_bytes!("../README.md").to_vec(),
    };
    println!("order   plain  adaptive  with its model");
    for order in 0..=4 {
        let grams = Grams::new(&text, order)?;
        print!("{order:5}");
        let plain = Cost::new(Measure::Plain, order);
        for cost in [plain, Cost::new(Measure::Adaptive, order), Cost::plain(order, 256)] {
            print!("{:9.3}", cost.of_grams(&grams)?.to_f64() / text.len().max(1) as f64);
        }
        println!();
    }
    Ok(())
}
