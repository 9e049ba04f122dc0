//! Gagie's parse, through the public interface.

mod oracle;

use std::io::{self, Cursor, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lzkit_approx::{Error, FileSource, Options, Outcome, ReaderSource, Shrink, Source, parse};
use lzkit_phrase::Phrase;
use oracle::Oracle;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn options(shrink: f64, merge: bool) -> Options {
    let mut options = Options::new(Shrink::new(shrink).unwrap());
    options.merge = merge;
    options
}

fn run(text: &[u8], options: &Options) -> Outcome {
    parse(&text, options, |_| {}).unwrap()
}

/// Fresh letters, copies from anywhere, and runs of short periods.
fn repetitive(random: &mut ChaCha8Rng, length: usize, longest_copy: usize) -> Vec<u8> {
    let last_letter = [0, 1, 1, 3, 25, 255][random.random_range(0..6)];
    let mut text = Vec::new();
    while text.len() < length {
        let fresh = random.random_range(1..6);
        text.extend((0..fresh).map(|_| random.random_range(0..=last_letter)));
        let reach = if random.random_bool(0.3) { text.len().min(4) } else { text.len() };
        let distance = random.random_range(1..=reach);
        for _ in 0..random.random_range(0..longest_copy) {
            text.push(text[text.len() - distance]);
        }
    }
    text.truncate(length);
    text
}

fn small_texts() -> Vec<Vec<u8>> {
    let mut fibonacci = (b"a".to_vec(), b"ab".to_vec());
    for _ in 0..12 {
        fibonacci = (fibonacci.1.clone(), [fibonacci.1, fibonacci.0].concat());
    }
    let runs =
        (0..45).flat_map(|step| [vec![b'a'; step * 17 % 45], vec![b'b']]).flatten().collect();
    let mut texts = vec![vec![], vec![0], vec![0; 2], vec![7; 777], (0..=255).collect(), runs];
    texts.push(fibonacci.1);
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for case in 0..160 {
        let length = random.random_range(1..[30, 1500, 1500, 1500][case % 4]);
        texts.push(repetitive(random, length, [4, 30, 200][case % 3]));
    }
    texts
}

#[test]
fn the_papers_example_gives_its_six_phrases() {
    let outcome = run(b"ababbabbaabbabbaababa", &options(4.0, false));
    let copies = [(0, 2), (1, 5), (2, 9), (0, 3)].map(|(from, length)| Phrase::copy(from, length));
    assert_eq!(outcome.parse.phrases()[..2], [Phrase::literal(b'a'), Phrase::literal(b'b')]);
    assert_eq!(outcome.parse.phrases()[2..], copies);
}

#[test]
fn the_parse_is_the_recursions() {
    for (case, text) in small_texts().iter().enumerate() {
        let oracle = Oracle::new(text);
        for tenths in [20, 40, [15, 27, 160][case % 3]] {
            let mut options = options(tenths as f64 / 10.0, false);
            options.seed = case as u64;
            assert_eq!(run(text, &options).parse.phrases(), oracle.parse(tenths), "case {case}");
        }
    }
}

#[test]
fn phrases_and_passes_keep_the_papers_bounds() {
    for (case, text) in small_texts().iter().enumerate() {
        let (length, pairs) = (text.len() as u64, Oracle::new(text).pairs() as u64);
        for factor in [2.0, [1.5, 4.0, 16.0, 100.0][case % 4]] {
            let options = options(factor, false);
            let Outcome { parse, passes, .. } = run(text, &options);
            assert!(parse.len() as u64 <= options.shrink.max_phrases(length, pairs), "case {case}");
            assert!(passes <= options.shrink.max_passes(length), "case {case}");
        }
    }
    let shrink = Shrink::from_epsilon(0.25, 1 << 16).unwrap();
    assert_eq!((shrink.max_phrases(1 << 16, 10), shrink.max_passes(1 << 16)), (120, 193));
}

#[test]
fn the_bytes_read_are_counted_and_stay_below_a_reading_for_each_pass() {
    struct Counting<'a>(&'a [u8], AtomicU64);
    impl Source for Counting<'_> {
        fn len(&self) -> u64 {
            self.0.len() as u64
        }
        fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
            self.1.fetch_add(buffer.len() as u64, Relaxed);
            self.0.read_exact_at(position, buffer)
        }
    }
    let text = repetitive(&mut ChaCha8Rng::seed_from_u64(8), 2000, 40).repeat(500);
    let (source, options) = (Counting(&text, 0.into()), options(4.0, false));
    let Outcome { bytes_read, .. } = parse(&source, &options, |_| {}).unwrap();
    assert_eq!(bytes_read, source.1.into_inner());
    let length = text.len() as u64;
    assert!((length..length * options.shrink.max_passes(length)).contains(&bytes_read));
}

