//! The version, of the header and of the library.

use std::ffi::c_char;

/// The version of this header.
pub const NEARKIN_VERSION_MAJOR: i32 = 0;
pub const NEARKIN_VERSION_MINOR: i32 = 1;
pub const NEARKIN_VERSION_PATCH: i32 = 0;

/// cbindgen copies only literals, so they are held to Cargo.toml here.
const _: () = {
    const fn is(number: i32, text: &str) -> bool {
        matches!(i32::from_str_radix(text, 10), Ok(parsed) if parsed == number)
    }
    assert!(is(NEARKIN_VERSION_MAJOR, env!("CARGO_PKG_VERSION_MAJOR")));
    assert!(is(NEARKIN_VERSION_MINOR, env!("CARGO_PKG_VERSION_MINOR")));
    assert!(is(NEARKIN_VERSION_PATCH, env!("CARGO_PKG_VERSION_PATCH")));
};

/// The version of the library that is running, as "major.minor.patch". The library owns the text.
///
/// Shared. Constant time.
#[unsafe(no_mangle)]
pub extern "C" fn nearkin_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
