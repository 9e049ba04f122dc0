//! Limits, threads, cancelling and errors, in memory and on streams.

use std::io::{self, ErrorKind, Read};

use lzkit::{Cancel, Decoder, Decompressor, Error, Format, LongError, Options, compress};

use crate::{BLOCK, kinds, sample};

#[test]
fn an_output_limit_is_exact_for_every_kind() {
    let text = sample(3 * BLOCK, 1);
    for (name, options) in kinds() {
        let archive = compress(&text, &options).unwrap();
        for limit in [0, text.len() as u64 - 1, text.len() as u64] {
            let mut streamed = Vec::new();
            let outcomes = [
                Decompressor::new().max_output(limit).decompress(&archive),
                Decoder::new(&archive[..])
                    .max_output(limit)
                    .copy_to(&mut streamed)
                    .map(|_| streamed.clone()),
            ];
            assert!(streamed.len() as u64 <= limit);
            for outcome in outcomes {
                match outcome {
                    Ok(bytes) => assert!(bytes == text && limit == text.len() as u64, "{name}"),
                    Err(Error::OutputLimit { .. }) => assert!(limit < text.len() as u64, "{name}"),
                    Err(error) => panic!("{name}: {error}"),
                }
            }
        }
    }
}

/// Enough members of every kind for several threads, with an LZ4 frame in the middle.
fn large() -> (Vec<u8>, Vec<u8>) {
    let text = sample(6 * BLOCK, 2);
    let members = kinds().into_iter().filter(|&(name, _)| !["lz4", "zstd"].contains(&name));
    let members: Vec<_> = members.flat_map(|(_, it)| compress(&text, &it).unwrap()).collect();
    let frame = compress(&text, &Options::default().format(Format::Lz4)).unwrap();
    let archive = [members.repeat(5), frame, members.repeat(3)].concat();
    let len = lzkit::Archive::from_bytes(&archive).unwrap().len() as usize;
    (archive, text.repeat(len / text.len()))
}

#[test]
fn threads_in_memory_give_the_bytes_and_the_errors_of_one() {
    let (archive, original) = large();
    let [mut one, mut three] = [1, 3].map(|threads| Decompressor::new().threads(threads));
    assert!(
        [&mut one, &mut three].map(|it| it.decompress(&archive).unwrap() == original) == [true; 2]
    );
    let mut out = vec![0xee; original.len() + 1];
    assert_eq!(three.decompress_into(&archive, &mut out).unwrap(), original.len());
    assert!(out == [&original[..], &[0xee]].concat());

    for step in 0..12 {
        let (mut damaged, at) = (archive.clone(), archive.len() / 12 * step + 50);
        damaged[at] ^= 1;
        damaged[at + archive.len() / 13] ^= 1;
        for damaged in [&damaged, &archive[..at]] {
            let [first, second] = [&mut one, &mut three].map(|it| it.decompress(damaged));
            assert_eq!(first.unwrap_err().to_string(), second.unwrap_err().to_string());
        }
    }
    let [first, second] =
        [one, three].map(|mut it| it.decompress_into(&archive, &mut out[..99_999]));
    assert_eq!(first.unwrap_err().to_string(), second.unwrap_err().to_string());
}

