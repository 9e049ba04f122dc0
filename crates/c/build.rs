//! Gives the shared library the name that programs look for when they start.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if var("CARGO_CFG_UNIX").is_ok() && var("CARGO_CFG_TARGET_VENDOR").as_deref() != Ok("apple") {
        let name = if cfg!(feature = "compress") { "lzkit" } else { "lzkit-decode" };
        // The 0 is the version of the ABI, which only ever gains names. The Makefile has it too.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,lib{name}.so.0");
    }
}
