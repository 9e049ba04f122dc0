//! Any input under any options comes back, and within its size budget.

#![no_main]

use lzkit::{Error, Filter, Filtering, Format, Goal, Options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[choice, amount, shape, search], text)) = data.split_first_chunk() else { return };
    let budget = 20 + text.len() as u64 * u64::from(amount) / 200;
    let goal = match choice % 8 {
        0 => Goal::Level(f64::from(amount) / 255.0),
        1 => Goal::MaxSize(budget),
        2 => Goal::MaxChain((amount % 16).into()),
        _ => Goal::Preset(amount % 9 + 1),
    };
    let format =
        [Format::Lzk, Format::Lz4, Format::Lzk, Format::Zstd][usize::from(choice >> 3 & 3)];
    let options = Options::default().goal(goal).format(format).long(choice >> 3 == 2).threads(1);
    let stride = amount.max(1);
    let filters = [Filter::X86, Filter::Arm64, Filter::Delta(stride), Filter::Transpose(stride)];
    let takes_filter = format == Format::Lzk && !matches!(goal, Goal::MaxChain(_));
    let filter = filters.get(usize::from(search >> 5)).filter(|_| takes_filter);
    let filtering = filter.map_or(Filtering::Auto, |&filter| Filtering::Always(filter));
    let options = options.effort(search % 5 + 1).filter(filtering);
    match lzkit::compress(text, &options.block_size(256 << (shape % 8)).checksums(shape < 128)) {
        Ok(archive) => {
            assert!(lzkit::decompress(&archive).unwrap() == text);
            assert!(goal != Goal::MaxSize(budget) || archive.len() as u64 <= budget);
        }
        Err(Error::SizeUnattainable { best }) => assert!(best > budget),
        Err(Error::Unsupported(_)) => {
            assert!(matches!(goal, Goal::MaxChain(_)) || choice >> 3 == 2)
        }
        Err(error) => panic!("{error}"),
    }
});
