use std::io::Cursor;

use super::*;

const CHECKED: MemberHeader = MemberHeader::new(true);

/// Blocks as (kind, size, payload).
type Blocks = Vec<(BlockKind, usize, Vec<u8>)>;

fn sample(seed: u8) -> Blocks {
    let stored = (0..4).map(|i| (BlockKind::Stored, 9, vec![seed + i; 9]));
    stored.chain([(BlockKind::Fast, 70_000, vec![seed; 130])]).collect()
}

fn write(header: MemberHeader, blocks: &Blocks) -> Vec<u8> {
    let mut archive = Vec::new();
    let mut writer = MemberWriter::start(header, &mut archive).unwrap();
    for (kind, size, payload) in blocks {
        writer.write_block(*kind, *size, payload, &mut archive).unwrap();
    }
    writer.finish(Some(300), &mut archive).unwrap();
    archive
}

fn read_forwards(mut rest: &[u8]) -> Result<Blocks, Error> {
    let mut reader = MemberReader::new(MemberHeader::read(&mut rest)?);
    let mut blocks = Vec::new();
    while let Some(block) = reader.read_block_header(&mut rest)? {
        let payload = rest.split_off(..block.payload_len()).ok_or(Error::Truncated)?;
        reader.read_seal(block, &mut rest)?.verify(payload)?;
        blocks.push((block.kind(), block.size(), payload.to_vec()));
    }
    assert_eq!((reader.predicted_ns(), rest.len()), (Some(300), 0));
    Ok(blocks)
}

fn index_of(archive: &[u8]) -> Result<MemberIndex, Error> {
    MemberIndex::read_backwards(&mut Cursor::new(archive), archive.len() as u64)
}

fn payload_of(archive: &[u8], entry: &BlockEntry) -> Result<Vec<u8>, Error> {
    let record = entry.record();
    Ok(entry.verify(&archive[record.start as usize..record.end as usize])?.to_vec())
}

fn read_by_index(archive: &[u8]) -> Result<Blocks, Error> {
    let block = |entry: &BlockEntry| {
        Ok((entry.header().kind(), entry.header().size(), payload_of(archive, entry)?))
    };
    index_of(archive)?.blocks.iter().map(block).collect()
}

#[test]
fn both_readers_return_what_was_written_at_the_stated_overhead() {
    for checksums in [true, false] {
        let header = MemberHeader::new(checksums);
        for blocks in [Vec::new(), sample(0), (0..50).flat_map(sample).collect()] {
            let archive = write(header, &blocks);
            assert_eq!(read_forwards(&archive).unwrap(), blocks);
            assert_eq!(read_by_index(&archive).unwrap(), blocks);

            let framed = blocks.iter().map(|(_, size, payload)| {
                payload.len() as u64 + header.block_overhead(*size, payload.len())
            });
            let bound = framed.sum::<u64>() + header.member_overhead(blocks.len() as u64, 300);
            assert!((bound - 1..=bound).contains(&(archive.len() as u64)));
        }
    }
}

#[test]
fn every_flipped_bit_and_every_truncation_is_detected() {
    for blocks in [Vec::new(), sample(0)] {
        let archive = write(CHECKED, &blocks);
        let flipped = (0..archive.len() * 8).map(|bit| {
            let mut damaged = archive.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            damaged
        });
        for damaged in flipped.chain((0..archive.len()).map(|len| archive[..len].to_vec())) {
            assert!(read_forwards(&damaged).is_err());
            assert!(read_by_index(&damaged).is_err());
        }
    }
}

#[test]
fn moved_dropped_and_foreign_blocks_are_detected() {
    let (archive, other) = (write(CHECKED, &sample(0)), write(CHECKED, &sample(100)));
    let entries = index_of(&archive).unwrap().blocks;
    let at = |block: usize| entries[block].offset() as usize;

    let mut swapped = archive.clone();
    swapped[at(0)..at(4)].rotate_left(at(2) - at(0));
    assert!(read_forwards(&swapped).is_err());
    assert!(entries[..4].iter().all(|entry| payload_of(&swapped, entry).is_err()));

    let foreign = [&archive[..at(2)], &other[at(2)..]].concat();
    let dropped = [&archive[..at(1)], &archive[at(2)..]].concat();
    let last_dropped = [&archive[..at(4)], &archive[entries[4].record().end as usize..]].concat();
    for damaged in [foreign, dropped, last_dropped] {
        assert!(read_forwards(&damaged).is_err());
        assert!(read_by_index(&damaged).is_err());
    }
}

#[test]
fn blocks_outside_the_limits_are_not_written() {
    let mut writer = MemberWriter::start(CHECKED, &mut Vec::new()).unwrap();
    let mut out = Vec::new();
    let too_large = BlockKind::Fast.max_size() + 1;
    for (kind, size) in [
        (BlockKind::Stored, 3),
        (BlockKind::Fast, 2),
        (BlockKind::Fast, too_large),
        (BlockKind::Long, 9),
    ] {
        assert!(writer.write_block(kind, size, b"ab", &mut out).is_err());
    }
    assert!(out.is_empty());
}

#[test]
fn the_example_of_the_specification_is_what_is_written() {
    let mut archive = Vec::new();
    let mut writer = MemberWriter::start(CHECKED, &mut archive).unwrap();
    writer.write_block(BlockKind::Stored, 5, b"hello", &mut archive).unwrap();
    writer.finish(Some(51), &mut archive).unwrap();
    let trailer = b"\x00\x33\x01\x05\xe1\x6a\x16\xbd\x08";
    assert_eq!(archive, [&b"\x89LZK\x01\x02\x01\x05hello\xb9\x10\x1a\xc4"[..], trailer].concat());
}
