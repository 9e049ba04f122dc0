use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn coders(orders: &[usize]) -> impl Iterator<Item = Coder> {
    let with_orders = |&method| orders.iter().map(move |&order| Coder::new(method, order).unwrap());
    Method::ALL.iter().flat_map(with_orders)
}

/// Pieces with alphabets and skews of their own, and their ends.
fn random_pieces(rng: &mut ChaCha8Rng, max_len: usize) -> (Vec<u8>, Vec<usize>) {
    let (mut text, mut ends) = (Vec::new(), Vec::new());
    for _ in 0..rng.random_range(1..5) {
        let (first, stride, spread): (u8, u8, u8) = rng.random();
        let (spread, skew) = (spread >> rng.random_range(0..8), rng.random_range(1..5));
        for _ in 0..=rng.random_range(0..max_len) >> rng.random_range(0..8) {
            let rank = (0..skew).map(|_| rng.random_range(0..=spread)).min().unwrap();
            text.push(first.wrapping_add(rank.wrapping_mul(stride % 4)));
        }
        ends.push(text.len());
    }
    (text, ends)
}

fn check(coder: Coder, text: &[u8], ends: &[usize]) {
    let file = coder.encode(text, ends).unwrap();
    let parsed = PieceFile::parse(&file).unwrap();
    assert_eq!((parsed.coder(), parsed.text_len()), (coder, text.len()));
    assert!(parsed.decode().unwrap() == text, "{coder:?}");

    let (prices, mut price) = (Prices::new(coder, text.len()).unwrap(), Prices::FRAME);
    for (&start, &end) in [0].iter().chain(ends).zip(ends) {
        let piece = &text[start..end];
        price += prices.of(piece);
        if coder.method() == Method::Adaptive {
            assert_eq!(prices.estimate().of(piece), Ok(prices.of(piece)));
        }
    }
    let excess = file.len() as f64 - (price.to_f64() / 8.0).ceil();
    let most = if coder.method() == Method::Huffman { 0.0 } else { 8.0 };
    assert!((0.0..=most).contains(&excess), "{coder:?} writes {excess} bytes over its price");
}

#[test]
fn random_pieces_round_trip_at_their_price() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let (text, ends) = random_pieces(&mut rng, 3000);
        coders(&[0, 1, 2, MAX_ORDER]).for_each(|coder| check(coder, &text, &ends));
    }
}

#[test]
fn extreme_texts_round_trip_at_their_price() {
    let every_byte: Vec<u8> = (0..=u8::MAX).collect();
    // Counts that double give the longest codewords, and the most skewed intervals.
    let doubling: Vec<u8> = (0..17).flat_map(|power| vec![255 - power; 1 << power]).collect();
    let almost_zeros = [&[0; 100_000][..], &[255]].concat();
    for coder in coders(&[0, 3]) {
        check(coder, b"", &[]);
        check(coder, &every_byte, &(1..=256).collect::<Vec<_>>());
        for text in [&[0][..], &[255; 9], &every_byte, &doubling, &almost_zeros] {
            check(coder, text, &[text.len()]);
        }
    }
}

#[test]
fn counts_are_priced_as_their_piece_is() {
    let (text, _) = random_pieces(&mut ChaCha8Rng::seed_from_u64(2), 3000);
    let counts =
        std::array::from_fn(|b| text.iter().filter(|&&t| usize::from(t) == b).count() as u32);
    for coder in coders(&[0]) {
        let prices = Prices::new(coder, text.len()).unwrap();
        assert_eq!(prices.of_counts(&counts), prices.of(&text));
    }
}

#[test]
fn the_largest_counts_are_priced_near_their_entropy() {
    let mut counts = [0; 256];
    (counts[0], counts[7], counts[255]) = (1 << 31, (1 << 31) - 3, 1);
    for &method in &[Method::Arithmetic, Method::Adaptive] {
        let prices = Prices::new(Coder::new(method, 0).unwrap(), MAX_TEXT_LEN).unwrap();
        assert!((prices.of_counts(&counts).to_f64() - MAX_TEXT_LEN as f64).abs() < 1000.0);
    }
}

#[test]
fn bad_arguments_are_refused() {
    assert_eq!(Coder::new(Method::Huffman, 9), Err(Error::Order(9)));
    let coder = Coder::new(Method::Huffman, 0).unwrap();
    for ends in [&[][..], &[2], &[4], &[0, 3], &[2, 2, 3], &[5, 3]] {
        assert_eq!(coder.encode(b"abc", ends), Err(Error::Ends(3)));
    }
}

#[test]
fn every_cut_flip_and_extension_is_refused() {
    for coder in coders(&[1]) {
        let file = coder.encode(b"abracadabra, alakazam", &[11, 21]).unwrap();
        assert!((0..file.len()).all(|len| PieceFile::parse(&file[..len]).is_err()));
        assert!(PieceFile::parse(&[&file[..], &[0]].concat()).is_err());
        for bit in 0..8 * file.len() {
            let mut changed = file.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            assert!(PieceFile::parse(&changed).is_err());
        }
    }
}

/// Mending the outer checksum lets the damage reach the tables and the range decoder.
#[test]
fn damage_under_a_sound_checksum_never_gives_wrong_bytes() {
    let (mut rng, mut causes) = (ChaCha8Rng::seed_from_u64(3), std::collections::BTreeSet::new());
    for coder in coders(&[0, 2]).collect::<Vec<_>>().repeat(10) {
        let (text, ends) = random_pieces(&mut rng, 200);
        let file = coder.encode(&text, &ends).unwrap();
        for _ in 0..150 {
            let mut changed = file[..file.len() - 4].to_vec();
            for _ in 0..rng.random_range(1..4) {
                changed[rng.random_range(4..file.len() - 4)] ^= rng.random::<u8>();
            }
            changed.extend(crc32fast::hash(&changed).to_le_bytes());
            let Ok(parsed) = PieceFile::parse(&changed) else { continue };
            match (parsed.text_len() < 1 << 16).then(|| parsed.decode()) {
                Some(Ok(decoded)) => assert_eq!(decoded, text),
                Some(Err(error)) => drop(causes.insert(error.to_string())),
                None => {}
            }
        }
    }
    assert_eq!(causes.len(), 6, "{causes:?}");
}
