//! The public items that release 0.1.1 added to `lzkit-approx`.

use lzkit_approx::{Outcome, Shrink};

fn outcome() {
    let _: fn(Outcome) -> u64 = |it| it.bytes_read;
}

fn shrink() {
    let _: fn(Shrink, u64) -> u64 = Shrink::max_passes;
    let _: fn(Shrink, u64, u64) -> u64 = Shrink::max_phrases;
}
