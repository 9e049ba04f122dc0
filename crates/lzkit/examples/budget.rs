//! Compresses a file within a decode speed, and reads a range back.
//!
//! `cargo run --release -p lzkit --example budget -- FILE`

use std::error::Error;
use std::{env, fs};

use lzkit::{Archive, Goal, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let path = env::args_os().nth(1).map_or_else(env::current_exe, |path| Ok(path.into()))?;
    let original = fs::read(path)?;
    for gigabytes in [1, 4, 8] {
        let options = Options::default().goal(Goal::MinDecodeSpeed(gigabytes * 1_000_000_000));
        match lzkit::compress(&original, &options) {
            Ok(bytes) => {
                let mut middle = [0; 8];
                let archive = Archive::from_bytes(&bytes)?;
                let count = archive.read_at(archive.len() / 2, &mut middle)?;
                let middle = middle[..count].escape_ascii();
                println!("{gigabytes} GB/s: {} bytes, with \"{middle}\" halfway", bytes.len());
            }
            Err(refusal) => println!("{gigabytes} GB/s: {refusal}"),
        }
    }
    Ok(())
}
