//! A client that uses every documented public item, in a folder for the release that added it.
//! Nothing here runs: the check is that it compiles. Unlike a comparison of two crates'
//! documentation, it follows an item that moves to another crate and is re-exported.
//!
//! Never edit a release's files to make them compile. Mend the crate that broke them.
//!
//! | What is promised | How it is used here |
//! |---|---|
//! | A function's signature | As a function pointer, or by a wrapper if it is generic or `const` |
//! | Fields, variants and their payloads | By building the value, or else reading each field |
//! | No further variant | By a `match` with no wildcard, unless the enum is `#[non_exhaustive]` |
//! | Trait and auto trait implementations | By returning the type as `impl Trait` |
//! | No further required method | By implementing the trait |
//! | A re-export | By `reexports!` |

#![forbid(unsafe_code)]
#![allow(dead_code, reason = "nothing is called")]
#![allow(clippy::all, reason = "frozen code cannot follow new lints")]
#![deny(ambiguous_glob_imports)]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Requires that each name in the first module is the very item of that name in the second.
///
/// A name that two globs import is ambiguous unless both mean the same item.
macro_rules! reexports {
    ($($here:ident)::+ from $($origin:ident)::+: $($name:ident),+) => {
        #[allow(unused_imports)]
        const _: () = {
            mod check {
                mod here {
                    pub(super) use $($here)::+::{$($name),+};
                }
                mod origin {
                    pub(super) use $($origin)::+::{$($name),+};
                }
                use self::{here::*, origin::*};
                use self::{$($name as _),+};
            }
        };
    };
}

mod release_2070baf {
    mod approx;
    mod batlz;
    mod bicriteria;
    mod codec;
    mod cost;
    mod index;
    mod lzkit;
    mod partition;
    mod phrase;
}

mod release_0_1_1 {
    mod approx;
    mod batlz;
    mod bicriteria;
    mod codec;
    mod cost;
    mod decode;
    mod grammar;
    mod index;
    mod lzkit;
    mod partition;
}

/// The auto traits that stable Rust can name.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}
