//! Seekable archives: when they have a dictionary, and what a read touches.

use std::io;
use std::ops::Range;
use std::sync::Mutex;

use lzkit::{Archive, Filter, Filtering, Options, ReadAt, compress, decompress};
use lzkit_codec::container::MemberIndex;
use rand::Rng;

use crate::dictionaries::message;
use crate::ranges::check_random_reads;
use crate::{rng, sample};

/// Notes every request, as a server's log would.
struct Remote<'a> {
    bytes: &'a [u8],
    requests: Mutex<Vec<Range<u64>>>,
}

impl ReadAt for Remote<'_> {
    fn size(&self) -> io::Result<u64> {
        self.bytes.size()
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.requests.lock().unwrap().push(offset..offset + buffer.len() as u64);
        self.bytes.read_exact_at(offset, buffer)
    }
}

/// Where the payload of each block lies, and the length of its head.
fn blocks(archive: &[u8]) -> Vec<(Range<u64>, u64)> {
    let index = MemberIndex::read_backwards(&mut io::Cursor::new(archive), archive.len() as u64);
    let head_len = |at: u64| u32::from_le_bytes(*archive[at as usize..].first_chunk().unwrap());
    let payloads = index.unwrap().blocks.into_iter().map(|entry| entry.payload());
    payloads.map(|payload| (payload.clone(), head_len(payload.start).into())).collect()
}

fn seekable() -> Options {
    Options::default().seekable(true).block_size(1 << 10)
}

#[test]
fn a_read_fetches_only_the_index_one_head_and_its_own_chunks() {
    let text = Vec::from_iter((0..300).flat_map(message)).repeat(64);
    let bytes = compress(&text, &seekable().effort(1)).unwrap();
    let [_, (payload, head_len)] = blocks(&bytes).try_into().unwrap();
    let archive = Archive::new(Remote { bytes: &bytes, requests: Mutex::default() }).unwrap();
    let requests = || std::mem::take(&mut *archive.get_ref().requests.lock().unwrap());
    let total = |ranges: &[Range<u64>]| ranges.iter().map(|it| it.end - it.start).sum::<u64>();
    assert!(total(&requests()) < 200);

    let read = |offset: usize, len: usize| {
        let mut out = vec![0; len];
        archive.read_at(offset as u64, &mut out).unwrap();
        assert!(out == text[offset..offset + len]);
        let requests = requests();
        assert!(requests.iter().all(|it| payload.start <= it.start && it.end <= payload.end));
        requests
    };
    // The head's length, the head, and a chunk.
    let first = read(8 << 20, 100);
    assert!(first.len() == 3 && total(&first[..2]) == 4 + head_len && total(&first[2..]) < 1024);
    let [chunk] = read((8 << 20) + 5000, 100).try_into().unwrap();
    assert!(chunk.start > payload.start + head_len && total(&[chunk]) < 1024);
    assert_eq!([read((8 << 20) + 5010, 9).len(), read((8 << 20) + 9216, 20 << 10).len()], [0, 1]);
}

#[test]
fn a_dictionary_is_stored_only_where_it_pays() {
    let mut rng = rng(1);
    let mut noise = Vec::from_iter((0..20 << 10).map(|_| rng.random::<u8>()));
    noise[..1 << 10].fill(0);
    let messages = Vec::from_iter((0..200).flat_map(message));
    for (effort, preset) in [(1, 5), (2, 9), (3, 7), (4, 5), (4, 9), (5, 7)] {
        let options = seekable().effort(effort).preset(preset);
        let [with, without] = [&messages, &noise].map(|text| {
            let bytes = compress(text, &options).unwrap();
            assert!(decompress(&bytes).unwrap() == *text);
            check_random_reads(&Archive::from_bytes(&bytes).unwrap(), text, 1);
            bytes
        });
        assert!(with == compress(&messages, &options.clone().threads(1)).unwrap());
        let independent = compress(&messages, &options.seekable(false)).unwrap();
        assert!(with.len() < independent.len() * 2 / 3, "-e{effort} -{preset}: {}", with.len());
        // The dictionary's length follows that of the head, the flags and the chunk size.
        let has_dictionary = |bytes: &[u8]| bytes[blocks(bytes)[0].0.start as usize + 7] > 0;
        assert!(has_dictionary(&with) && !has_dictionary(&without), "-e{effort} -{preset}");
    }
}

#[test]
fn damage_to_one_chunk_fails_only_the_reads_that_touch_it() {
    let text = Vec::from_iter((0..100).flat_map(message));
    let mut bytes = compress(&text, &seekable()).unwrap();
    let [(payload, _)] = blocks(&bytes).try_into().unwrap();
    bytes[payload.end as usize - 5] ^= 1;
    let archive = Archive::from_bytes(&bytes).unwrap();
    let error = archive.read_at(text.len() as u64 - 1, &mut [0]).unwrap_err();
    assert!(error.to_string().contains("a chunk fails its checksum"), "{error}");
    let mut out = vec![0; (text.len() - 1) / 1024 * 1024];
    archive.read_at(0, &mut out).unwrap();
    assert!(text.starts_with(&out));
}

#[test]
fn a_filter_applies_to_each_chunk() {
    let ramp = Vec::from_iter((0..40_000u32).flat_map(|it| (it * it / 7).to_le_bytes()));
    let options = seekable().block_size(8 << 10).preset(9);
    let size = |text: &[u8], filtering| {
        let bytes = compress(text, &options.clone().filter(filtering)).unwrap();
        check_random_reads(&Archive::from_bytes(&bytes).unwrap(), text, 1);
        bytes.len()
    };
    let (named, plain) = (Filtering::Always(Filter::Transpose(4)), size(&ramp, Filtering::None));
    assert!(size(&ramp, named) < plain / 2 && size(&ramp, Filtering::Auto) < plain / 2);
    size(&sample(50_001, 1), named);
}