#[test]
fn no_two_merged_phrases_can_be_joined() {
    for (case, text) in small_texts().iter().enumerate() {
        let oracle = Oracle::new(text);
        let shrink = [1.001, 2.0, 4.0, 2.0, 9.0][case % 5];
        let Outcome { parse, unmerged_phrases, .. } = run(text, &options(shrink, true));
        assert_eq!(parse.replay().unwrap(), *text);
        assert_eq!(unmerged_phrases, run(text, &options(shrink, false)).parse.len() as u64);
        assert!((oracle.pairs()..=2 * oracle.pairs()).contains(&parse.len()));
        for ((start, phrase), next) in parse.positioned().zip(parse.phrases().iter().skip(1)) {
            let (start, union) = (start as usize, (phrase.span() + next.span()) as usize);
            assert!(!oracle.occurs_earlier(start, union), "case {case}, position {start}");
            if phrase.length > 0 {
                assert_eq!(phrase, oracle.copy(start, phrase.length as usize), "case {case}");
            }
        }
    }
}

#[test]
fn threads_seeds_and_kinds_of_source_give_one_parse() {
    let text = repetitive(&mut ChaCha8Rng::seed_from_u64(5), 600_000, 400);
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&text).unwrap();
    let (file, reader) = (FileSource::new(file).unwrap(), ReaderSource::new(Cursor::new(&text)));
    let sources: [&dyn Source; 3] = [&&text[..], &file, &reader.unwrap()];
    let parses = sources.into_iter().zip([1, 2, 5]).map(|(source, threads)| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut options = options(2.0, true);
        options.seed = threads as u64;
        pool.install(|| parse(source, &options, |_| {})).unwrap().parse
    });
    let parses: Vec<_> = parses.collect();
    assert!(parses[0].replay().unwrap() == text);
    assert!(parses.iter().all(|parse| *parse == parses[0]));
}

#[test]
fn every_pass_is_announced_in_order() {
    let text = repetitive(&mut ChaCha8Rng::seed_from_u64(3), 5000, 50);
    let mut seen = Vec::new();
    let outcome = parse(&&text[..], &options(4.0, true), |pass| seen.push(pass)).unwrap();
    assert!(seen.iter().map(|progress| progress.pass).eq(1..=outcome.passes));
    let (plain, merging) = seen.split_at((outcome.passes - outcome.merge_passes) as usize);
    assert!(plain.is_sorted_by(|one, next| one.window > next.window && next.merge_round == 0));
    assert!(!merging.is_empty() && merging.iter().all(|progress| progress.merge_round > 0));
}

#[test]
fn the_table_stands_in_for_the_short_passes() {
    let random = &mut ChaCha8Rng::seed_from_u64(4);
    let text: Vec<u8> = (0..4096).map(|_| random.random_range(0..2)).collect();
    let mut windows = Vec::new();
    let outcome = parse(&&text[..], &options(16.0, false), |pass| windows.push(pass.window));
    assert_eq!(windows.last(), Some(&12));
    assert_eq!(outcome.unwrap().parse.phrases(), Oracle::new(&text).parse(160));
}

#[test]
fn phrases_that_outgrow_the_memory_limit_stop_the_parse() {
    let mut options = options(2.0, false);
    options.memory_limit = Some(16 << 20);
    let mut text = vec![0; 1 << 20];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert!(pool.install(|| parse(&&text[..], &options, |_| {})).is_ok());
    ChaCha8Rng::seed_from_u64(6).fill(&mut text[..]);
    let error = pool.install(|| parse(&&text[..], &options, |_| {})).unwrap_err();
    assert!(matches!(error, Error::MemoryLimit { limit, needed, .. } if needed > limit), "{error}");
}

#[test]
fn a_read_error_at_any_point_is_returned() {
    struct Failing<'a>(&'a [u8], AtomicU64);
    impl Source for Failing<'_> {
        fn len(&self) -> u64 {
            self.0.len() as u64
        }
        fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
            match self.1.fetch_sub(1, Relaxed) {
                0 => Err(io::Error::other("the disk failed")),
                _ => self.0.read_exact_at(position, buffer),
            }
        }
    }
    let text = repetitive(&mut ChaCha8Rng::seed_from_u64(7), 300, 40);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for good_reads in 0.. {
        let source = Failing(&text, good_reads.into());
        let outcome = pool.install(|| parse(&source, &options(2.0, true), |_| {}));
        if source.1.into_inner() <= good_reads {
            assert!(outcome.is_ok() && good_reads > 10);
            break;
        }
        assert!(outcome.unwrap_err().to_string().contains("the disk failed"));
    }
}

#[test]
fn factors_and_epsilons_out_of_range_are_refused() {
    for bad in [1.0, 0.0, -2.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Shrink::new(bad), Err(Error::Shrink(_))));
    }
    for bad in [0.0, 1.01, f64::NAN] {
        assert!(matches!(Shrink::from_epsilon(bad, 100), Err(Error::Epsilon(_))));
    }
    assert_eq!(Shrink::from_epsilon(0.25, 1 << 16).unwrap().factor(), 16.0);
    assert_eq!(Shrink::from_epsilon(4_f64.log(21.0), 21).unwrap().factor(), 4.0);
    assert!(Shrink::from_epsilon(1.0, 0).is_ok());
}
