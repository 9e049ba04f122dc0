//! Prints each parser's phrases and chains: `compare_parsers [FILE [MAX_CHAIN]]`.

use std::error::Error;
use std::{env, fs};

use lzkit_batlz::Parser::{Baseline1, Baseline2, Greedier, GreedyCompact, Headroom, Minmax};

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = env::args_os().skip(1);
    let text =
        args.next().map_or_else(|| Ok(include_bytes!("../README.md").repeat(4)), fs::read)?;
    let max_chain = args.next().map_or(Ok(3), |bound| bound.to_string_lossy().parse())?;

    println!("{:14} {:>10} {:>10}", "parser", "phrases", "mean chain");
    for parser in [Baseline1, Baseline2, GreedyCompact, Minmax, Greedier, Headroom] {
        let parse = lzkit_batlz::parse(&text, max_chain, parser)?;
        let name = format!("{parser:?}");
        println!("{name:14} {:>10} {:>10.2}", parse.len(), parse.chain_summary()?.mean);
    }
    Ok(())
}
