use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_refused, folder_with, lzkit, report};

const PAPER: &[u8] = b"ababbabbaabbabbaababa";

#[test]
fn the_papers_example_has_six_phrases_by_either_parameter() {
    for trade in ["--shrink 4", "--epsilon 0.45534", "--shrink 4 --merge -T 3 --seed 9"] {
        assert_eq!(report(PAPER, &format!("approx {trade}"))["phrases"], 6, "{trade}");
    }
    assert_eq!(report(b"", "approx --epsilon 1 --merge")["phrases"], 0);
}

#[test]
fn verbose_prints_each_pass() {
    let output = lzkit(folder_with(PAPER).path(), "approx text --shrink 4 -v");
    let passes = String::from_utf8(output.stderr).unwrap().lines().count();
    assert_eq!(report(PAPER, "approx --shrink 4")["passes"], passes);
}

#[test]
fn refusals_name_their_cause() {
    assert_refused(PAPER, "approx - --shrink 2", "many passes");
    assert_refused(PAPER, "approx . --shrink 2", "directory");
    assert_refused(PAPER, "approx text --shrink 1", "shrink factor");
    assert_refused(PAPER, "approx text --epsilon -1", "epsilon must be");
    let mut noise = vec![0; 1 << 19];
    ChaCha8Rng::seed_from_u64(1).fill(&mut noise[..]);
    let args = "approx text --shrink 2 -T 1 --memory 10M --save saved";
    assert_refused(&noise, args, "the phrases would not fit");
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_refused_without_waiting_for_a_writer() {
    let folder = folder_with(PAPER);
    let made = std::process::Command::new("mkfifo").arg(folder.path().join("pipe")).status();
    assert!(made.unwrap().success());
    let output = lzkit(folder.path(), "approx pipe --shrink 2");
    assert!(String::from_utf8_lossy(&output.stderr).contains("is a pipe"), "{output:?}");
}
