//! What each effort is meant to achieve, beside its peers and the last release.

use crate::bench::Set;
use crate::bench::codec::Codec::{
    self, LastRelease, Lz4, LzkEffort, LzkVersion1, Misa77, Zstd, Zxc,
};
use crate::bench::comparison::Comparison;
use crate::bench::comparison::Metric::{Compress, Decode, Size};
use crate::report::{Cell, Targets};

/// One of ours, a peer, and any bounds on the mean ratios of size, compression and decode speed.
type Goal = (Codec, Codec, [Option<f64>; 3]);

const ANY_FILES: [Goal; 7] = [
    (LzkEffort(1, 5), Lz4(1), [Some(0.9), Some(0.6), Some(1.2)]),
    (LzkEffort(2, 5), Lz4(12), [Some(1.0), Some(15.0), Some(1.25)]),
    (LzkEffort(2, 9), Zstd(3), [Some(1.0), Some(0.8), Some(1.45)]),
    (LzkEffort(3, 9), Zstd(9), [Some(1.0), Some(1.0), Some(1.5)]),
    (LzkEffort(4, 5), LzkEffort(5, 5), [Some(1.03), None, None]),
    (LzkEffort(4, 9), LzkEffort(5, 9), [Some(1.03), None, None]),
    (LzkEffort(5, 5), Zstd(19), [None, Some(1.0), None]),
];

const EVERYDAY: [Goal; 2] = [
    (LzkEffort(5, 5), Lz4(12), [Some(0.83), None, Some(1.45)]),
    (LzkEffort(5, 9), Zstd(19), [Some(0.9), Some(1.0), Some(1.5)]),
];

const REFERENCE: [Goal; 4] = [
    (LzkEffort(5, 5), Lz4(12), [Some(0.48), None, Some(1.9)]),
    (LzkEffort(5, 5), Misa77(4), [Some(0.72), None, Some(1.05)]),
    (LzkEffort(5, 5), Zxc(7), [Some(0.66), None, Some(2.1)]),
    (LzkEffort(5, 9), Zstd(19), [Some(0.97), Some(1.0), Some(1.5)]),
];

const LAST_RELEASE: [Goal; 4] = [
    (LzkVersion1(4, 5), LastRelease(5), [Some(1.03), Some(3.0), Some(0.97)]),
    (LzkVersion1(4, 9), LastRelease(9), [Some(1.03), Some(3.0), Some(0.97)]),
    (LzkVersion1(5, 5), LastRelease(5), [Some(1.0); 3]),
    (LzkVersion1(5, 9), LastRelease(9), [Some(1.0); 3]),
];

/// One of these should be no larger than zstd -19, and decode far faster.
pub(super) const MIDDLE_PRESETS: [Codec; 2] = [LzkEffort(5, 7), LzkEffort(5, 8)];

/// What [`against_last_release`] compares. Each pair runs together, so that both meet the machine in
/// the same state.
pub(super) const RELEASE_CODECS: [Codec; 4] =
    [LzkVersion1(5, 5), LastRelease(5), LzkVersion1(5, 9), LastRelease(9)];

pub(super) fn against_last_release(comparison: &Comparison, targets: &mut Targets) {
    check(comparison, &LAST_RELEASE, targets);
}

pub(super) fn against_peers(comparison: &Comparison, targets: &mut Targets) {
    let set = comparison.set;
    check(comparison, &ANY_FILES, targets);
    let (goals, worst_files): (&[Goal], &[_]) = match set {
        Set::EVERYDAY => (&EVERYDAY, &[(9, Zstd(19), 1.01), (5, Lz4(12), 1.0)]),
        Set::REFERENCE => (&REFERENCE, &[(9, Zstd(19), 1.02)]),
        _ => return,
    };
    check(comparison, goals, targets);
    for &(preset, peer, bound) in worst_files {
        let ours = LzkEffort(5, preset);
        let worst = precise(comparison.ratio(ours, peer, Size).worst);
        let what = format!("{ours} ÷ {peer}, on {set}: size, worst file");
        targets.at_most(&what, worst, Cell::ratio(bound));
    }
    let ratio = |ours, metric| comparison.ratio(ours, Zstd(19), metric).mean;
    let presets = MIDDLE_PRESETS.into_iter().chain([LzkEffort(5, 9)]);
    let speeds = presets.filter(|&ours| ratio(ours, Size) <= 1.0).map(|ours| ratio(ours, Decode));
    let what = format!("The fastest preset no larger than zstd -19 ÷ it, on {set}: decode speed");
    targets.at_least(&what, precise(speeds.fold(0.0, f64::max)), Cell::ratio(2.5));
}

fn check(comparison: &Comparison, goals: &[Goal], targets: &mut Targets) {
    for &(ours, peer, bounds) in goals {
        for (metric, bound) in super::METRICS.into_iter().zip(bounds) {
            let Some(bound) = bound.map(Cell::ratio) else { continue };
            let measured = precise(comparison.ratio(ours, peer, metric).mean);
            let name = metric.name().to_lowercase();
            let what = format!("{ours} ÷ {peer}, on {}: {name}", comparison.set);
            match metric {
                Size => targets.at_most(&what, measured, bound),
                Compress | Decode => targets.at_least(&what, measured, bound),
            }
        }
    }
}

/// Some bounds are met or missed in the fourth digit.
fn precise(ratio: f64) -> Cell {
    Cell::new(ratio, format!("{ratio:.4}×"))
}
