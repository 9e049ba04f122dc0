//! Prints how repetitive a file is: `repeats [FILE]`.

use std::error::Error;
use std::{env, fs};

use lzkit_index::{SuffixArray, lz77};

fn main() -> Result<(), Box<dyn Error>> {
    let sample = || Ok(include_bytes!("../README.md").to_vec());
    let text = env::args_os().nth(1).map_or_else(sample, fs::read)?;

    // The longest repeat is the longest prefix that two neighbouring suffixes share.
    let suffixes = SuffixArray::new(&text)?;
    if let Some((length @ 1.., &start)) = suffixes.lcp().into_iter().zip(suffixes.positions()).max()
    {
        let repeat = &text[start as usize..][..length as usize];
        let starts = &suffixes.positions()[suffixes.find(repeat)];
        println!("the longest repeat has {length} bytes, and starts at {starts:?}");
    }

    let parse = lz77::triples(&text)?;
    let longest_chain = parse.chain_summary()?.max;
    println!("LZ77 has {} phrases, and a longest chain of {longest_chain}", parse.len());
    Ok(())
}
