//! Times an old release of the library for `cargo xtask targets`, which builds this file as one of
//! that release's examples.
//!
//! `driver FILE PRESET` compresses the file and prints the archive's bytes, and then the time in
//! nanoseconds. For each line on standard input, it then decodes and prints that time.

use std::error::Error;
use std::time::Instant;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = env::args_os().collect();
    let (text, preset) = (fs::read(&args[1])?, args[2].to_string_lossy().parse()?);
    let options = lzkit::Options::default().preset(preset).threads(1).checksums(false);
    let start = Instant::now();
    let archive = lzkit::compress(&text, &options)?;
    println!("{}\n{}", archive.len(), start.elapsed().as_nanos());

    let mut out = lzkit::decompress(&archive)?;
    assert!(out == text, "the archive does not decode to its input");
    for _ in io::stdin().lines() {
        let start = Instant::now();
        lzkit::decompress_into(&archive, &mut out)?;
        println!("{}", start.elapsed().as_nanos());
    }
    Ok(())
}
