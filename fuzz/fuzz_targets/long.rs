//! Long blocks, in a valid member after a block to copy from.

#![no_main]

use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};
use lzkit_fuzz::{decode_archive, read_ranges, sized};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((size, payload)) = sized(data) else { return };
    let earlier: Vec<u8> = (0..20_000_u32).map(|at| (at * at % 251) as u8).collect();
    let (header, mut archive) = (MemberHeader::new(false).with_long_copies(true), Vec::new());
    let written = MemberWriter::start(header, &mut archive).and_then(|mut writer| {
        writer.write_block(BlockKind::Stored, earlier.len(), &earlier, &mut archive)?;
        // The second copies from the first, so that chains of copies cross blocks.
        writer.write_block(BlockKind::Long, size, payload, &mut archive)?;
        writer.write_block(BlockKind::Long, size, payload, &mut archive)?;
        writer.finish(None, &mut archive)
    });
    if written.is_ok() {
        decode_archive(&archive);
        read_ranges(&archive);
    }
});