#[test]
fn verifying_in_parallel_finds_what_one_thread_does() {
    let text = sample(3000, 5).repeat(400);
    let large_blocks = |size, long| {
        compress(&text, &Options::default().preset(1).block_size(size).long(long)).unwrap()
    };
    let small_blocks =
        kinds().into_iter().flat_map(|(_, it)| compress(&text[..BLOCK], &it).unwrap());
    let small_blocks: Vec<_> = small_blocks.collect();
    let archive = [
        &small_blocks[..],
        &large_blocks(270_000, false),
        &small_blocks,
        &large_blocks(500_000, true),
    ]
    .concat();
    // The second cap allows three threads, then one. The third refuses the largest blocks.
    let check = |archive: &[u8], memory, limit| {
        let decoder = || Decoder::new(archive).memory(memory).max_output(limit);
        let [one, three] = [decoder().verify(), decoder().threads(3).verify_in_parallel()]
            .map(|outcome| outcome.map_err(|error| error.to_string()));
        assert_eq!(one, three);
        one.ok()
    };
    let len = (2 * (text.len() + kinds().len() * BLOCK)) as u64;
    assert_eq!(
        [u64::MAX, 900_000, 400_000].map(|cap| check(&archive, cap, len)),
        [Some(len), Some(len), None]
    );
    assert_eq!(check(&archive, u64::MAX, len - 1), None);
    for at in (50..archive.len() - 3000).step_by(archive.len() / 40) {
        let mut damaged = archive[..at + 3000].to_vec();
        damaged[at] ^= 1;
        assert_eq!(check(&damaged, u64::MAX, len), None);
    }
    let mut started = Decoder::new(&archive[..]).threads(3);
    started.read_exact(&mut [0; 7]).unwrap();
    assert_eq!(started.verify_in_parallel().unwrap(), len - 7);
}

#[test]
fn cancelling_stops_every_decoder_at_a_block() {
    let text = sample(3 * BLOCK, 3);
    // A seekable archive's blocks are larger than this text.
    for (name, options) in kinds().into_iter().filter(|&(name, _)| name != "seekable") {
        let (archive, cancel) = (compress(&text, &options).unwrap(), Cancel::new());
        let mut decoder = Decoder::new(&archive[..]).cancel(cancel.clone());
        decoder.read_exact(&mut [0]).unwrap();
        cancel.cancel();
        let mut rest = Vec::new();
        let error = decoder.read_to_end(&mut rest).unwrap_err();
        assert!(matches!(error.downcast(), Ok(Error::Cancelled)) && rest.len() < BLOCK, "{name}");
        let verified = Decoder::new(&archive[..]).cancel(cancel.clone()).verify_in_parallel();
        assert!(matches!(verified, Err(Error::Cancelled)));
        for threads in [1, 2] {
            let mut decompressor = Decompressor::new().threads(threads).cancel(cancel.clone());
            assert!(matches!(decompressor.decompress(&archive.repeat(30)), Err(Error::Cancelled)));
        }
    }
}

#[test]
fn a_decoder_gives_its_input_back() {
    let archive = compress(b"hello", &Options::default()).unwrap();
    let mut decoder = Decoder::new(io::Cursor::new(&archive));
    assert_eq!(decoder.get_ref().position(), 0);
    assert_eq!(io::read_to_string(&mut decoder).unwrap(), "hello");
    assert_eq!(decoder.into_inner().position(), archive.len() as u64);
}

#[test]
fn io_kinds_tell_the_system_from_the_data() {
    let archive = compress(&sample(BLOCK, 4), &Options::default()).unwrap();
    let kind =
        |mut decoder: Decoder<&[u8]>| decoder.read_to_end(&mut Vec::new()).unwrap_err().kind();
    let mut damaged = archive.clone();
    damaged[100] ^= 1;
    assert_eq!(kind(Decoder::new(&damaged)), ErrorKind::InvalidData);
    assert_eq!(kind(Decoder::new(&archive[..100])), ErrorKind::UnexpectedEof);
    assert_eq!(kind(Decoder::new(&archive[..]).memory(1)), ErrorKind::OutOfMemory);
    assert_eq!(kind(Decoder::new(&archive[..]).max_output(1)), ErrorKind::FileTooLarge);

    let full = || io::Error::from(ErrorKind::StorageFull);
    let spool = LongError::Spool { folder: "tmp".into(), written: 0, cause: full() };
    for error in [Error::Write(full()), Error::Spool(full()), spool.into()] {
        assert_eq!(io::Error::from(error).kind(), ErrorKind::StorageFull);
    }
    assert_eq!(io::Error::from(Error::Allocation(1)).kind(), ErrorKind::OutOfMemory);
    assert_eq!(io::Error::from(Error::Preset(0)).kind(), ErrorKind::InvalidInput);
}
