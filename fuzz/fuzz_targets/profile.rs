//! Profiles, and compressing under whatever times they give.

#![no_main]

use lzkit::{Goal, Options, Profile};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(profile) = Profile::parse(data) else { return };
    assert_eq!(Profile::parse(profile.to_string().as_bytes()).unwrap(), profile);
    let options = Options::default().profile(profile).goal(Goal::Level(0.5)).threads(1);
    let text = &data[..data.len().min(300)];
    assert_eq!(lzkit::decompress(&lzkit::compress(text, &options).unwrap()).unwrap(), text);
});
