//! A reused decompressor allocates nothing. This is a program of its own, for its allocator.

#![allow(unsafe_code, reason = "an allocator cannot be written without")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs;
use std::path::Path;

use lzzzz::lz4f::{self, BlockMode, PreferencesBuilder};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does the work. The other methods go through these two.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: as the caller promises.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as the caller promises.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn fixture(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../cli/tests/fixtures/0.1.0");
    fs::read(folder.join(name)).unwrap()
}

/// Members of every kind, joined, and their original.
fn members() -> (Vec<u8>, Vec<u8>) {
    let names = ["preset-1", "preset-5", "preset-9", "chain", "long", "unchecked"];
    let archives = names.map(|name| fixture(&format!("{name}.lzk")));
    (archives.concat(), fixture("original").repeat(names.len()))
}

fn check(original: &[u8], mut decode: impl FnMut(&mut [u8]) -> usize) {
    let mut out = vec![0; original.len()];
    let [first, second] = [(); 2].map(|()| {
        out.fill(0);
        let before = ALLOCATIONS.get();
        assert!(decode(&mut out) == original.len() && out == original);
        ALLOCATIONS.get() - before
    });
    assert!(first > 0, "the count sees nothing");
    assert_eq!(second, 0);
}

#[test]
fn the_small_decoder_allocates_only_at_first() {
    let ((archive, original), mut decompressor) = (members(), lzkit_decode::Decompressor::new());
    check(&original, |out| decompressor.decompress_into(&archive, out).unwrap());
}

#[test]
fn lz4_frames_allocate_only_at_first_too() {
    let (mut archive, original) = members();
    let linked = PreferencesBuilder::new().block_mode(BlockMode::Linked).build();
    lz4f::compress_to_vec(&original, &mut archive, &linked).unwrap();
    archive.extend(fixture("frame.lz4").iter().chain(b"\x50\x2a\x4d\x18\x01\0\0\0!"));
    let original = [original.repeat(2), fixture("original")].concat();
    let mut decompressor = lzkit::Decompressor::new().cancel(lzkit::Cancel::new());
    check(&original, |out| decompressor.decompress_into(&archive, out).unwrap());
}
