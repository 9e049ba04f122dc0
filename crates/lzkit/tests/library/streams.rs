use std::io::{self, Read, Write};

use lzkit::{Decoder, Encoder, Error, Goal, Options, compress, compress_stream, decompress};

use crate::{BLOCK, kinds, sample};

/// Yields a few bytes a call, and is interrupted at every other.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        (&mut self.0).take(3).read(buffer)
    }
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_the_way_in() {
    for len in [0, 3 * BLOCK, 3 * BLOCK + 1] {
        let text = sample(len, 1);
        for (name, options) in kinds() {
            let mut expected = compress(&text, &options).unwrap();
            if name == "zstd" {
                // A long stream's header cannot tell its size.
                expected.clear();
                compress_stream(text.as_slice(), &mut expected, &options, |_| ()).unwrap();
            }
            let mut encoder = Encoder::new(Vec::new(), &options.clone().threads(3)).unwrap();
            text.chunks(1000).for_each(|piece| encoder.write_all(piece).unwrap());
            assert!(encoder.finish().unwrap() == expected, "{name}");

            let (mut streamed, mut done) = (Vec::new(), 0);
            let input = Trickle(&text, false);
            let summary = compress_stream(input, &mut streamed, &options, |at| done = at).unwrap();
            assert!(streamed == expected, "{name}");
            assert_eq!([summary.input_bytes, done], [len as u64; 2]);
            assert_eq!(summary.output_bytes, expected.len() as u64);

            let mut decoded = Vec::new();
            Decoder::new(Trickle(&expected, false)).read_to_end(&mut decoded).unwrap();
            assert!(decoded == text, "{name}");
        }
    }
}

#[test]
fn parallel_decoding_keeps_the_order_and_returns_what_precedes_damage() {
    let text = sample(3000, 2).repeat(500);
    for long in [false, true] {
        let options = Options::default().preset(1).block_size(300_000).long(long);
        let archive = compress(&text, &options).unwrap();
        let mut decoded = Vec::new();
        let outcome = Decoder::new(&archive[..archive.len() - 1]).threads(3).copy_to(&mut decoded);
        assert!(matches!(outcome, Err(Error::Truncated)) && decoded == text);
    }
}

#[test]
fn a_flush_makes_all_that_was_written_readable() {
    // Our reader of zstd holds a window back until the frame ends, so that flush is tried on libzstd.
    for (name, options) in kinds().into_iter().filter(|&(name, _)| name != "zstd") {
        let (reader, writer) = io::pipe().unwrap();
        let mut encoder = Encoder::new(writer, &options).unwrap();
        let mut decoder = Decoder::new(reader);
        for word in [b"ping", b"pong"] {
            encoder.write_all(word).and_then(|()| encoder.flush()).unwrap();
            let mut heard = [0; 4];
            decoder.read_exact(&mut heard).unwrap();
            assert_eq!(&heard, word, "{name}");
        }
        drop(encoder);
        assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
        assert!(decoder.read(&mut [0]).is_err(), "{name}");
    }
}

#[test]
fn an_encoder_that_lost_a_block_cannot_finish() {
    let mut room = [0; 10];
    let mut encoder = Encoder::new(&mut room[..], &Options::default()).unwrap();
    assert!(encoder.write_all(b"more than fits").and_then(|()| encoder.flush()).is_err());
    assert!(matches!(encoder.finish(), Err(Error::Failed)));
}

#[test]
fn a_total_is_refused_by_an_encoder_and_spooled_from_a_reader() {
    let (text, options) = (sample(5000, 3), Options::default().goal(Goal::MaxSize(4000)));
    assert!(matches!(Encoder::new(Vec::new(), &options), Err(Error::Unsupported(_))));
    let mut archive = Vec::new();
    compress_stream(Trickle(&text, false), &mut archive, &options, |_| ()).unwrap();
    assert!(archive.len() <= 4000 && decompress(&archive).unwrap() == text);
}

#[test]
fn blocks_of_one_byte_round_trip_among_others() {
    let text =
        [vec![0; 3 * BLOCK], sample(BLOCK, 1), vec![0; BLOCK], vec![7; 5 * BLOCK / 2]].concat();
    for (kind, options) in kinds() {
        let [one, three] =
            [1, 3].map(|it| lzkit::compress(&text, &options.clone().threads(it)).unwrap());
        assert!(one == three && lzkit::decompress(&one).unwrap() == text, "{kind}");
    }
}
