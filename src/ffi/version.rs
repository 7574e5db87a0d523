//! The version, of the header and of the library.

use std::ffi::c_char;

/// This header's version is major.minor.patch.
pub const NEARKIN_VERSION_MAJOR: i32 = 0;
/// See `NEARKIN_VERSION_MAJOR`.
pub const NEARKIN_VERSION_MINOR: i32 = 1;
/// See `NEARKIN_VERSION_MAJOR`.
pub const NEARKIN_VERSION_PATCH: i32 = 0;
/// This header's version as one number: major * 1000000 + minor * 1000 + patch.
pub const NEARKIN_HEADER_VERSION: i32 = 1000;

/// cbindgen copies only literals, so they are held to Cargo.toml here.
const _: () = {
    const fn is(number: i32, text: &str) -> bool {
        matches!(i32::from_str_radix(text, 10), Ok(parsed) if parsed == number)
    }
    assert!(is(NEARKIN_VERSION_MAJOR, env!("CARGO_PKG_VERSION_MAJOR")));
    assert!(is(NEARKIN_VERSION_MINOR, env!("CARGO_PKG_VERSION_MINOR")));
    assert!(is(NEARKIN_VERSION_PATCH, env!("CARGO_PKG_VERSION_PATCH")));
    let thousands = NEARKIN_VERSION_MAJOR * 1000 + NEARKIN_VERSION_MINOR;
    assert!(NEARKIN_HEADER_VERSION == thousands * 1000 + NEARKIN_VERSION_PATCH);
};

/// The version of the library that is running, as "major.minor.patch". The library owns the text.
#[unsafe(no_mangle)]
pub extern "C" fn nearkin_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The version of the library that is running, to compare with `NEARKIN_HEADER_VERSION`.
#[unsafe(no_mangle)]
pub extern "C" fn nearkin_version_number() -> i32 {
    NEARKIN_HEADER_VERSION
}
