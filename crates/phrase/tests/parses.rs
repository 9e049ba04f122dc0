//! Parses against bytewise definitions, and their files against damage.

use lzkit_phrase::{Error, Parse, Phrase, PhraseError};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random_parses() -> impl Iterator<Item = Parse> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..200).map(move |round| {
        let mut parse = Parse::new();
        for _ in 0..round % 30 {
            let source = rng.random_range(0..parse.text_len().max(1));
            let phrase = match (rng.random_range(0..3), rng.random_range(1..40)) {
                (0, length) if !parse.is_empty() => Phrase::copy(source, length),
                (1, length) if !parse.is_empty() => Phrase::triple(source, length, rng.random()),
                _ => Phrase::literal(rng.random()),
            };
            parse.push(phrase).unwrap();
        }
        parse
    })
}

fn files(parse: &Parse) -> [Vec<u8>; 2] {
    let (mut list, mut saved) = (Vec::new(), Vec::new());
    parse.write_tsv(&mut list).unwrap();
    parse.write_msgpack(&mut saved).unwrap();
    [list, saved]
}

#[test]
fn replay_and_chains_follow_their_definitions() {
    for parse in random_parses() {
        let (mut text, mut chains) = (Vec::new(), Vec::new());
        for (start, Phrase { source, length, byte }) in parse.positioned() {
            assert_eq!(start, text.len() as u64);
            for k in 0..length {
                text.push(text[(source + k) as usize]);
                chains.push(1 + chains[(source + k % (start - source)) as usize]);
            }
            text.extend(byte);
            chains.extend(byte.map(|_| 0_u32));
        }
        assert_eq!(parse.replay().unwrap(), text);
        assert_eq!(parse.chain_lengths().unwrap(), chains);
        let summary = parse.chain_summary().unwrap();
        assert_eq!(summary.max, chains.iter().copied().max().unwrap_or(0));
        assert_eq!((summary.mean * text.len() as f64).round() as u32, chains.iter().sum::<u32>());
    }
}

#[test]
fn an_invalid_phrase_is_refused_and_changes_nothing() {
    let mut parse = Parse::from_phrases(vec![Phrase::literal(0)]).unwrap();
    for (phrase, cause) in [
        (Phrase::copy(0, 0), PhraseError::Empty),
        (Phrase::copy(1, 1), PhraseError::SourceNotEarlier { from: 1, position: 1 }),
        (Phrase::triple(0, u64::MAX - 1, 0), PhraseError::TextTooLong),
    ] {
        assert_eq!(parse.push(phrase), Err(Error::Phrase { index: 1, cause }));
        assert_eq!((parse.len(), parse.text_len()), (1, 1));
    }
    parse.push(Phrase::copy(0, u64::MAX - 1)).unwrap();
    assert_eq!(parse.replay(), Err(Error::OutOfMemory { text_len: u64::MAX }));
}

#[test]
fn both_files_round_trip() {
    for parse in random_parses() {
        files(&parse).iter().for_each(|file| assert_eq!(Parse::load(file).unwrap(), parse));
    }
}

#[test]
fn a_list_survives_editors() {
    let parse = random_parses().nth(20).unwrap();
    let list = String::from_utf8(files(&parse)[0].clone()).unwrap();
    let windows = format!("\u{feff}{}", list.replace('\n', "\r\n"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    for variant in [
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(&list, u16::to_le_bytes),
        windows.into_bytes(),
        list.to_uppercase().replace('\t', ";").into_bytes(),
        format!("\"{}\"", list.trim().replace('\t', "\",\"").replace('\n', "\"\n\"")).into_bytes(),
        list.replace('\n', "\r").into_bytes(),
        list.replace('\t', "  ").replace('\n', " \n\n").into_bytes(),
    ] {
        assert_eq!(Parse::load(&variant).unwrap(), parse);
    }
}

#[test]
fn columns_go_by_name() {
    let phrases = vec![Phrase::literal(97), Phrase::copy(0, 12), Phrase::triple(1, 2, 0)];
    let parse = Parse::from_phrases(phrases).unwrap();
    for list in [
        "byte\tsource\tlength\n97\t-\t0\n-\t0\t12\n0\t1\t2\n",
        "My parse, again\n\n# source length byte\nsource length byte\n- 0 97\n # a run\n0 12 -\n1 2 0",
        ",source,length,byte\n0,,0,97.0\n1,0.0,12,\n,,,\n2,1.0,2,0.0\n",
        "note;Length;source;byte;;\n\"a; \"\"b\"\"\";0;NA;97;;\n;12,0;0;NA\nc d;2;1;0;;\n",
        "source\tlength\tmy note\tbyte\n-\t0\t\t97\n0 12 x -\n1\t\t2\t\ty\t\t0\n",
    ] {
        assert_eq!(Parse::load(list.as_bytes()).as_ref(), Ok(&parse), "{list}");
    }
    let twice = Parse::load(b"source,length,byte,length\n").unwrap_err();
    assert!(twice.to_string().contains("two columns are named \"length\""), "{twice}");
}

#[test]
fn a_bad_line_is_named() {
    for (line, cause) in [
        ("0\t1", "2 fields"),
        ("0\t1\t2\t97", "4 fields"),
        ("0\t1.5\t97", "found \"1.5\""),
        ("0\t1.000\t97", "without a point"),
        ("-\t1\t97", "no source"),
        ("0\t1\t256", "found \"256\""),
        ("0\t1,000\t97", "found \"1,000\""),
        ("1\t1\t97", "not before"),
    ] {
        let list = format!("source\tlength\tbyte\n-\t0\t97\n{line}\n");
        let message = Parse::load(list.as_bytes()).unwrap_err().to_string();
        assert!(message.contains("line 3") && message.contains(cause), "{message}");
    }
    assert_eq!(Parse::load(b"-\t0\t97\n"), Err(Error::MissingHeader { found: "-\t0\t97".into() }));
}

#[test]
fn a_saved_parse_that_is_cut_extended_or_newer_is_refused() {
    let [_, mut saved] = files(&random_parses().nth(20).unwrap());
    assert!((0..saved.len()).all(|len| Parse::load(&saved[..len]).is_err()));
    assert!(matches!(Parse::load(&[&saved[..], &[0]].concat()), Err(Error::Damaged(_))));
    let version = saved.windows(7).position(|key| key == b"version").unwrap() + 7;
    saved[version] = 2;
    assert_eq!(Parse::load(&saved), Err(Error::Version { found: 2, supported: 1 }));
}

#[test]
fn no_flipped_bit_of_a_saved_parse_gives_another() {
    let parse = random_parses().nth(20).unwrap();
    let [_, saved] = files(&parse);
    for bit in 0..8 * saved.len() {
        let mut damaged = saved.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Parse::load(&damaged).iter().all(|loaded| *loaded == parse), "bit {bit}");
    }
}
