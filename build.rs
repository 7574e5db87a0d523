//! Keeps the shared library loaded and, with the feature `cuda`, compiles the kernels and the
//! driver's loader.

#[cfg(feature = "cuda")]
#[path = "cuda/build.rs"]
mod cuda;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // rayon never frees what its threads share, so each unloading would leak that.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    #[cfg(feature = "cuda")]
    if let Err(message) = cuda::build() {
        message.lines().for_each(|line| println!("cargo::error={line}"));
    }
}
