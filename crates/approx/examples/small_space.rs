//! Parses a file without loading it: `cargo run --release --example small_space -- FILE`.

use std::error::Error;
use std::fs::File;

use lzkit_approx::{FileSource, Options, Shrink};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: small_space FILE")?;
    let source = FileSource::new(File::open(path)?)?;
    let mut options = Options::new(Shrink::new(4.0)?);
    options.merge = true;
    options.memory_limit = Some(512 << 20);
    let outcome = lzkit_approx::parse(&source, &options, |progress| {
        eprintln!("pass {}: window of {} bytes", progress.pass, progress.window);
    })?;
    println!("{} phrases in {} passes", outcome.parse.phrases().len(), outcome.passes);
    Ok(())
}
