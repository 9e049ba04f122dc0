//! Seekable blocks, whole and by range.

#![no_main]

use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};
use lzkit_fuzz::{decode_archive, read_ranges, sized};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((size, payload)) = sized(data).filter(|(size, it)| (4..*size).contains(&it.len()))
    else {
        return;
    };
    // A wrong checksum of the head would stop the fuzzer at the door.
    let mut payload = payload.to_vec();
    let head_len = u32::from_le_bytes(*payload.first_chunk().unwrap()) as usize;
    if let Some((fields, checksum)) =
        payload.get_mut(..head_len).and_then(<[u8]>::split_last_chunk_mut)
    {
        *checksum = crc32fast::hash(fields).to_le_bytes();
    }
    let mut archive = Vec::new();
    let mut writer =
        MemberWriter::start(MemberHeader::new(false).with_version(2), &mut archive).unwrap();
    writer.write_block(BlockKind::Seekable, size, &payload, &mut archive).unwrap();
    writer.finish(None, &mut archive).unwrap();
    decode_archive(&archive);
    read_ranges(&archive);
});
