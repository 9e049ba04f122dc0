//! Lists and verifies the blocks of an archive: `cargo run --example list_blocks -- FILE.lzk`.

use std::error::Error;

use lzkit_codec::container::{MemberHeader, MemberReader};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: list_blocks FILE.lzk")?;
    let archive = std::fs::read(path)?;
    let mut rest = archive.as_slice();
    while !rest.is_empty() {
        let header = MemberHeader::read(&mut rest)?;
        println!("{header:?}");
        let mut member = MemberReader::new(header);
        while let Some(block) = member.read_block_header(&mut rest)? {
            let payload =
                rest.split_off(..block.payload_len()).ok_or("the archive is cut short")?;
            member.read_seal(block, &mut rest)?.verify(payload)?;
            println!("  {:?}: {} bytes in {}", block.kind(), block.size(), payload.len());
        }
    }
    Ok(())
}
