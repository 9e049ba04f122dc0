use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::checked_file::append_checksum;

fn expand(file: &[u8]) -> Result<Vec<u8>, Error> {
    HuffwordFile::parse(file)?.decode()
}

/// Random places up to `last`, and that one.
fn random_ends(rng: &mut ChaCha8Rng, last: usize, mean_gap: u32) -> Vec<usize> {
    (1..=last).filter(|&end| end == last || rng.random_ratio(1, mean_gap)).collect()
}

#[test]
fn files_round_trip_at_their_price() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..200 {
        let letters = [0, 1, 3, 255][round % 4];
        let text = Vec::from_iter((0..round * round / 9).map(|_| rng.random_range(0..=letters)));
        let token_ends = random_ends(&mut rng, text.len(), [1, 3, 200][round % 3]);
        let ends = random_ends(&mut rng, token_ends.len(), [1, 2, 30, 300, 3000][round % 5]);
        let huffword = Huffword::new(&text, token_ends).unwrap();
        let file = huffword.encode(&ends).unwrap();
        assert_eq!(expand(&file).unwrap(), text);
        let pieces = [0].iter().chain(&ends).zip(&ends).map(|(&start, &end)| start..end);
        let price = huffword.overhead() + pieces.map(|piece| huffword.price(piece)).sum();
        assert_eq!((price.to_f64() / 8.0).ceil(), file.len() as f64);
    }
}

#[test]
fn a_piece_costs_its_two_tables_and_codewords() {
    let huffword = Huffword::new(b"a b a c a ", 1..=10).unwrap();
    // The length takes 4 bits. The words' table takes 3 for its size, 1 for each gap, 5 for the
    // longest codeword and 3 + 1 + 1 for the lengths, and their codewords 7. A lone space takes 2.
    assert_eq!(huffword.price(0..10), Bits::whole(4 + 3 + 3 + 5 + 5 + 7 + 2));
    assert_eq!(huffword.encode(&[4, 4, 10]), Err(Error::Ends(10)));
    assert_eq!(Huffword::new(b"ab", [3]).unwrap_err(), Error::Ends(2));
}

#[test]
fn damage_is_refused_and_never_gives_another_text_even_under_a_right_checksum() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let text = Vec::from_iter((0..300).map(|_| rng.random_range(0..3)));
    let token_ends = random_ends(&mut rng, text.len(), 2);
    let ends = random_ends(&mut rng, token_ends.len(), 30);
    let file = Huffword::new(&text, token_ends).unwrap().encode(&ends).unwrap();
    assert!((0..file.len()).all(|len| expand(&file[..len]).is_err()));
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(expand(&damaged).is_err(), "bit {bit}");
        damaged.truncate(file.len() - 4);
        assert!(expand(&append_checksum(damaged)).iter().all(|it| *it == text), "bit {bit}");
    }
}
